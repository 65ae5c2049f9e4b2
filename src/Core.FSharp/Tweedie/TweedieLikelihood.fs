namespace AutoBalance.Core

open MathNet.Numerics

/// The log likelihood of many Tweedie amounts of one power above 1, at far less cost than their densities.
///
/// The density of an amount y > 0 with mean μ and dispersion φ is the saddle-point approximation,
/// exp(-deviance / 2φ) / √(2π φ y^p), times a correction that depends only on the index y^(2-p) / φ. So one interpolant
/// of that correction serves every amount and every dispersion. It is kept, so a likelihood serves one calculation.
[<Sealed>]
type internal TweedieLikelihood(power: float) =

    /// The error allowed in one log density. Even 100,000 of them move no likelihood ratio.
    [<Literal>]
    let Tolerance = 1e-8

    /// The span of log indices that one series can follow, unless the power is next to 1.
    [<Literal>]
    let Span = 3.0

    /// The logarithm of the correction, from that of the index. It is found at the mean, where the deviance is 0.
    let logCorrection =
        Interpolant.create Span Tolerance (fun logIndex ->
            let index = exp logIndex
            Standard.logDensity power index index + 0.5 * logIndex + Constants.LogSqrt2Pi)

    /// Half the deviance of an amount that is this multiple of a mean of 1: ∫ (ratio - s) / s^p ds from 1 to the ratio.
    let halfDeviance (ratio: float) : float =
        let logRatio = log ratio
        let integral order = if order = 0.0 then logRatio else Elementary.expm1 (order * logRatio) / order
        if ratio = 0.0 then 1.0 / (2.0 - power) else ratio * integral (1.0 - power) - integral (2.0 - power)

    /// From this index on, the first term of the correction's series is within 1e-4 of it. Next to p = 1 the density
    /// has peaks that the series misses.
    let largeIndex = max (10.0 * power * power) (1.0 / (power - 1.0))

    /// The log density of T(index) at x > 0, to about 1e-4, for a sampler that needs millions of them.
    member _.LogDensity(index: float, logIndex: float, x: float) : float =
        let ratio = x / index
        let logRatio = log ratio
        let order = 2.0 - power
        let growth = exp (order * logRatio)
        let integral = if abs order < 1e-8 then logRatio else (growth - 1.0) / order
        let own = index * growth

        let correction =
            if own > largeIndex then
                power * (power - 3.0) / (24.0 * own)
            else
                logCorrection (logIndex + order * logRatio)

        correction
        - index * ((growth - ratio) / (1.0 - power) - integral)
        - 0.5 * (logIndex + power * logRatio)
        - Constants.LogSqrt2Pi

    /// The log likelihood of amounts in the support, with these means, as a function of the logarithm of the dispersion
    /// over a typical one.
    member _.OfDispersion(amounts: float array, means: float array, typical: float) : float -> float =
        let logIndex (amount: float) = (2.0 - power) * log amount - log typical
        let halfScaled amount mean = exp (logIndex mean) * halfDeviance (amount / mean)
        let deviance = Array.sum (Array.map2 halfScaled amounts means)
        // The probability of a zero is exp(-deviance / 2φ) and no more.
        let positive = amounts |> Array.filter (fun amount -> amount > 0.0)
        let logIndices = Array.map logIndex positive
        let logSds = positive |> Array.sumBy (fun amount -> 0.5 * (log typical + power * log amount))

        fun logRatio ->
            let corrections = logIndices |> Array.sumBy (fun logIndex -> logCorrection (logIndex - logRatio))
            let normalising = logSds + float positive.Length * (0.5 * logRatio + Constants.LogSqrt2Pi)
            corrections - normalising - deviance * exp -logRatio
