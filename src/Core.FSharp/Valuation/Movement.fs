// What moved between two valuations, and why. An amount that is unknown is NaN, and so is any sum that it is in.
namespace AutoBalance.Core

open System

/// One origin of one line, by some selections on some version of the claims.
[<NoComparison>]
type internal OriginEstimate = {
    Ultimate: float
    Paid: float
    /// Whether the claims lack what it has paid, so that the amount is a projection.
    IsProjected: bool
    Incurred: float
    Expected: ExpectedUltimate
}

/// One origin of one line, as a valuation booked it.
[<NoEquality; NoComparison>]
type internal BookedOrigin = { Estimate: OriginEstimate; Expectation: Expectation; Curve: Curve }

/// The steps from one valuation of an origin to the next. Each is null where it cannot be taken.
[<NoEquality; NoComparison>]
type internal MovementSteps = {
    Opening: BookedOrigin | null
    /// The last selections, on today's version of the claims to the last date.
    Restated: OriginEstimate | null
    /// The last selections, on all of today's claims.
    Experienced: OriginEstimate | null
    Closing: BookedOrigin | null
    /// Whether the origin had begun by the last valuation's date, even if that valuation lacked it.
    HadBegun: bool
    /// The share of the origin's period that has been earned between the two.
    NewlyEarned: float
    Months: float
}

/// The amounts of a `Movement`, each of which adds up over origins and lines.
type internal MovementPart =
    | OpeningUltimate = 0
    | Restated = 1
    | Experience = 2
    | Assumptions = 3
    | NewOrigins = 4
    | DroppedOrigins = 5
    | ClosingUltimate = 6
    | ExpectedPaid = 7
    | ActualPaid = 8
    | ExpectedIncurred = 9
    | ActualIncurred = 10
    | OpeningReserve = 11
    | Unwind = 12
    | Paid = 13
    | NewClaims = 14
    | EstimateChange = 15
    | RateChange = 16
    | ScopeChange = 17
    | ClosingReserve = 18

/// Actual payments beside a model's forecast of them.
type internal PaidScore = { Forecast: float; Percentile: float }

/// The movement of an origin, a line or all lines since the last valuation. What is unknown is null.
[<Sealed>]
type Movement internal (amounts: Map<MovementPart, float>, score: PaidScore | null) =
    let amount (part: MovementPart) = defaultArg (amounts.TryFind part) 0.0
    let known (part: MovementPart) = if Double.IsNaN(amount part) then Nullable() else Nullable(amount part)

    /// The last valuation's ultimate. With the next five, it adds up to the closing one.
    member _.OpeningUltimate: Nullable<float> = known MovementPart.OpeningUltimate
    /// What its selections give on today's version of the claims to its date, less that.
    member _.Restated: Nullable<float> = known MovementPart.Restated
    /// What they give on all of today's claims, less those two.
    member _.Experience: Nullable<float> = known MovementPart.Experience
    /// What today's selections give, less what its selections do.
    member _.Assumptions: Nullable<float> = known MovementPart.Assumptions
    /// The ultimate of new origins and lines, and of what an old origin has newly earned.
    member _.NewOrigins: Nullable<float> = known MovementPart.NewOrigins
    /// Minus the opening ultimate of the origins and lines that the claims no longer have.
    member _.DroppedOrigins: Nullable<float> = known MovementPart.DroppedOrigins
    /// Today's ultimate.
    member _.ClosingUltimate: Nullable<float> = known MovementPart.ClosingUltimate

    /// What the last valuation expected the old origins to pay in the period between.
    member _.ExpectedPaid: Nullable<float> = known MovementPart.ExpectedPaid
    /// What they paid.
    member _.ActualPaid: Nullable<float> = known MovementPart.ActualPaid
    /// The change that it expected in their incurred claims.
    member _.ExpectedIncurred: Nullable<float> = known MovementPart.ExpectedIncurred
    /// The change that there was.
    member _.ActualIncurred: Nullable<float> = known MovementPart.ActualIncurred
    /// The mean of the last model's own forecast of those payments.
    member _.ForecastPaid: Nullable<float> = Option.ofObj score |> Option.map _.Forecast |> Option.toNullable

    /// The share of that forecast that lay below the actual payments.
    member _.PaidPercentile: Nullable<float> =
        Option.ofObj score |> Option.map _.Percentile |> Option.toNullable

    /// The last valuation's discounted reserve. Less `Paid` and plus the other five, it gives the closing one.
    member _.OpeningReserve: Nullable<float> = known MovementPart.OpeningReserve
    /// What it gains as its payments come nearer, at the last valuation's rates.
    member _.Unwind: Nullable<float> = known MovementPart.Unwind
    /// All that was paid in the period, on new origins too.
    member _.Paid: Nullable<float> = known MovementPart.Paid
    /// The payments and the reserve of the claims that were earned in the period, at those rates.
    member _.NewClaims: Nullable<float> = known MovementPart.NewClaims
    /// The change in the older claims' cost, and in when it is paid, at those rates.
    member _.EstimateChange: Nullable<float> = known MovementPart.EstimateChange
    /// Today's cash flows at today's rates, less the same at those.
    member _.RateChange: Nullable<float> = known MovementPart.RateChange
    /// The reserve of the older origins that only today's valuation has, less that of those which it has dropped.
    member _.ScopeChange: Nullable<float> = known MovementPart.ScopeChange
    /// Today's discounted reserve.
    member _.ClosingReserve: Nullable<float> = known MovementPart.ClosingReserve

    member internal _.Scored(score: PaidScore | null) : Movement = Movement(amounts, score)
    member internal _.Amount(part: MovementPart) : float = amount part

module internal Movement =

    let sum (movements: Movement seq) : Movement =
        let total part = movements |> Seq.sumBy (fun each -> each.Amount part)
        Movement(Map [ for part in Enum.GetValues<MovementPart>() -> part, total part ], null)

    /// A step that cannot be taken counts as experience. Each ultimate is of the share that was earned at the last
    /// valuation, until the step to `NewOrigins`.
    let private ultimates (steps: MovementSteps) (opening: OriginEstimate) (closing: OriginEstimate) =
        let known (step: OriginEstimate | null) = Option.ofObj step |> Option.filter (_.Ultimate >> Double.IsFinite)
        let newly (expected: float) = if steps.NewlyEarned = 0.0 then 0.0 else steps.NewlyEarned * expected
        let reselected = closing.Ultimate - newly closing.Expected.Total
        let restated = (defaultArg (known steps.Restated) opening).Ultimate

        // An ultimate of the user's own was for the share that was earned then, so it holds nothing new.
        let experienced =
            known steps.Experienced
            |> Option.fold (fun _ step -> step.Ultimate - newly step.Expected.Projected) reselected

        [
            MovementPart.Restated, restated - opening.Ultimate
            MovementPart.Experience, experienced - restated
            MovementPart.Assumptions, reselected - experienced
            MovementPart.NewOrigins, newly closing.Expected.Total
        ]

    let private value (curve: Curve) (months: float) (origin: BookedOrigin) = origin.Expectation.Value(curve, months)

    /// The steps of the discounted reserve up to the closing one, from what it had `unwound` to at the last curve.
    /// Of the origin's ultimate, `newly` was earned in the period, and has its share of the discount.
    let private rolled (last: Curve) (unwound: float) (paid: float) (newly: float) (closing: BookedOrigin) =
        let atLastRates, estimate = value last 0.0 closing, closing.Estimate
        let discount = estimate.Ultimate - estimate.Paid - atLastRates
        let newClaims = newly - discount * (if estimate.Ultimate = 0.0 then 0.0 else newly / estimate.Ultimate)

        [
            MovementPart.Paid, paid
            MovementPart.NewClaims, newClaims
            MovementPart.EstimateChange, atLastRates + paid - unwound - newClaims
            MovementPart.RateChange, value closing.Curve 0.0 closing - atLastRates
        ]

    let private ofOld (steps: MovementSteps) (opening: BookedOrigin) (closing: BookedOrigin) =
        let before, now = defaultArg (Option.ofObj steps.Restated) opening.Estimate, closing.Estimate
        let expected, unwound = opening.Expectation, value opening.Curve steps.Months opening
        let changes = ultimates steps opening.Estimate now

        [
            yield! changes
            MovementPart.ExpectedPaid, expected.After(expected.Paid, steps.Months)
            MovementPart.ActualPaid, (if now.IsProjected || before.IsProjected then nan else now.Paid - before.Paid)
            MovementPart.ExpectedIncurred, expected.After(expected.Incurred, steps.Months)
            MovementPart.ActualIncurred, now.Incurred - before.Incurred
            MovementPart.Unwind, unwound - value opening.Curve 0.0 opening
            yield! rolled opening.Curve unwound (now.Paid - before.Paid) (Map changes).[MovementPart.NewOrigins] closing
        ]

    /// `lastCurve` discounted the origin's line at the last valuation.
    let ofOrigin (steps: MovementSteps) (lastCurve: Curve) : Movement =
        let amount (figure: BookedOrigin -> float) = Option.ofObj >> Option.fold (fun _ origin -> figure origin) 0.0
        let ultimate, reserve = amount _.Estimate.Ultimate, amount (fun origin -> value origin.Curve 0.0 origin)

        let parts = [
            MovementPart.OpeningUltimate, ultimate steps.Opening
            MovementPart.ClosingUltimate, ultimate steps.Closing
            MovementPart.OpeningReserve, reserve steps.Opening
            MovementPart.ClosingReserve, reserve steps.Closing

            match steps.Opening, steps.Closing with
            | NonNull opening, NonNull closing -> yield! ofOld steps opening closing
            | Null, NonNull closing when not steps.HadBegun ->
                MovementPart.NewOrigins, closing.Estimate.Ultimate
                yield! rolled lastCurve 0.0 closing.Estimate.Paid closing.Estimate.Ultimate closing
            | _ ->
                MovementPart.NewOrigins, ultimate steps.Closing
                MovementPart.DroppedOrigins, 0.0 - ultimate steps.Opening
                MovementPart.ScopeChange, reserve steps.Closing - reserve steps.Opening
        ]

        Movement(Map parts, null)
