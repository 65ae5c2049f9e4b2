namespace AutoBalance.Core

/// A proportional change, such as 0.03 for 3% more, with its 90% interval.
[<Struct>]
type internal Change = { Estimate: float; Lower: float; Upper: float }

/// How something has moved over one line's origins or calendar periods, which count from 1.
[<NoEquality; NoComparison>]
type internal Band = { Array: string; Changes: (int * Change) array }

/// What a method knows of one model's means: how far off they may be, and how they have moved.
type internal IEstimator =
    /// The forecast of a sum of the model's future cells, which are given by their positions in its cells.
    abstract Forecast: cells: int array -> Prediction
    /// The standard error that estimating the means gives such a sum, where each of the model's cells has a weight.
    abstract EstimationSd: weights: float array -> (int array -> float)
    /// Each line's speed of settlement by origin, where the method lets it move.
    abstract Speeds: Band array
    /// Each line's level by calendar period, where the method lets it move.
    abstract Calendars: Band array

/// A way of fitting the means, with all that a model's file keeps of it beside the claims.
type internal IMethod =
    /// As the option `means` names it.
    abstract Name: string
    /// Whether a prediction error that was recorded still holds for a model that now gives the other.
    abstract Holds: model: Model * recorded: float * found: float -> bool
    /// The estimator of a model that may have been edited, or why there is none.
    abstract Estimator: model: Model * missing: Cell seq * claims: Claims option -> Result<IEstimator, Message list>
