namespace AutoBalance.Core

/// The forecast of an origin's cumulative amount at a future cell, undiscounted.
[<Sealed>]
type FanPoint internal (cell: Cell, mean: float, p5: float, p25: float, p75: float, p95: float) =
    /// The cell.
    member _.Cell: Cell = cell
    /// What has been paid, plus the model's means so far.
    member _.Mean: float = mean
    /// The 5th percentile.
    member _.P5: float = p5
    /// The 25th percentile.
    member _.P25: float = p25
    /// The 75th percentile.
    member _.P75: float = p75
    /// The 95th percentile.
    member _.P95: float = p95

module internal Fan =

    /// Where a fan opens: at the latest cell, with an amount that is certain.
    let start (cell: Cell) (paid: float) : FanPoint = FanPoint(cell, paid, paid, paid, paid, paid)

    /// One origin's fan, from what it has paid, its future cells in order, and each cell's replicates.
    let ofOrigin (model: Model) (paid: float) (cells: int array) (replicates: float array array) : FanPoint array =
        let sums = Array.create replicates[0].Length paid
        let means = cells |> Array.scan (fun sum cell -> sum + Moments.mean model cell) paid

        cells
        |> Array.mapi (fun k cell ->
            replicates[k] |> Array.iteri (fun r amount -> sums[r] <- sums[r] + amount)
            let sample = Sample(Array.copy sums, 1)

            FanPoint(
                cell = model.Cells[cell],
                mean = means[k + 1],
                p5 = sample.Quantile 0.05,
                p25 = sample.Quantile 0.25,
                p75 = sample.Quantile 0.75,
                p95 = sample.Quantile 0.95
            ))
