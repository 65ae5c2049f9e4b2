namespace AutoBalance.Core

open System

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

    /// An amount below this, in units of the largest scale, counts as zero: its saddle would overflow.
    [<Literal>]
    let LeastAmount = 1e-290

    /// In the contour's units, the exponent's slope at the crossing is at most about 1. One above this means that
    /// rounding has moved the crossing off the saddle.
    [<Literal>]
    let private MaxSlope = 100.0

    /// The side on which G has its branch cut, and towards which contours bend: that of the jumps.
    let side (terms: Terms) : float = if terms.Power < 0.0 then -1.0 else 1.0

    /// The distance from 0 to the branch point; infinite at p = 1.
    let branch (terms: Terms) : float = 1.0 / (abs (terms.Power - 1.0) * terms.Largest)

    /// The farthest crossing that leaves room below the largest double for the arithmetic on it.
    let private farthest (terms: Terms) : float = 1e300 / max 1.0 (abs terms.Power)

    /// Solves G'(c) + 1 / (edge - c) = q for c = direction × size, with the size below `limit`. The second term is a
    /// barrier that holds c back from the singularity at `edge`. `start` is a guess at the size, times the SD.
    let private solve (terms: Terms) (q: float) (direction: float) (edge: float) (limit: float) (start: float) =
        // Newton's method in log size. Each side of the equation is multiplied by the size, to stay in range.
        let probe size =
            let c = direction * size
            let barrier = size / (edge - c)
            let tilted = Terms.tilt c size terms
            let mean, curvature = tilted.Mean + barrier, tilted.Variance + barrier * barrier
            let excess = direction * (mean - q * size)
            // Where amounts are positive, the equation's logarithm is straighter than the equation.
            let step = if terms.Power >= 1.0 then direction * mean * log (mean / (q * size)) else excess
            // Every crossing gives the same integral, so a thousandth of the integrand's width is near enough.
            let isClose = abs excess < 1e-3 * sqrt curvature && curvature < infinity
            struct ((if isClose then 0.0 else excess), size * exp (-step / curvature))

        direction * Root.find probe 0.0 limit (start / sqrt terms.Variance)

    /// Between the pole at 0 and the branch point, if q is well into the tail on that side: Chernoff's bound is below
    /// 1/e. For any other q there is too little room there, and the crossing is on the pole's other side.
    let private crossing (terms: Terms) (q: float) : float =
        let side, branch = side terms, branch terms
        let deviation = side * (q - terms.Mean) / sqrt terms.Variance
        let justShort = branch * (1.0 - 1e-13)
        let towardsCut = if deviation > 0.0 then solve terms q side (side * branch) justShort deviation else 0.0

        if towardsCut <> 0.0 && Terms.logChernoff terms q towardsCut < -1.0 then
            towardsCut
        else
            solve terms q -side 0.0 (farthest terms) (1.0 + max 0.0 -deviation)

    /// For an amount inside the support, at any power but 0.
    let find (terms: Terms) (q: float) : Saddle =
        let c = crossing terms q
        let toSingularity = min (abs c) (abs (side terms * branch terms - c))
        let unit = toSingularity / sqrt (1.0 + (Terms.tilt c toSingularity terms).Variance)
        let tilted = Terms.tilt c unit terms

        let saddle = {
            Terms = terms
            Amount = q
            Crossing = c
            Unit = unit
            Height = Terms.logChernoff terms q c
            Tilted = tilted
            Target = q * unit
        }

        let isInRange = Double.IsFinite saddle.Height && unit > 0.0 && abs c < 0.5 * farthest terms
        let slope = tilted.Mean - saddle.Target

        if not isInRange then
            // The tail is 0 whatever the contour, so any harmless one will do.
            {
                saddle with
                    Unit = abs c
                    Height = -infinity
                    Tilted = Terms.single terms.Power 1.0
                    Target = 1.0
            }
        elif abs slope > MaxSlope then
            // So far out, the height is all that matters. Integrate for the amount whose saddle this is.
            { saddle with Target = tilted.Mean }
        else
            saddle
