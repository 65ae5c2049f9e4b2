namespace AutoBalance.Core.Trends

open System
open System.Runtime.Intrinsics
open MathNet.Numerics.Distributions
open AutoBalance.Core

/// A factor by which a mean is unsure: the cube of a normal, (1 - k² + k z)³, scaled to a mean of 1.
/// That is nearly a gamma variate (Wilson and Hilferty 1931).
/// A lognormal would explode where the data are sparse.
[<Struct>]
type internal CubedNormal = {
    /// The SD of the log mean.
    Sd: float
    K: float
    /// The inverse of the cube's mean.
    Scale: float
} with

    /// The cube root goes no lower, so that a mean stays positive.
    static member Least: float = 0.01

    /// A log SD above this says only that little is known, and is not let widen the draws further.
    static member Widest: float = 1.5

    /// For a log mean with this variance, of whose SD it takes the share `width`. Rounding can take a tiny variance
    /// below zero.
    static member OfVariance(variance: float, width: float) : CubedNormal =
        let sd = sqrt (if variance > 1e-12 then variance else 1e-12)
        let k, least = width * min sd CubedNormal.Widest / 3.0, CubedNormal.Least
        let m = 1.0 - k * k
        let z = (least - m) / k
        let below, density = if z < -7.0 then 0.0, 0.0 else Normal.CDF(0.0, 1.0, z), Normal.PDF(0.0, 1.0, z)

        let mean =
            (m * m * m + 3.0 * m * k * k) * (1.0 - below)
            + k * density * (m * m + m * least + least * least + 2.0 * k * k)
            + least * least * least * below

        { Sd = sd; K = k; Scale = 1.0 / mean }

    /// The factor's coefficients on the first three Hermite polynomials of z.
    member this.Linear: float = 3.0 * this.K * (pown (1.0 - this.K * this.K) 2 + this.K * this.K) * this.Scale
    member this.Quadratic: float = 3.0 * this.K * this.K * (1.0 - this.K * this.K) * this.Scale
    member this.Cubic: float = pown this.K 3 * this.Scale

    member this.Variance: float =
        this.Linear * this.Linear + 2.0 * this.Quadratic * this.Quadratic + 6.0 * this.Cubic * this.Cubic

    /// The mean over the median of a factor of full width, to second order and up to a log SD of 0.5. Beyond that
    /// little is known, and a factor that kept its median would have a wild mean.
    member this.MeanOverMedian: float = exp (pown (min this.Sd 0.5) 2 / 3.0)

    /// How the factor follows the log mean, on average.
    member this.Slope: float = this.Linear / this.Sd

    /// Adds a multiple of the factor to a span, for each deviation of the log mean from its centre.
    member this.AddTo(target: Span<float>, multiple: float, deviations: Span<float>) : unit =
        let centre, slope, scale = 1.0 - this.K * this.K, this.K / this.Sd, multiple * this.Scale
        let target = Dense.vectors target
        let deviations = Dense.vectors deviations

        for i in 0 .. target.Length - 1 do
            let root =
                Vector256.MaxNative(Vector256.Create centre + slope * deviations[i], Vector256.Create CubedNormal.Least)

            target[i] <- target[i] + scale * root * root * root
