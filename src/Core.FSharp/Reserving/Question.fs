namespace AutoBalance.Core

open System

/// A set of future cells, by their positions in a model's cells.
[<ReferenceEquality>]
type internal CellGroup = {
    Name: string
    /// Which array, origin or calendar period it is, counted from 1; 0 for the total.
    Position: int
    Cells: int array
}

[<RequireQualifiedAccess>]
type internal Grouping =
    | Array
    | Origin
    | Calendar

/// What is asked of a model's future cells: which sums of them, at what worth, and how far ahead. Any source of futures
/// can answer it.
///
/// A cell's worth is its scale times its discount factor. With a `yearEnd`, a later calendar period counts at its mean
/// as it is estimated then.
[<Sealed>]
type internal Question(model: Model, by: Grouping, curve: Curve option, scales: float array, yearEnd: Nullable<int>) =
    let grid, layout = model.Grid, model.Layout
    let total = { Name = "total"; Position = 0; Cells = layout.Future }

    // Payments fall in the middle of their period.
    let years (cell: int) =
        (float (layout.Calendar cell - grid.Valuation) - 0.5) * Question.PeriodMonths grid / 12.0

    let weights =
        Array.init model.Cells.Count (fun cell ->
            match curve with
            | _ when layout.IsObserved cell -> 0.0
            | Some curve -> scales[cell] * curve.Factor(years cell)
            | None -> scales[cell])

    let arrays =
        layout.ArrayNames
        |> Array.mapi (fun n name -> { Name = name; Position = n + 1; Cells = layout.FutureOf n })

    let grouped (position: int -> int) (name: int -> string) = [|
        for k, cells in total.Cells |> Array.groupBy position |> Array.sortBy fst ->
            { Name = name k; Position = k; Cells = cells }
    |]

    let groups =
        match by with
        | Grouping.Array -> arrays
        | Grouping.Origin -> grouped layout.Origin (fun origin -> grid.Origins[origin - 1])
        | Grouping.Calendar -> grouped layout.Calendar string

    let mean (cells: int array) = cells |> Array.sumBy (fun cell -> weights[cell] * Moments.mean model cell)

    let exact (group: CellGroup) =
        let isPaid cell = not yearEnd.HasValue || layout.Calendar cell <= yearEnd.Value
        let paid, later = Array.partition isPaid group.Cells
        let sum = LinearForm.ofCells model paid weights
        WeightedSum { sum with Fixed = sum.Fixed + mean later }

    let exactTotal = lazy (exact total)

    /// The length of a period. Where the grid does not state it, an origin is taken to be a year.
    static member PeriodMonths(grid: Grid) : float =
        grid.PeriodMonths.GetValueOrDefault(12.0 / float grid.DevelopmentsPerOrigin)

    member _.Model: Model = model
    member _.Curve: Curve option = curve
    /// The last calendar period of the coming year, at the one-year horizon.
    member _.YearEnd: Nullable<int> = yearEnd
    /// For each of the model's cells, its worth; 0 if it is observed.
    member _.Weights: float array = weights

    member _.Total: CellGroup = total
    member _.Arrays: CellGroup array = arrays
    member _.Groups: CellGroup array = groups

    /// The total, the arrays and the groups, each once.
    member val Sums: CellGroup array = Array.concat [ [| total |]; arrays; groups ] |> Array.distinct

    /// How many years after the valuation a future cell is paid.
    member _.Years(cell: int) : float = years cell

    /// The best estimate of some future cells.
    member _.Mean(cells: int array) : float = mean cells

    /// What discounting takes off that.
    member _.Discount(cells: int array) : float =
        cells |> Array.sumBy (fun cell -> (scales[cell] - weights[cell]) * Moments.mean model cell)

    /// A group's distribution with the parameters known. A group of all the cells shares the total's, to save work.
    member _.Exact(group: CellGroup) : WeightedSum =
        if group.Cells.Length = total.Cells.Length then exactTotal.Value else exact group

    /// Each array's part of each group, where it has one.
    member _.Pieces: (CellGroup * CellGroup) array = [|
        for array in arrays do
            for group in (if by.IsArray then [| array |] else groups) do
                let cells = group.Cells |> Array.filter (fun cell -> layout.ArrayOf cell + 1 = array.Position)

                if by.IsArray || cells.Length > 0 then
                    array, { group with Cells = cells }
    |]

    /// The same question of the arrays, over the coming year.
    member _.OverOneYear(yearEnd: int) : Question = Question(model, Grouping.Array, curve, scales, Nullable yearEnd)
