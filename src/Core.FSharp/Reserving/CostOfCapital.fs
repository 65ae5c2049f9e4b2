namespace AutoBalance.Core

/// One year of a risk margin's run-off. Amounts are as they stand at the start of the year.
[<Sealed>]
type RunOffYear
    internal (year: int, bestEstimate: float, capital: float, taper: float, discountFactor: float, rate: float) =

    /// The whole years t since the valuation.
    member _.Year: int = year
    /// The best estimate of the later payments, discounted to then.
    member _.BestEstimate: float = bestEstimate
    /// The capital, in proportion to the best estimate.
    member _.Capital: float = capital
    /// The larger of the taper's factor^t and its floor.
    member _.Taper: float = taper
    /// 1 / (1 + r(t + 1))^(t + 1): the cost falls at the end of the year.
    member _.DiscountFactor: float = discountFactor
    /// The year's part of the margin.
    member _.Cost: float = rate * taper * capital * discountFactor

/// The cost-of-capital risk margin: rate × Σ taper(t) × capital(t) / (1 + r(t + 1))^(t + 1), over the years t ≥ 0 of
/// the run-off. `rate` is the annual cost of capital, and r(t) is the spot rate for a term of t years.
module internal CostOfCapital =

    /// How many years begin with some of these payments still to be made.
    let years (payments: ExpectedPayment seq) : int =
        payments |> Seq.fold (fun years payment -> max years (int (ceil payment.Years))) 0

    /// For year t: the best estimate of the payments that fall after t, discounted to t; and the factor that discounts
    /// the year's cost from t + 1 to today. With several curves, that factor is their mean, weighted by the best
    /// estimate that each discounts.
    let private outstanding (payments: ExpectedPayment array) (year: int) =
        let later = payments |> Array.filter (fun payment -> payment.Years > float year)

        let parts = [|
            for curve, own in later |> Array.groupBy _.Curve ->
                (own |> Array.sumBy _.PresentValue) / curve.Factor(float year), curve.Factor(float (year + 1))
        |]

        let positive = parts |> Array.sumBy (fst >> max 0.0)

        Array.sumBy fst parts,
        if positive > 0.0 then
            parts |> Array.sumBy (fun (estimate, factor) -> max 0.0 estimate / positive * factor)
        else
            Array.averageBy snd parts

    /// The run-off of the capital for a group. Its best estimate must be positive today. A later one that is
    /// negative needs no capital.
    let runOff
        (question: Question)
        (group: CellGroup)
        (rate: float)
        (factor: float, floor: float)
        (capital: float)
        : RunOffYear array =
        let payments = question.Payments group
        let ahead = Array.init (years payments) (outstanding payments)

        ahead
        |> Array.mapi (fun year (estimate, discount) ->
            let held, taper = max 0.0 capital * max 0.0 (estimate / fst ahead[0]), max (pown factor year) floor
            RunOffYear(year, estimate, held, taper, discount, rate))

    /// Each array's share of the margin: in proportion to the cost of its own part of the capital, as that runs off
    /// with its own best estimate. An array whose best estimate is not positive runs off as the total does.
    let shares (question: Question) (factor: float, floor: float) (capitals: float array) : float array =
        let cost (array: CellGroup) (capital: float) =
            let pattern = if question.BestEstimate array > 0.0 then array else question.Total
            runOff question pattern 1.0 (factor, floor) capital |> Array.sumBy _.Cost

        let costs = Array.map2 cost question.Arrays capitals
        let total = Array.sum costs
        costs |> Array.map (fun cost -> if total > 0.0 then cost / total else 0.0)

    /// The margin is in proportion to the capital, and so is its error.
    let margin (capital: Estimate) (runOff: RunOffYear array) : Estimate =
        let margin = runOff |> Array.sumBy _.Cost

        {
            Value = margin
            Error = if capital.Value > 0.0 then margin * capital.Error / capital.Value else 0.0
        }
