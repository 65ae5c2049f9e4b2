namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// One line's model: its data, the priors of its effects, and where its cells find them.
[<Sealed>]
type internal TrendLine(priors: Priors, history: History) =
    let design = Design(history, history.Cells)
    let known = history.Payments |> Array.collect _.Places

    let terms = [|
        Term.volume design.Sizes[0] history.OriginYears
        Term.pattern design.Sizes[1] history.Years
        Term.speed design.Sizes[2] history.OriginYears
        Term.calendar design.Sizes[3] history.Years
    |]

    member _.Priors: Priors = priors
    member _.History: History = history
    member _.Terms: Term array = terms
    /// All the effects.
    member _.Design: Design = design
    /// The effects that the payments reach. The likelihood needs no others.
    member val Past: Design = Design(history, known)
    /// The places of the payments, one payment after another.
    member _.Known: int array = known
    member val Unit: float = History.unit history
    /// The largest payment, in that unit.
    member val Largest: float = (history.Payments |> Array.map (_.Amount >> abs) |> Array.max) / History.unit history

/// The variance of a cell about its mean: φ(j) (μ + floor)^1.5 + r² μ², in units of the mean absolute increment.
[<Sealed>]
type internal Noise(line: TrendLine, parameters: float array) =
    /// Added to a mean in its variance. Without it, a development of zeros would rule out a late payment.
    [<Literal>]
    let Floor = 0.03

    let history, largest = line.History, line.Largest

    /// The priors describe a year of a year's claims. Each of its independent parts has a larger squared CV.
    let parts = 1.0 / (history.Years * history.OriginYears)

    /// φ(j) is the dispersion itself where ln(age + 1) is 1.2, near the middle of a triangle's data.
    let dispersions =
        Array.init history.Developments (fun j ->
            let age = history.Years * (float j + 0.5)
            let first = if age < 1.0 then parameters[int Parameter.FirstYear] else 0.0
            let slope = parameters[int Parameter.DispersionSlope]
            parts * parameters[int Parameter.Dispersion] * exp (slope * (log (age + 0.5) - 1.2) + first))

    /// A CV of at least 0.01% keeps the equations solvable where the means fit the cells exactly.
    let relative = parts * pown parameters[int Parameter.RelativeNoise] 2 + 1e-8

    /// The Tweedie power.
    static member Power: float = 1.5

    /// A cell with a tiny mean is a rare payment whose size is the variance over the mean. That size is held to the
    /// largest yet seen, so that no figure rests on a few wild draws. A known recovery lifts that limit to its own
    /// square, since no small variance could explain it.
    member _.Variance(development: int, mean: float, recovery: float) : float =
        let floored, limit = mean + Floor, Math.Max(mean * (mean + largest), recovery * recovery)
        Math.Min(dispersions[development] * floored * sqrt floored, limit) + relative * mean * mean

    member this.Variance(development: int, mean: float) : float = this.Variance(development, mean, 0.0)

    /// The expected variance, to second order, when the mean is itself unsure with this squared CV.
    member _.Expected(development: int, mean: float, doubt: float) : float =
        let floored, square = mean + Floor, mean * mean * (1.0 + doubt)
        let convexity = 1.0 + 0.375 * doubt * pown (mean / floored) 2

        min (dispersions[development] * floored * sqrt floored * convexity) (square + mean * largest)
        + relative * square

    /// φ where the age's factor is 1, for amounts in the line's currency.
    member _.Dispersion: float = parts * parameters[int Parameter.Dispersion] * sqrt line.Unit

/// Some of a line's cells, ready to be given their means.
[<Sealed>]
type internal Cells(design: Design, places: int array) =
    let rows = Rows.ofPlaces design places
    let centres = Array.map design.Centre places

    /// Means go no lower, so that the far end of a long tail keeps a CV that a double can hold.
    [<Literal>]
    let Least = 1e-12

    member _.Places: int array = places
    member _.Rows: Rows = rows

    member _.LogMeans(effects: float array) : float array =
        let logs = Array.copy centres

        for cell in 0 .. logs.Length - 1 do
            logs[cell] <- logs[cell] + rows.Times(cell, effects)

        logs

    member this.Means(effects: float array) : float array =
        let means = this.LogMeans effects

        for cell in 0 .. means.Length - 1 do
            means[cell] <- Math.Max(exp means[cell], Least)

        means
