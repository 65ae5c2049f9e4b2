namespace AutoBalance.Core.Trends

open System

/// Where each term's effects lie, end to end. Each runs from its first period to the last that the given cells reach.
[<Sealed>]
type internal TrendDesign(history: History, terms: Term array, cells: TrendCell array) =
    let size (term: Term) =
        let reach (last: int) (cell: TrendCell) =
            let period measure place = term.Effect measure place |> Option.fold (fun _ -> fst) last
            let earlier = if cell.Earlier < 0 then last else period Measure.CaseReserve cell.Earlier
            max last (max earlier (period cell.Measure cell.Place))

        Array.fold reach term.First cells - term.First + 1

    let sizes = Array.map size terms
    let starts = Array.scan (+) 0 sizes

    member _.History: History = history
    /// The number of effects.
    member _.Size: int = Array.last starts
    /// The number of effects in each term.
    member _.Sizes: int array = sizes
    /// Where each term's effects start.
    member _.Starts: int array = starts

    /// The effects that a place's log mean holds, ascending, and the multiple of each.
    member _.Row(measure: Measure, place: int) : struct (int * float) array = [|
        for t in 0 .. terms.Length - 1 do
            match terms[t].Effect measure place with
            | Some(period, multiple) -> struct (starts[t] + period - terms[t].First, multiple)
            | None -> ()
    |]

/// Some cells, ready to be given their means. A mean is a blend of two log-linear parts: the cell's surface, and its
/// earlier case reserve times the ratio of their surfaces. Part c is cell c's surface, and the second parts follow.
[<Sealed>]
type internal Cells(design: TrendDesign, cells: TrendCell array) =
    /// Means go no lower, so that the far end of a long tail keeps a CV that a double can hold.
    [<Literal>]
    let Least = 1e-12

    let all = Array.init cells.Length id
    let following = all |> Array.filter (fun c -> cells[c].EarlierAmount > 0.0)
    let cellOf = Array.append all following

    let parts =
        let second = Array.create cells.Length -1
        following |> Array.iteri (fun k c -> second[c] <- cells.Length + k)
        all |> Array.map (fun c -> if second[c] < 0 then [| c |] else [| c; second[c] |])

    let logs (surface: Measure -> int -> float) =
        let own = cells |> Array.map (fun cell -> surface cell.Measure cell.Place)

        let ratio c =
            own[c] - surface Measure.CaseReserve cells[c].Earlier + log cells[c].EarlierAmount

        Array.append own (Array.map ratio following)

    let centres = logs (TrendModel.centre design.History)

    let rows =
        let own = cells |> Array.map (fun cell -> design.Row(cell.Measure, cell.Place))

        let ratio c =
            Rows.combine [ 1.0, own[c]; -1.0, design.Row(Measure.CaseReserve, cells[c].Earlier) ]
            |> Array.filter (fun (struct (_, multiple)) -> multiple <> 0.0)

        Rows.create (Array.append own (Array.map ratio following))

    member _.Cells: TrendCell array = cells
    /// For each part, its row.
    member _.Rows: Rows = rows
    /// For each part, the prior mean of its logarithm.
    member _.Centres: float array = centres
    /// For each part, its cell.
    member _.CellOf: int array = cellOf
    /// For each cell, its parts.
    member _.PartsOf: int array array = parts

    /// The parts' logarithms, from those of the surfaces.
    member _.Logs(surface: Measure -> int -> float) : float array = logs surface

    /// The parts' logarithms, from the effects.
    member _.Logs(effects: float array) : float array =
        let logs = Array.copy centres

        for part in 0 .. logs.Length - 1 do
            logs[part] <- logs[part] + rows.Times(part, effects)

        logs

    /// The parts before they are blended.
    member this.Unweighted(effects: float array) : float array =
        let parts = this.Logs effects

        for part in 0 .. parts.Length - 1 do
            parts[part] <- Math.Max(exp parts[part], Least)

        parts

    /// The parts as they are blended, given how far each cell follows its earlier case reserve.
    member _.Blend(unweighted: float array, weight: int -> float) : float array =
        let blended = Array.copy unweighted

        for c in 0 .. cells.Length - 1 do
            if cells[c].Earlier >= 0 then
                let weight = weight c
                blended[c] <- (1.0 - weight) * blended[c]

                if parts[c].Length > 1 then
                    blended[parts[c][1]] <- weight * blended[parts[c][1]]

        blended

    /// The blended parts, from the effects.
    member this.Parts(given: TrendModel.Process, effects: float array) : float array =
        this.Blend(this.Unweighted effects, fun c -> given.Weight cells[c])

    /// Each cell's mean, from the blended parts.
    member _.Means(blended: float array) : float array =
        let means = blended[.. cells.Length - 1]

        for part in cells.Length .. blended.Length - 1 do
            means[cellOf[part]] <- means[cellOf[part]] + blended[part]

        means

    /// The row of a cell's log mean, to first order.
    member _.Row(cell: int, blended: float array) : struct (int * float) array =
        let mean = parts[cell] |> Array.sumBy (Array.get blended)
        Rows.combine [ for part in parts[cell] -> blended[part] / mean, rows.Row part ]
