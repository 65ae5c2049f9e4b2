namespace AutoBalance.Core

open System

/// What a valuation expects of one origin. Its arrays have an amount for each later development period.
[<NoEquality; NoComparison>]
type internal Expectation = {
    PeriodMonths: float
    /// What will have been paid since the valuation by the end of each, on the claims of the origin's whole period.
    Paid: float array
    /// The same of incurred claims. It is a single NaN for a line without case reserves.
    Incurred: float array
    /// The booked reserve's payments in each, before discounting.
    CashFlows: float array
} with

    /// One of the running totals after so many months. It grows evenly within a period, and is level after the last.
    member this.After(totals: float array, months: float) : float =
        let periods = min (months / this.PeriodMonths) (float totals.Length)
        let whole = int periods
        let before = if whole = 0 then 0.0 else totals[whole - 1]
        if float whole = periods then before else Double.Lerp(before, totals[whole], periods - float whole)

    /// The value of the cash flows so many months after the valuation. Those that have fallen by then count in full,
    /// and the others are discounted over the term that is left, from the middle of what is left of their period.
    member this.Value(curve: Curve, months: float) : float =
        this.CashFlows
        |> Array.mapi (fun period amount ->
            let finish = float (period + 1) * this.PeriodMonths - months
            let left = Math.Clamp(finish, 0.0, this.PeriodMonths)
            let share = left / this.PeriodMonths
            amount * (1.0 - share + share * curve.Factor(max 0.0 (finish - left / 2.0) / 12.0)))
        |> Array.sum

module internal Expectation =

    let runningTotals (amounts: float array) : float array = Array.scan (+) 0.0 amounts |> Array.tail

    /// How what `remains` of an origin's ultimate is expected to emerge, as running totals. With p the share of the
    /// ultimate that a pattern has developed, by now and by then, the share of it is (p then − p now) / (1 − p now).
    ///
    /// That is no share if the pattern passes 1, as incurred claims may. The origin's expected ultimate times
    /// (p then − p now) is taken instead; for the chain ladder the two are equal. A pattern does not say when its tail
    /// is paid, so an origin that has only that left follows its `cashFlows`.
    let onPattern
        (pattern: DevelopmentPattern)
        (origin: DevelopedOrigin)
        (remains: float)
        (cashFlows: float array)
        : float array =
        let last = 1 + (pattern.Factors |> Seq.filter (_.IsTail >> not) |> Seq.length)

        let developed (age: int) =
            if age > pattern.Factors.Count then
                1.0
            else
                1.0 / pattern.Factors[age - 1].ToUltimate.GetValueOrDefault nan

        if origin.Age < last then
            [|
                for age in origin.Age + 1 .. last do
                    let step = developed age - developed origin.Age
                    let share = step / (1.0 - developed origin.Age)
                    if 0.0 <= share && share <= 1.0 then share * remains else step * origin.Expected.Total
            |]
        elif Array.sum cashFlows = 0.0 then
            [| remains |]
        else
            runningTotals cashFlows |> Array.map (fun paid -> remains * paid / Array.sum cashFlows)
