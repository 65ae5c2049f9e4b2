namespace AutoBalance.Core

open MathNet.Numerics
open Elementary

/// T(t) for 1 ≤ p < 2 as a Poisson number of gamma jumps. Between the peaks that it has next to p = 1, its density
/// is too small for any contour to resolve, but a sum of positive terms loses nothing.
module internal PoissonGamma =

    /// A term this far below the sum, in logarithms, changes no digit of it.
    [<Literal>]
    let private Depth = 40.0

    /// Samples of a bell at this many to its SD give its sum to the last digit, by Poisson's summation formula.
    [<Literal>]
    let private SamplesPerSd = 2.5

    let private gammaTails (shape: float) (x: float) : Tails = (Inverter.onHyperbola (Terms.single 2.0 shape)).Tails x

    /// P(N ≤ n) and P(N > n) for a Poisson count, through the time of its next event.
    let poissonTails (mean: float) (n: float) : float * float =
        if n < 0.0 then
            0.0, 1.0
        else
            let time = gammaTails (n + 1.0) mean
            time.Upper, time.Lower

    /// Adds the terms n, n + stride, ... of a log-concave series to a sum, all in logarithms, while they matter.
    /// `steps` only guards against a series that rounding has made flat.
    let rec private addFrom (term: float -> float) (n: float) (stride: float) (steps: int) (sum: float) : float =
        let next = if n >= 1.0 && steps > 0 then term n else -infinity
        if next > sum - Depth then addFrom term (n + stride) stride (steps - 1) (logAdd sum next) else sum

    /// The log density at x > 0, by the series of Dunn and Smyth (2005). Where the terms form a wide bell,
    /// a few of them, evenly spaced, give the same sum, so the cost is bounded.
    let logDensity (p: float) (index: float) (x: float) : float =
        let count, shape = index / (2.0 - p), -Power.alpha p
        let term n = logPoisson n count + logGamma (n * shape) (x / (p - 1.0)) - log (p - 1.0)
        let peak = max 1.0 (floor (x ** (2.0 - p) * index ** (p - 1.0) / (2.0 - p)))
        let width = sqrt (peak * (p - 1.0))
        let stride = max 1.0 (floor (width / SamplesPerSd))

        // Beyond 1e15, doubles cannot count in ones, and the bell is a normal density.
        if peak > 1e15 && width > SamplesPerSd then
            term peak + log width + Constants.LogSqrt2Pi
        else
            log stride
            + (term peak |> addFrom term (peak + stride) stride 100 |> addFrom term (peak - stride) -stride 100)

    /// Where `tails` beats a contour. The limits on x keep its series short.
    let suits (p: float) (index: float) (x: float) : bool =
        // Here the hyperbola needs thousands of nodes.
        let isNearLattice = p < 1.001 && x * (p - 1.0) < 25.0
        // Here a tail is a small difference between much larger nodes.
        let hasRareEvenJumps = p < 1.5 && index < 1e-3 && x < 400.0
        p > 1.0 && x > 0.0 && (isNearLattice || hasRareEvenJumps)

    /// P(T ≤ x) and P(T > x). Only the counts within ten SDs of x leave any doubt on which side T falls.
    let tails (p: float) (index: float) (x: float) : float * float =
        let count, shape = index / (2.0 - p), -Power.alpha p
        let centre, doubt = x / (2.0 - p), 1.0 + 10.0 * sqrt (x * (p - 1.0))
        let first, last = max 1.0 (floor (centre - doubt)), ceil (centre + doubt)
        let term (side: Tails -> float) n = logPoisson n count + log (side (gammaTails (n * shape) (x / (p - 1.0))))

        let total side start stride certain = min 1.0 (exp (addFrom (term side) start stride 1000 (log certain)))

        if x < index && index > 1.0 then
            let lower = total _.Lower first 1.0 (fst (poissonTails count (first - 1.0)))
            lower, 1.0 - lower
        else
            let upper = total _.Upper last -1.0 (snd (poissonTails count last))
            1.0 - upper, upper
