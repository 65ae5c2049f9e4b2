namespace AutoBalance.Core

open System
open MathNet.Numerics

/// The arithmetic of a discrete sum: whether its scales are multiples of one step, and how heavy its atoms are.
module internal Lattice =

    /// An amount this close to a lattice point, relatively, is on it.
    [<Literal>]
    let OnPoint = 1e-12

    /// Scales that are meant as multiples of one step miss them by no more than this, relatively.
    [<Literal>]
    let private Rounding = 1e-13

    /// A lattice finer than this against one scale has more points than any contour could use.
    [<Literal>]
    let private MaxDenominator = 1e6

    /// The last whole number at or below x, forgiving rounding.
    let pointBelow (x: float) : float = if abs (x - round x) <= OnPoint * abs x then round x else floor x

    /// Whether x is a whole number, forgiving rounding.
    let isPoint (x: float) : bool = pointBelow x = -pointBelow -x

    /// The least q that makes qx whole to a relative tolerance, from x's continued fraction; infinite if it is large.
    let private denominator (tolerance: float) (x: float) : float =
        let rec search (rest: float) (before: float) (q: float) =
            if not (q <= MaxDenominator) then infinity
            elif abs (q * x - round (q * x)) <= tolerance * q * x then q
            else search (1.0 / (rest - floor rest)) q (floor (1.0 / (rest - floor rest)) * q + before)

        search x 0.0 1.0

    /// The step of a lattice that also holds `scale`. It is 0 if the lattice is so fine that one scale in 500 would
    /// fall on it by chance.
    let private refine (tolerance: float) (step: float) (scale: float) : float =
        let finer = if step = 0.0 then 0.0 else step / denominator tolerance (scale / step)
        if finer > 1e3 * tolerance * scale then finer else 0.0

    /// The largest step of which every scale is a multiple; 0 if there is none, or the sum is not discrete.
    let step (terms: Terms) : float = if terms.Power = 1.0 then Array.reduce (refine Rounding) terms.Scales else 0.0

    /// The mean modulus of a Poisson count's transform, exp(-t) I₀(t), which is about its largest probability.
    /// Before I₀ overflows it gives way to its limit, 1 / √(2πt).
    let private largestMass (index: float) : float =
        if index < 500.0 then exp -index * SpecialFunctions.BesselI0 index else 0.4 / sqrt index

    /// About the sum's largest atom, built up term by term as the larger of two figures.
    ///
    /// If the scales are unrelated, each amount arises from one set of counts only, so the largest atom is the product
    /// of the counts' largest probabilities. If they share a lattice, many sets of counts give one amount, and the atom
    /// is that of a single count on the lattice with the same variance. The commonest jumps are taken first, so that
    /// a rare one off their lattice does not hide it.
    let private largestAtom (frequency: float) (tolerance: float) (terms: Terms) : float =
        let scales, indices = Array.copy terms.Scales, Array.copy terms.Indices
        Array.Sort(indices, scales)
        let mutable atom, step, variance = 1.0, Array.last scales, 0.0

        for k in terms.Count - 1 .. -1 .. 0 do
            step <- refine tolerance step scales[k]
            variance <- variance + indices[k] * scales[k] * scales[k]
            // A term's transform falls until the frequency reaches π / scale. A small scale has not got that far.
            let modulus = exp (indices[k] * (cos (min Math.PI (scales[k] * frequency)) - 1.0))
            let ifUnrelated = atom * max modulus (largestMass indices[k])
            let onLattice = if step = 0.0 then 0.0 else largestMass (variance / step / step)
            atom <- max ifUnrelated onLattice

        atom

    /// About the mean modulus of the transform beyond a frequency, which is about the sum's largest atom.
    /// A lattice that the scales only nearly share acts as a true one, so this is the worst of three readings: the
    /// scales as they are, without their last digits, and with those joined that the frequency cannot tell apart.
    let meanModulus (frequency: float) (terms: Terms) : float =
        let joined, _ = Terms.merge (min 0.1 (10.0 / frequency)) terms.Power terms.Scales terms.Indices
        let atom = largestAtom frequency
        List.max [ atom Rounding terms; atom 1e-9 terms; atom 1e-7 joined ]
