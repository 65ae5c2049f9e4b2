namespace AutoBalance.Core

open MathNet.Numerics
open MathNet.Numerics.Distributions

/// What one inversion tells of a sum R at an amount q.
[<Struct>]
type internal Tails = {
    /// P(R ≤ q).
    Lower: float
    /// P(R > q).
    Upper: float
    /// The estimated error of both.
    TailError: float
    Density: Estimate
    /// E[(R - q)+].
    StopLoss: Estimate
    /// The figures are those of R plus a noise that all but never exceeds this.
    Blur: float
}

/// The tails that need no inversion.
module internal Tails =

    /// Tails that are known exactly, with no density.
    let exact (lower: float) (upper: float) (stopLoss: float) : Tails = {
        Lower = lower
        Upper = upper
        TailError = 0.0
        Density = Estimate.Exact 0.0
        StopLoss = Estimate.Exact stopLoss
        Blur = 0.0
    }

    /// Whether the sum can be no more than q only by being 0.
    let isAtEdge (terms: Terms) (q: float) : bool =
        terms.Power >= 1.0 && q <= 0.0 || terms.Power = 1.0 && q < terms.Scales[0]

    /// The tails where `isAtEdge` holds.
    let atEdge (terms: Terms) (q: float) : Tails =
        let logLower = if q < 0.0 then -infinity else terms.LogAtom
        exact (exp logLower) (-Elementary.expm1 logLower) (terms.Mean + q * Elementary.expm1 logLower)

    /// The tails at p = 0.
    let normal (terms: Terms) (q: float) : Tails =
        let sd = sqrt terms.Variance
        let z = (q - terms.Mean) / sd
        let beyond z = 0.5 * SpecialFunctions.Erfc(z / Constants.Sqrt2)
        let density = Normal.PDF(0.0, 1.0, z)

        {
            exact (beyond -z) (beyond z) (sd * (density - z * beyond z)) with
                Density = Estimate.Exact(density / sd)
        }
