// The distribution of the error in a future mean. The posterior of a log mean is Gaussian, but a lognormal mean would
// explode where the data are sparse. So Predictive.fs uses this lighter-tailed function of the same Gaussian.
namespace AutoBalance.Core.Trends

open System
open System.Runtime.Intrinsics
open MathNet.Numerics.Distributions
open AutoBalance.Core

/// A random factor with mean 1: Scale × max(1 − τ² + τ z, a floor)³, where z is the standardised log mean and τ is
/// about a third of its SD. It is nearly a gamma variate, by the approximation of Wilson and Hilferty (1931).
[<Struct>]
type internal CubedNormal = {
    /// σ: the SD of the log mean.
    Sd: float
    /// τ: the SD of the normal that is cubed.
    RootSd: float
    /// One over the mean of the cube.
    Scale: float
} with

    /// The factor for a log mean that has this variance, with τ = multiplier × min(σ, its cap) / 3.
    static member OfVariance(variance: float, multiplier: float) : CubedNormal =
        let sd = sqrt (if variance > TrendModel.minLogVariance then variance else TrendModel.minLogVariance)
        let tau, least = multiplier * min sd TrendModel.maxLogSd / 3.0, TrendModel.minCubeRoot
        let centre = 1.0 - tau * tau
        // The floor binds below this z. More than 7 SDs out, its probability is negligible.
        let z = (least - centre) / tau
        let below, density = if z < -7.0 then 0.0, 0.0 else Normal.CDF(0.0, 1.0, z), Normal.PDF(0.0, 1.0, z)

        // The third moment of a normal that is censored from below at `least`.
        let mean =
            (centre * centre * centre + 3.0 * centre * tau * tau) * (1.0 - below)
            + tau * density * (centre * centre + centre * least + least * least + 2.0 * tau * tau)
            + least * least * least * below

        { Sd = sd; RootSd = tau; Scale = 1.0 / mean }

    /// Without its floor, the factor is 1 + Linear He₁(z) + Quadratic He₂(z) + Cubic He₃(z). The Hermite polynomials He
    /// are uncorrelated, with the variances 1, 2 and 6.
    member this.Linear: float =
        3.0
        * this.RootSd
        * (pown (1.0 - this.RootSd * this.RootSd) 2 + this.RootSd * this.RootSd)
        * this.Scale

    member this.Quadratic: float =
        3.0 * this.RootSd * this.RootSd * (1.0 - this.RootSd * this.RootSd) * this.Scale

    member this.Cubic: float = pown this.RootSd 3 * this.Scale

    member this.Variance: float =
        this.Linear * this.Linear + 2.0 * this.Quadratic * this.Quadratic + 6.0 * this.Cubic * this.Cubic

    /// exp(σ² / 3), with σ capped. To second order it is the factor's mean over its median, at a multiplier of 1.
    member this.MeanOverMedian: float = exp (pown (min this.Sd TrendModel.maxLogSdForMedian) 2 / 3.0)

    /// The coefficient of the factor's linear regression on the log mean.
    member this.Slope: float = this.Linear / this.Sd

    /// Adds multiple × the factor to each element of `target`, at the matching deviation of the log mean from its
    /// expected value.
    member this.AddTo(target: Span<float>, multiple: float, deviations: Span<float>) : unit =
        let centre, slope, scale = 1.0 - this.RootSd * this.RootSd, this.RootSd / this.Sd, multiple * this.Scale
        let target = Dense.vectors target
        let deviations = Dense.vectors deviations

        for n in 0 .. target.Length - 1 do
            let root =
                Vector256.MaxNative(
                    Vector256.Create centre + slope * deviations[n],
                    Vector256.Create TrendModel.minCubeRoot
                )

            target[n] <- target[n] + scale * root * root * root
