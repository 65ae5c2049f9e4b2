namespace AutoBalance.Core

open System
open System.Collections.Generic
open MathNet.Numerics.Optimization

/// The power at which the profile likelihood peaks.
type internal PowerEstimate = {
    Power: float
    Interval: PowerInterval
    /// Whether the peak is an end of the range that was searched.
    IsAtEdge: bool
}

/// Estimates one power for all lines. Cells are taken as independent, and each line has its own means and dispersion.
/// Powers are counted in hundredths here, which is finer than any triangle can tell.
module internal PowerProfile =

    /// The lowest power searched, 1.05. Closer to 1 the distribution is nearly a scaled Poisson, whose density has a
    /// spike at each multiple of the dispersion. The likelihood then has false peaks where amounts happen to lie on the
    /// spikes.
    let private lowest = 105

    /// The 95% interval holds the powers whose log likelihood is within this of the peak. It is half the 95th
    /// percentile of chi-squared on one degree of freedom.
    let private drop = 1.920729410347062

    /// A line's log likelihood at its best dispersion.
    let private ofLine (likelihood: TweedieLikelihood) (line: LineFit) : float =
        let cells = line.Seen.Single |> Array.filter (fun place -> line.Means[place] > 0.0)

        let amounts, means =
            Array.map (Array.get line.Seen.Amounts) cells, Array.map (Array.get line.Means) cells

        let loss = likelihood.OfDispersion(amounts, means, line.Dispersion) >> (~-)

        // A golden-section search over ln(φ / Pearson's estimate), to within 1e-3, which costs about 1e-6 of log
        // likelihood for each cell. The first bracket lies mostly below 0, because heavy tails inflate Pearson's
        // estimate. It may be widened four times.
        try
            let best = GoldenSectionMinimizer.Minimum(ObjectiveFunction.ScalarValue loss, -1.5, 0.5, 1e-3, 100, 4)
            -best.FunctionInfoAtMinimum.Value
        with :? OptimizationException ->
            nan

    let private unknown (cause: FormattableString) : Message =
        Say.error "power-not-estimated" $"{cause} State a power." |> Say.mendedBy [ "power" ]

    /// The log likelihood at a power, with the means and dispersions at their best for it.
    let logLikelihood (claims: Claims) (power: float) : Result<float, Message list> =
        LineFit.createAll claims power
        |> Result.bind (fun lines ->
            let value = Array.sumBy (ofLine (TweedieLikelihood power)) lines

            if
                lines
                |> Array.exists (fun line -> line.DispersionBasis.IsExactFit || line.DispersionBasis.IsNoFreedom)
            then
                Error [ unknown $"The power cannot be estimated where the means fit a line exactly." ]
            elif Double.IsFinite value then
                Ok value
            else
                Error [ unknown $"The likelihood's peak was not found at power {Words.number power}." ])

    let private search (profile: int -> float) (highest: int) : PowerEstimate =
        let rec climb best stride =
            let near = [ best; max lowest (best - stride); min highest (best + stride) ]

            match List.maxBy profile near with
            | next when next <> best -> climb next stride
            | _ -> if stride = 1 then best else climb best (stride / 2)

        // A coarse grid from 1.05 to 1.95, and then hill climbing with a stride that halves. Powers above 2 are rare,
        // so they are reached only if the likelihood is still rising there.
        let best = climb (List.maxBy profile [ lowest..15..195 ]) 16
        let isPlausible power = profile power >= profile best - drop

        let rec bisect inside outside =
            let middle = (inside + outside) / 2

            if abs (outside - inside) <= 1 then inside
            elif isPlausible middle then bisect middle outside
            else bisect inside middle

        {
            Power = float best / 100.0
            Interval = {
                Lower = float (bisect best (lowest - 1)) / 100.0
                Upper = float (bisect best (highest + 1)) / 100.0
            }
            IsAtEdge = best = lowest || best = highest
        }

    /// Searches from 1.05 to 3, or to 1.95 if some increment is zero.
    let estimate (claims: Claims) : Result<PowerEstimate, Message list> =
        let outside power =
            claims.Lines |> Seq.choose (LineFit.outsideSupport claims.Grid power) |> List.ofSeq

        let tried = SortedDictionary<int, Result<float, Message list>>()

        let profile hundredths =
            if not (tried.ContainsKey hundredths) then
                tried[hundredths] <- logLikelihood claims (float hundredths / 100.0)

            tried[hundredths] |> Result.defaultValue -infinity

        match outside 1.5 with
        | [] ->
            let found = search profile (if (outside 2.0).IsEmpty then 300 else 195)

            // A power at which the fit failed is passed over, unless it is the best or next to it. Then the peak is in
            // doubt, and that failure is returned.
            tried
            |> Seq.filter (fun entry -> abs (float entry.Key - 100.0 * found.Power) < 1.5)
            |> Seq.fold (fun result entry -> entry.Value |> Result.bind (fun _ -> result)) (Ok found)
        | negative ->
            Error [
                for cells in negative ->
                    Say.error
                        "outside-support"
                        $"The power cannot be estimated: no likelihood allows {cells}. Use power 1."
                    |> Say.mendedBy [ "power" ]
            ]
