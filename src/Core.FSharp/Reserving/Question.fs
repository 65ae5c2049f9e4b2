namespace AutoBalance.Core

open System

/// A set of future cells, by their positions in a model's cells.
[<ReferenceEquality>]
type internal CellGroup = {
    Name: string
    /// The array that its cells lie in, counted from 0; null if it spans all arrays.
    Array: Nullable<int>
    /// Its origin or calendar period, counted from 1; 0 if it spans all periods.
    Period: int
    Cells: int array
}

module internal CellGroup =

    let total (model: Model) : CellGroup = {
        Name = "total"
        Array = Nullable()
        Period = 0
        Cells = model.Layout.Future
    }

    let arrays (model: Model) : CellGroup array =
        model.Layout.ArrayNames
        |> Array.mapi (fun n name -> { Name = name; Array = Nullable n; Period = 0; Cells = model.Layout.FutureOf n })

    let private split (period: int -> int) (name: int -> string) (group: CellGroup) = [|
        for k, cells in group.Cells |> Array.groupBy period |> Array.sortBy fst ->
            { group with Name = name k; Period = k; Cells = cells }
    |]

    let origins (model: Model) (group: CellGroup) : CellGroup array =
        split model.Layout.Origin (fun origin -> model.Grid.Origins[origin - 1]) group

    let calendars (model: Model) (group: CellGroup) : CellGroup array = split model.Layout.Calendar string group

/// What is asked of a model's future cells: which sums of them, with what weights, and how far ahead. Any source of
/// futures can answer it.
///
/// - `means` are the cells' best estimates today.
/// - `periods` are the groups to report, if those are origins or calendar periods. Otherwise the groups are the arrays.
/// - `curves` has one for each array, and `scales` one for each cell: its booking factor times its earned share.
///   A cell's weight is its scale times its discount factor.
/// - `yearEnd` is the last calendar period of the coming year, at the one-year horizon. A cell after it then counts
///   not at its outcome, but at its mean as that will be estimated at the year's end.
[<Sealed>]
type internal Question
    (
        model: Model,
        means: float array,
        periods: CellGroup array option,
        curves: Curve array,
        scales: float array,
        yearEnd: Nullable<int>
    ) =
    let grid, layout = model.Grid, model.Layout
    let total, arrays = CellGroup.total model, CellGroup.arrays model
    let groups = defaultArg periods arrays

    // Payments fall in the middle of their period.
    let years (cell: int) =
        (float (layout.Calendar cell - grid.Valuation) - 0.5) * grid.AssumedMonths / 12.0

    let weights =
        Array.init model.Cells.Count (fun cell ->
            if layout.IsObserved cell then
                0.0
            else
                scales[cell] * curves[layout.ArrayOf cell].Factor(years cell))

    let mean (cells: int array) = cells |> Array.sumBy (fun cell -> weights[cell] * means[cell])

    let exact (group: CellGroup) =
        let isPaid cell = not yearEnd.HasValue || layout.Calendar cell <= yearEnd.Value
        let paid, later = Array.partition isPaid group.Cells
        let sum = LinearForm.ofCells model paid weights
        WeightedSum { sum with Fixed = sum.Fixed + mean later }

    let exactTotal = lazy (exact total)

    member _.Model: Model = model

    /// Groups some future cells by the curve that discounts them.
    member _.ByCurve(cells: int array) : (Curve * int array) array =
        cells |> Array.groupBy (fun cell -> curves[layout.ArrayOf cell])

    /// The last calendar period of the coming year, at the one-year horizon.
    member _.YearEnd: Nullable<int> = yearEnd
    /// For each of the model's cells, its scale times its discount factor; 0 if it is observed.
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
        cells |> Array.sumBy (fun cell -> (scales[cell] - weights[cell]) * means[cell])

    /// A group's distribution with the parameters known. A group of all the cells shares the total's, to save work.
    member _.Exact(group: CellGroup) : WeightedSum =
        if group.Cells.Length = total.Cells.Length then exactTotal.Value else exact group

    /// Each array's part of each group, where it has one.
    member _.Pieces: CellGroup array =
        match periods with
        | None -> arrays
        | Some periods -> [|
            for array in arrays do
                for group in periods do
                    let cells = group.Cells |> Array.filter (fun cell -> layout.ArrayOf cell = array.Array.Value)

                    if cells.Length > 0 then
                        { group with Array = array.Array; Cells = cells }
          |]

    /// The same question of the arrays, over the coming year.
    member _.OverOneYear(yearEnd: int) : Question = Question(model, means, None, curves, scales, Nullable yearEnd)
