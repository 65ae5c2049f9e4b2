namespace AutoBalance.Core.Developments

open System
open System.Collections.Generic
open AutoBalance.Core

/// Works out every estimate of a line's ultimates, and its reserves by those that are selected. It never fails: a
/// figure that cannot be worked out is null, and comes with the reason.
type internal Develop(grid: Grid, line: ClaimLine, choices: Choices) =
    let name = line.Name

    /// The paid basis takes the cells as they are, and the incurred basis adds case reserves to them.
    let patterns = [|
        BasisFactors(grid, line, { choices with Basis = DevelopmentBasis.Paid })

        if line.CaseReserves.Count > 0 && not line.AreIncurred then
            BasisFactors(grid, line, { choices with Basis = DevelopmentBasis.Incurred })
    |]

    /// A line that has only one basis gives that, whichever is asked for.
    let patternOf (basis: DevelopmentBasis) = if basis = DevelopmentBasis.Paid then patterns[0] else Array.last patterns

    let projections =
        dict [
            for pattern in patterns do
                for method in Enum.GetValues<DevelopmentMethod>() do
                    (pattern, method), Projection(grid, line, pattern, method)
        ]

    let usual, rows = projections[(patternOf choices.Basis, choices.Method)], patterns[0].Rows

    /// The expected loss ratio takes the inputs of Bornhuetter-Ferguson.
    let projection =
        function
        | Technique.Developed(basis, method) -> Some projections[(patternOf basis, method)]
        | Technique.ExpectedLossRatio -> Some projections[(usual.Pattern, DevelopmentMethod.BornhuetterFerguson)]
        | Technique.Own _ -> None

    let available =
        function
        | Technique.Developed(basis, method) -> Technique.Developed((patternOf basis).Shown.Basis, method)
        | other -> other

    let selected = [|
        for row in rows ->
            {
                Parts = [ for weight, part in choices.Selected(grid, row.Origin).Parts -> weight, available part ]
            }
    |]

    // The large claims were taken out of all that is developed, and are put back here.
    let large (amount: LargeClaims -> int -> float) = [|
        for row in rows -> line.LargeClaims |> Option.ofObj |> Option.fold (fun _ large -> amount large row.Origin) 0.0
    |]

    let largePaid, largeReserves =
        large (fun all i -> all.LatestPaid i), large (fun all i -> all.LatestCaseReserves i)

    /// A technique's ultimate of a row's earned claims, and what it expects of the whole period, without large claims.
    let estimate (k: int) (technique: Technique) : Computed * ExpectedUltimate =
        let projected (expected: Computed) = { Projected = Computed.orNaN expected; Own = 0.0 }

        match technique, projection technique with
        | Technique.Own ultimate, _ ->
            let rest = ultimate - largePaid[k] - largeReserves[k]
            Ok rest, { Projected = 0.0; Own = rest / usual.EarnedShare k }
        | Technique.Developed(_, method), Some found ->
            found.Ultimates[k], projected (Ultimates.expected method found.Inputs[k])
        | _, found ->
            let prior = Ultimates.prior found.Value.Inputs[k]
            Result.map ((*) (usual.EarnedShare k)) prior, projected prior

    let ultimates, expected =
        selected
        |> Array.mapi (fun k blend ->
            let parts = [ for weight, technique in blend.Parts -> weight, estimate k technique ]

            let mean (value: Computed * ExpectedUltimate -> float) =
                parts |> List.sumBy (fun (w, part) -> w * value part)

            (match parts |> List.tryPick (snd >> fst >> Computed.reason) with
             | Some reason -> Error reason
             | None -> Ok(mean (fst >> Computed.orNaN))),
            { Projected = mean (snd >> _.Projected); Own = mean (snd >> _.Own) })
        |> Array.unzip

    let errors (members: int array) : Computed * Computed =
        match members |> Seq.collect (fun k -> selected[k].Techniques) |> Seq.distinct |> List.ofSeq with
        | [] -> Ok 0.0, Ok 0.0
        | [ Technique.Developed(_, DevelopmentMethod.ChainLadder) as only ] -> (projection only).Value.Errors members
        | techniques ->
            let scope = if techniques.Length > 1 then "one chain ladder" else "the chain ladder"
            let reason = Say.caveat "method-without-errors" $"Mack's formula is for {scope} alone"
            Error reason, Error reason

    /// The reserve and errors of the rows at these positions, added together.
    let reserve (members: int array) =
        let total (value: int -> float) = Array.sumBy value members
        let sum (values: Computed array) = total (Array.get values >> Computed.orNaN)
        let largePaid, largeReserve = total (Array.get largePaid), total (Array.get largeReserves)

        let failure =
            members
            |> Array.tryPick (fun k -> Computed.reason ultimates[k] |> Option.orElse (Computed.reason usual.Paid[k]))

        let mack, oneYear =
            match failure with
            | Some reason -> Error reason, Error reason
            | None -> errors members

        let caseReserves =
            if patterns.Length = 1 then
                nan
            else
                total (fun k -> line.CaseReserves[grid.Place(rows[k].Origin, rows[k].Age)])

        let rest = sum ultimates - sum usual.Paid
        let isIncurred = usual.Pattern.Choices.Basis = DevelopmentBasis.Incurred

        DevelopedReserve(
            latest = sum usual.Pattern.Latest + (largePaid + (if isIncurred then largeReserve else 0.0)),
            paid = (if line.AreIncurred then nan else sum usual.Paid + largePaid),
            ultimate = sum ultimates + largePaid + largeReserve,
            reserve = rest + largeReserve,
            caseReserves = caseReserves + largeReserve,
            ibnr = (if line.AreIncurred then rest else rest - caseReserves),
            exposure = total (fun k -> usual.EarnedShare k * Computed.orNaN usual.Inputs[k].Exposure),
            largeClaims = largeReserve,
            mack = Computed.orNaN mack,
            oneYear = Computed.orNaN oneYear,
            reason = List.tryPick Computed.reason [ mack; oneYear ]
        )

    let origin (k: int) (row: CumulativeRow) =
        let estimates = OrderedDictionary()

        // A fully developed origin has a Bornhuetter-Ferguson ultimate even with no exposure, which would only puzzle.
        let hasInputs (found: Projection) =
            found.Inputs |> Array.exists (fun each -> each.Exposure.IsOk && Double.IsFinite each.LossRatio)

        for technique in Technique.Named |> Array.filter (fun each -> available each = each) do
            if not technique.NeedsExposure || hasInputs (projection technique).Value then
                fst (estimate k technique)
                |> Result.iter (fun ultimate -> estimates[technique.Name] <- ultimate + largePaid[k] + largeReserves[k])

        let lossRatio =
            selected[k].Techniques
            |> List.choose projection
            |> List.map _.Inputs[k].LossRatio
            |> List.tryFind Double.IsFinite

        DevelopedOrigin(
            row.Origin,
            row.Age,
            row.LastKnown < row.Age,
            reserve [| k |],
            Option.toNullable lossRatio,
            selected[k].Name,
            estimates,
            expected[k]
        )

    let all = Array.init rows.Length id
    let origins, total = Array.mapi origin rows, reserve all

    /// Each projection that some origin's selection rests on, with the rows of those origins.
    let used =
        [|
            for k in all do
                for found in List.choose projection selected[k].Techniques -> found, k
        |]
        |> Array.groupBy fst
        |> Array.map (fun (found, pairs) -> found, pairs |> Array.map snd |> Array.distinct)

    let patternsUsed =
        selected
        |> Seq.collect _.Techniques
        |> Seq.filter _.IsDeveloped
        |> Seq.map (fun technique -> (projection technique).Value.Pattern)
        |> Seq.distinct
        |> List.ofSeq

    let selectionWarnings () = [
        let isBelowPaid k =
            selected[k].Techniques |> List.exists (_.IsDeveloped >> not)
            && origins[k].Figures.Reserve.GetValueOrDefault() < 0.0

        yield!
            PeriodWarning.ofAll
                "origin"
                [| for k in Array.filter isBelowPaid all -> usual.Inputs[k].Label |]
                (fun named ->
                    Say.warning
                        "ultimate-below-paid"
                        $"'{name}' has a selected ultimate below what has been paid in {named}, so the reserve \
                        there is negative. A figure of your own is an ultimate, and not a reserve."
                    |> Say.mendedBy [ "select" ])

        for pattern in patternsUsed do
            let isOwn (each: BasisFactors) = not (choices.Own each.Choices.Basis).IsEmpty

            if not (isOwn pattern) && Array.exists isOwn patterns then
                let lacking, other = if pattern = patterns[0] then "paid", "incurred" else "incurred", "paid"
                let tail = Say.option (if pattern = patterns[0] then "tail_factor" else "incurred_tail_factor")
                let file = Say.option "factors"

                Say.warning
                    "own-factors-of-one-basis"
                    $"'{name}' has your own factors or tail for its {other} claims alone, so its {lacking} estimates \
                    are without them. To give those their own, use {tail} or {file}."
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
            yield! List.collect (fun (pattern: BasisFactors) -> pattern.Warnings) patternsUsed

            for found, members in used do
                yield! found.Warnings members

                if members |> Array.exists (fun k -> origins[k].Figures.MackError.HasValue) then
                    yield! found.Pattern.ErrorWarnings

            yield! selectionWarnings ()
        ]

        DevelopedLine(
            line,
            choices,
            usual.Pattern.Shown,
            patterns |> Array.map _.Shown,
            origins,
            total,
            diagnostics
            |> List.map (Say.about name)
            |> List.distinct
            |> List.sortByDescending _.Severity
            |> List.toArray
        )
