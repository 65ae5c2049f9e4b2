namespace AutoBalance.Core.Conditional

open System.Collections.Generic
open AutoBalance.Core

/// The densities of standard variates of one power above 1. It keeps what it has worked out, so it serves one thread.
///
/// Values up to `Resolution` are not told apart, and share their probability evenly. That makes the atom at zero, and
/// the pole that may lie beside it, part of one bounded density. A posterior's atoms then need no cases of their own:
/// a shock that is zero, one that leaves nothing for a cell's own part, or one that does so in two cells at once.
[<Sealed>]
type internal VariateDensity(power: float) =
    let likelihood = TweedieLikelihood power
    let nearZero = Dictionary<float, float>()

    /// Below this logarithm a probability is far too small to matter, and only has to be finite.
    [<Literal>]
    let Negligible = -50.0

    let logNearZero (index: float) =
        let x = VariateDensity.Resolution

        let rough =
            Elementary.logAdd (Terms.single power index).LogAtom (log x + Standard.logDensity power index x)

        (if rough > Negligible then log (Standard.tails power index x).Lower else max rough -1e300) - log x

    /// A jump is about 1, and rounding leaves a sum of variates in doubt by less than this.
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
