namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// A proportional change, such as 0.03 for 3% more, with its 90% interval.
[<Struct>]
type internal Change = { Estimate: float; Lower: float; Upper: float }

/// A change at one origin or calendar period of the grid, counted from 1.
[<Struct>]
type internal PeriodChange = { Period: int; Change: Change }

/// Why one line's trends fit says what it does.
[<NoEquality; NoComparison>]
type internal Explanation = {
    Chains: LineDraws
    Forecast: Prediction
    /// The chain ladder's forecast, with no shocks; `None` where it cannot be fitted.
    ChainLadder: Prediction option
    /// How much faster each origin year settles than the one before. Speed is the inverse of the mean time to payment.
    Speed: Change
    /// Each origin's speed, against the average origin's.
    Speeds: PeriodChange array
    /// The coming year's calendar trend, against the past's average. A steady trend cannot be told from growth.
    Calendar: Change
    /// Each calendar period's level, past and future, against the past's steady trend.
    Calendars: PeriodChange array
    /// The reserve's variance by its sources: volume, pattern, speed, inflation, past cells, future cells. They add up
    /// to 1, unless there is no variance.
    VarianceShares: float array
}

module internal Explanation =

    /// The standard normal's 95th percentile.
    [<Literal>]
    let private Z = 1.6448536269514722

    /// The positions of the terms in `TrendLine.Terms`.
    [<Literal>]
    let private SpeedTerm = 2

    [<Literal>]
    let private CalendarTerm = 3

    /// A weighted sum of one term's effects, as a change. Its posterior is taken to be Gaussian.
    let private change (posterior: Posterior) (term: int) (weights: float array) : Change =
        let start = posterior.Line.Design.Starts[term]
        let row = Rows.create [| weights |> Array.mapi (fun k weight -> struct (start + k, weight)) |]
        let mean, sd = row.Times(0, posterior.Effects), sqrt (max 0.0 (row.Variance(0, posterior.Covariance)))

        {
            Estimate = exp mean - 1.0
            Lower = exp (mean - Z * sd) - 1.0
            Upper = exp (mean + Z * sd) - 1.0
        }

    /// For each of a term's periods, its weight in the mean of the first `count`, and in their least-squares slope.
    let private regression (size: int) (count: int) : float array * float array =
        let time k = if k < count then float k - float (count - 1) / 2.0 else 0.0
        let squares = Array.init count time |> Array.sumBy (fun x -> x * x)

        Array.init size (fun k -> if k < count then 1.0 / float count else 0.0),
        Array.init size (fun k -> time k / max squares 0.5)

    /// Each period's effect, times `scale`, less a weighted sum of the effects.
    let private band
        (posterior: Posterior)
        (term: int)
        (scale: float)
        (baseline: int -> float array)
        : PeriodChange array =
        let design = posterior.Line.Design

        Array.init design.Sizes[term] (fun k -> {
            Period = design.Firsts[term] + k + 1
            Change =
                baseline k
                |> Array.mapi (fun x weight -> scale * ((if x = k then 1.0 else 0.0) - weight))
                |> change posterior term
        })

    /// How the log of the speed follows s(i): minus the covariance of age and lateness, over the mean age.
    let private speedPerEffect (line: TrendLine) : float =
        let pattern = History.pattern line.History
        let mean value = pattern |> Array.mapi (fun j share -> share * value j) |> Array.sum
        let age j = float j + 0.5
        let lateness = Array.get line.Design.Lateness
        mean lateness - mean (fun j -> age j * lateness j) / mean age

    let private chainLadder (claims: Claims) (line: ClaimLine) : Prediction option =
        Fit.glm { Fit.defaults with Shocks = Some FitShocks.None } (claims.With [| line |])
        |> Result.toOption
        |> Option.map _.Record.Total

    let private varianceShares (doubts: LineDoubt array) (forecast: Prediction) : float array =
        let sources = doubts |> Array.map _.Sources |> Array.transpose |> Array.map Array.sum
        let noise = pown (forecast.ProcessSd / forecast.PredictionError) 2
        let openClaims = (doubts |> Array.averageBy _.OpenClaims) / Doubt.mixed (doubts |> Array.map _.Reserve)
        let cells = noise + (1.0 - noise) * openClaims

        let shares =
            Array.append (sources |> Array.map (fun x -> (1.0 - cells) * x / Array.sum sources)) [| cells |]

        shares |> Array.map (fun share -> if Double.IsFinite share then share else 0.0)

    let private ofLine
        (model: Model)
        (claims: Claims)
        (posteriors: Posteriors)
        (n: int)
        (posterior: Posterior)
        : Explanation =
        let history, design, perEffect =
            posterior.Line.History, posterior.Line.Design, speedPerEffect posterior.Line

        let originMean, originSlope = regression design.Sizes[SpeedTerm] design.Sizes[SpeedTerm]
        let size, forecast = design.Sizes[CalendarTerm], posteriors.Forecast model (model.Layout.FutureOf n)
        let past = min size (model.Grid.Valuation - design.Firsts[CalendarTerm])
        let mean, slope = regression size past

        // The year ahead, or the last year of a line that has no future.
        let year = max 1 (int (round (1.0 / history.Years)))
        let last = min (size - 1) (past - 1 + year)
        let first = max 0 (last - year)

        let step k =
            ((if k = last then 1.0 else 0.0) - (if k = first then 1.0 else 0.0)) / float (max 1 (last - first))

        {
            Chains = posterior.Record
            Forecast = forecast
            ChainLadder = chainLadder claims claims.Lines[n]
            Speed =
                originSlope
                |> Array.map (fun weight -> perEffect * weight / history.OriginYears)
                |> change posterior SpeedTerm
            Speeds = band posterior SpeedTerm perEffect (fun _ -> originMean)
            Calendar =
                slope
                |> Array.mapi (fun k weight -> (step k - weight) / history.Years)
                |> change posterior CalendarTerm
            Calendars =
                band posterior CalendarTerm 1.0 (fun k ->
                    Array.map2 (fun m s -> m + s * (float k - float (past - 1) / 2.0)) mean slope)
            VarianceShares = varianceShares (posteriors.Doubts n) forecast
        }

    /// One for each array; none if the model has no posterior.
    let ofModel (model: Model) : Explanation array =
        match Posteriors.ofModel model with
        | Ok posteriors -> posteriors.Lines |> Array.mapi (ofLine model (Observed.claims model).Value posteriors)
        | Error _ -> [||]
