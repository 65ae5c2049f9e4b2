namespace AutoBalance.Core

open System
open System.Numerics
open MathNet.Numerics

/// Functions that keep their digits where the obvious formula cancels.
/// Math.NET has log1p for real numbers only, and too slowly for a contour's inner loop.
module internal Elementary =

    /// log(1 + x). Next to 0, the second term puts back what rounding took from 1 + x.
    let log1p (x: float) : float =
        let u = 1.0 + x
        if u > 0.5 && u < 2.0 then log u - (u - 1.0 - x) / u else log u

    /// exp(x) - 1 without cancellation. Math.NET's version keeps only eight digits.
    let expm1 (x: float) : float = if abs x < 1.0 then 2.0 * exp (0.5 * x) * sinh (0.5 * x) else exp x - 1.0

    /// log(1 + z). `growth` is |1 + z|² - 1, which serves unless it cancels next to -1 or overflows.
    let complexLog1p (z: Complex) : Complex =
        let x, y = z.Real, z.Imaginary
        let growth = x * (2.0 + x) + y * y

        if growth > -0.5 && growth < 1e300 then
            Complex(0.5 * log1p growth, atan2 y (1.0 + x))
        else
            Complex.Log(1.0 + z)

    /// exp(z) - 1, with the cosine taken from the half angle so that nothing cancels.
    let complexExpm1 (z: Complex) : Complex =
        let struct (sine, cosine) = Math.SinCos(0.5 * z.Imaginary)
        let growth = expm1 z.Real
        let chord = 2.0 * sine * (1.0 + growth)
        Complex(growth - chord * sine, chord * cosine)

    /// log(exp a + exp b).
    let logAdd (a: float) (b: float) : float =
        if min a b = -infinity then max a b else max a b + log1p (exp -(abs (a - b)))

    /// log n! less Stirling's formula for it. From 16 on, five terms of the series give every digit.
    let private stirlingError (n: float) : float =
        if n < 16.0 then
            SpecialFunctions.GammaLn(n + 1.0) - (n + 0.5) * log n + n - Constants.LogSqrt2Pi
        else
            let s = 1.0 / (n * n)
            (1.0 / 12.0 - s * (1.0 / 360.0 - s * (1.0 / 1260.0 - s * (1.0 / 1680.0 - s / 1188.0)))) / n

    /// n log(n / mean) + mean - n. Where the two are close it is a series in v² < 0.01, so nine terms are enough.
    let private deviance (n: float) (mean: float) : float =
        let v = (n - mean) / (n + mean)

        if abs v < 0.1 then
            let mutable series = 0.0

            for k in 9..-1..1 do
                series <- (series + 1.0 / float (2 * k + 1)) * v * v

            v * (n - mean + 2.0 * n * series)
        else
            let ratio = n / mean
            n * (if Double.IsNormal ratio then log ratio else log n - log mean) + mean - n

    /// log(mean^n exp(-mean) / n!) for any real n ≥ 0, in Loader's (2000) saddle-point form.
    let logPoisson (n: float) (mean: float) : float =
        if n = 0.0 then -mean else -stirlingError n - deviance n mean - 0.5 * log n - Constants.LogSqrt2Pi

    /// The log density of the gamma distribution of unit scale, at x > 0.
    let logGamma (shape: float) (x: float) : float = logPoisson shape x + log shape - log x
