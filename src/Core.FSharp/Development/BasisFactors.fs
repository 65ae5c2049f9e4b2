namespace AutoBalance.Core.Developments

open System
open AutoBalance.Core

module internal PeriodWarning =

    /// One warning that names all of these periods, or none if there are none.
    let ofAll (kind: string) (labels: string array) (warning: FormattableString -> Message) : Message list = [
        if labels.Length > 0 then
            let noun = if labels.Length > 1 then kind + "s" else kind
            warning $"{noun} {Words.some labels.Length labels}"
    ]

/// A line's factors on the basis of its `choices`: the averages of its link ratios, the user's own, and its tail.
[<Sealed>]
type internal BasisFactors(grid: Grid, line: ClaimLine, choices: Choices) =
    let name, own, count = line.Name, choices.Own choices.Basis, CumulativeRow.developments grid line - 1
    let rows = CumulativeRow.ofLine grid choices.Basis line
    let links = Link.all grid name choices count rows

    let selected =
        links
        |> Array.mapi (fun j link ->
            match own.Factors.TryGetValue(j + 1) with
            | true, factor -> Ok factor
            | _ -> link.Average)

    let ownTail =
        own.Factors
        |> Seq.filter (fun factor -> factor.Key > count)
        |> Seq.fold (fun product factor -> product * factor.Value) own.TailFactor

    let hasTail = choices.Tail > 0 || ownTail <> 1.0

    let tail =
        if choices.Tail > 0 && ownTail = 1.0 then
            Ultimates.tail choices.Tail (Array.map Computed.orNaN selected)
        else
            Ok ownTail

    let factors = Array.append selected [| tail |]

    let toUltimate =
        Array.scanBack (fun factor later -> factor |> Result.bind (fun f -> Result.map ((*) f) later)) factors (Ok 1.0)

    let mack = Mack(grid, choices.Average, links, Computed.orNaN tail, rows)

    let latest (row: CumulativeRow) =
        let label = grid.Origins[row.Origin - 1]

        match row.Project(Array.map Computed.orNaN selected)[row.Age - 1] with
        | amount when Double.IsFinite amount -> Ok amount
        | _ ->
            Say.warning "no-cumulative-amount" $"origin {label} has no cumulative amount to project from"
            |> Computed.failedIn label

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

    let averages () =
        let all = {
            choices with
                Average = LinkAverage.Volume
                Last = Int32.MaxValue
                DropExtremes = false
                Dropped = [||]
        }

        [|
            "volume, all", all
            "volume, last 5", { all with Last = 5 }
            "volume, last 3", { all with Last = 3 }
            "simple, all", { all with Average = LinkAverage.Simple }
            "simple, no extremes", { all with Average = LinkAverage.Simple; DropExtremes = true }
        |]
        |> Array.map (fun (title, usual) ->
            let links = Link.all grid name usual count rows
            UsualAverage(title, links |> Array.map (_.Average >> Computed.orNaN >> Computed.nullable)))

    member _.Choices: Choices = choices
    /// A row for each origin. Both bases of a line have the same origins.
    member _.Rows: CumulativeRow array = rows
    /// Each row's amount at the valuation. One that is unknown is projected from the last that is known.
    member val Latest: Computed array = Array.map latest rows
    member _.ToUltimate(row: CumulativeRow) : Computed = toUltimate[row.Age - 1]
    member _.Mack: Mack = mack

    /// Whether a row had already passed the line's last development, where the line has a tail.
    member _.IsInTail(row: CumulativeRow) : bool = hasTail && grid.IsObserved(row.Origin, count + 2)

    member val Shown: DevelopmentPattern =
        DevelopmentPattern(
            (if line.AreIncurred then DevelopmentBasis.Incurred else choices.Basis),
            links
            |> Array.collect _.Ratios
            |> Array.sortBy (fun ratio -> grid.Place(ratio.Cell.Origin, ratio.Cell.Development)),
            Array.init (if hasTail then count + 1 else count) factor,
            lazy averages ()
        )

    /// What a user should know of the factors.
    member _.Warnings: Message list =
        let isTakenAsOne j =
            links[j].Average.IsOk && links[j].Weight = 0.0 && not (own.Factors.ContainsKey(j + 1))

        let labels =
            Array.init count id |> Array.filter isTakenAsOne |> Array.map (fun j -> grid.Developments[j])

        PeriodWarning.ofAll "development" labels (fun named ->
            Say.warning
                "all-zero-development"
                $"'{name}' has only zeros to go by at {named}, where the factor is taken as 1.")

    /// What a user should know of Mack's errors, where there are any.
    member _.ErrorWarnings: Message list = [
        if own.Factors.Count > 0 then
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
