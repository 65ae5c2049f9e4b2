namespace AutoBalance.Core

open MathNet.Numerics

/// The standard variate T(t) of a Tweedie power p: its mean and variance are both its index t.
/// Every cumulant of T(t) is t times that of T(1), so these functions describe T(1).
module internal Power =

    /// No distribution has a power in (0, 1).
    let isValid (p: float) : bool = System.Double.IsFinite p && (p <= 0.0 || p >= 1.0)

    /// α of (2.6).
    let alpha (p: float) : float = (2.0 - p) / (1.0 - p)

    /// The cumulant of order 1 or more: 1, 1, p, p(2p - 1), p(2p - 1)(3p - 2), ...
    let cumulant (p: float) (order: int) : float =
        Seq.fold (fun product k -> product * (1.0 + float k * (p - 1.0))) 1.0 (seq { 1 .. order - 2 })

    /// K(z), infinite outside its domain. log1p and expm1 keep it accurate next to p = 1, p = 2 and z = 0.
    let cgf (p: float) (z: float) : float =
        let u = (1.0 - p) * z

        if p = 0.0 then z + 0.5 * z * z
        elif p = 1.0 then Elementary.expm1 z
        elif u < -1.0 then infinity
        elif p = 2.0 then -SpecialFunctions.Log1p u
        else Elementary.expm1 (alpha p * SpecialFunctions.Log1p u) / (2.0 - p)
