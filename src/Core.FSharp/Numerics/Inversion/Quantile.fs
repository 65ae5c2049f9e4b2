namespace AutoBalance.Core

open MathNet.Numerics.Distributions

/// The search for a sum's quantile, given its tails.
module internal Quantile =

    /// Cantelli's bounds on the quantile, widened a little against rounding.
    let bracket (terms: Terms) (level: float) : float * float =
        let mean, sd = terms.Mean, 1.01 * sqrt terms.Variance + 1e-15 * terms.Mean
        let odds = sqrt level / sqrt (1.0 - level)
        max (mean - sd / odds) (if terms.Power >= 1.0 then 0.0 else -1e300), mean + sd * odds

    /// How far P(R ≤ q) is above the level, from the tail that holds more digits.
    let surplus (level: float) (tails: Tails) : float =
        if level > 0.5 then 1.0 - level - tails.Upper else tails.Lower - level

    /// The normal quantile, with Cornish and Fisher's correction where the skewness is small enough for it.
    let private guess (terms: Terms) (level: float) : float =
        let z = Normal.InvCDF(0.0, 1.0, level)
        let correction = if abs terms.Skewness < 1.0 then terms.Skewness * (z * z - 1.0) / 6.0 else 0.0
        terms.Mean + sqrt terms.Variance * (z + correction)

    /// The smallest q with P(R ≤ q) ≥ level, for a level strictly between 0 and 1.
    let find (terms: Terms) (tails: float -> Tails) (level: float) (start: float option) : float =
        let sd = sqrt terms.Variance

        // Newton's method on the logarithm of the smaller tail, which is nearly straight.
        let probe q =
            let at = tails q
            let tail, target, direction = if level > 0.5 then at.Upper, 1.0 - level, -1.0 else at.Lower, level, 1.0
            // Without a density to trust, a low guess at it steps past the quantile and so brackets it.
            let density = if at.Density.Error < 0.1 * at.Density.Value then at.Density.Value else 0.5 * tail / sd
            let step = -direction * log (tail / target) * tail / density
            // A sum that cannot be negative steps down in log q, so that it never passes 0.
            let next = if terms.Power >= 1.0 && step < 0.0 then q * exp (step / q) else q + step
            let surplus = surplus level at
            // Nothing is gained once the miss is far inside the tail's own error, or the step is in q's last digit.
            let isClose = abs surplus <= 1e-14 * target + 0.01 * at.TailError || abs step <= 4e-16 * abs q

            // A discrete sum has no density, and its quantile is where the distribution function jumps to the level,
            // or to within rounding of it.
            if at.Density.Value = 0.0 then
                struct ((if surplus < -1e-13 * target then -1.0 else 1.0), next)
            else
                struct ((if isClose then 0.0 else surplus), next)

        let low, high = bracket terms level
        let guess = guess terms level
        let start = start |> Option.defaultValue (if guess > low then guess else terms.Mean)

        if log level <= terms.LogAtom then
            0.0
        elif terms.Power > 1.0 then
            let q = Root.find probe (max low Saddle.LeastAmount) high start
            if q < 2.0 * Saddle.LeastAmount then 0.0 else q
        else
            Root.find probe low high start
