namespace AutoBalance.Core

/// A computed number, and how far from the truth it may be.
[<Struct>]
type Estimate = {
    /// The number.
    Value: float
    /// A cautious estimate of its absolute numerical error; or its standard error, if it comes from a sample.
    Error: float
} with

    static member internal Exact(value: float) : Estimate = { Value = value; Error = 0.0 }
