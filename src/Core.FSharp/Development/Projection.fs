namespace AutoBalance.Core.Developments

open System
open AutoBalance.Core

/// One textbook method applied to one pattern. Here and in Develop.fs, `k` is the position of an origin's row. No
/// amount includes the line's large claims.
[<Sealed>]
type internal Projection(grid: Grid, line: ClaimLine, pattern: BasisFactors, method: DevelopmentMethod) =

    /// A user's loss ratio that differs from Cape Cod's by more than this factor is probably in another unit.
    static let farFactor = 5.0

    let name, choices, rows = line.Name, pattern.Choices, pattern.Rows
    let isChainLadder, outstanding = method = DevelopmentMethod.ChainLadder, line.Outstanding grid
    let earnedShare (k: int) = if rows[k].Origin = grid.Origins.Count then choices.Earned else 1.0
    let statedExposure (row: CumulativeRow) = if line.Exposure.Count > 0 then line.Exposure[row.Origin - 1] else nan

    /// An exposure is never negative, and is 0 only if there was no business, and so no claims.
    let hasImpossibleExposure (row: CumulativeRow) =
        let hasClaims =
            outstanding[row.Origin - 1] > 0.0 || row.Amounts |> Array.exists (fun amount -> abs amount > 0.0)

        statedExposure row < 0.0 || (statedExposure row = 0.0 && hasClaims)

    let inputsOf (k: int) (row: CumulativeRow) =
        let label = grid.Origins[row.Origin - 1]

        {
            Label = label
            Latest = pattern.Latest[k]
            ToUltimate = pattern.ToUltimate row
            Exposure =
                if Double.IsNaN(statedExposure row) || hasImpossibleExposure row then
                    Say.warning "no-origin-exposure" $"origin {label} has no exposure" |> Computed.failedIn label
                else
                    Ok(statedExposure row)
            LossRatio = if isChainLadder then nan else choices.LossRatios[row.Origin - 1]
        }

    let given = Array.mapi inputsOf rows
    let capeCod = Ultimates.capeCod given

    let inputs =
        if method = DevelopmentMethod.CapeCod then
            given |> Array.map (fun origin -> { origin with LossRatio = capeCod })
        else
            given

    let paid =
        if choices.Basis = DevelopmentBasis.Paid then
            pattern.Latest
        else
            (CumulativeRow.ofLine grid DevelopmentBasis.Paid line, inputs)
            ||> Array.map2 (fun row origin ->
                if row.LastKnown = row.Age then
                    Ok(Array.last row.Amounts)
                else
                    Say.warning "unknown-paid-amount" $"what origin {origin.Label} has paid is unknown"
                    |> Computed.failedIn origin.Label)

    /// Each row's ultimate, of the claims that are earned, and whether what is taken off it was limited.
    let ultimates, isOverpaid =
        Array.init rows.Length (fun k ->
            match Ultimates.ofOrigin method inputs[k], Ultimates.expected method inputs[k] with
            | whole, _ when earnedShare k = 1.0 -> whole, false
            | Ok whole, Ok expected ->
                let unearned = Unearned.ofOrigin choices.Earned expected (whole - Computed.orNaN paid[k])
                let isNil = unearned.IsLimited && unearned.Amount > 0.0
                (if isNil then paid[k] else Ok(whole - unearned.Amount)), unearned.IsLimited
            | Error reason, _
            | _, Error reason -> Error reason, false)
        |> Array.unzip

    /// The share of a row's whole ultimate that moves with the factors. A reserve that was stopped at 0 does not move,
    /// and one that was negative already has had nothing taken off.
    let shareAtRisk (k: int) =
        if not isOverpaid[k] then earnedShare k
        elif ultimates[k] = paid[k] then 0.0
        else 1.0

    member _.Pattern: BasisFactors = pattern
    member _.Inputs: OriginInputs array = inputs
    member _.Paid: Computed array = paid
    member _.Ultimates: Computed array = ultimates
    member _.EarnedShare(k: int) : float = earnedShare k

    /// Mack's error and the one-year error of the sum of some rows' reserves, if the method is the chain ladder.
    member _.Errors(members: int array) : Computed * Computed =
        let shares = members |> Array.map (fun k -> k, shareAtRisk k)
        pattern.Mack.Ultimate shares, pattern.Mack.OneYear shares

    /// What a user should know of the ultimates of these rows.
    member _.Warnings(members: int array) : Message list = [
        let someOrigins (test: int -> bool) (warn: FormattableString -> Message) =
            let labels = members |> Array.filter test |> Array.map (fun k -> inputs[k].Label)

            PeriodWarning.ofAll "origin" labels (fun named ->
                (warn named).About(name, Option.toObj (Array.tryExactlyOne labels)))

        let staysZero k = isChainLadder && inputs[k].Latest = Ok 0.0 && inputs[k].ToUltimate <> Ok 1.0

        yield!
            someOrigins staysZero (fun named ->
                Say.warning
                    "zero-latest-amount"
                    $"'{name}' has nothing to project from in {named}, so the chain ladder's ultimate there is 0.")

        yield!
            someOrigins (fun k -> rows[k].LastKnown < rows[k].Age && inputs[k].Latest.IsOk) (fun named ->
                Say.warning
                    "projected-latest-amount"
                    $"'{name}' has no cumulative amount at the valuation in {named}. \
                    It is projected from the last that is known.")

        yield!
            someOrigins (fun k -> pattern.IsInTail rows[k]) (fun named ->
                Say.warning
                    "already-in-tail"
                    $"'{name}' was already in its tail in {named}. \
                    The whole tail is reserved there, though some may be paid.")

        if members |> Array.exists (Array.get isOverpaid) then
            Unearned.warning (Seq.last grid.Origins) [| name |]

        yield!
            someOrigins (fun k -> not isChainLadder && hasImpossibleExposure rows[k]) (fun named ->
                Say.warning
                    "impossible-exposure"
                    $"'{name}' has an exposure that is negative, or is 0 beside claims, in {named}. \
                    It is taken as unknown. Fill it in."
                |> Say.mendedBy [ "exposure" ])

        let prior (origin: OriginInputs) = origin.LossRatio * Computed.orNaN origin.Exposure
        let known = members |> Array.map (Array.get inputs) |> Array.filter (prior >> Double.IsFinite)
        let ratio = Array.sumBy prior known / (known |> Array.sumBy (_.Exposure >> Computed.orNaN))

        // A line with no claims yet can show only that a ratio is far above 1.
        let isFar =
            if capeCod > 0.0 then
                ratio > farFactor * capeCod || ratio < capeCod / farFactor
            else
                ratio > farFactor

        if isFar then
            Say.warning
                "unlikely-loss-ratio"
                $"'{name}' is given a loss ratio of {Words.amount ratio}, where its claims suggest \
                {Words.amount capeCod}. Check the units: 0.7 is 70%%."
    ]
