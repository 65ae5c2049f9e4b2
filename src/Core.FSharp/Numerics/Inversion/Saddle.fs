namespace AutoBalance.Core

open System
open System.Numerics

/// Where a contour for the amount q crosses the real axis: next to the saddle point of exp(G(z) - zq), so that the
/// integrand is no larger than it must be and far tails keep their relative accuracy.
/// Contours are drawn in w, with z = Crossing + Unit × w.
[<NoEquality; NoComparison>]
type internal Saddle = {
    Terms: Terms
    /// The amount q.
    Amount: float
    /// The crossing c. It is never 0, where the kernels have their pole.
    Crossing: float
    /// The distance in z over which the integrand changes, which is less than that to any singularity.
    Unit: float
    /// G(c) - cq, the logarithm of Chernoff's bound on the tail.
    Height: float
    /// The sum tilted by exp(cR), times the unit.
    Tilted: Terms
    /// q times the unit.
    Target: float
}

module internal Saddle =

    /// The side on which G has its branch cut, and towards which contours bend: that of the jumps.
    let side (terms: Terms) : float = if terms.Power < 0.0 then -1.0 else 1.0

    /// The distance from 0 to the branch point; infinite at p = 1.
    let branch (terms: Terms) : float = 1.0 / (abs (terms.Power - 1.0) * terms.Largest)

    /// For an amount inside the support, at any power but 0.
    let find (terms: Terms) (q: float) : Saddle =
        let p, side, branch = terms.Power, side terms, branch terms
        let height (c: float) = (Terms.exponent terms q (Complex(c, 0.0))).Real
        let far = 1e300 / max 1.0 (abs p)
        let deviation = side * (q - terms.Mean) / sqrt terms.Variance

        // Solves G'(c) + 1 / (edge - c) = q for c = direction × size. The second term holds c back from the
        // singularity at the edge, on the side where a bent contour decays.
        let solve (direction: float) (edge: float) (limit: float) (start: float) =
            let probe size =
                let c = direction * size
                let barrier = size / (edge - c)
                let tilted = Terms.tilt c size terms
                let mean, curvature = tilted.Mean + barrier, tilted.Variance + barrier * barrier
                let excess = direction * (mean - q * size)
                let step = if p >= 1.0 then direction * mean * log (mean / (q * size)) else excess
                let isClose = abs excess < 1e-3 * sqrt curvature && curvature < infinity
                struct ((if isClose then 0.0 else excess), size * exp (-step / curvature))

            direction * Root.find probe 0.0 limit (start / sqrt terms.Variance)

        let towardsCut =
            if deviation > 0.0 then solve side (side * branch) (branch * (1.0 - 1e-13)) deviation else 0.0

        let c =
            if towardsCut <> 0.0 && height towardsCut < -1.0 then
                towardsCut
            else
                solve -side 0.0 far (1.0 + max 0.0 -deviation)

        let room = min (abs c) (abs (side * branch - c))
        let unit = room / sqrt (1.0 + (Terms.tilt c room terms).Variance)
        let tilted = Terms.tilt c unit terms

        let saddle = {
            Terms = terms
            Amount = q
            Crossing = c
            Unit = unit
            Height = height c
            Tilted = tilted
            Target = q * unit
        }

        // Far enough out, the height is beyond the range of a double, and any contour gives a tail of 0.
        // Before that, doubles cannot place the saddle, and the height is all that matters.
        if not (Double.IsFinite saddle.Height && unit > 0.0 && abs c < 0.5 * far) then
            {
                saddle with
                    Unit = abs c
                    Height = -infinity
                    Tilted = Terms.single p 1.0
                    Target = 1.0
            }
        elif abs (saddle.Target - tilted.Mean) > 100.0 then
            { saddle with Target = tilted.Mean }
        else
            saddle
