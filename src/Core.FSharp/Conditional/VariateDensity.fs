namespace AutoBalance.Core.Conditional

open System.Collections.Generic
open AutoBalance.Core

/// The densities of standard variates of one power above 1. It caches results, so each thread needs its own.
///
/// For 1 < p < 2 a variate has an atom at 0, and its density may be unbounded next to 0. A sampler could handle
/// neither directly. So all the probability from 0 to `Resolution` is spread evenly over that interval, which gives one
/// bounded density. The sampler then needs no special case for a shock, or a cell's own part, that is exactly 0.
[<Sealed>]
type internal VariateDensity(power: float) =
    let likelihood = TweedieLikelihood power
    let nearZero = Dictionary<float, float>()

    /// Below this logarithm a probability is far too small to matter, and only has to be finite.
    [<Literal>]
    let Negligible = -50.0

    /// The log density below `Resolution`: ln(P(T ≤ Resolution) / Resolution), where T is the variate with this index.
    /// That probability is costly to work out, so where it is negligible it is taken as P(T = 0) + Resolution × the
    /// density there.
    let logNearZero (index: float) =
        let x = VariateDensity.Resolution

        let rough =
            Elementary.logAdd (Terms.single power index).LogAtom (log x + Standard.logDensity power index x)

        (if rough > Negligible then log (Standard.tails power index x).Lower else max rough -1e300) - log x

    /// Values below this count as 0. It is far below a standard variate's jumps, which are of order 1, and above the
    /// rounding error in a sum of variates.
    static member Resolution: float = 1e-10

    member _.Power: float = power

    /// The log density of T(index) at x ≥ 0. The caller keeps the logarithm of the index, to save time.
    member _.Log(index: float, logIndex: float, x: float) : float =
        if x > VariateDensity.Resolution then
            likelihood.LogDensity(index, logIndex, x)
        else
            if not (nearZero.ContainsKey index) then
                nearZero[index] <- logNearZero index

            nearZero[index]
