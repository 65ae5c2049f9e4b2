namespace AutoBalance.Core

open System
open System.Collections.Generic

/// The Euler allocation of a sum's TVaR.
[<NoEquality; NoComparison>]
type Allocation = {
    /// The measures of the whole sum.
    Measures: RiskMeasures
    /// Each part's mean over the sum's worst outcomes. Parts that make up the sum add up to its TVaR.
    Parts: IReadOnlyList<Estimate>
}

/// The exact distribution of a sum of a model's cells with weights that are not negative, such as a reserve.
/// Each figure comes with a cautious estimate of its numerical error.
[<Sealed>]
type WeightedSum internal (sum: LinearForm) =
    let model, unit, isFixed = sum.Model, sum.Unit, sum.Variates.Length = 0

    // Variates with the same loading add up to one Tweedie term (2.13). Loadings that agree to 1e-9 are taken as the
    // same, which leaves a balanced model with few terms. `places` gives each variate's term.
    let terms, places = Terms.merge 1e-9 model.Power sum.Loadings (Array.init sum.Variates.Length sum.Index)

    // The relative error from merging loadings that differ by δ. Next to p = 1 the sum is near a lattice, and a
    // quantile moves by δ. Elsewhere it moves by δ², which is negligible.
    let joiningError =
        if model.Power < 1.0 || model.Power > 1.001 then
            0.0
        else
            Seq.fold max 0.0 (Seq.mapi (fun k loading -> abs (loading / terms.Scales[places[k]] - 1.0)) sum.Loadings)

    let mean = LinearForm.finite (sum.Fixed + unit * terms.Mean)
    let sd = LinearForm.finite sum.Sd

    let standard (x: float) =
        if Double.IsFinite x then (x - sum.Fixed) / unit else invalidArg (nameof x) "It must be finite."

    /// At p = 1 the sum lies on a lattice. An amount this near to one of its points, in standard units, is that point.
    let tolerance (x: float) =
        if model.Power = 1.0 then Lattice.OnPoint * (abs x + abs sum.Fixed) / unit else 0.0

    /// A probability or density at q, by whichever method of inverting the transform has the smallest relative error.
    /// In that comparison, a value below 1e-6 counts as 1e-6.
    let best (q: float) (run: Inverter -> Estimate) =
        let error (estimate: Estimate) = estimate.Error / max estimate.Value 1e-6
        Inverter.best terms (fun _ -> run) error (fun _ -> 1.001 * q, 1e-3)

    let probability (side: Tails -> float) (q: float) : Estimate =
        best q (fun inverter ->
            let at = inverter.Tails q

            let fromBlur =
                if at.Blur > 0.0 then
                    abs (side (inverter.Tails(q + at.Blur)) - side (inverter.Tails(q - at.Blur)))
                else
                    0.0

            { Value = side at; Error = min 1.0 (at.TailError + fromBlur) })

    let indicator (holds: bool) = Estimate.Exact(if holds then 1.0 else 0.0)

    let measure (level: float) (isAllocated: bool) : Measured =
        if not (0.0 < level && level < 1.0) then
            raise (ArgumentOutOfRangeException(nameof level, level, "A level lies strictly between 0 and 1."))

        if isFixed then
            {
                Measures = { Level = level; Var = Estimate.Exact 0.0; Tvar = Estimate.Exact 0.0 }
                Multiples = lazy [||]
                AllocationError = 0.0
            }
        else
            Measures.at terms level isAllocated

    let inAmounts (measures: RiskMeasures) : RiskMeasures =
        let convert (estimate: Estimate) = {
            Value = LinearForm.finite (sum.Fixed + unit * estimate.Value)
            Error = unit * (estimate.Error + joiningError * estimate.Value)
        }

        { measures with Var = convert measures.Var; Tvar = convert measures.Tvar }

    /// For each of another sum's variates, its place among this one's; negative if it has none.
    let align (other: LinearForm) : int array =
        if not (obj.ReferenceEquals(other.Model, model)) then
            invalidArg (nameof other) "Both sums must be of the same model."

        other.Variates |> Array.map (fun variate -> Array.BinarySearch(sum.Variates, variate))

    /// The sum with one weight for each of the model's `Cells`.
    new(model: Model, weights: IReadOnlyList<float>) = WeightedSum(LinearForm.ofWeights model weights)

    /// A normal sum with this mean and SD, for a model whose power is 0. It borrows the model's first variate to stand
    /// for it, so its distribution is right, but its correlations, allocations and variance shares mean nothing.
    static member internal Normal(model: Model, mean: float, sd: float) : WeightedSum =
        let variates = if sd > 0.0 then [| 0 |] else [||]
        let unit = if sd > 0.0 then sd / sqrt model.Loadings.Index[0] else 0.0

        WeightedSum {
            Model = model
            Fixed = if sd > 0.0 then mean - unit * model.Loadings.Index[0] else mean
            Unit = unit
            Variates = variates
            Loadings = Array.create variates.Length 1.0
        }

    member private _.LinearForm: LinearForm = sum

    /// The random part, in units of the largest loading.
    member internal _.Terms: Terms = terms

    /// The step of the lattice that holds the sum, or 0.
    member internal _.Step: float = if isFixed then 0.0 else unit * Lattice.step terms

    /// The mean.
    member _.Mean: float = mean
    /// The standard deviation.
    member _.Sd: float = sd
    /// The skewness; null if the sum is a fixed amount.
    member _.Skewness: Nullable<float> = if isFixed then Nullable() else Nullable terms.Skewness

    /// The share of the variance that each of the model's `ComponentNames` causes; all 0 for a fixed amount.
    member _.VarianceShares: IReadOnlyList<float> =
        let parts = Array.zeroCreate<float> model.ComponentNames.Count

        for k in 0 .. sum.Variates.Length - 1 do
            let part = model.Loadings.Component[sum.Variates[k]]
            parts[part] <- parts[part] + sum.Index k * sum.Loadings[k] * sum.Loadings[k]

        let total = Array.sum parts
        [| for part in parts -> if isFixed then 0.0 else part / total |]

    /// The correlation with another sum of the same model's cells; null if either is a fixed amount.
    member _.Correlation(other: WeightedSum) : Nullable<float> =
        let part, common = other.LinearForm, align other.LinearForm

        let covariance =
            part.Sum(fun k -> if common[k] < 0 then 0.0 else part.Index k * part.Loadings[k] * sum.Loadings[common[k]])

        if sd = 0.0 || other.Sd = 0.0 then
            Nullable()
        else
            Nullable(min 1.0 (covariance * (unit / sd) * (part.Unit / other.Sd)))

    /// P(R ≤ x).
    member _.Cdf(x: float) : Estimate =
        let q = standard x
        if isFixed then indicator (x >= mean) else probability _.Lower (q + tolerance x)

    /// P(R > x).
    member _.Survival(x: float) : Estimate =
        let q = standard x
        if isFixed then indicator (x < mean) else probability _.Upper (q + tolerance x)

    /// The density at x; or the probability of x where that is an atom: the least value for 1 < p < 2, and any x
    /// at p = 1.
    member _.Density(x: float) : Estimate =
        let q = standard x

        if isFixed then
            indicator (x = mean)
        elif q = 0.0 && terms.LogAtom > -infinity then
            Estimate.Exact(exp terms.LogAtom)
        elif model.Power = 1.0 then
            let side: Tails -> float = if x > mean then _.Upper else _.Lower
            let before, after = probability side (q - tolerance x), probability side (q + tolerance x)
            { Value = abs (after.Value - before.Value); Error = before.Error + after.Error }
        else
            let density = best q (fun inverter -> (inverter.Tails q).Density)
            { Value = max 0.0 density.Value / unit; Error = density.Error / unit }

    /// The VaR and TVaR at a level strictly between 0 and 1.
    member _.Risk(level: float) : RiskMeasures = inAmounts (measure level false).Measures

    /// The VaR and TVaR, and the Euler allocation of the TVaR to parts: sums of the same model's cells.
    member _.Allocate(level: float, parts: IEnumerable<WeightedSum>) : Allocation =
        let measured = measure level true
        let multiples, tvar = measured.Multiples.Value, measured.Measures.Tvar
        // `multiples` holds each term's mean over the tail, as a multiple of its plain mean. Each is an integral of its
        // own, so their weighted sum is a check on the TVaR. They are rescaled to add up to it, and the gap counts as
        // an error.
        let total = sum.Sum(fun k -> sum.Index k * sum.Loadings[k] * multiples[places[k]])

        let error =
            unit
            * (measured.AllocationError + tvar.Error + abs (total - tvar.Value) + joiningError * tvar.Value)

        let allocate (part: LinearForm) =
            let common = align part

            let multiple k =
                if common[k] < 0 then 1.0 else multiples[places[common[k]]] * tvar.Value / total

            {
                Value = part.Fixed + part.Unit * part.Sum(fun k -> part.Index k * part.Loadings[k] * multiple k)
                Error = error
            }

        {
            Measures = inAmounts measured.Measures
            Parts = [| for part in parts -> allocate part.LinearForm |]
        }

    /// About so many equal bins between the 0.05% and 99.95% quantiles, for drawing; none if those are equal.
    member this.Histogram(bins: int) : IReadOnlyList<Bin> =
        ArgumentOutOfRangeException.ThrowIfLessThan(bins, 1, nameof bins)

        if isFixed then
            [||]
        else
            let inverter = Inverter.forDrawing terms
            let quantile level = Inverter.quantile terms inverter level None
            let (low, gap), (high, _) = quantile Histogram.Margin, quantile (1.0 - Histogram.Margin)
            let amount q = sum.Fixed + unit * q

            Histogram.ofCdf bins (2.0 * gap * unit) (amount low) (amount high) (fun x ->
                (inverter.Tails(standard x)).Lower)
