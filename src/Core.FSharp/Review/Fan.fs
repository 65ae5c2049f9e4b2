namespace AutoBalance.Core

/// The forecast of an origin's cumulative amount at a future cell, undiscounted.
type FanPoint = {
    /// The cell.
    Cell: Cell
    /// What has been paid, plus the model's means so far.
    Mean: float
    /// The 5th percentile.
    P5: float
    /// The 25th percentile.
    P25: float
    /// The 75th percentile.
    P75: float
    /// The 95th percentile.
    P95: float
}

module internal Fan =

    /// One origin's fan, from what it has paid, its future cells in order, and each cell's replicates.
    let ofOrigin (model: Model) (paid: float) (cells: int array) (replicates: float array array) : FanPoint array =
        let sums = Array.create replicates[0].Length paid
        let means = cells |> Array.scan (fun sum cell -> sum + Moments.mean model cell) paid

        cells
        |> Array.mapi (fun k cell ->
            replicates[k] |> Array.iteri (fun r amount -> sums[r] <- sums[r] + amount)
            let sample = Sample(Array.copy sums, 1)

            {
                Cell = model.Cells[cell]
                Mean = means[k + 1]
                P5 = sample.Quantile 0.05
                P25 = sample.Quantile 0.25
                P75 = sample.Quantile 0.75
                P95 = sample.Quantile 0.95
            })
