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

    /// The least q that makes qx whole to a relative tolerance, from x's continued fraction; infinite if it is large.
    let private denominator (tolerance: float) (x: float) : float =
        let rec search (rest: float) (before: float) (q: float) =
            if not (q <= 1e6) then infinity
            elif abs (q * x - round (q * x)) <= tolerance * q * x then q
            else search (1.0 / (rest - floor rest)) q (floor (1.0 / (rest - floor rest)) * q + before)

        search x 0.0 1.0

    /// The step of a lattice that also holds `scale`, or 0 if it is so fine that it may do so by chance.
    let private refine (tolerance: float) (step: float) (scale: float) : float =
        let finer = if step = 0.0 then 0.0 else step / denominator tolerance (scale / step)
        if finer > 1e3 * tolerance * scale then finer else 0.0

    /// The largest step of which every scale is a multiple; 0 if there is none, or the sum is not discrete.
    let step (terms: Terms) : float = if terms.Power = 1.0 then Array.reduce (refine Rounding) terms.Scales else 0.0

    /// The mean modulus of a Poisson count's transform, exp(-t) I₀(t), which is about its largest probability.
    let private peak (index: float) : float =
        if index < 500.0 then exp -index * SpecialFunctions.BesselI0 index else 0.4 / sqrt index

    /// Unrelated scales multiply their peaks, but terms that share a lattice pile up on it. The commonest jumps
    /// are taken first, so that a rare one off their lattice does not hide it. A scale so small that
    /// its phase has yet to turn at the frequency counts for less.
    let private pile (frequency: float) (tolerance: float) (terms: Terms) : float =
        let scales, indices = Array.copy terms.Scales, Array.copy terms.Indices
        Array.Sort(indices, scales)
        let mutable atom, step, variance = 1.0, Array.last scales, 0.0

        for k in terms.Count - 1 .. -1 .. 0 do
            step <- refine tolerance step scales[k]
            variance <- variance + indices[k] * scales[k] * scales[k]
            let unturned = exp (indices[k] * (cos (min Math.PI (scales[k] * frequency)) - 1.0))

            atom <-
                max (atom * max unturned (peak indices[k])) (if step = 0.0 then 0.0 else peak (variance / step / step))

        atom

    /// About the mean modulus of the transform beyond a frequency, which is about the sum's largest atom. Scales that
    /// the frequency cannot tell apart act as one, and so do scales on a lattice but for their last digits.
    let meanModulus (frequency: float) (terms: Terms) : float =
        let clusters, _ = Terms.merge (min 0.1 (10.0 / frequency)) terms.Power terms.Scales terms.Indices
        List.max [ pile frequency Rounding terms; pile frequency 1e-9 terms; pile frequency 1e-7 clusters ]
