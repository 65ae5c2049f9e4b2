namespace AutoBalance.Core

open System
open System.Numerics
open Elementary

/// The sum of Scales[k] × T(Indices[k]) over independent standard variates of one power.
/// Its cumulant generating function is G(z) = Σ t K(bz). The scales ascend, and there is at least one.
[<NoEquality; NoComparison>]
type internal Terms = {
    Power: float
    Scales: float array
    Indices: float array
} with

    member this.Count: int = this.Scales.Length
    member this.Largest: float = this.Scales[this.Count - 1]

    /// The sum of `term scale index` over the terms.
    member inline this.Sum([<InlineIfLambda>] term: float -> float -> float) : float =
        let mutable sum = 0.0

        for k in 0 .. this.Count - 1 do
            sum <- sum + term this.Scales[k] this.Indices[k]

        sum

    member this.Mean: float = this.Sum(fun b t -> t * b)
    member this.Variance: float = this.Sum(fun b t -> t * b * b)

    member this.Skewness: float =
        this.Power * this.Sum(fun b t -> t * b * b * b) / this.Variance / sqrt this.Variance

    /// For 1 < p < 2, where a term is a Poisson number of gamma jumps: their shape.
    member this.JumpShape: float = (2.0 - this.Power) / (this.Power - 1.0)

    /// Whether the jumps of a term are so alike (a shape above 3) that the sum may be discrete, or nearly so.
    member this.HasEvenJumps: bool = 1.0 <= this.Power && this.Power < 1.25

    /// The logarithm of the probability that the sum is exactly zero.
    member this.LogAtom: float =
        if 1.0 <= this.Power && this.Power < 2.0 then
            -Array.sum this.Indices / (2.0 - this.Power)
        else
            -infinity

module internal Terms =

    /// Below this argument the terms of K's series fall fifty-fold each, so ten of them give every digit.
    [<Literal>]
    let private SmallArgument = 0.02

    let single (power: float) (index: float) : Terms = { Power = power; Scales = [| 1.0 |]; Indices = [| index |] }

    /// Joins the terms whose scales agree to a relative tolerance, keeping the mean. Also gives each one's new place.
    let merge (tolerance: float) (power: float) (scales: float array) (indices: float array) : Terms * int array =
        let order = Array.init scales.Length id
        Array.Sort(Array.copy scales, order)
        let joinedScales, joinedIndices = ResizeArray<float>(), ResizeArray<float>()
        let places = Array.zeroCreate scales.Length
        let mutable first = -infinity

        for k in order do
            if scales[k] - first > tolerance * scales[k] then
                first <- scales[k]
                joinedScales.Add first
                joinedIndices.Add 0.0

            let last = joinedScales.Count - 1
            joinedIndices[last] <- joinedIndices[last] + indices[k]
            let share = if indices[k] > 0.0 then indices[k] / joinedIndices[last] else 0.0

            joinedScales[last] <- joinedScales[last] + (scales[k] - joinedScales[last]) * share

            places[k] <- last

        {
            Power = power
            Scales = joinedScales.ToArray()
            Indices = joinedIndices.ToArray()
        },
        places

    /// log K'(u), which is continuous in p.
    let logSlope (p: float) (u: float) : float = if p = 1.0 then u else log1p ((1.0 - p) * u) / (1.0 - p)

    let complexLogSlope (p: float) (u: Complex) : Complex =
        if p = 1.0 then u else complexLog1p ((1.0 - p) * u) / (1.0 - p)

    /// The sum under the measure tilted by exp(cR), times `unit`. Tilting keeps each term in its family.
    let tilt (c: float) (unit: float) (terms: Terms) : Terms =
        let p = terms.Power

        {
            terms with
                Scales = terms.Scales |> Array.map (fun b -> b * unit / (1.0 + (1.0 - p) * b * c))
                Indices = Array.map2 (fun b t -> t * exp ((2.0 - p) * logSlope p (b * c))) terms.Scales terms.Indices
        }

    /// G(z) - zq as a function of q and z. A term with a small argument is summed as a series, and its mean is
    /// taken from q first, so that a huge index costs no digits.
    let exponent (terms: Terms) : float -> Complex -> Complex =
        let p = terms.Power
        let spread = max 1.0 (abs (p - 1.0))
        // The ratios of successive coefficients in K(u) = u + u²/2 + p u³/6 + ...
        let series = Array.init 10 (fun n -> (1.0 + float n * (p - 1.0)) / float (n + 2))

        fun q z ->
            let small = SmallArgument / spread / z.Magnitude
            let mutable sum = Complex.Zero
            let mutable mean = 0.0

            for k in 0 .. terms.Count - 1 do
                let b, t = terms.Scales[k], terms.Indices[k]
                let u = b * z

                if b < small then
                    let mutable rest = Complex.Zero

                    for n in series.Length - 1 .. -1 .. 0 do
                        rest <- series[n] * u * (1.0 + rest)

                    sum <- sum + t * u * rest
                    mean <- mean + t * b
                elif p = 2.0 then
                    sum <- sum + t * complexLogSlope p u
                else
                    sum <- sum + t / (2.0 - p) * complexExpm1 ((2.0 - p) * complexLogSlope p u)

            sum - (q - mean) * z

    /// G(c) - cq for a real c: the logarithm of Chernoff's bound on the tail at q.
    let logChernoff (terms: Terms) (q: float) (c: float) : float = (exponent terms q (Complex(c, 0.0))).Real

    /// For 1 < p < 2, the real part of G(z) if every term were in phase. Next to p = 1 the transform dies away
    /// and revives as the phases turn; this bounds it.
    let envelope (terms: Terms) (z: Complex) : float =
        let p = terms.Power
        terms.Sum(fun b t -> t * expm1 ((2.0 - p) * (complexLogSlope p (b * z)).Real)) / (2.0 - p)
