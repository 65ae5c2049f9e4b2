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

/// The risk margin rate × Σ taper(t) × capital(t) / (1 + r(t + 1))^(t + 1), over the years t ≥ 0 of the run-off.
module internal CostOfCapital =

    /// How many years begin with something still to pay.
    let years (question: Question) : int =
        question.Total.Cells
        |> Array.fold (fun years cell -> max years (int (ceil (question.Years cell)))) 0

    /// The opening best estimate must be positive. A later one that is negative needs no capital.
    let runOff (question: Question) (rate: float) (factor: float) (floor: float) (capital: float) : RunOffYear array =
        let curve = question.Curve |> Option.defaultValue (Curve.Flat 0.0)

        let bestEstimate (year: float) =
            question.Mean(question.Total.Cells |> Array.filter (fun cell -> question.Years cell > year))
            / curve.Factor year

        let opening = bestEstimate 0.0

        Array.init (years question) (fun year ->
            let estimate, discount = bestEstimate (float year), curve.Factor(float (year + 1))
            let held, taper = max 0.0 capital * max 0.0 (estimate / opening), max (pown factor year) floor

            RunOffYear(year, estimate, held, taper, discount, rate))

    /// The margin is in proportion to the capital, and so is its error.
    let margin (capital: Estimate) (runOff: RunOffYear array) : Estimate =
        let margin = runOff |> Array.sumBy _.Cost

        {
            Value = margin
            Error = if capital.Value > 0.0 then margin * capital.Error / capital.Value else 0.0
        }
