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

/// The prior of one line: a value for every setting. Start from `TrendModel.defaultPriors`, which has them all.
type internal LinePriors = {
    Values: Map<PriorSetting, float>
} with

    member this.Item
        with get (setting: PriorSetting): float = this.Values[setting]

    member this.With(setting: PriorSetting, value: float) : LinePriors = { Values = this.Values.Add(setting, value) }

/// A hyperparameter with its prior. The sampler sees each one as a coordinate that is standard normal under the prior.
[<NoEquality; NoComparison>]
type internal Hyperparameter = {
    /// The name under which a model file keeps its draws.
    Name: string
    /// Its value, given that standard normal coordinate.
    At: float -> float
    /// Hyperparameters that are strongly dependent in the posterior share a group, and are sampled as one block.
    Group: string
    /// The coordinate at which the search for a posterior mode starts, for each mode that the group may have.
    Starts: float array
}

/// A value of each hyperparameter, by its name.
type internal HyperparameterValues = IReadOnlyDictionary<string, float>
