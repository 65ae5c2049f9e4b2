namespace AutoBalance.Core

open System.Collections.Generic

/// One equation of the method of moments, for a sum of products of residuals:
/// E(Observed) = c × PerCell + d × PerDiagonal. The unknown covariances c and d are defined at `ResidualProducts`.
[<Struct>]
type internal Equation = {
    Observed: float
    /// The coefficient of c, the covariance that is confined to one cell.
    PerCell: float
    /// The coefficient of d, the covariance that all the cells in a band of a diagonal share.
    PerDiagonal: float
} with

    static member Zero: Equation = { Observed = 0.0; PerCell = 0.0; PerDiagonal = 0.0 }

    /// This, plus a multiple of another.
    member this.Plus(weight: float, other: Equation) : Equation = {
        Observed = this.Observed + weight * other.Observed
        PerCell = this.PerCell + weight * other.PerCell
        PerDiagonal = this.PerDiagonal + weight * other.PerDiagonal
    }

/// The two equations of a pair of lines, or of a line with itself.
[<Struct>]
type internal Equations = {
    /// From the products of residuals in the same cell.
    Cells: Equation
    /// From the products of the residuals' sums over the same band of a diagonal.
    Diagonals: Equation
} with

    static member Zero: Equations = { Cells = Equation.Zero; Diagonals = Equation.Zero }

    member this.Plus(weight: float, other: Equations) : Equations = {
        Cells = this.Cells.Plus(weight, other.Cells)
        Diagonals = this.Diagonals.Plus(weight, other.Diagonals)
    }

/// The moment equations for the shocks: sums of squares and cross-products of Pearson residuals, with their
/// expectations.
///
/// Let ε = (amount - mean) / (mean × √pattern) be a cell's standardised error, whose variance is its line's level (see
/// `CvPattern`). For two lines, or a line with itself, the ε have the covariance c + d in the same cell, d in different
/// cells of one band of a diagonal, and otherwise 0.
///
/// Fitting the means turns the Pearson errors e into the residuals (I - H) e, where H is the hat matrix. That shrinks
/// them and correlates them. So a sum of residuals is Σ g ε over all the past cells, for some coefficients g. With G
/// the sum of g over a band, the product of two such sums has the expectation
///
///     c × Σ g₁ g₂ over the cells + d × Σ G₁ G₂ over the bands
///
/// The g are worked out for one sum at a time, so that the whole of H is never held.
module internal ResidualProducts =

    let private dot (x: float array) (y: float array) : float =
        let mutable sum = 0.0

        for k in 0 .. x.Length - 1 do
            sum <- sum + x[k] * y[k]

        sum

    /// The sum of one line's residuals over a subset of the `past` places: its `Value`, its g in `OnCells`, and its G
    /// in `OnBands`. It is a workspace, which `Load` fills for each subset in turn.
    [<Sealed>]
    type private ResidualSum(line: LineMeans, pattern: float array, past: int array, bands: int array) =
        let known, covered = HashSet line.Known, HashSet line.Covered
        let hasResidual = past |> Array.map (fun place -> line.IsRandom place && known.Contains place)

        /// The SD that each cell's Pearson error would have if the line's level were 1; 0 for a cell that was not
        /// fitted.
        let spread =
            past
            |> Array.mapi (fun k place ->
                if hasResidual[k] || (line.IsRandom place && covered.Contains place) then
                    line.Means[place] / line.Scales[place] * sqrt pattern[place]
                else
                    0.0)

        /// The root mean square of those SDs. Residuals are divided by it, so that their variance is about the line's
        /// level, whatever its currency.
        let unit = spread |> Array.filter (fun sd -> sd > 0.0) |> Array.averageBy (fun sd -> sd * sd) |> sqrt
        let weights = spread |> Array.map (fun sd -> sd / unit)
        let onCells = Array.zeroCreate past.Length
        let onBands = Array.zeroCreate (Array.max bands + 1)

        member val Value = 0.0 with get, set
        member _.HasResidual(k: int) : bool = hasResidual[k]
        member _.OnCells: float array = onCells
        member _.OnBands: float array = onBands

        /// The subset lists positions in `past`.
        member this.Load(subset: int array) : unit =
            let members = subset |> Array.filter (Array.get hasResidual)
            let places = members |> Array.map (Array.get past)
            this.Value <- Array.sumBy line.Residual places / unit
            line.Hat places past onCells
            System.Array.Clear onBands

            for k in members do
                onCells[k] <- onCells[k] - 1.0

            for k in 0 .. past.Length - 1 do
                onCells[k] <- -onCells[k] * weights[k]
                onBands[bands[k]] <- onBands[bands[k]] + onCells[k]

    /// The equations, indexed by calendar period, line n, and line m from 0 to n. Each holds only that period's
    /// products, so that the jackknife can leave a period out. Periods with no residual are skipped.
    let byCalendar
        (grid: Grid)
        (classes: int array)
        (pattern: float array)
        (lines: LineMeans array)
        : Equations array array array =
        let past =
            lines
            |> Array.collect (fun line -> Array.append line.Known line.Covered |> Array.filter line.IsRandom)
            |> Array.distinct
            |> Array.sort

        let bands = past |> Array.map (Array.get classes)
        let sums = lines |> Array.map (fun line -> ResidualSum(line, pattern, past, bands))

        let equations (subsets: int array array) =
            let totals = Array.init lines.Length (fun n -> Array.create (n + 1) Equation.Zero)

            for subset in subsets do
                for n in 0 .. lines.Length - 1 do
                    sums[n].Load subset

                    for m in 0..n do
                        let product = {
                            Observed = sums[n].Value * sums[m].Value
                            PerCell = dot sums[n].OnCells sums[m].OnCells
                            PerDiagonal = dot sums[n].OnBands sums[m].OnBands
                        }

                        totals[n][m] <- totals[n].[m].Plus(1.0, product)

            totals

        let withResidual =
            [| 0 .. past.Length - 1 |] |> Array.filter (fun k -> sums |> Array.exists _.HasResidual(k))

        [|
            for _, diagonal in withResidual |> Array.groupBy (fun k -> grid.CalendarAt past[k]) ->
                (equations (Array.map Array.singleton diagonal),
                 equations (diagonal |> Array.groupBy (Array.get bands) |> Array.map snd))
                ||> Array.map2 (Array.map2 (fun cells diagonals -> { Cells = cells; Diagonals = diagonals }))
        |]
