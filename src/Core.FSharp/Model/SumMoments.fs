namespace AutoBalance.Core

/// The exact moments of a sum of cells, by which a simulation of it is judged.
[<Struct>]
type internal SumMoments = {
    Mean: float
    Variance: float
    ExcessKurtosis: float
} with

    /// How many standard errors the mean of so many replicates lies above the exact one, if it is this much above.
    member this.MeanZ(replicates: float, bias: float) : float = bias * sqrt replicates / sqrt this.Variance

    /// The same for their unbiased variance.
    member this.VarianceZ(replicates: float, variance: float) : float =
        (variance / this.Variance - 1.0)
        / sqrt (this.ExcessKurtosis / replicates + 2.0 / (replicates - 1.0))

module internal SumMoments =

    let private ofLoadings (model: Model) (mean: float) (variates: int array) (loadings: float array) (from, until) =
        let index = model.Loadings.Index
        let mutable variance, fourth = 0.0, 0.0

        for k in from .. until - 1 do
            variance <- variance + loadings[k] * index[variates[k]] * loadings[k]

        for k in from .. until - 1 do
            // Dividing before squaring keeps large amounts in range.
            let relative = loadings[k] / variance * loadings[k]
            fourth <- fourth + relative * index[variates[k]] * relative

        {
            Mean = mean
            Variance = variance
            ExcessKurtosis = Power.cumulant model.Power 4 * fourth
        }

    let ofCell (model: Model) (cell: int) : SumMoments =
        let all = model.Loadings
        ofLoadings model (Moments.mean model cell) all.Variate all.Loading (all.Start[cell], all.Start[cell + 1])

    let ofCells (model: Model) (cells: int array) : SumMoments =
        let sums = LinearForm.byVariate model.Loadings (cells |> Seq.map (fun cell -> struct (cell, 1.0)))
        let mean = Array.sumBy (Moments.mean model) cells
        ofLoadings model mean (Seq.toArray sums.Keys) (Seq.toArray sums.Values) (0, sums.Count)
