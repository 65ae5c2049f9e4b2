namespace AutoBalance.Core

open System
open System.Collections.Generic

/// The forecast of a sum of future cells, and how far off it may be.
type Prediction = {
    /// The sum of the cells' means.
    Reserve: float
    /// The standard deviation of the sum, with the means taken as known.
    ProcessSd: float
    /// The root mean squared error of prediction: process and estimation error together.
    PredictionError: float
} with

    /// The standard error of the reserve that comes from estimating the means.
    member this.EstimationSd: float =
        sqrt (max 0.0 (this.PredictionError - this.ProcessSd))
        * sqrt (this.PredictionError + this.ProcessSd)

/// What a fit found for one array.
type ArrayFit = {
    /// The array's name.
    Name: string
    /// Pearson's estimate of the GLM's φ, for which a cell's variance is φ μ^p.
    Dispersion: float
    /// The forecast of the array's future cells.
    Prediction: Prediction
}

/// The estimate of one shock's share of one array.
type ShareEstimate = {
    /// The shock's name.
    Shock: string
    /// The array's name.
    Array: string
    /// The share in the model. A shock whose share is 0 is left out of the model.
    Share: float
    /// The estimate before the model's limits. It is null where the triangle is too small to give one.
    Unconstrained: Nullable<float>
    /// The jackknife standard error of the unconstrained estimate. It is null where the triangle is too small.
    StandardError: Nullable<float>
}

/// The 95% profile-likelihood interval of an estimated power.
type PowerInterval = {
    /// The lower end.
    Lower: float
    /// The upper end.
    Upper: float
}

/// How a model was fitted, and what the fit found. Its figures go stale if the model is edited: see `Fit.isCurrent`.
type FitRecord = {
    /// The triangle files, as they were named.
    Sources: IReadOnlyList<string>
    /// Null unless the power was estimated.
    PowerInterval: PowerInterval | null
    /// The past cells whose amounts were unknown or excluded, which a bootstrap leaves out too.
    Missing: IReadOnlyList<Cell>
    /// The forecast of all future cells.
    Total: Prediction
    /// Each array's dispersion and forecast. The fit's claims and posterior go with this list, but not with a copy.
    Arrays: IReadOnlyList<ArrayFit>
    /// Each shock's share of each array that it was fitted to.
    Shares: IReadOnlyList<ShareEstimate>
    /// Cells carried as fixed amounts, limits that bind, and whatever else qualifies the figures.
    Warnings: IReadOnlyList<string>
}
