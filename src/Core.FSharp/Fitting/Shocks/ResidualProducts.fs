namespace AutoBalance.Core

open System.Collections.Generic

/// A sum of products of residuals, and what it is expected to be for each unit of covariance.
[<Struct>]
type internal Equation = {
    Observed: float
    /// The expectation from covariance within one cell.
    PerCell: float
    /// The expectation from covariance that a band of a diagonal shares.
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

/// Sums of squares and cross-products of Pearson residuals, beside their expectations.
/// Fitting the means turns errors e into residuals (I - H) e, which shrinks them and correlates them.
/// The expectations allow for that, one row of I - H at a time, so that no matrix of cells by cells is held.
module internal ResidualProducts =

    let private dot (x: float array) (y: float array) : float =
        let mutable sum = 0.0

        for k in 0 .. x.Length - 1 do
            sum <- sum + x[k] * y[k]

        sum

    /// How the sum of one line's residuals over a subset is made up. `Load` moves it to another subset.
    [<Sealed>]
    type private ResidualSum(line: LineMeans, pattern: float array, past: int array, bands: int array) =
        let known, covered = HashSet line.Known, HashSet line.Covered
        let hasResidual = past |> Array.map (fun place -> line.IsRandom place && known.Contains place)

        /// The SD of each Pearson error at a level of 1.
        let spread =
            past
            |> Array.mapi (fun k place ->
                if hasResidual[k] || (line.IsRandom place && covered.Contains place) then
                    line.Means[place] / line.Scales[place] * sqrt pattern[place]
                else
                    0.0)

        /// Dividing by this gives every line's residuals the size of its level, whatever its currency.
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

    /// For each calendar period with a residual, each line n, and each line m up to n: that period's part of the sums.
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
