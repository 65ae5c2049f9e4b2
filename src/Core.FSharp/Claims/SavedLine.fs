namespace AutoBalance.Core

open System

/// One line's claims, as a model's file keeps them. They have no grid of their own, since the model's may be edited.
[<NoEquality; NoComparison>]
type internal SavedLine = {
    Name: string
    /// For each origin, its increments as far as the last that is known.
    Increments: Nullable<float> array array
    /// For each origin, its case reserves as far as the last that is known. Empty if the line has none.
    CaseReserves: Nullable<float> array array
    FirstCumulatives: FirstCumulative array
    /// The cells that the fit ignored.
    Excluded: Cell array
    /// For each origin, what it has paid to date; NaN where that is unknown.
    Paid: float array
    /// Empty, or each origin's exposure; NaN where that is unknown.
    Exposure: float array
    /// Empty, or the level of prices in each calendar period.
    PriceIndex: float array
    Tail: int
    /// The large claims that all the amounts above are without.
    LargeClaims: LargeClaims | null
}

module internal SavedLine =

    let ofLine (grid: Grid) (line: ClaimLine) : SavedLine =
        let rows (amount: int -> float) =
            Array.init grid.Size (fun place ->
                if Double.IsNaN(amount place) then Nullable() else Nullable(amount place))
            |> Array.chunkBySize grid.Developments.Count
            |> Array.map (fun row -> row[.. row |> Array.tryFindIndexBack _.HasValue |> Option.defaultValue -1])

        {
            Name = line.Name
            Increments = rows line.Amount
            CaseReserves = if line.CaseReserves.Count = 0 then [||] else rows line.CaseReserve
            FirstCumulatives = line.FirstCumulatives grid
            Excluded = [| for place in line.Excluded -> grid.CellAt(line.Name, place) |]
            Paid = line.Paid grid
            Exposure = Seq.toArray line.Exposure
            PriceIndex = line.PriceIndex
            Tail = line.Tail
            LargeClaims = line.LargeClaims
        }

    /// Rebuilds a line on the model's grid. The model may have been edited since its fit, so saved amounts that are no
    /// longer in its past are dropped. If an increment is dropped, so are the line's amounts paid to date.
    let private toLine (model: Model) (array: int) (saved: SavedLine) : ClaimLine =
        let grid, cells = model.Grid, model.Layout.CellsByPlace array

        let isPast (i: int) (j: int) =
            1 <= i && i <= grid.Origins.Count && 1 <= j && j <= grid.Developments.Count && grid.IsObserved(i, j)

        let amount (rows: Nullable<float> array array) (i: int) (j: int) =
            match rows |> Array.tryItem (i - 1) |> Option.bind (Array.tryItem (j - 1)) with
            | Some amount when isPast i j -> amount.GetValueOrDefault nan
            | _ -> nan

        let observation i j =
            match amount saved.Increments i j with
            | amount when not (Double.IsNaN amount) -> Observation.Increment amount
            | _ when cells[grid.Place(i, j)] < 0 -> Observation.Absent
            | _ -> if isPast i j then Observation.Missing else Observation.Future

        let byOrigin (values: float array) =
            Array.init grid.Origins.Count (fun i -> Array.tryItem i values |> Option.defaultValue nan)

        let isValuedEarlier i (row: Nullable<float> array) = row.Length > 0 && not (isPast (i + 1) row.Length)
        let isPaidKnown = not (saved.Increments |> Array.mapi isValuedEarlier |> Array.contains true)
        let line = ClaimLine(saved.Name, grid.Tabulate observation).WithTail saved.Tail
        let cumulative = Array.create grid.Size nan

        for row, paid in Array.zip (line.Past grid) (byOrigin (if isPaidKnown then saved.Paid else [||])) do
            if row.Length > 0 then
                cumulative[Array.last row] <- paid

        for first in saved.FirstCumulatives |> Array.filter (fun first -> isPast first.Origin first.Development) do
            cumulative[grid.Place(first.Origin, first.Development)] <- first.Amount

        let excluded = [
            for cell in saved.Excluded do
                if isPast cell.Origin cell.Development then
                    grid.Place(cell.Origin, cell.Development)
        ]

        line
            .WithCumulative(cumulative)
            .WithCaseReserves(if saved.CaseReserves.Length = 0 then [||] else grid.Tabulate(amount saved.CaseReserves))
            .WithExposure(if saved.Exposure.Length = 0 then [||] else byOrigin saved.Exposure)
            .WithPriceIndex(saved.PriceIndex)
            .WithExcluded(set excluded)
            .WithLargeClaims(saved.LargeClaims)

    /// The claims on a model's grid, in the order of its lines. `None` unless every line has been saved.
    let claims (model: Model) (saved: SavedLine array) : Claims option =
        let lines =
            model.Lines.Names
            |> Array.mapi (fun n name ->
                saved |> Array.tryFind (fun line -> line.Name = name) |> Option.map (toLine model n))

        if Array.forall Option.isSome lines then
            Some(Claims(model.Calendar, Array.choose id lines, []))
        else
            None
