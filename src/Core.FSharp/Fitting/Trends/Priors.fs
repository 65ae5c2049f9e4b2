// The types in which TrendModel.fs states its priors. The values are all there.
namespace AutoBalance.Core.Trends

open System.Collections.Generic

/// The two kinds of amount that the trends model describes.
[<Struct; RequireQualifiedAccess>]
type internal Measure =
    | Payment
    | CaseReserve

/// A number of the prior that a user may set: its key in files, and its value if it is not set.
type internal PriorSetting = { Key: string; Default: float }

/// The patterns of a similar book, from which a line's prior takes its means. Each list has a value for each of that
/// book's developments. Benchmarking.fs makes one from a fit.
type internal BenchmarkPatterns = {
    /// The name of the benchmark's line.
    Name: string
    /// b(j).
    Pattern: float list
    /// g(j). Empty if the benchmark has no case reserves.
    ReservePattern: float list
}

/// The prior of one line: a value for every setting, and any benchmark. Start from `TrendModel.defaultPriors`.
type internal LinePriors = {
    Values: Map<PriorSetting, float>
    Benchmark: BenchmarkPatterns option
    /// The prior mean of the yearly growth, as a saved fit records it. A new fit finds it: see
    /// `TrendModel.ordinaryGrowth`.
    GrowthMean: float option
} with

    member this.Item
        with get (setting: PriorSetting): float = this.Values[setting]

    /// The number of developments that its benchmark has; 0 without one.
    member this.BorrowedDevelopments: int =
        this.Benchmark |> Option.fold (fun _ benchmark -> benchmark.Pattern.Length) 0

    member this.With(setting: PriorSetting, value: float) : LinePriors = {
        this with
            Values = this.Values.Add(setting, value)
    }

/// Hyperparameters that are strongly dependent in the posterior share a group, and are sampled as one block.
[<RequireQualifiedAccess>]
type internal Group =
    | Scales
    | Variance of Measure
    /// Those that link payments and case reserves: the weights and the correlations.
    | Links

/// A hyperparameter with its prior. The sampler sees each one as a coordinate that is standard normal under the prior.
[<NoEquality; NoComparison>]
type internal Hyperparameter = {
    /// The name under which a model file keeps its draws.
    Name: string
    /// Its value, given that standard normal coordinate.
    At: float -> float
    Group: Group
    /// The coordinate at which the search for a posterior mode starts, for each mode that the group may have.
    Starts: float array
}

/// A value of each hyperparameter, by its name.
type internal HyperparameterValues = IReadOnlyDictionary<string, float>
