namespace AutoBalance.Core

open System
open System.Collections.Generic

/// The growth of an origin's cumulative amount from one development to the next.
[<Sealed>]
type LinkRatio internal (cell: Cell, ratio: Nullable<float>, used: bool) =
    /// The cell that it starts from.
    member _.Cell: Cell = cell
    /// The ratio; null if it starts from 0.
    member _.Ratio: Nullable<float> = ratio
    /// Whether the two amounts are in the average.
    member _.Used: bool = used

/// The factor from one development to the next, or from the last to ultimate. What has no value is null.
[<Sealed>]
type DevelopmentFactor
    internal
    (
        development: int,
        isTail: bool,
        factor: Nullable<float>,
        toUltimate: Nullable<float>,
        average: Nullable<float>,
        sigma: Nullable<float>,
        standardError: Nullable<float>
    ) =
    /// The development that it starts from, counted from 1.
    member _.Development: int = development
    /// Whether it runs from the line's last development to ultimate.
    member _.IsTail: bool = isTail
    /// The factor that is selected: the user's own, or else the average.
    member _.Factor: Nullable<float> = factor
    /// Its product with all the later ones.
    member _.ToUltimate: Nullable<float> = toUltimate
    /// The average of the link ratios that are used. A tail has none.
    member _.Average: Nullable<float> = average
    /// Mack's sigma.
    member _.Sigma: Nullable<float> = sigma
    /// The standard error of the average, or of the tail.
    member _.StandardError: Nullable<float> = standardError

/// The reserve of an origin or a line, by a textbook method. What has no value is null, and `Reason` says why.
[<Sealed>]
type DevelopedReserve
    internal
    (
        latest: float,
        paid: float,
        ultimate: float,
        reserve: float,
        caseReserves: float,
        ibnr: float,
        exposure: float,
        largeClaims: float,
        mack: float,
        oneYear: float,
        reason: Message option
    ) =
    let known (value: float) = if Double.IsNaN value then Nullable() else Nullable value

    /// The amount at the valuation, paid or incurred as the basis is.
    member _.Latest: Nullable<float> = known latest
    /// What has been paid.
    member _.Paid: Nullable<float> = known paid
    /// The ultimate, of the claims that are earned.
    member _.Ultimate: Nullable<float> = known ultimate
    /// The ultimate less what has been paid. If incurred amounts were read in place of payments, it is the IBNR.
    member _.Reserve: Nullable<float> = known reserve
    /// The case reserves at the valuation, with those of any large claims.
    member _.CaseReserves: Nullable<float> = known caseReserves
    /// The ultimate less the incurred claims.
    member _.Ibnr: Nullable<float> = known ibnr
    /// The premium or other exposure, of the part of the period that is reserved for.
    member _.Exposure: Nullable<float> = known exposure
    /// The ultimate over that exposure.
    member _.UltimateLossRatio: Nullable<float> = known (if exposure > 0.0 then ultimate / exposure else nan)
    /// The part of the reserve that is the case reserves of known large claims. The errors leave it out.
    member _.LargeClaims: float = largeClaims
    /// Mack's standard error of the reserve.
    member _.MackError: Nullable<float> = known mack
    /// Merz and Wüthrich's standard error of the next year's claims development result.
    member _.OneYearError: Nullable<float> = known oneYear
    /// Why the reserve is null, or else why an error is; null if all are there.
    member _.Reason: string | null = reason |> Option.map _.Text |> Option.toObj

    member internal _.Cause: Message option = reason

/// An origin's expected ultimate for its whole period, without its large claims. A share of it is what is not earned.
[<Struct>]
type internal ExpectedUltimate = {
    /// The part that comes from the factors or the exposure.
    Projected: float
    /// The part that the user's own figures imply.
    Own: float
} with

    member this.Total: float = this.Projected + this.Own

/// One origin of a developed line.
[<Sealed>]
type DevelopedOrigin
    internal
    (
        origin: int,
        age: int,
        isProjected: bool,
        figures: DevelopedReserve,
        lossRatio: Nullable<float>,
        selected: string,
        estimates: IReadOnlyDictionary<string, float>,
        expected: ExpectedUltimate
    ) =
    /// The origin, counted from 1.
    member _.Origin: int = origin
    /// Its reserve and errors, by the estimate that is selected.
    member _.Figures: DevelopedReserve = figures
    /// The expected loss ratio that the method took; null for the chain ladder.
    member _.LossRatio: Nullable<float> = lossRatio
    /// The estimate that is selected, such as "paid-chain-ladder".
    member _.Selected: string = selected
    /// Every ultimate that the claims and the options allow, by such names.
    member _.Estimates: IReadOnlyDictionary<string, float> = estimates

    /// The development that it has reached.
    member internal _.Age: int = age
    /// Whether its amount at that development is missing, and was projected.
    member internal _.IsProjected: bool = isProjected
    member internal _.Expected: ExpectedUltimate = expected

/// A usual average of each development's link ratios, which ignores the user's selections.
[<Sealed>]
type UsualAverage internal (name: string, factors: Nullable<float> array) =
    /// Such as "volume, last 3".
    member _.Name: string = name
    /// One for each development but the last; null where there is none.
    member _.Factors: IReadOnlyList<Nullable<float>> = factors

/// The link ratios and factors of a line's paid or incurred claims.
[<Sealed>]
type DevelopmentPattern
    internal
    (
        basis: DevelopmentBasis,
        ratios: LinkRatio array,
        factors: DevelopmentFactor array,
        averages: Lazy<UsualAverage array>
    ) =
    /// What is developed.
    member _.Basis: DevelopmentBasis = basis
    /// The ratios whose two amounts are known, by origin and then development.
    member _.LinkRatios: IReadOnlyList<LinkRatio> = ratios
    /// A factor for each development but the last, and for that too if there is a tail.
    member _.Factors: IReadOnlyList<DevelopmentFactor> = factors
    /// The averages to choose among.
    member _.Averages: IReadOnlyList<UsualAverage> = averages.Value

/// One line's link ratios, factors and reserves.
[<Sealed>]
type DevelopedLine
    internal
    (
        line: ClaimLine,
        choices: Choices,
        pattern: DevelopmentPattern,
        patterns: DevelopmentPattern array,
        origins: DevelopedOrigin array,
        total: DevelopedReserve,
        diagnostics: Message array
    ) =
    /// The line's name.
    member _.Name: string = line.Name
    /// What was developed, unless an origin has an estimate of its own selected.
    member _.Basis: DevelopmentBasis = pattern.Basis
    /// How the ratios were averaged.
    member _.Average: LinkAverage = choices.Average
    /// How the ultimates were found, with the same exception.
    member _.Method: DevelopmentMethod = choices.Method
    /// The ratios whose two amounts are known, by origin and then development.
    member _.LinkRatios: IReadOnlyList<LinkRatio> = pattern.LinkRatios
    /// A factor for each development but the last, and for that too if there is a tail.
    member _.Factors: IReadOnlyList<DevelopmentFactor> = pattern.Factors
    /// Those of each basis that the line has, with paid first.
    member _.Patterns: IReadOnlyList<DevelopmentPattern> = patterns
    /// Each origin that the line has.
    member _.Origins: IReadOnlyList<DevelopedOrigin> = origins
    /// The line as a whole.
    member _.Total: DevelopedReserve = total
    /// What a user should know of the figures: warnings, then caveats. Why the total lacks a figure is among them.
    member _.Diagnostics: IReadOnlyList<Message> = diagnostics

    member internal _.Choices: Choices = choices

    /// Whether incurred amounts were read in place of payments, so that its reserves are only IBNR.
    member internal _.IsIbnr: bool = line.AreIncurred

    /// The warnings among those, as text.
    member _.Warnings: IReadOnlyList<string> = [|
        for message in diagnostics do
            if message.Severity = Severity.Warning then
                message.Text
    |]
