// From the vector of all effects to the cells' means. `TrendDesign` numbers the effects of LinearPredictor.fs, and
// `CellDesign` is the design matrix of a list of cells.
namespace AutoBalance.Core.Trends

open System

/// The layout of the vector of effects: each term's effects in turn, in the order of their periods. A term runs from
/// its first period to the last that any of `cells` depends on, or to a later one if the alignment says so.
[<Sealed>]
type internal TrendDesign(predictor: LinearPredictor, alignment: Alignment, cells: TrendCell array) =
    let terms = predictor.Terms

    let size (term: Term) =
        let reach (last: int) (cell: TrendCell) =
            let period measure place = term.Effect measure place |> Option.fold (fun _ -> fst) last
            let earlier = if cell.LastKnown < 0 then last else period Measure.CaseReserve cell.LastKnown
            max last (max earlier (period cell.Measure cell.Place))

        Array.fold reach term.First cells - term.First + 1

    let ownSizes = Array.map size terms

    let sizes =
        (terms, ownSizes)
        ||> Array.map2 (fun term own ->
            alignment.LastPeriods.TryFind term.Name
            |> Option.fold (fun own last -> max own (last - term.First + 1)) own)

    let starts = Array.scan (+) 0 sizes

    member _.Predictor: LinearPredictor = predictor
    /// The number of effects.
    member _.Size: int = Array.last starts
    /// The number of effects in each term.
    member _.Sizes: int array = sizes
    /// The number of those, from the first, that the cells reach.
    member _.OwnSizes: int array = ownSizes
    /// The position in the vector of each term's first effect.
    member _.Starts: int array = starts

    /// The design row of a log surface at a place: the effects that enter it, ascending, each with its coefficient.
    member _.Row(measure: Measure, place: int) : struct (int * float) array = [|
        for term in 0 .. terms.Length - 1 do
            match terms[term].Effect measure place with
            | Some(period, coefficient) -> struct (starts[term] + period - terms[term].First, coefficient)
            | None -> ()
    |]

/// The means of a list of cells, as functions of the effects. A payment's mean is (1 − w) P + w P u, and a case
/// reserve's is the same with O and v. That is not log-linear in the effects, but each of its two *parts* is:
///
///     ln P        and        ln(P u) = ln P − ln O(last known) + ln o(last known)
///
/// So the design matrix has a row for each part. Part c is the first part of cell c. The second parts come after all
/// the first, and exist only for cells whose last known case reserve is positive.
[<Sealed>]
type internal CellDesign(design: TrendDesign, cells: TrendCell array) =
    let all = Array.init cells.Length id
    let withCaseReserve = all |> Array.filter (fun c -> cells[c].LastKnownAmount > 0.0)
    let cellOf = Array.append all withCaseReserve

    let parts =
        let second = Array.create cells.Length -1
        withCaseReserve |> Array.iteri (fun position c -> second[c] <- cells.Length + position)
        all |> Array.map (fun c -> if second[c] < 0 then [| c |] else [| c; second[c] |])

    /// The log of each part, given a function for the log surfaces.
    let logs (surface: Measure -> int -> float) =
        let own = cells |> Array.map (fun cell -> surface cell.Measure cell.Place)

        let ratio c =
            own[c] - surface Measure.CaseReserve cells[c].LastKnown + log cells[c].LastKnownAmount

        Array.append own (Array.map ratio withCaseReserve)

    let priorMeans = logs design.Predictor.PriorMean

    let rows =
        let own = cells |> Array.map (fun cell -> design.Row(cell.Measure, cell.Place))

        let ratio c =
            SparseRows.combine [ 1.0, own[c]; -1.0, design.Row(Measure.CaseReserve, cells[c].LastKnown) ]
            |> Array.filter (fun (struct (_, coefficient)) -> coefficient <> 0.0)

        SparseRows.create (Array.append own (Array.map ratio withCaseReserve))

    member _.Cells: TrendCell array = cells
    /// For each part, its design row.
    member _.Rows: SparseRows = rows
    /// For each part, the prior mean of its logarithm.
    member _.PriorMeans: float array = priorMeans
    /// For each part, its cell.
    member _.CellOf: int array = cellOf
    /// For each cell, its parts.
    member _.PartsOf: int array array = parts

    /// The parts' logarithms, from those of the surfaces.
    member _.Logs(surface: Measure -> int -> float) : float array = logs surface

    /// The parts' logarithms, from the effects.
    member _.Logs(effects: float array) : float array =
        let logs = Array.copy priorMeans

        for part in 0 .. logs.Length - 1 do
            logs[part] <- logs[part] + rows.Times(part, effects)

        logs

    /// Each part without its weight: P, or P u.
    member this.Unweighted(effects: float array) : float array =
        let parts = this.Logs effects

        for part in 0 .. parts.Length - 1 do
            parts[part] <- Math.Max(exp parts[part], TrendModel.minMean)

        parts

    /// Each part with its weight: (1 − w) P, or w P u. `weight` gives w for a cell's number.
    member _.Weighted(unweighted: float array, weight: int -> float) : float array =
        let weighted = Array.copy unweighted

        for c in 0 .. cells.Length - 1 do
            if cells[c].LastKnown >= 0 then
                let weight = weight c
                weighted[c] <- (1.0 - weight) * weighted[c]

                if parts[c].Length > 1 then
                    weighted[parts[c][1]] <- weight * weighted[parts[c][1]]

        weighted

    /// The weighted parts, from the effects.
    member this.Parts(given: CellDistribution, effects: float array) : float array =
        this.Weighted(this.Unweighted effects, fun c -> given.Weight cells[c])

    /// Each cell's mean, which is the sum of its weighted parts.
    member _.Means(weighted: float array) : float array =
        let means = weighted[.. cells.Length - 1]

        for part in cells.Length .. weighted.Length - 1 do
            means[cellOf[part]] <- means[cellOf[part]] + weighted[part]

        means

    /// The gradient of a cell's log mean in the effects: the average of its parts' rows, weighted by their shares of
    /// it.
    member _.Row(cell: int, weighted: float array) : struct (int * float) array =
        let mean = parts[cell] |> Array.sumBy (Array.get weighted)
        SparseRows.combine [ for part in parts[cell] -> weighted[part] / mean, rows.Row part ]
