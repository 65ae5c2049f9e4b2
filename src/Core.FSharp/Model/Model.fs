namespace AutoBalance.Core

open System.Collections
open System.Collections.Generic

/// The cells that exist, numbered from 0 by array, then origin, then development.
[<NoEquality; NoComparison>]
type internal Layout = {
    Grid: Grid
    ArrayNames: string array
    /// Array n holds the cells from ArrayStart[n] up to, but not including, ArrayStart[n + 1].
    ArrayStart: int array
    /// For each cell, its array's number times the grid's size, plus its place in the grid. It ascends.
    Slots: int array
    /// The grid's size, kept because loops over cells divide by it.
    Places: int
} with

    member this.ArrayOf(cell: int) : int = this.Slots[cell] / this.Places
    member this.PlaceOf(cell: int) : int = this.Slots[cell] % this.Places

    member this.Cell(cell: int) : Cell = this.Grid.CellAt(this.ArrayNames[this.ArrayOf cell], this.PlaceOf cell)
    member this.Origin(cell: int) : int = this.Grid.OriginAt(this.PlaceOf cell)
    member this.Calendar(cell: int) : int = this.Grid.CalendarAt(this.PlaceOf cell)
    member this.IsObserved(cell: int) : bool = this.Calendar cell <= this.Grid.Valuation

    /// One array's cells.
    member this.Of(array: int) : int array = [| this.ArrayStart[array] .. this.ArrayStart[array + 1] - 1 |]

    /// One array's cells after the valuation.
    member this.FutureOf(array: int) : int array = this.Of array |> Array.filter (this.IsObserved >> not)

    /// Every cell after the valuation.
    member this.Future: int array = Array.init this.ArrayNames.Length this.FutureOf |> Array.concat

    /// For each place of one array, its cell; -1 where there is none.
    member this.CellsByPlace(array: int) : int array =
        let cells = Array.create this.Places -1

        for cell in this.Of array do
            cells[this.PlaceOf cell] <- cell

        cells

    member this.Describe(cell: int) : string = this.Grid.Describe(this.Cell cell)

    interface IReadOnlyList<Cell> with
        member this.Count = this.Slots.Length

        member this.Item
            with get cell = this.Cell cell

        member this.GetEnumerator() : IEnumerator<Cell> = (Seq.init this.Slots.Length this.Cell).GetEnumerator()
        member this.GetEnumerator() : IEnumerator = (this :> IEnumerable<Cell>).GetEnumerator()

/// Any model as a sparse matrix of loadings on independent standard Tweedie variates:
/// cell c is Fixed[c] + Σ Loading[e] × T(Index[Variate[e]]), over the entries e from Start[c] up to Start[c + 1].
/// A fixed cell has no entries. Any other has its idiosyncratic entry first, then its shocks in order.
/// Every loading and every index is positive and finite.
[<NoEquality; NoComparison>]
type internal Loadings = {
    /// For each cell, the amount that it is fixed at; 0 for a random cell.
    Fixed: float array
    /// For each cell, its first entry; and last, the number of entries.
    Start: int array
    /// For each entry, its variate.
    Variate: int array
    /// For each entry, its loading.
    Loading: float array
    /// For each variate, its index t = 1/v.
    Index: float array
    /// For each variate, its component: 0 if it is idiosyncratic, s + 1 if it belongs to shock s.
    Component: int array
    /// For each variate, the mean of the paper's W or Z that it stands for.
    Mean: float array
} with

    member this.IsRandom(cell: int) : bool = this.Start[cell + 1] > this.Start[cell]

/// A validated model. Get one from `Model.create`, a model file or a builder.
[<Sealed>]
type Model
    internal
    (
        specification: Specification,
        layout: Layout,
        calendar: Lazy<Calendar>,
        loadings: Loadings,
        hits: int array array,
        warnings: Message array
    ) =
    let shockNames = [| for shock in specification.Shocks -> shock.Name |]
    let lines = Lines(layout.ArrayNames, specification.Fit)

    /// The model as it was written.
    member _.Specification: Specification = specification
    /// The Tweedie power p.
    member _.Power: float = specification.Power
    /// The origin and development periods.
    member _.Grid: Grid = layout.Grid
    /// Those periods in time: the calendar of the claims that it was fitted to, or else the one that its labels give.
    member _.Calendar: Calendar = calendar.Value

    /// The arrays' names, in order.
    member _.ArrayNames: IReadOnlyList<string> = System.Array.AsReadOnly layout.ArrayNames
    /// The shocks' names, in order.
    member _.ShockNames: IReadOnlyList<string> = System.Array.AsReadOnly shockNames

    /// "idiosyncratic", then the shocks' names: the parts that add up to a cell.
    member val ComponentNames: IReadOnlyList<string> =
        System.Array.AsReadOnly(Array.append [| Model.Idiosyncratic |] shockNames)

    /// The cells that exist, by array, then origin, then development. Lists of cell values follow this order.
    member _.Cells: IReadOnlyList<Cell> = layout
    /// What a user should know although the model is valid, such as cells carried as fixed amounts.
    member _.Diagnostics: IReadOnlyList<Message> = System.Array.AsReadOnly warnings
    /// The same as records.
    member _.Warnings: IReadOnlyList<Problem> = Array.map Problem.ofMessage warnings

    /// The position of a cell in `Cells`, or -1 if the model has no such cell.
    member _.IndexOf(cell: Cell) : int =
        let grid = layout.Grid
        let array = System.Array.IndexOf(layout.ArrayNames, cell.Array)
        let within count position = 1 <= position && position <= count

        if
            array >= 0
            && within grid.Origins.Count cell.Origin
            && within grid.Developments.Count cell.Development
        then
            max
                -1
                (System.Array.BinarySearch(layout.Slots, array * grid.Size + grid.Place(cell.Origin, cell.Development)))
        else
            -1

    /// The name of the component that belongs to one cell alone.
    static member Idiosyncratic: string = "idiosyncratic"

    /// The same model with the record of its fit, which needs no validation.
    member internal _.WithRecord(record: FitRecord) : Model =
        Model({ specification with Fit = Some record }, layout, calendar, loadings, hits, warnings)

    /// The same model on the calendar of its claims, so that its labels need not be read.
    member internal _.WithCalendar(known: Calendar) : Model =
        Model(specification, layout, lazy known.On layout.Grid, loadings, hits, warnings)

    /// The same cells, made of other multiples of variates. Its specification no longer describes it.
    member internal _.WithLoadings(others: Loadings) : Model =
        Model(specification, layout, calendar, others, hits, warnings)

    member internal _.Lines: Lines = lines
    member internal _.LineOf(cell: int) : int = lines.Of(layout.ArrayOf cell)
    member internal _.IsLargeClaims(cell: int) : bool = layout.ArrayOf cell >= lines.Count

    /// The cells of a line's large claims after the valuation.
    member internal _.LargeClaimsOf(line: int) : int array = Array.collect layout.FutureOf (lines.LargeOf line)

    /// A line's cells after the valuation, with those of its large claims.
    member internal this.FutureOfLine(line: int) : int array =
        Array.append (layout.FutureOf line) (this.LargeClaimsOf line)

    member internal _.Layout: Layout = layout
    member internal _.Loadings: Loadings = loadings
    /// For each array, the numbers of the shocks that hit it, ascending.
    member internal _.Hits: int array array = hits
