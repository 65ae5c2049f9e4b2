namespace AutoBalance.Core

open System

/// A set of future cells, by their positions in a model's cells, and the fixed amounts that are added to them.
[<ReferenceEquality>]
type internal CellGroup = {
    Name: string
    /// The array that its cells lie in, counted from 0; null if it spans all arrays.
    Array: Nullable<int>
    /// Its origin or calendar period, counted from 1; 0 if it spans all periods.
    Period: int
    Cells: int array
    FixedAmounts: FixedAmount array
} with

    member this.IsEmpty: bool = this.Cells.Length = 0 && this.FixedAmounts.Length = 0

/// The best estimate of one future cell or fixed amount.
[<Struct; NoEquality; NoComparison>]
type internal ExpectedPayment = {
    /// Its array, counted from 0.
    ArrayNumber: int
    /// The curve that discounts it.
    Curve: Curve
    /// How many years after the valuation it is paid.
    Years: float
    PresentValue: float
}

module internal CellGroup =

    let total (model: Model) (fixedAmounts: FixedAmount array) : CellGroup = {
        Name = "total"
        Array = Nullable()
        Period = 0
        Cells = model.Layout.Future
        FixedAmounts = fixedAmounts
    }

    /// One array's part of a group.
    let within (model: Model) (array: int) (group: CellGroup) : CellGroup = {
        group with
            Array = Nullable array
            Cells = group.Cells |> Array.filter (fun cell -> model.LineOf cell = array)
            FixedAmounts = group.FixedAmounts |> Array.filter (fun amount -> amount.Line = array)
    }

    /// A group for each line, whose large claims count as part of its array.
    let arrays (model: Model) (total: CellGroup) : CellGroup array =
        model.Lines.Names |> Array.mapi (fun n name -> { within model n total with Name = name })

    let private split (ofCell: int -> int) (ofFixed: FixedAmount -> int) (name: int -> string) (group: CellGroup) =
        let cells = group.Cells |> Array.groupBy ofCell |> Map.ofArray

        [|
            for k in Seq.append cells.Keys (Seq.map ofFixed group.FixedAmounts) |> Seq.distinct |> Seq.sort ->
                {
                    group with
                        Name = name k
                        Period = k
                        Cells = defaultArg (cells.TryFind k) [||]
                        FixedAmounts = group.FixedAmounts |> Array.filter (fun amount -> ofFixed amount = k)
                }
        |]

    let origins (model: Model) (group: CellGroup) : CellGroup array =
        split model.Layout.Origin _.Origin (fun origin -> model.Grid.Origins[origin - 1]) group

    let calendars (model: Model) (group: CellGroup) : CellGroup array =
        split model.Layout.Calendar (fun _ -> model.Grid.Valuation + 1) string group

/// What is asked of a model's future cells: which sums of them, with what weights, and how far ahead. Any source of
/// futures can answer it.
///
/// - `means` are the cells' best estimates today.
/// - `periods` are the groups to report, if those are origins or calendar periods. Otherwise the groups are the arrays.
/// - `curves` and `excessInflation` have one for each array, and `scales` one for each cell: its booking factor times
///   its earned share. A cell's weight is its scale, times its growth by excess inflation, times its discount factor.
/// - `fixedAmounts` are added to the cells.
/// - `yearEnd` is the last calendar period of the coming year, at the one-year horizon. A cell after it then counts
///   not at its outcome, but at its mean as that will be estimated at the year's end.
[<Sealed>]
type internal Question
    (
        model: Model,
        means: float array,
        periods: CellGroup array option,
        curves: Curve array,
        excessInflation: Curve array,
        scales: float array,
        fixedAmounts: FixedAmount array,
        yearEnd: Nullable<int>
    ) =
    let grid, layout = model.Grid, model.Layout
    let total = CellGroup.total model fixedAmounts
    let arrays = CellGroup.arrays model total
    let groups = defaultArg periods arrays

    // Payments fall in the middle of their period.
    let years (calendar: int) = (float (calendar - grid.Valuation) - 0.5) * grid.AssumedMonths / 12.0
    let yearsToFixed = years (grid.Valuation + 1)

    let growth (array: int) (years: float) = 1.0 / excessInflation[array].Factor years

    let inflated (cell: int) = scales[cell] * growth (model.LineOf cell) (years (layout.Calendar cell))
    let inflatedFixed (amount: FixedAmount) = amount.Amount * growth amount.Line yearsToFixed

    let weights =
        Array.init model.Cells.Count (fun cell ->
            if layout.IsObserved cell then
                0.0
            else
                inflated cell * curves[model.LineOf cell].Factor(years (layout.Calendar cell)))

    let mean (cells: int array) = cells |> Array.sumBy (fun cell -> weights[cell] * means[cell])

    let presentValue (amount: FixedAmount) = inflatedFixed amount * curves[amount.Line].Factor yearsToFixed
    let fixedPart (group: CellGroup) = Array.sumBy presentValue group.FixedAmounts

    let exact (group: CellGroup) =
        let isPaid cell = not yearEnd.HasValue || layout.Calendar cell <= yearEnd.Value
        let paid, later = Array.partition isPaid group.Cells
        let sum = LinearForm.ofCells model paid weights
        WeightedSum { sum with Fixed = sum.Fixed + mean later + fixedPart group }

    let exactTotal = lazy (exact total)

    member _.Model: Model = model

    /// The last calendar period of the coming year, at the one-year horizon.
    member _.YearEnd: Nullable<int> = yearEnd
    /// The weight of each of the model's cells; 0 if it is observed.
    member _.Weights: float array = weights

    member _.Total: CellGroup = total
    member _.Arrays: CellGroup array = arrays
    member _.Groups: CellGroup array = groups

    /// The total, the arrays and the groups, each once.
    member val Sums: CellGroup array = Array.concat [ [| total |]; arrays; groups ] |> Array.distinct

    /// A group's cells and fixed amounts, with when each is paid.
    member _.Payments(group: CellGroup) : ExpectedPayment array =
        let payment array years value = {
            ArrayNumber = array
            Curve = curves[array]
            Years = years
            PresentValue = value
        }

        [|
            for cell in group.Cells do
                payment (model.LineOf cell) (years (layout.Calendar cell)) (weights[cell] * means[cell])

            for amount in group.FixedAmounts do
                payment amount.Line yearsToFixed (presentValue amount)
        |]

    /// The weighted mean of some future cells.
    member _.Mean(cells: int array) : float = mean cells

    /// The present value of a group's fixed amounts.
    member _.Fixed(group: CellGroup) : float = fixedPart group

    /// The mean of a group's cells, plus its fixed amounts.
    member _.BestEstimate(group: CellGroup) : float = mean group.Cells + fixedPart group

    /// What discounting has taken off that.
    member _.Discount(group: CellGroup) : float =
        (group.Cells |> Array.sumBy (fun cell -> (inflated cell - weights[cell]) * means[cell]))
        + (group.FixedAmounts |> Array.sumBy (fun amount -> inflatedFixed amount - presentValue amount))

    /// What excess inflation has added to it, before discounting.
    member _.ExcessInflation(group: CellGroup) : float =
        (group.Cells |> Array.sumBy (fun cell -> (inflated cell - scales[cell]) * means[cell]))
        + (group.FixedAmounts |> Array.sumBy (fun amount -> inflatedFixed amount - amount.Amount))

    /// A group's distribution with the parameters known. One that holds everything shares the total's, to save work.
    member _.Exact(group: CellGroup) : WeightedSum =
        if group.Cells.Length = total.Cells.Length && group.FixedAmounts.Length = fixedAmounts.Length then
            exactTotal.Value
        else
            exact group

    /// Each array's part of each group, where it has one.
    member _.Pieces: CellGroup array =
        match periods with
        | None -> arrays
        | Some periods -> [|
            for array in 0 .. arrays.Length - 1 do
                for group in periods do
                    let piece = CellGroup.within model array group

                    if not piece.IsEmpty then
                        piece
          |]

    /// The same question of the arrays, over the coming year.
    member _.OverOneYear(yearEnd: int) : Question =
        Question(model, means, None, curves, excessInflation, scales, fixedAmounts, Nullable yearEnd)
