namespace AutoBalance.Core.Trends

open System.Runtime.CompilerServices
open MathNet.Numerics.Distributions

/// How a mean is spread about its centre: as the cube of a normal, (1 - k² + k z)³, scaled to a mean of 1.
/// That is nearly a gamma variate (Wilson and Hilferty 1931).
/// A lognormal would explode where the data are sparse.
[<Struct>]
type internal Spread = {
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

    static member Of(sd: float) : Spread =
        let k, least = min sd Spread.Widest / 3.0, Spread.Least
        let m = 1.0 - k * k
        let z = (least - m) / k
        let below, density = if z < -7.0 then 0.0, 0.0 else Normal.CDF(0.0, 1.0, z), Normal.PDF(0.0, 1.0, z)

        let mean =
            (m * m * m + 3.0 * m * k * k) * (1.0 - below)
            + k * density * (m * m + m * least + least * least + 2.0 * k * k)
            + least * least * least * below

        { Sd = sd; K = k; Scale = 1.0 / mean }

    /// The factor for a log mean that lies this far from its centre.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member this.Factor(deviation: float) : float =
        let root = System.Math.Max(1.0 - this.K * this.K + this.K / this.Sd * deviation, Spread.Least)
        root * root * root * this.Scale

    /// The factor's coefficients on the first three Hermite polynomials of z.
    member this.Linear: float = 3.0 * this.K * (pown (1.0 - this.K * this.K) 2 + this.K * this.K) * this.Scale
    member this.Quadratic: float = 3.0 * this.K * this.K * (1.0 - this.K * this.K) * this.Scale
    member this.Cubic: float = pown this.K 3 * this.Scale

    member this.Variance: float =
        this.Linear * this.Linear + 2.0 * this.Quadratic * this.Quadratic + 6.0 * this.Cubic * this.Cubic
