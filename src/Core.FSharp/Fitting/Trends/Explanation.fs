// Summaries of one line's posterior for its reader: the trends that were found, and where the reserve's variance comes
// from. The library's TrendsTables prints them. No reserve depends on them.
namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// A known amount that the fit discounted. Its amounts are in the money of the day.
type internal UnusualCell = { Cell: CellPrecision; Observed: float; Expected: float }

/// What is reported of one line's trends fit.
[<NoEquality; NoComparison>]
type internal Explanation = {
    Name: string
    Forecast: Prediction
    /// How much faster each origin year settles than the one before. Speed is the inverse of the mean time to payment.
    Speed: Change
    /// Each origin's speed, against the average origin's.
    Speeds: Trend
    /// The coming year's calendar trend, less the past's average trend. Only that difference is identified, since a
    /// steady calendar trend cannot be told from growth in volume together with a flatter pattern.
    Calendar: Change
    /// Each calendar period's level, past and future, relative to the least-squares line through the past's.
    Calendars: Trend
    /// The share of the reserve's variance from each source. They add up to 1, unless there is no variance.
    VarianceShares: (string * float) array
    CaseReserves: CaseReserveExplanation option
    UnusualCells: UnusualCell array
    /// See `Benchmarking.shares`.
    BesideBenchmark: (float * float) array
}

/// What a line's case reserves have shown.
and [<NoEquality; NoComparison>] internal CaseReserveExplanation = {
    /// The yearly trend in q: how much case reserves have grown, relative to the payments that followed them.
    Adequacy: Change
    /// Their adequacy in each past calendar period, relative to the past's average.
    Adequacies: Trend
    /// Each development after the first, counted from 1, with w: a payment's weight on the case reserves before it.
    Weights: (int * float) array
    /// The share of the reserve that comes from the second parts of the means, w P u, and so from the latest case
    /// reserves.
    ShareOfReserve: float
}

module internal Explanation =

    /// The standard normal's 95th percentile.
    [<Literal>]
    let private Z95 = 1.6448536269514722

    /// A time series of effects: one term's, or the sum of several terms that have the same periods.
    [<Sealed>]
    type private Series(posterior: Posterior, names: TermName list) =
        let line = posterior.Line

        let terms =
            [| 0 .. line.Terms.Length - 1 |]
            |> Array.filter (fun term -> List.contains line.Terms[term].Name names)

        member _.First: int = line.Terms[terms[0]].First
        member _.Size: int = line.Design.OwnSizes[terms[0]]

        /// exp(Σ weight × effect) − 1, with its 90% interval. The sum's posterior is taken to be Gaussian.
        member this.Change(weight: int -> float) : Change =
            let entries term =
                Array.init this.Size (fun period -> struct (line.Design.Starts[term] + period, weight period))

            let row = SparseRows.create [| Array.collect entries terms |]
            let mean, sd = row.Times(0, posterior.Effects), sqrt (max 0.0 (row.Variance(0, posterior.Covariance)))

            {
                Estimate = exp mean - 1.0
                Lower = exp (mean - Z95 * sd) - 1.0
                Upper = exp (mean + Z95 * sd) - 1.0
            }

        /// For each period, the change for scale × (its effect − a baseline). `baseline period other` is the weight of
        /// the other period's effect in that baseline.
        member this.Trend(scale: float, baseline: int -> int -> float) : Trend = {
            Array = line.History.Name
            Changes =
                Array.init this.Size (fun period ->
                    this.First + period + 1,
                    this.Change(fun other -> scale * ((if other = period then 1.0 else 0.0) - baseline period other)))
        }

    /// A period's weight in the mean of the first `count` effects.
    let private meanWeight (count: int) (period: int) : float = if period < count then 1.0 / float count else 0.0

    /// A period's weight in the least-squares slope of the first `count` effects. It is 0 if there is only one.
    let private slopeWeight (count: int) (period: int) : float =
        let n = float count

        if period < count then
            (float period - (n - 1.0) / 2.0) / max 0.5 (n * (n * n - 1.0) / 12.0)
        else
            0.0

    /// The derivative in s(i) of the log speed, which is −ln(mean age at payment). Since s multiplies the pattern by
    /// the factor exp(s h), it is −Cov(age, h) / E(age), where the moments are over the rough payment pattern.
    let private speedPerEffect (line: LineModel) : float =
        let history, pattern = line.History, line.Design.Predictor.RoughPattern
        let h = fst (LinearPredictor.speedCoefficients pattern)
        let mean value = pattern |> Array.mapi (fun j share -> share * value j) |> Array.sum
        mean (Array.get h) - mean (fun j -> history.Age j * h[j]) / mean history.Age

    /// The name under which a term's share of the variance is reported.
    let private source (term: Term) : string =
        match term.Name with
        | TermName.Volume -> "volume"
        | TermName.Pattern -> "pattern"
        | TermName.Speed -> "speed"
        | TermName.ReservePattern
        | TermName.Adequacy -> "adequacy"
        | TermName.CalendarWalk
        | TermName.Inflation -> "inflation"

    /// The future cells' share is their process variance, with the uncertainty of the open claims. The rest is divided
    /// among the terms and the past cells' noise, in proportion to their first-order variances.
    let private varianceShares (line: LineModel) (errors: EstimationError array) (forecast: Prediction) =
        let components = errors |> Array.map _.Components |> Array.transpose |> Array.map Array.sum
        let noise = pown (forecast.ProcessSd / forecast.PredictionError) 2

        let openClaims =
            (errors |> Array.averageBy _.OpenClaims)
            / EstimationError.mixtureVariance (errors |> Array.map _.Reserve)

        let cells = noise + (1.0 - noise) * openClaims

        [|
            for name, parts in
                Array.zip (Array.append (Array.map source line.Terms) [| "past cells" |]) components
                |> Array.groupBy fst do
                name, (1.0 - cells) * Array.sumBy snd parts / Array.sum components

            "future cells", cells
        |]
        |> Array.map (fun (name, share) -> name, (if Double.IsFinite share then share else 0.0))

    let private ofCaseReserves (posterior: Posterior) : CaseReserveExplanation =
        let history, unknown, adequacy =
            posterior.History, posterior.Unknown, Series(posterior, [ TermName.Adequacy ])

        let parts, payments, reserve = posterior.Average _.Parts, unknown.Payments, posterior.Reserve

        {
            Adequacy = adequacy.Change(fun period -> slopeWeight adequacy.Size period / history.Years)
            Adequacies = adequacy.Trend(1.0, fun _ -> meanWeight adequacy.Size)
            Weights =
                posterior.Average(fun draw -> [|
                    for j in 1 .. history.TailStart - 1 -> draw.Distribution.Weight(Measure.Payment, j)
                |])
                |> Array.mapi (fun period weight -> period + 2, weight)
            ShareOfReserve = if reserve > 0.0 then 1.0 - Array.sum parts[.. payments - 1] / reserve else 0.0
        }

    /// The amounts whose precisions are low, with the lowest first.
    let unusualCells (posterior: Posterior) : UnusualCell array =
        let history, working = posterior.History, posterior.Working
        let means = working.Observations.Means(working.Parts posterior.Central)

        Seq.zip3 (CellPrecision.all working) (Seq.append history.Payments history.CaseReserves) means
        |> Seq.filter (fun (cell, _, _) -> cell.IsUnusual)
        |> Seq.map (fun (cell, known, mean) ->
            let price = history.Price(Array.last known.Places)

            {
                Cell = cell
                Observed = price * known.Amount
                Expected = price * history.UnitOf cell.Measure * mean
            })
        |> Seq.sortBy _.Cell.Lambda
        |> Seq.toArray

    let ofLine (model: Model) (posteriors: Posteriors) (n: int) (posterior: Posterior) : Explanation =
        let history, forecast = posterior.History, posteriors.Forecast model (model.Layout.FutureOf n)
        let speed, perEffect = Series(posterior, [ TermName.Speed ]), speedPerEffect posterior.Line
        let calendar = Series(posterior, [ TermName.CalendarWalk; TermName.Inflation ])
        let past = min calendar.Size (model.Grid.Valuation - calendar.First)

        // The year ahead, or the last year of a line that has no future.
        let year = max 1 (int (round (1.0 / history.Years)))
        let last = min (calendar.Size - 1) (past - 1 + year)
        let first = max 0 (last - year)

        // A period's weight in the average step from `first` to `last`.
        let step period =
            ((if period = last then 1.0 else 0.0) - (if period = first then 1.0 else 0.0))
            / float (max 1 (last - first))

        {
            Name = history.Name
            Forecast = forecast
            Speed = speed.Change(fun period -> perEffect * slopeWeight speed.Size period / history.OriginYears)
            Speeds = speed.Trend(perEffect, fun _ -> meanWeight speed.Size)
            Calendar = calendar.Change(fun period -> (step period - slopeWeight past period) / history.Years)
            Calendars =
                calendar.Trend(
                    1.0,
                    fun period other ->
                        meanWeight past other + slopeWeight past other * (float period - float (past - 1) / 2.0)
                )
            VarianceShares = varianceShares posterior.Line (posteriors.Errors n) forecast
            CaseReserves = if history.HasCaseReserves then Some(ofCaseReserves posterior) else None
            UnusualCells = unusualCells posterior
            BesideBenchmark = Benchmarking.shares posterior
        }
