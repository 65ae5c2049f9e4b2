namespace AutoBalance.Core

open System
open System.Collections.ObjectModel

/// An origin's first known cumulative amount: one observation of the sum of its cells up to this development.
[<Struct>]
type internal Opening = { Origin: int; Development: int; Amount: float }

/// One line's claims, as a fitted model keeps them. Positions count from 1.
[<NoEquality; NoComparison>]
type internal ObservedLine = {
    Name: string
    /// For each origin, its increments as far as the last that is known.
    Increments: Nullable<float> array array
    Openings: Opening array
    /// The cells that the fit ignored.
    Excluded: Cell array
    /// For each origin, what it has paid to date; NaN where that is unknown.
    Paid: float array
    /// Empty, or each origin's exposure; NaN where that is unknown.
    Exposure: float array
}

/// The priors of the trends model that a user may set. Each scale of the means is lognormal.
[<NoEquality; NoComparison>]
type internal Priors = {
    /// The median of each scale, for a year. A median of 0 takes its term out of the model.
    Medians: float array
    /// The SD of each scale's logarithm.
    Spread: float
}

/// What one line's chains found. With the line's claims, it is the posterior.
[<NoEquality; NoComparison>]
type internal LineDraws = {
    Name: string
    /// The hyperparameters about whose mode the payments are linearised.
    Centre: float array
    /// Draws of the hyperparameters.
    Draws: float array array
    /// The states that the chains made after their warm-up.
    Steps: int
    RHat: float
    EffectiveSize: float
}

/// What a trends fit was asked for.
[<NoEquality; NoComparison>]
type internal TrendSettings = {
    Priors: Priors
    /// Between the errors of the lines' mean surfaces.
    Correlation: float
    Seed: int64
}

/// What a trends fit keeps beside the claims.
[<NoEquality; NoComparison>]
type internal TrendsRecord = { Settings: TrendSettings; Lines: LineDraws array }

/// What a fitted model keeps so that its reserve can be estimated again.
[<NoEquality; NoComparison>]
type internal FitData = {
    Observed: ObservedLine array
    /// How many developments the fit added to the triangles'.
    Tail: int
    /// `None` for a GLM.
    Trends: TrendsRecord option
}

/// A record's sources, with the data that came from them. FitRecord's fields are released and cannot grow, so this
/// stands in its Sources, and the data go wherever the record goes.
type internal SourcesWithData(names: string seq, data: FitData) =
    inherit ReadOnlyCollection<string>(Seq.toArray names)

    member _.Data: FitData = data
