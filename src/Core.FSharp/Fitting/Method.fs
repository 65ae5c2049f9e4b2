namespace AutoBalance.Core

/// A proportional change, such as 0.03 for 3% more, with its 90% interval.
[<Struct>]
type internal Change = { Estimate: float; Lower: float; Upper: float }

/// A trend in one line, with its 90% band: a `Change` for each origin or calendar period, counted from 1.
[<NoEquality; NoComparison>]
type internal Trend = { Array: string; Changes: (int * Change) array }

/// What a fitting method can say of one model: its forecasts with their estimation errors, and any trends in its means.
type internal IEstimator =
    /// The forecast of the future cells of one origin of one array, or of whole arrays, given by their positions.
    abstract Forecast: cells: int array -> Prediction
    /// Given a weight for each of the model's cells, a function from some future cells to the estimation error, as an
    /// SD, of Σ weight × mean over them.
    abstract EstimationSd: weights: float array -> (int array -> float)
    /// Each line's speed of settlement by origin, where the method lets it move.
    abstract Speeds: Trend array
    /// Each line's level by calendar period, where the method lets it move.
    abstract Calendars: Trend array

/// A way of fitting the means, with all that a model's file keeps of it beside the claims.
type internal IMethod =
    /// As the option `means` names it.
    abstract Name: string
    /// Whether the prediction error that the fit `recorded` agrees, within the method's numerical tolerance, with the
    /// one `found` from the model as it is now.
    abstract Holds: model: Model * recorded: float * found: float -> bool
    /// Whether the method itself correlates the lines' estimation errors, beside what their shocks do.
    abstract CorrelatesLines: bool
    /// The estimator of a model that may have been edited, or why there is none.
    abstract Estimator: model: Model * missing: Cell seq * claims: Claims option -> Result<IEstimator, Message list>
