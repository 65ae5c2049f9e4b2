namespace AutoBalance.Core

/// How a development's link ratios are averaged.
type LinkAverage =
    /// Each is weighted by the amount that it starts from.
    | Volume = 0
    /// Each has the same weight.
    | Simple = 1

/// How the factors give an ultimate.
type DevelopmentMethod =
    /// The latest amount, times the factor to ultimate.
    | ChainLadder = 0
    /// The latest amount + (1 - 1 / factor to ultimate) × exposure × a given loss ratio.
    | BornhuetterFerguson = 1
    /// Bornhuetter-Ferguson, with the loss ratio estimated as Σ latest amount / Σ (exposure / factor to ultimate).
    | CapeCod = 2
    /// Bornhuetter-Ferguson applied twice: the first ultimate is the expected ultimate of the second.
    | Benktander = 3

/// What is developed.
type DevelopmentBasis =
    /// The cumulative payments.
    | Paid = 0
    /// Those, plus the case reserves.
    | Incurred = 1

/// How a development with only one link ratio gets its sigma.
type SigmaRule =
    /// From the two before it, as in Mack (1993).
    | Mack = 0
    /// From the least-squares line through the others' logarithms.
    | LogLinear = 1
