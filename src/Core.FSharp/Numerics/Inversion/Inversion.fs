namespace AutoBalance.Core

open MathNet.Numerics
open MathNet.Numerics.Distributions

/// Tails and quantiles of a sum, from its transform.
module internal Inversion =

    /// An amount below this, in units of the largest scale, counts as zero: its saddle would overflow.
    [<Literal>]
    let Tiny = 1e-290

    /// The tails where only the probability at or below q, and the mean beyond it, need be known.
    let settled (lower: float) (upper: float) (excess: float) : Tails = {
        Lower = lower
        Upper = upper
        Slack = 0.0
        Density = { Value = 0.0; Error = 0.0 }
        Excess = { Value = excess; Error = 0.0 }
        Blur = 0.0
    }

    /// Whether the sum can be no more than q only by being 0.
    let isAtEdge (terms: Terms) (q: float) : bool =
        terms.Power >= 1.0 && q <= 0.0 || terms.Power = 1.0 && q < terms.Scales[0]

    let private atEdge (terms: Terms) (q: float) : Tails =
        let logLower = if q < 0.0 then -infinity else terms.LogAtom
        settled (exp logLower) (-Elementary.expm1 logLower) (terms.Mean + q * Elementary.expm1 logLower)

    /// The tails at p = 0.
    let normal (terms: Terms) (q: float) : Tails =
        let sd = sqrt terms.Variance
        let z = (q - terms.Mean) / sd
        let beyond z = 0.5 * SpecialFunctions.Erfc(z / Constants.Sqrt2)
        let density = Normal.PDF(0.0, 1.0, z)

        {
            settled (beyond -z) (beyond z) (sd * (density - z * beyond z)) with
                Density = { Value = density / sd; Error = 0.0 }
        }

    /// Draws a contour for each amount, unless the last one covers it. The result serves one calculation.
    let reusing (draw: float -> Contour) : float -> Contour =
        let last: Contour option ref = ref None

        fun q ->
            match last.Value with
            | Some contour when contour.Covers q -> contour
            | _ ->
                last.Value <- Some(draw q)
                last.Value.Value

    /// The tails at any amount, from the contours that `contour` gives.
    let tails (terms: Terms) (contour: float -> Contour) (q: float) : Tails =
        if terms.Power = 0.0 then
            normal terms q
        elif isAtEdge terms q then
            atEdge terms q
        else
            let q = if terms.Power >= 1.0 then max q Tiny else q
            (contour q).Tails q

    /// Cantelli's bounds on the quantile, widened against rounding.
    let bracket (terms: Terms) (level: float) : float * float =
        let mean, sd = terms.Mean, 1.01 * sqrt terms.Variance + 1e-15 * terms.Mean
        let odds = sqrt level / sqrt (1.0 - level)
        max (mean - sd / odds) (if terms.Power >= 1.0 then 0.0 else -1e300), mean + sd * odds

    /// How far P(R ≤ q) is above the level, from the tail that holds more digits.
    let surplus (level: float) (tails: Tails) : float =
        if level > 0.5 then 1.0 - level - tails.Upper else tails.Lower - level

    /// The smallest q with P(R ≤ q) ≥ level, for a level strictly between 0 and 1.
    let quantile (terms: Terms) (tails: float -> Tails) (level: float) (start: float option) : float =
        let sd = sqrt terms.Variance

        let probe q =
            let at = tails q
            let tail, target, direction = if level > 0.5 then at.Upper, 1.0 - level, -1.0 else at.Lower, level, 1.0
            // Without a density to trust, a low guess at it steps past the quantile and so brackets it.
            let density = if at.Density.Error < 0.1 * at.Density.Value then at.Density.Value else 0.5 * tail / sd
            let step = -direction * log (tail / target) * tail / density
            let next = if terms.Power >= 1.0 && step < 0.0 then q * exp (step / q) else q + step
            let surplus = surplus level at
            let isClose = abs surplus <= 1e-14 * target + 0.01 * at.Slack || abs step <= 4e-16 * abs q

            // A discrete sum has no density, and its quantile is where the distribution function jumps.
            if at.Density.Value = 0.0 then
                struct ((if surplus < -1e-13 * target then -1.0 else 1.0), next)
            else
                struct ((if isClose then 0.0 else surplus), next)

        let low, high = bracket terms level
        let z = Normal.InvCDF(0.0, 1.0, level)
        let skew = if abs terms.Skewness < 1.0 then terms.Skewness * (z * z - 1.0) / 6.0 else 0.0
        let guess = terms.Mean + sd * (z + skew)
        let start = start |> Option.defaultValue (if guess > low then guess else terms.Mean)

        if log level <= terms.LogAtom then
            0.0
        elif terms.Power > 1.0 then
            let q = Root.find probe (max low Tiny) high start
            if q < 2.0 * Tiny then 0.0 else q
        else
            Root.find probe low high start
