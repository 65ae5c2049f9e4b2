// Convergence diagnostics for Markov chains, by which a sampler decides when to stop and when to warn.
namespace AutoBalance.Core

open System

/// How well several chains of equal length have mixed.
type internal Mixing = {
    /// The split R-hat: the root of the pooled variance over the variance within half-chains. It is near 1 when they
    /// agree.
    RHat: float
    /// The number of independent draws that the chains are worth.
    EffectiveSize: float
}

/// The diagnostics of Gelman et al. (2013), "Bayesian Data Analysis", sections 11.4 and 11.5.
module internal Mixing =

    /// Chains are taken to agree up to this R-hat, at which their means have an SD of about a third of the posterior's.
    [<Literal>]
    let MaxRHat = 1.05

    let private autocovariance (deviations: float array) (lag: int) : float =
        let mutable sum = 0.0

        for k in lag .. deviations.Length - 1 do
            sum <- sum + deviations[k] * deviations[k - lag]

        sum / float (deviations.Length - 1)

    /// The diagnostics of one quantity, from its values along each chain. Each chain is split in two, so that a drift
    /// within a chain shows as a disagreement.
    let ofChains (chains: float array array) : Mixing =
        let length = chains[0].Length / 2

        let halves =
            chains |> Array.collect (fun chain -> [| chain[.. length - 1]; chain[length .. 2 * length - 1] |])

        let means = Array.map Array.average halves
        let deviations = Array.map2 (fun half mean -> Array.map (fun x -> x - mean) half) halves means
        let covariance lag = deviations |> Array.averageBy (fun half -> autocovariance half lag)
        let within, draws = covariance 0, float (length * halves.Length)

        let total =
            within * float (length - 1) / float length
            + MathNet.Numerics.Statistics.ArrayStatistics.Variance means

        let correlation lag = 1.0 - (within - covariance lag) / total

        // The integrated autocorrelation time, by Geyer's initial monotone sequence: add up pairs of autocorrelations
        // while their sum is positive, and let no pair exceed the one before.
        let rec time (lag: int) (last: float) (sum: float) =
            let pair = if lag + 1 < length then min last (correlation lag + correlation (lag + 1)) else 0.0
            if pair > 0.0 then time (lag + 2) pair (sum + 2.0 * pair) else max 1.0 sum

        if total > 0.0 then
            {
                RHat = sqrt (total / Math.Max(within, 1e-6 * total))
                EffectiveSize = draws / time 0 infinity -1.0
            }
        else
            { RHat = 1.0; EffectiveSize = draws }

    let worst (all: Mixing seq) : Mixing = {
        RHat = all |> Seq.map _.RHat |> Seq.max
        EffectiveSize = all |> Seq.map _.EffectiveSize |> Seq.min
    }
