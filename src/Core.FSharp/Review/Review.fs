namespace AutoBalance.Core

open System

/// A past cell beside what the model makes of it.
[<Sealed>]
type ReviewedCell
    internal
    (
        cell: Cell,
        observed: Nullable<float>,
        cumulative: Nullable<float>,
        fitted: Nullable<float>,
        fittedCumulative: float,
        residual: Nullable<float>,
        excluded: bool
    ) =
    /// The cell.
    member _.Cell: Cell = cell
    /// Its increment; null if that is unknown.
    member _.Observed: Nullable<float> = observed
    /// Its origin's amounts so far; null if their sum is unknown.
    member _.Cumulative: Nullable<float> = cumulative
    /// The model's mean; null if the model has no such cell.
    member _.Fitted: Nullable<float> = fitted
    /// The sum of its origin's means so far.
    member _.FittedCumulative: float = fittedCumulative
    /// The increment less the mean, over the model's SD. It is null for a cell that is fixed or is fitted exactly.
    member _.Residual: Nullable<float> = residual
    /// Whether the fit ignored it.
    member _.Excluded: bool = excluded

/// Sets a fitted model beside the claims that it was fitted to.
module internal Review =

    /// A cell that is alone in its origin or its development has an effect to itself. The GLM then fits it to within
    /// this fraction, and its residual says nothing.
    [<Literal>]
    let private ExactFit = 1e-8

    let private known (value: float) : Nullable<float> = if Double.IsFinite value then Nullable value else Nullable()

    let private residual (model: Model) (cell: int) (amount: float) : float =
        let mean, variance = Moments.mean model cell, Moments.variance model cell

        if variance > 0.0 && abs (amount - mean) > ExactFit * abs mean then
            (amount - mean) / sqrt variance
        else
            nan

    let private ofOrigin (model: Model) (line: ClaimLine) (cells: int array) (places: int array) : ReviewedCell array =
        let grid = model.Grid
        let origin, amounts = grid.OriginAt places[0], Array.map line.Amount places

        let means =
            places |> Array.map (fun place -> if cells[place] < 0 then nan else Moments.mean model cells[place])

        let fitted = means |> Array.scan (fun sum mean -> if Double.IsNaN mean then sum else sum + mean) 0.0

        let sums =
            Developments.CumulativeRow.cumulate amounts [
                places.Length - 1, line.Paid(grid)[origin - 1]
                for first in line.FirstCumulatives grid do
                    for position, place in Array.indexed places do
                        if first.Origin = origin && first.Development = grid.DevelopmentAt place then
                            position, first.Amount
            ]

        places
        |> Array.mapi (fun k place ->
            ReviewedCell(
                cell = grid.CellAt(line.Name, place),
                observed = known amounts[k],
                cumulative = known sums[k],
                fitted = known means[k],
                fittedCumulative = fitted[k + 1],
                residual = known (if cells[place] < 0 then nan else residual model cells[place] amounts[k]),
                excluded = line.Excluded.Contains place
            ))

    let private ofLine (model: Model) (array: int) (line: ClaimLine) : ReviewedCell array =
        line.Past model.Grid
        |> Array.filter (Array.isEmpty >> not)
        |> Array.collect (ofOrigin model line (model.Layout.CellsByPlace array))

    /// The triangles' past cells, by array, origin and development.
    let cells (model: Model) (claims: Claims) : ReviewedCell array =
        claims.Lines |> Seq.mapi (ofLine model) |> Array.concat

    /// The mean residual of the cells that the fit saw, in each of the periods that has any.
    let meanResiduals (period: Func<Cell, int>) (cells: ReviewedCell seq) : struct (int * float) array =
        cells
        |> Seq.filter (fun cell -> cell.Residual.HasValue && not cell.Excluded)
        |> Seq.groupBy (fun cell -> period.Invoke cell.Cell)
        |> Seq.sortBy fst
        |> Seq.map (fun (period, cells) -> struct (period, cells |> Seq.averageBy _.Residual.Value))
        |> Seq.toArray

    /// What an origin has paid, from its past cells. Past the last known sum, the means stand in for what is unknown.
    let paid (past: ReviewedCell seq) : float =
        let step (sum: float) (cell: ReviewedCell) =
            if cell.Cumulative.HasValue then cell.Cumulative.Value
            elif cell.Observed.HasValue then sum + cell.Observed.Value
            else sum + cell.Fitted.GetValueOrDefault()

        Seq.fold step 0.0 past
