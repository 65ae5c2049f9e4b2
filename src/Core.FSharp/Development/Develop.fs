namespace AutoBalance.Core.Developments

open System
open AutoBalance.Core

/// Works out one line's development factors and reserves. It never fails: a figure that cannot be worked out is null,
/// and comes with the reason.
type internal Develop(grid: Grid, line: ClaimLine, choices: Choices) =

    /// A user's loss ratio that differs from Cape Cod's by more than this factor is probably in another unit.
    static let farFactor = 5.0

    let count = CumulativeRow.developments grid line - 1
    let rows = CumulativeRow.ofLine grid choices.Basis line
    let links = Link.all grid line.Name choices count rows
    let isChainLadder = choices.Method = DevelopmentMethod.ChainLadder
    let earnedShare (k: int) = if rows[k].Origin = grid.Origins.Count then choices.Earned else 1.0
    let hasTail = choices.Tail > 0 || choices.TailFactor <> 1.0

    let selected =
        links
        |> Array.mapi (fun j link ->
            match choices.Factors.TryGetValue(j + 1) with
            | true, own -> Ok own
            | _ -> link.Average)

    let tail =
        if choices.Tail > 0 then
            Ultimates.tail choices.Tail (Array.map Computed.orNaN selected)
        else
            Ok choices.TailFactor

    let factors = Array.append selected [| tail |]

    let toUltimate =
        Array.scanBack (fun factor later -> factor |> Result.bind (fun f -> Result.map ((*) f) later)) factors (Ok 1.0)

    let outstanding = line.Outstanding grid

    let statedExposure (row: CumulativeRow) = if line.Exposure.Count > 0 then line.Exposure[row.Origin - 1] else nan

    /// An exposure is never negative, and is 0 only if there was no business, and so no claims.
    let hasImpossibleExposure (row: CumulativeRow) =
        let hasClaims =
            outstanding[row.Origin - 1] > 0.0 || row.Amounts |> Array.exists (fun amount -> abs amount > 0.0)

        statedExposure row < 0.0 || (statedExposure row = 0.0 && hasClaims)

    let inputsOf (row: CumulativeRow) =
        let label = grid.Origins[row.Origin - 1]

        {
            Label = label
            Latest =
                match row.Project(Array.map Computed.orNaN selected)[row.Age - 1] with
                | amount when Double.IsFinite amount -> Ok amount
                | _ ->
                    Say.warning "no-cumulative-amount" $"origin {label} has no cumulative amount to project from"
                    |> Computed.failedIn label
            ToUltimate = toUltimate[row.Age - 1]
            Exposure =
                if Double.IsNaN(statedExposure row) || hasImpossibleExposure row then
                    Say.warning "no-origin-exposure" $"origin {label} has no exposure" |> Computed.failedIn label
                else
                    Ok(statedExposure row)
            LossRatio = if isChainLadder then nan else choices.LossRatios[row.Origin - 1]
        }

    let given = Array.map inputsOf rows
    let capeCod = Ultimates.capeCod given

    let inputs =
        if choices.Method = DevelopmentMethod.CapeCod then
            given |> Array.map (fun origin -> { origin with LossRatio = capeCod })
        else
            given

    let paid =
        if choices.Basis = DevelopmentBasis.Paid then
            inputs |> Array.map _.Latest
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
            match Ultimates.ofOrigin choices.Method inputs[k], Ultimates.expected choices.Method inputs[k] with
            | whole, _ when earnedShare k = 1.0 -> whole, false
            | Ok whole, Ok expected ->
                let unearned = Unearned.ofOrigin choices.Earned expected (whole - Computed.orNaN paid[k])
                let isNil = unearned.IsLimited && unearned.Amount > 0.0
                (if isNil then paid[k] else Ok(whole - unearned.Amount)), unearned.IsLimited
            | Error reason, _
            | _, Error reason -> Error reason, false)
        |> Array.unzip

    let mack = Mack(grid, choices.Average, links, Computed.orNaN tail, rows)

    /// The share of a row's whole ultimate that moves with the factors. A reserve that was stopped at 0 does not move,
    /// and one that was negative already has had nothing taken off.
    let shareAtRisk (k: int) =
        if not isOverpaid[k] then earnedShare k
        elif ultimates[k] = paid[k] then 0.0
        else 1.0

    /// The reserve and errors of the rows at these positions, added together.
    let reserve (members: int array) =
        let shares = members |> Array.map (fun k -> k, shareAtRisk k)
        let sum (value: int -> Computed) = Array.sumBy (value >> Computed.orNaN) members

        let failure =
            members
            |> Array.tryPick (fun k -> Computed.reason ultimates[k] |> Option.orElse (Computed.reason paid[k]))

        let errors =
            match failure with
            | Some reason -> [ Error reason; Error reason ]
            | None when isChainLadder -> [ mack.Ultimate shares; mack.OneYear shares ]
            | None ->
                let reason = Say.caveat "method-without-errors" $"Mack's formula is for the chain ladder alone"
                [ Error reason; Error reason ]

        // The large claims were taken out of all that is developed, and are put back here.
        let largePaid, largeReserve =
            match line.LargeClaims with
            | null -> 0.0, 0.0
            | large ->
                let origins = members |> Array.map (fun k -> rows[k].Origin)
                Array.sumBy large.LatestPaid origins, Array.sumBy large.LatestCaseReserves origins

        let largeLatest = largePaid + (if choices.Basis = DevelopmentBasis.Paid then 0.0 else largeReserve)

        DevelopedReserve(
            latest = sum (fun k -> inputs[k].Latest) + largeLatest,
            paid = (if line.AreIncurred then nan else sum (Array.get paid) + largePaid),
            ultimate = sum (Array.get ultimates) + largePaid + largeReserve,
            reserve = sum (Array.get ultimates) - sum (Array.get paid) + largeReserve,
            largeClaims = largeReserve,
            mack = Computed.orNaN errors[0],
            oneYear = Computed.orNaN errors[1],
            reason = List.tryPick Computed.reason errors
        )

    let origins =
        rows
        |> Array.mapi (fun k row -> DevelopedOrigin(row.Origin, reserve [| k |], Computed.nullable inputs[k].LossRatio))

    let total = reserve (Array.init rows.Length id)

    let factor (j: int) =
        let link = if j < count then Some links[j] else mack.Tail
        let root (value: Link -> float) = link |> Option.fold (fun _ link -> sqrt (value link)) nan |> Computed.nullable

        DevelopmentFactor(
            development = j + 1,
            isTail = (j = count),
            factor = Computed.nullable (Computed.orNaN factors[j]),
            toUltimate = Computed.nullable (Computed.orNaN toUltimate[j]),
            average = Computed.nullable (if j < count then Computed.orNaN links[j].Average else nan),
            sigma = root (_.Variance >> Computed.orNaN),
            standardError = root _.SquaredError
        )

    let name = line.Name

    /// One warning that names all of these periods, or none if there are none.
    let ofPeriods (kind: string) (labels: string array) (warn: FormattableString -> Message) = [
        if labels.Length > 0 then
            let noun = if labels.Length > 1 then kind + "s" else kind
            warn $"{noun} {Words.some labels.Length labels}"
    ]

    let someOrigins (test: int -> bool) (warn: FormattableString -> Message) =
        let labels = Array.init rows.Length id |> Array.filter test |> Array.map (fun k -> inputs[k].Label)
        ofPeriods "origin" labels (fun named -> (warn named).About(name, Option.toObj (Array.tryExactlyOne labels)))

    let someDevelopments (test: int -> bool) =
        ofPeriods "development" (Array.init count id |> Array.filter test |> Array.map (fun j -> grid.Developments[j]))

    let reserveWarnings () = [
        let isTakenAsOne j =
            links[j].Average.IsOk && links[j].Weight = 0.0 && not (choices.Factors.ContainsKey(j + 1))

        let staysZero k =
            isChainLadder && inputs[k].Latest = Ok 0.0 && toUltimate[rows[k].Age - 1] <> Ok 1.0

        yield!
            someDevelopments isTakenAsOne (fun named ->
                Say.warning
                    "all-zero-development"
                    $"'{name}' has only zeros to go by at {named}, where the factor is taken as 1.")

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
            someOrigins (fun k -> hasTail && grid.IsObserved(rows[k].Origin, count + 2)) (fun named ->
                Say.warning
                    "already-in-tail"
                    $"'{name}' was already in its tail in {named}. \
                    The whole tail is reserved there, though some may be paid.")

        if Array.contains true isOverpaid then
            Unearned.warning (Seq.last grid.Origins) [| name |]

        yield!
            someOrigins (fun k -> not isChainLadder && hasImpossibleExposure rows[k]) (fun named ->
                Say.warning
                    "impossible-exposure"
                    $"'{name}' has an exposure that is negative, or is 0 beside claims, in {named}. \
                    It is taken as unknown. Fill it in."
                |> Say.mendedBy [ "exposure" ])

        let prior (origin: OriginInputs) = origin.LossRatio * Computed.orNaN origin.Exposure
        let known = inputs |> Array.filter (prior >> Double.IsFinite)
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

    let errorWarnings () = [
        if choices.Factors.Count > 0 then
            Say.warning
                "errors-ignore-own-factors"
                $"'{name}' has errors that ignore your own factors: they are those of the averages."

        if hasTail && mack.Tail.IsSome then
            Say.warning
                "tail-error-extrapolated"
                $"'{name}' has a tail, whose error in Mack's is extrapolated. \
                The one-year errors ignore its uncertainty."
        elif hasTail then
            Say.warning
                "tail-error-ignored"
                $"'{name}' has a tail whose error cannot be read off the curve of its factors. It is taken as certain, \
                so both errors ignore its uncertainty."

        if choices.Last < rows.Length - 1 || choices.DropExtremes then
            Say.warning
                "ratios-not-reselected"
                $"'{name}' has one-year errors that add next year's ratios to those used now, and do not select again."
    ]

    /// The reason for a figure that the total lacks, as a whole sentence. It keeps its code.
    let explain (reason: Message) =
        if total.Reserve.HasValue then
            reason.WithParts(Say.parts $"'{name}' has no standard error: {reason}.")
        else
            reason.WithParts(Say.parts $"'{name}' has no reserve: {reason}.")

    member _.Line: DevelopedLine =
        let diagnostics = [
            yield! total.Cause |> Option.map explain |> Option.toList
            yield! reserveWarnings ()

            if origins |> Array.exists (fun origin -> origin.Figures.MackError.HasValue) then
                yield! errorWarnings ()
        ]

        DevelopedLine(
            line,
            choices,
            links
            |> Array.collect _.Ratios
            |> Array.sortBy (fun ratio -> grid.Place(ratio.Cell.Origin, ratio.Cell.Development)),
            Array.init (if hasTail then count + 1 else count) factor,
            origins,
            total,
            diagnostics |> List.map (Say.about name) |> List.sortByDescending _.Severity |> List.toArray
        )
