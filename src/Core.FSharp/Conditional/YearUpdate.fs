namespace AutoBalance.Core.Conditional

open System
open AutoBalance.Core

/// How the coming year's payments will revise the means of later cells, with which they share shocks. It is the linear
/// regression of each later cell on the year's cells: slopes = Cov(year, year)⁻¹ Cov(year, later). At p = 0 the cells
/// are normal, so this gives the conditional mean exactly. At other powers it gives the best linear estimate.
[<Sealed>]
type internal YearUpdate(moments: ConditionalMoments, yearEnd: int) =
    let layout = moments.Model.Layout
    let year, later = YearUpdate.Cells(moments.Model, yearEnd)

    // A row for each of the year's cells, and a column for each later one.
    let slopes =
        let ofCell (cell: int) = moments.Sum([ cell ], Func<_, _>(fun _ -> 1.0))
        let rows = Array.map (ofCell >> moments.WithVariates) year

        let covariances (cells: int array) =
            let columns = Array.map ofCell cells
            Dense.init year.Length cells.Length (fun row k -> ConditionalMoments.Between(columns[k], rows[row]))

        let root, slopes = covariances year, covariances later
        Dense.factor root |> ignore
        Dense.solveLower root slopes
        Dense.solveUpper root slopes
        slopes

    /// The random future cells that are paid within the year, and those that are paid later.
    static member Cells(model: Model, yearEnd: int) : int array * int array =
        model.Layout.Future
        |> Array.filter model.Loadings.IsRandom
        |> Array.partition (fun cell -> model.Layout.Calendar cell <= yearEnd)

    member _.Year: int array = year

    /// A later cell's regression slope on each of the year's cells. It is empty for any other cell.
    member _.Slopes(cell: int) : float array =
        match Array.BinarySearch(later, cell) with
        | k when k >= 0 -> Array.init year.Length (fun row -> slopes[row, k])
        | _ -> [||]

    /// The random part of a weighted sum of future cells, as it will be estimated after the year. Each later cell is
    /// replaced by its regression on the year's cells, so the result is a sum of those alone.
    member this.Sum(cells: int array, weights: float array) : VariateSum =
        let moved = Array.zeroCreate year.Length

        for cell in cells |> Array.filter moments.Model.Loadings.IsRandom do
            if layout.Calendar cell <= yearEnd then
                let k = Array.BinarySearch(year, cell)
                moved[k] <- moved[k] + weights[cell]
            else
                Dense.addMultiple (Span moved) weights[cell] (Span(this.Slopes cell))

        moments.Sum(year, Func<_, _>(fun cell -> moved[Array.BinarySearch(year, cell)]))
