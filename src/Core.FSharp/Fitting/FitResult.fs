namespace AutoBalance.Core

open System
open System.Collections.Generic

/// The common shocks that a fit estimates. An umbrella shock is one that all the lines share. Each diagonal is split
/// into bands of developments, and a diagonal shock takes an independent value in each band.
[<Flags>]
type FitShocks =
    /// Independent cells: the plain Tweedie GLM.
    | None = 0
    /// One shock to the same cell of every line.
    | UmbrellaCell = 1
    /// One shock to the same diagonal of every line.
    | UmbrellaDiagonal = 2
    /// For each line, a shock to its own diagonals.
    | ArrayDiagonal = 4

/// What to fit. Start from `Fit.defaults`.
type FitSettings = {
    /// The Tweedie power; `None` estimates it by profile likelihood.
    Power: float option
    /// By default `UmbrellaCell`, if there are several lines, and `ArrayDiagonal`.
    Shocks: FitShocks option
    /// The developments, counted from 1, after which diagonals are split. By default 1, 3, 6, 10, 15... origin periods.
    Bands: int list option
    /// Where the triangles came from, for the model's record.
    Sources: string list
}

/// The forecast of one origin of one array.
type OriginFit = {
    /// The array's name.
    Array: string
    /// The origin's label.
    Origin: string
    /// The forecast of its future cells.
    Prediction: Prediction
}

/// The correlation between the same cell of two arrays: what the data show, and what the model can hold.
type CorrelationFit = {
    /// One array's name.
    First: string
    /// The other's name.
    Second: string
    /// The correlation in the model.
    Fitted: float
    /// The estimate from this pair's residuals alone, before the model's limits. It is null if they have too few cells.
    Unconstrained: Nullable<float>
    /// The jackknife standard error of the unconstrained estimate. It is null if they have too few cells.
    StandardError: Nullable<float>
    /// The smaller of the two CVs over the larger. No model of this kind has a higher correlation.
    Ceiling: float
}

/// A fitted model and its figures.
type FitResult = {
    /// The auto-balanced model, which carries the record.
    Model: Model
    /// The reserves, prediction errors, dispersions and shares.
    Record: FitRecord
    /// The forecast of each origin of each array.
    Origins: IReadOnlyList<OriginFit>
    /// Each pair of arrays, if an umbrella shock was fitted.
    Correlations: IReadOnlyList<CorrelationFit>
} with

    /// The record's warnings.
    member this.Warnings: IReadOnlyList<string> = this.Record.Warnings
