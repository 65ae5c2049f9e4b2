namespace AutoBalance.Core.Developments

open System
open AutoBalance.Core

/// Takes one line from its claims to its factors and reserves. It never refuses: what has no value has a reason.
type internal Develop(grid: Grid, line: ClaimLine, choices: Choices) =

    /// A given loss ratio this many times Cape Cod's, or so many times less, is probably in another unit.
    static let farFactor = 5.0

    let count = CumulativeRow.developments grid line - 1
    let rows = CumulativeRow.ofLine grid choices.Basis line
    let links = Link.all grid line.Name choices count rows
    let isChainLadder = choices.Method = DevelopmentMethod.ChainLadder
    let hasTail = choices.Tail > 0 || choices.TailFactor <> 1.0

    let selected =
        links
        |> Array.mapi (fun j link ->
            match choices.Factors.TryGetValue(j + 1) with
            | true, own -> Ok own
            | _ -> link.Average)

    let tail =
        if choices.Tail > 0 then
            Ultimates.tail choices.Tail (Array.map Figure.orNaN selected)
        else
            Ok choices.TailFactor

    let factors = Array.append selected [| tail |]

    let toUltimate =
        Array.scanBack (fun factor later -> factor |> Result.bind (fun f -> Result.map ((*) f) later)) factors (Ok 1.0)

    let standing (row: CumulativeRow) =
        let label = grid.Origins[row.Origin - 1]

        {
            Label = label
            Latest =
                match row.Project(Array.map Figure.orNaN selected)[row.Age - 1] with
                | amount when Double.IsFinite amount -> Ok amount
                | _ -> Error $"origin {label} has no cumulative amount to project from"
            ToUltimate = toUltimate[row.Age - 1]
            Exposure = if line.Exposure.Count > 0 then line.Exposure[row.Origin - 1] else nan
            LossRatio = if isChainLadder then nan else choices.LossRatios[row.Origin - 1]
        }

    let given = Array.map standing rows
    let capeCod = Ultimates.capeCod given

    let standings =
        if choices.Method = DevelopmentMethod.CapeCod then
            given |> Array.map (fun origin -> { origin with LossRatio = capeCod })
        else
            given

    let paid =
        if choices.Basis = DevelopmentBasis.Paid then
            standings |> Array.map _.Latest
        else
            (CumulativeRow.ofLine grid DevelopmentBasis.Paid line, standings)
            ||> Array.map2 (fun row origin ->
                if row.LastKnown = row.Age then
                    Ok(Array.last row.Amounts)
                else
                    Error $"what origin {origin.Label} has paid is unknown")

    let ultimates = Array.map (Ultimates.ofOrigin choices.Method) standings
    let mack = Mack(grid, choices.Average, links, Figure.orNaN tail, rows)

    /// The figures of some of the rows together.
    let reserve (members: int array) =
        let shares =
            members
            |> Array.map (fun k -> k, (if rows[k].Origin = grid.Origins.Count then choices.Earned else 1.0))

        let sum (figure: int -> Figure) = Array.sumBy (figure >> Figure.orNaN) members

        let failure =
            members
            |> Array.tryPick (fun k -> Figure.reason ultimates[k] |> Option.orElse (Figure.reason paid[k]))

        let errors =
            match failure with
            | Some reason -> [ Error reason; Error reason ]
            | None when isChainLadder -> [ mack.Ultimate shares; mack.OneYear shares ]
            | None -> List.replicate 2 (Error "Mack's formula is for the chain ladder alone")

        DevelopedReserve(
            latest = sum (fun k -> standings[k].Latest),
            paid = sum (Array.get paid),
            ultimate = (shares |> Array.sumBy (fun (k, share) -> share * Figure.orNaN ultimates[k])),
            mack = Figure.orNaN errors[0],
            oneYear = Figure.orNaN errors[1],
            reason = (List.tryPick Figure.reason errors |> Option.toObj)
        )

    let origins =
        rows
        |> Array.mapi (fun k row ->
            DevelopedOrigin(row.Origin, reserve [| k |], Figure.nullable standings[k].LossRatio))

    let total = reserve (Array.init rows.Length id)

    let factor (j: int) =
        let link = if j < count then Some links[j] else mack.Tail
        let root (value: Link -> float) = link |> Option.fold (fun _ link -> sqrt (value link)) nan |> Figure.nullable

        DevelopmentFactor(
            development = j + 1,
            isTail = (j = count),
            factor = Figure.nullable (Figure.orNaN factors[j]),
            toUltimate = Figure.nullable (Figure.orNaN toUltimate[j]),
            average = Figure.nullable (if j < count then Figure.orNaN links[j].Average else nan),
            sigma = root (_.Variance >> Figure.orNaN),
            standardError = root _.SquaredError
        )

    let some (kind: string) (labels: string array) (say: string -> string) = [
        if labels.Length > 0 then
            say (kind + (if labels.Length > 1 then "s " else " ") + Words.some labels.Length labels)
    ]

    let someOrigins (test: int -> bool) =
        some "origin" (Array.init rows.Length id |> Array.filter test |> Array.map (fun k -> standings[k].Label))

    let someDevelopments (test: int -> bool) =
        some "development" (Array.init count id |> Array.filter test |> Array.map (fun j -> grid.Developments[j]))

    let reserveWarnings () = [
        yield!
            someDevelopments
                (fun j -> links[j].Average.IsOk && links[j].Weight = 0.0 && not (choices.Factors.ContainsKey(j + 1)))
                (fun named -> $"has only zeros to go by at {named}, where the factor is taken as 1.")

        yield!
            someOrigins
                (fun k -> isChainLadder && standings[k].Latest = Ok 0.0 && toUltimate[rows[k].Age - 1] <> Ok 1.0)
                (fun named -> $"has nothing to project from in {named}, so the chain ladder's ultimate there is 0.")

        yield!
            someOrigins (fun k -> rows[k].LastKnown < rows[k].Age && standings[k].Latest.IsOk) (fun named ->
                $"has no cumulative amount at the valuation in {named}. It is projected from the last that is known.")

        yield!
            someOrigins (fun k -> hasTail && grid.IsObserved(rows[k].Origin, count + 2)) (fun named ->
                $"was already in its tail in {named}. The whole tail is reserved there, though some may be paid.")

        let expected =
            standings |> Array.filter (fun origin -> Double.IsFinite(origin.LossRatio * origin.Exposure))

        let ratio =
            Array.sumBy (fun origin -> origin.LossRatio * origin.Exposure) expected
            / (expected |> Array.sumBy _.Exposure)

        if capeCod > 0.0 && (ratio > farFactor * capeCod || ratio < capeCod / farFactor) then
            $"is given a loss ratio of {Words.amount ratio}, where its claims suggest {Words.amount capeCod}. "
            + "Check the units: 0.7 is 70%."
    ]

    let errorWarnings () = [
        if choices.Factors.Count > 0 then
            "has errors that ignore your own factors: they are those of the averages."

        if hasTail && mack.Tail.IsSome then
            "has a tail, whose error in Mack's is extrapolated. The one-year errors ignore its uncertainty."
        elif hasTail then
            "has a tail whose error cannot be extrapolated, so both errors ignore its uncertainty."

        if choices.Last < rows.Length - 1 || choices.DropExtremes then
            "has one-year errors that add next year's ratios to those used now, and do not select again."
    ]

    member _.Line: DevelopedLine =
        let warnings = [|
            if not total.Reserve.HasValue then
                $"has no reserve: {total.Reason}."
            elif isChainLadder && not (total.MackError.HasValue && total.OneYearError.HasValue) then
                $"has no standard error: {total.Reason}."

            yield! reserveWarnings ()

            if origins |> Array.exists (fun origin -> origin.Figures.MackError.HasValue) then
                yield! errorWarnings ()
        |]

        DevelopedLine(
            line.Name,
            choices,
            links
            |> Array.collect _.Ratios
            |> Array.sortBy (fun ratio -> grid.Place(ratio.Cell.Origin, ratio.Cell.Development)),
            Array.init (if hasTail then count + 1 else count) factor,
            origins,
            total,
            warnings |> Array.map (fun warning -> $"'{line.Name}' {warning}")
        )
