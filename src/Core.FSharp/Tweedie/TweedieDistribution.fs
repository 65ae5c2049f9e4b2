namespace AutoBalance.Core

open System
open System.Runtime.CompilerServices
open MathNet.Numerics

/// The distribution of the standard variate T(t), for a power p and an index t.
module internal Standard =

    /// Next to p = 2, a small index puts real probability on amounts too small to invert the transform at.
    let private isTiny (p: float) (x: float) : bool = abs (p - 2.0) < 0.5 && 0.0 < x && x < Saddle.LeastAmount

    /// Near 0 the Lévy density is a pure power law, so the distribution has a scaling law. With r = LeastAmount / x,
    /// P(T(t) ≤ x) = c P(T(t r^α) ≤ LeastAmount), where ln c = t (r^α - 1) / (2 - p), or -t ln r at p = 2.
    /// This returns the new index t r^α, and ln c.
    let private rescale (p: float) (t: float) (x: float) : float * float =
        let logRatio = log (Saddle.LeastAmount / x)
        let growth = Power.alpha p * logRatio
        t * exp growth, (if p = 2.0 then -t * logRatio else t * Elementary.expm1 growth / (2.0 - p))

    let rec logDensity (p: float) (t: float) (x: float) : float =
        if Double.IsInfinity x || p >= 1.0 && x < 0.0 then
            -infinity
        elif p = 0.0 then
            -0.5 * ((x - t) / sqrt t) ** 2.0 - 0.5 * log t - Constants.LogSqrt2Pi
        elif p = 1.0 then
            if Lattice.isPoint x then Elementary.logPoisson (round x) t else -infinity
        elif p = 2.0 && x = 0.0 then
            // The gamma density at 0 is infinite for a shape below 1, and 0 for one above.
            (if t = 1.0 then 0.0 else (1.0 - t) * infinity)
        elif p > 1.0 && x = 0.0 then
            (Terms.single p t).LogAtom
        elif p > 1.0 && p < 2.0 then
            PoissonGamma.logDensity p t x
        elif p = 2.0 then
            Elementary.logGamma t x
        elif isTiny p x then
            let index, logFactor = rescale p t x
            logFactor + log (Saddle.LeastAmount / x) + logDensity p index Saddle.LeastAmount
        else
            (Hyperbola.through (Saddle.find (Terms.single p t) x)).LogDensity

    /// The tails as a function of x. It keeps its last contour, so it serves one calculation.
    let rec tails (p: float) (t: float) : float -> Tails =
        let inverter = Inverter.onHyperbola (Terms.single p t)
        let only (lower, upper) = Tails.exact lower upper nan
        // A search for a quantile on the lattice asks for the same two counts again and again.
        let counts = Collections.Generic.Dictionary<float, Tails>()

        fun x ->
            if Double.IsInfinity x then
                only (if x > 0.0 then 1.0, 0.0 else 0.0, 1.0)
            elif p = 1.0 then
                let count = Lattice.pointBelow x

                if not (counts.ContainsKey count) then
                    counts[count] <- only (PoissonGamma.poissonTails t count)

                counts[count]
            elif isTiny p x then
                let index, logFactor = rescale p t x
                let at = tails p index Saddle.LeastAmount
                only (exp logFactor * at.Lower, exp logFactor * at.Upper - Elementary.expm1 logFactor)
            elif PoissonGamma.suits p t x then
                {
                    only (PoissonGamma.tails p t x) with
                        Density = Estimate.Exact(exp (logDensity p t x))
                }
            else
                inverter.Tails x

    let quantile (p: float) (t: float) (level: float) : float =
        if level = 1.0 then
            infinity
        elif level = 0.0 then
            (if p >= 1.0 then 0.0 else -infinity)
        else
            let x = Quantile.find (Terms.single p t) (tails p t) level None
            if p = 1.0 then round x else x

/// The density, tails and quantiles of a Tweedie distribution, for every power.
[<Extension; AbstractClass; Sealed>]
type TweedieDistribution =

    static member private Standardise(tweedie: Tweedie, x: float) : float =
        if Double.IsNaN x then invalidArg (nameof x) "It must be a number." else x / tweedie.Scale

    /// The logarithm of `Density`. It stays finite far beyond where the density underflows.
    [<Extension>]
    static member LogDensity(tweedie: Tweedie, x: float) : float =
        let p = tweedie.Power
        let isAtom = p = 1.0 || p > 1.0 && p < 2.0 && x = 0.0
        let standard = Standard.logDensity p tweedie.Index (TweedieDistribution.Standardise(tweedie, x))
        if isAtom then standard else standard - log tweedie.Scale

    /// The density at x; or the probability of x where that is an atom: 0 for 1 < p < 2, and any x at p = 1.
    [<Extension>]
    static member Density(tweedie: Tweedie, x: float) : float = exp (TweedieDistribution.LogDensity(tweedie, x))

    /// P(X ≤ x), which keeps its relative accuracy in the lower tail.
    [<Extension>]
    static member Cdf(tweedie: Tweedie, x: float) : float =
        (Standard.tails tweedie.Power tweedie.Index (TweedieDistribution.Standardise(tweedie, x))).Lower

    /// P(X > x), which keeps its relative accuracy in the upper tail.
    [<Extension>]
    static member Survival(tweedie: Tweedie, x: float) : float =
        (Standard.tails tweedie.Power tweedie.Index (TweedieDistribution.Standardise(tweedie, x))).Upper

    /// The smallest x with P(X ≤ x) ≥ level. The levels 0 and 1 give the ends of the support.
    [<Extension>]
    static member Quantile(tweedie: Tweedie, level: float) : float =
        if not (0.0 <= level && level <= 1.0) then
            raise (ArgumentOutOfRangeException(nameof level, level, "A level lies between 0 and 1."))

        tweedie.Scale * Standard.quantile tweedie.Power tweedie.Index level
