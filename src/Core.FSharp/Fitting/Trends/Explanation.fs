namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// Why one line's trends fit says what it does.
[<NoEquality; NoComparison>]
type internal Explanation = {
    Name: string
    Forecast: Prediction
    /// The chain ladder's forecast, with no shocks; `None` where it cannot be fitted.
    ChainLadder: Prediction option
    /// How much faster each origin year settles than the one before. Speed is the inverse of the mean time to payment.
    Speed: Change
    /// Each origin's speed, against the average origin's.
    Speeds: Band
    /// The coming year's calendar trend, against the past's average. A steady trend cannot be told from growth.
    Calendar: Change
    /// Each calendar period's level, past and future, against the past's steady trend.
    Calendars: Band
    /// The reserve's variance by its sources, which add up to 1 unless there is no variance.
    VarianceShares: (string * float) array
    CaseReserves: CaseReserveExplanation option
}

/// What a line's case reserves have shown.
and [<NoEquality; NoComparison>] internal CaseReserveExplanation = {
    /// How much stronger they have become each year, against the payments that they went on to need.
    Adequacy: Change
    /// Their strength in each past calendar period, against the past's average.
    Adequacies: Band
    /// For each development after the first, how far a payment follows the case reserves before it: the weight w.
    Weights: (int * float) array
    /// The share of the reserve that rests on the latest case reserves, and not on the pattern.
    Reliance: float
}

module internal Explanation =

    /// The standard normal's 95th percentile.
    [<Literal>]
    let private Z = 1.6448536269514722

    /// The effects of one or more terms that have the same periods, added together.
    [<Sealed>]
    type private Series(posterior: Posterior, names: TermName list) =
        let line = posterior.Line

        let terms =
            [| 0 .. line.Terms.Length - 1 |] |> Array.filter (fun t -> List.contains line.Terms[t].Name names)

        member _.First: int = line.Terms[terms[0]].First
        member _.Size: int = line.Design.Sizes[terms[0]]

        /// A weighted sum of the periods' effects, as a change. Its posterior is taken to be Gaussian.
        member this.Change(weight: int -> float) : Change =
            let entries t = Array.init this.Size (fun k -> struct (line.Design.Starts[t] + k, weight k))
            let row = Rows.create [| Array.collect entries terms |]
            let mean, sd = row.Times(0, posterior.Effects), sqrt (max 0.0 (row.Variance(0, posterior.Covariance)))

            {
                Estimate = exp mean - 1.0
                Lower = exp (mean - Z * sd) - 1.0
                Upper = exp (mean + Z * sd) - 1.0
            }

        /// Each period's effect, less a weighted sum of the effects, times `scale`.
        member this.Band(scale: float, baseline: int -> int -> float) : Band = {
            Array = line.History.Name
            Changes =
                Array.init this.Size (fun k ->
                    this.First + k + 1, this.Change(fun x -> scale * ((if x = k then 1.0 else 0.0) - baseline k x)))
        }

    /// A period's weight in the mean of the first `count`.
    let private inMean (count: int) (k: int) : float = if k < count then 1.0 / float count else 0.0

    /// Its weight in their least-squares slope.
    let private inSlope (count: int) (k: int) : float =
        let n = float count
        if k < count then (float k - (n - 1.0) / 2.0) / max 0.5 (n * (n * n - 1.0) / 12.0) else 0.0

    /// How the log of the speed follows s(i): minus the covariance of age and lateness, over the mean age.
    let private speedPerEffect (history: History) : float =
        let pattern, lateness = History.pattern history, fst (History.lateness history)
        let mean value = pattern |> Array.mapi (fun j share -> share * value j) |> Array.sum
        mean (Array.get lateness) - mean (fun j -> history.Age j * lateness[j]) / mean history.Age

    let private chainLadder (claims: Claims) : Prediction option =
        GlmMeans.fit (Some 1.0) claims
        |> Result.toOption
        |> Option.bind (ShockedModel.create claims.Grid None FitShocks.None >> Result.toOption)
        |> Option.map _.Total

    let private source (term: Term) : string =
        match term.Name with
        | TermName.Volume -> "volume"
        | TermName.Pattern -> "pattern"
        | TermName.Speed -> "speed"
        | TermName.ReservePattern
        | TermName.Adequacy -> "adequacy"
        | TermName.CalendarWalk
        | TermName.Inflation -> "inflation"

    let private varianceShares (line: TrendLine) (errors: EstimationError array) (forecast: Prediction) =
        let components = errors |> Array.map _.Components |> Array.transpose |> Array.map Array.sum
        let noise = pown (forecast.ProcessSd / forecast.PredictionError) 2

        let openClaims =
            (errors |> Array.averageBy _.OpenClaims) / EstimationError.mixed (errors |> Array.map _.Reserve)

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

        let last = history.Line.LastDevelopment history.Grid - history.Line.Tail
        let parts, payments = posterior.Average _.Parts, unknown.Payments
        let reserve = Array.sum posterior.Means[.. payments - 1]

        {
            Adequacy = adequacy.Change(fun k -> inSlope adequacy.Size k / history.Years)
            Adequacies = adequacy.Band(1.0, fun _ -> inMean adequacy.Size)
            Weights =
                posterior.Average(fun draw -> [| for j in 1 .. last - 1 -> draw.Process.Weight(Measure.Payment, j) |])
                |> Array.mapi (fun k weight -> k + 2, weight)
            Reliance = if reserve > 0.0 then 1.0 - Array.sum parts[.. payments - 1] / reserve else 0.0
        }

    let ofLine (model: Model) (claims: Claims) (posteriors: Posteriors) (n: int) (posterior: Posterior) : Explanation =
        let history, forecast = posterior.History, posteriors.Forecast model (model.Layout.FutureOf n)
        let speed, perEffect = Series(posterior, [ TermName.Speed ]), speedPerEffect history
        let calendar = Series(posterior, [ TermName.CalendarWalk; TermName.Inflation ])
        let past = min calendar.Size (model.Grid.Valuation - calendar.First)

        // The year ahead, or the last year of a line that has no future.
        let year = max 1 (int (round (1.0 / history.Years)))
        let last = min (calendar.Size - 1) (past - 1 + year)
        let first = max 0 (last - year)

        let step k =
            ((if k = last then 1.0 else 0.0) - (if k = first then 1.0 else 0.0)) / float (max 1 (last - first))

        {
            Name = history.Name
            Forecast = forecast
            ChainLadder = chainLadder (claims.With [| history.Line.WithCaseReserves [] |])
            Speed = speed.Change(fun k -> perEffect * inSlope speed.Size k / history.OriginYears)
            Speeds = speed.Band(perEffect, fun _ -> inMean speed.Size)
            Calendar = calendar.Change(fun k -> (step k - inSlope past k) / history.Years)
            Calendars =
                calendar.Band(1.0, fun k x -> inMean past x + inSlope past x * (float k - float (past - 1) / 2.0))
            VarianceShares = varianceShares posterior.Line (posteriors.Errors n) forecast
            CaseReserves = if history.HasCaseReserves then Some(ofCaseReserves posterior) else None
        }
