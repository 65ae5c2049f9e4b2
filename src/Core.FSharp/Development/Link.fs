namespace AutoBalance.Core.Developments

open System
open MathNet.Numerics.LinearRegression
open AutoBalance.Core

/// A number, or the reason why its formula gives none. A reason is a clause, to follow "has no reserve:" or the like.
type internal Computed = Result<float, Message>

module internal Computed =

    let orNaN (computed: Computed) : float = Result.defaultValue nan computed

    let nullable (value: float) : Nullable<float> = if Double.IsFinite value then Nullable value else Nullable()

    let reason (computed: Computed) : Message option =
        match computed with
        | Ok _ -> None
        | Error reason -> Some reason

    /// No number, for a reason that lies in the origin with this label.
    let failedIn (origin: string) (reason: Message) : Computed = Error(reason.About(null, origin))

/// An origin's amounts at one development and at the next.
[<Struct>]
type private Pair = { Origin: int; Before: float; After: float }

/// The estimates from one development's link ratios. In Mack (1999), a ratio of weight w has the variance σ² / w.
[<NoEquality; NoComparison>]
type internal Link = {
    Ratios: LinkRatio array
    Average: Computed
    /// The sum of the weights of the ratios that are used.
    Weight: float
    /// σ².
    Variance: Computed
} with

    /// The variance of the average.
    member this.SquaredError: float =
        match this.Variance with
        | Ok 0.0 -> 0.0
        | variance -> Computed.orNaN variance / this.Weight

module internal Link =

    /// The weight of a ratio that starts from this amount.
    let weight (average: LinkAverage) (amount: float) : float = if average = LinkAverage.Volume then amount else 1.0

    /// The intercept and slope of the least-squares line through the logarithms of the values that are positive,
    /// against their positions from 0. `None` if there are fewer than two.
    let logLine (values: float array) : struct (float * float) option =
        match values |> Array.indexed |> Array.filter (fun (_, value) -> value > 0.0) with
        | [||]
        | [| _ |] -> None
        | points -> Some(SimpleRegression.Fit(Array.map (fst >> float) points, Array.map (snd >> log) points))

    /// The pairs that go into the average. A pair that starts from 0 has no finite ratio, so only a volume-weighted
    /// average, Σ after / Σ before, can use it.
    let private select (choices: Choices) (isDropped: Pair -> bool) (pairs: Pair array) : Pair array =
        let hasRatio (pair: Pair) =
            pair.Before <> 0.0 || (pair.After <> 0.0 && choices.Average = LinkAverage.Volume)

        let usable = Array.filter hasRatio pairs
        let latest = Array.skip (max 0 (usable.Length - choices.Last)) usable

        let middle =
            if choices.DropExtremes && latest.Length >= 3 then
                let sorted = latest |> Array.sortBy (fun pair -> pair.After / pair.Before, pair.Origin)
                sorted[1 .. sorted.Length - 2]
            else
                latest

        Array.filter (isDropped >> not) middle

    /// The link, and whether it has just one ratio, from which no variance can be estimated.
    let private estimate (grid: Grid) (name: string) (choices: Choices) (rows: CumulativeRow array) (j: int) =
        let label, weight = grid.Developments[j - 1], weight choices.Average

        let pairs = [|
            for row in rows do
                if j < row.Age && Double.IsFinite(row.Amounts[j - 1] + row.Amounts[j]) then
                    { Origin = row.Origin; Before = row.Amounts[j - 1]; After = row.Amounts[j] }
        |]

        let used =
            select choices (fun pair -> choices.Dropped |> Array.exists _.Holds(grid, pair.Origin, j)) pairs

        let total = used |> Array.sumBy (fun pair -> weight pair.Before)

        let isAllZero =
            pairs.Length > 0 && pairs |> Array.forall (fun pair -> pair.Before = 0.0 && pair.After = 0.0)

        let factor, drop = Say.option "factor", Say.option "drop"

        let noFactor (cause: FormattableString) =
            if choices.Own(choices.Basis).Factors.ContainsKey j then
                Say.warning "no-sigma" $"development {label} has your own factor but no sigma, because {cause}"
            else
                Say.warning "no-factor" $"development {label} has no factor, because {cause}. Give one with {factor}"
            |> Error

        let average =
            if isAllZero then Ok 1.0
            elif used.Length = 0 then noFactor $"it has no link ratio to use"
            elif total = 0.0 then noFactor $"the amounts that it starts from add up to 0"
            elif choices.Average = LinkAverage.Volume then Ok((used |> Array.sumBy _.After) / total)
            else Ok(used |> Array.averageBy (fun pair -> pair.After / pair.Before))

        let variance (factor: float) =
            match used |> Array.tryFind (fun pair -> weight pair.Before <= 0.0) with
            | Some pair ->
                let origin, start = grid.Origins[pair.Origin - 1], Words.amount pair.Before

                Say.warning
                    "no-sigma"
                    $"development {label} has no sigma, because origin {origin} starts it from {start}. See {drop}"
                |> Computed.failedIn origin
            | None when isAllZero -> Ok 0.0
            | None ->
                let square (pair: Pair) = weight pair.Before * pown (pair.After / pair.Before - factor) 2
                Ok(Array.sumBy square used / float (used.Length - 1))

        let origins = used |> Array.map _.Origin |> Collections.Generic.HashSet

        let ratio (pair: Pair) =
            let cell = { Array = name; Origin = pair.Origin; Development = j }
            LinkRatio(cell, Computed.nullable (pair.After / pair.Before), origins.Contains pair.Origin)

        let link: Link = {
            Ratios = Array.map ratio pairs
            Average = average
            Weight = total
            Variance = Result.bind variance average
        }

        link, used.Length = 1 && link.Variance.IsOk

    /// A link for each of a line's developments but the last.
    let all (grid: Grid) (name: string) (choices: Choices) (count: int) (rows: CumulativeRow array) : Link array =
        let links, hasOneRatio =
            Array.init count (fun j -> estimate grid name choices rows (j + 1)) |> Array.unzip

        let line = links |> Array.map (_.Variance >> Computed.orNaN) |> logLine
        let before j = if j < 0 then nan else Computed.orNaN links[j].Variance

        // One ratio gives no variance, so σ² is extrapolated: along the line through the others' logarithms, or by
        // Mack's (1993) rule from the two before it, min(later² / earlier, earlier, later).
        for j in 0 .. count - 1 do
            if hasOneRatio[j] then
                let variance =
                    match choices.Sigma, line, before (j - 2), before (j - 1) with
                    | SigmaRule.LogLinear, Some(struct (intercept, slope)), _, _ -> exp (intercept + slope * float j)
                    | _, _, 0.0, _
                    | _, _, _, 0.0 -> 0.0
                    | _, _, earlier, later -> min (later * later / earlier) (min earlier later)

                let extrapolated =
                    if Double.IsNaN variance then
                        Say.warning
                            "too-few-sigmas"
                            $"development {grid.Developments[j]} has one link ratio, and there are not two sigmas \
                            before it from which to carry one on"
                        |> Error
                    else
                        Ok variance

                links[j] <- { links[j] with Variance = extrapolated }

        links
