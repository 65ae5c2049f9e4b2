namespace AutoBalance.Core

open System
open System.Collections.Generic

/// One line's fitted means and dispersion.
[<NoEquality; NoComparison>]
type internal LineFit = {
    Name: string
    Seen: Seen
    Design: Design
    Effects: Effects
    /// For each place; NaN where the model is to have no cell.
    Means: float array
    Dispersion: float
    DispersionBasis: DispersionBasis
}

/// Cells and periods, as messages about a line name them.
module internal Naming =

    let cells (grid: Grid) (line: ClaimLine) (places: int array) : string =
        Words.some places.Length (places |> Seq.map (fun place -> grid.Describe(grid.CellAt(line.Name, place))))

    let private periods (noun: string) (labels: IReadOnlyList<string>) (positions: int seq) : string =
        let listed = positions |> Seq.distinct |> Seq.sort |> Seq.map (fun k -> labels[k - 1]) |> Seq.toArray
        $"""{noun}{if listed.Length = 1 then "" else "s"} {Words.some listed.Length listed}"""

    /// Such as "origins 2024 and 2025", from their positions.
    let origins (grid: Grid) (positions: int seq) : string = periods "origin" grid.Origins positions

    let developments (grid: Grid) (positions: int seq) : string = periods "development" grid.Developments positions

    /// Names the origins, and the developments, that contain a place in `these` but none in `those`.
    let onlyIn (grid: Grid) (these: int array) (those: int array) : string list = [
        for name, position in [ origins grid, grid.OriginAt; developments grid, grid.DevelopmentAt ] do
            match Array.map position these |> Array.except (Array.map position those) with
            | [||] -> ()
            | alone -> name alone
    ]

/// Fits the GLM to one triangle, or says why it cannot be done.
module internal LineFit =

    /// The place of each observation whose amount passes a test. For a sum of cells, it is the last of their places.
    let private amountsThat (holds: float -> bool) (grid: Grid) (seen: Seen) : int array =
        Seen.observations grid seen
        |> Array.map Array.last
        |> Array.filter (fun place -> holds seen.Amounts[place])

    let private outside (grid: Grid) (power: float) (line: ClaimLine) (seen: Seen) : string option =
        let kind, places =
            if power >= 2.0 then "zero or negative", amountsThat (fun x -> x <= 0.0) grid seen
            elif power > 1.0 then "negative", amountsThat (fun x -> x < 0.0) grid seen
            else "", [||]

        if places.Length = 0 then None else Some $"{kind} increments: {Naming.cells grid line places}"

    /// Names the increments that a Tweedie distribution of this power cannot take, if there are any: negative ones
    /// above p = 1, and zeros too from p = 2.
    let outsideSupport (grid: Grid) (power: float) (line: ClaimLine) : string option =
        outside grid power line (Seen.ofLine grid line)

    let private explain (grid: Grid) (cause: Unsolved) : Message =
        let noTail (cause: FormattableString) =
            Say.error
                "no-tail"
                $"{cause} Fit no tail, exclude the cells that mislead it, or let the trends model run the pattern on."
            |> Say.mendedBy [ "tail"; "exclude"; "means" ]

        match cause with
        | Unsolved.Origin i ->
            Say.error
                "infinite-factor"
                $"origin {grid.Origins[i]} cannot be projected. It has claims, but at its age the earlier origins \
                total zero, so a development factor is infinite. Leave out that origin, or merge the line with another."
            |> _.About(null, grid.Origins[i])
        | Unsolved.Development j ->
            Say.error
                "zero-factor"
                $"the origins that reach development {grid.Developments[j]} total zero there, so a development factor \
                is zero and every ultimate would be too. Leave out those origins, or merge the line with another."
        | Unsolved.NotConverged ->
            Say.error
                "means-not-converged"
                $"the means did not converge, as happens when zeros or recoveries make a development factor zero or \
                infinite. Fill in missing cells, use power 1, or merge the line with another."
            |> Say.mendedBy [ "power" ]
        | Unsolved.Tail NoTail.TooFewFactors ->
            noTail $"a tail needs two development factors above 1 to draw its line through, and there are fewer."
        | Unsolved.Tail(NoTail.NotFalling slope) ->
            noTail
                $"its tail would never end: the line through ln(f - 1) against development does not fall. Its slope is \
                {Words.amount (Math.Round(slope, 6))}."
        | Unsolved.Tail(NoTail.TooLarge factor) ->
            noTail
                $"its tail factor would be {Words.amount factor}, and one above {Words.number Tail.LargestFactor} is \
                too far from the data to trust."

    let private outsideSupportOf (text: FormattableString) : Message =
        Say.error "outside-support" $"{text} Power 1 takes them." |> Say.mendedBy [ "power" ]

    let private withMeans
        (grid: Grid)
        (power: float)
        (line: ClaimLine)
        (seen: Seen)
        (design: Design)
        (effects: Effects)
        =
        let origins, developments = HashSet design.Row, HashSet(Array.append design.Column design.Tail)

        let means =
            grid.Tabulate(fun i j ->
                if
                    line.Cells[grid.Place(i, j)].IsAbsent
                    || not (origins.Contains(i - 1) && developments.Contains(j - 1))
                then
                    nan
                else
                    effects.Origin[i - 1] * effects.Development[j - 1])

        let reserve =
            line.Places _.IsFuture |> Array.map (Array.get means) |> Array.filter Double.IsFinite |> Array.sum

        let unfitted =
            amountsThat (fun x -> x <> 0.0) grid seen |> Array.filter (fun place -> means[place] <= 0.0)

        // One place for each observation, to test that they connect all the origins and developments. A first
        // cumulative amount counts as the last of its cells whose mean is not 0.
        let links =
            Seen.observations grid seen |> Array.choose (Array.tryFindBack (fun place -> means[place] <> 0.0))

        let outOfRange =
            Say.error
                "overflow"
                $"its variances are outside the range of a double. Change the amounts' unit, or the power."

        match Dispersion.estimate grid power seen means with
        | _ when power > 1.0 && unfitted.Length > 0 -> Error outOfRange
        | _ when power <= 0.0 && unfitted.Length > 0 ->
            outsideSupportOf
                $"power {Words.number power} needs positive means, which these increments rule out: \
                {Naming.cells grid line unfitted}."
            |> Error
        | _ when (Design.rank grid links).Groups > 1 ->
            Say.error
                "disconnected-cells"
                $"its known cells fall into groups that share no origin or development. Fill in missing cells."
            |> Error
        | None ->
            Say.error
                "too-few-cells"
                $"it has too few cells with claims to estimate a dispersion, so its reserve of {Words.amount reserve} \
                has no measurable error. Add periods, or merge the line with another."
            |> Error
        | Some(dispersion, _) when not (Double.IsNormal dispersion) -> Error outOfRange
        | Some(dispersion, evidence) ->
            Ok {
                Name = line.Name
                Seen = seen
                Design = design
                Effects = effects
                Means = means
                Dispersion = dispersion
                DispersionBasis = evidence
            }

    let private create (claims: Claims) (power: float) (line: ClaimLine) : Result<LineFit, Message> =
        let grid = claims.Grid
        let seen = Seen.ofLine grid line
        let places, last = seen.Places, line.LastDevelopment grid
        let design = Design.create grid seen.Single seen.Covered (if line.Tail > 0 then last else 0)
        let amounts = places |> Array.map (Array.get seen.Amounts)

        // Every period with a missing cell must have an observation too. The exceptions are the tail, and the `first`
        // developments that come before any in the design, whose payments the first cumulative amounts include.
        let first = if line.FirstCumulatives(grid).Length > 0 then Array.fold min last design.Column else 0

        let needed =
            line.Places _.IsMissing
            |> Array.filter (fun place ->
                first < grid.DevelopmentAt place && grid.DevelopmentAt place <= last - line.Tail)

        match outside grid power line seen, Naming.onlyIn grid needed places with
        | _ when amounts.Length = 0 && not line.Excluded.IsEmpty -> Error FitRules.allExcluded
        | _ when Array.forall ((=) 0.0) amounts -> Error FitRules.noClaims
        | Some cells, _ -> Error(outsideSupportOf $"power {Words.number power} cannot take {cells}.")
        | None, [] ->
            Glm.solve power design amounts
            |> Result.mapError (explain grid)
            |> Result.bind (withMeans grid power line seen design)
        | None, unknown ->
            let named = String.concat " or " unknown

            Say.error
                "period-not-observed"
                $"no increment is known for {named}. Fill in a cell, or leave the period out."
            |> Error
        |> Result.mapError (FitRules.cannotFit line.Name)

    /// Every line's fit, or a message for each line that has none.
    let createAll (claims: Claims) (power: float) : Result<LineFit array, Message list> =
        claims.Map(create claims power) |> Result.all
