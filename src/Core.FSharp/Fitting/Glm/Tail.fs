namespace AutoBalance.Core

/// Why a pattern has no tail.
[<RequireQualifiedAccess>]
type internal NoTail =
    /// Fewer than two development factors exceed 1.
    | TooFewFactors
    | NotFalling of slope: float
    | TooLarge of factor: float

/// An exponential-decay tail. A straight line is fitted by least squares to ln(f - 1) against development, over the
/// development factors f above 1, and is extrapolated to give the tail's factors. `effects` is the incremental pattern,
/// so f(j) - 1 is effect j over the sum of those before it. `tail` lists the tail's developments, counted from 0, and
/// must not be empty.
module internal Tail =

    /// A tail that more than doubles the ultimates is a guess, not an extrapolation. R's ChainLadder stops here too.
    [<Literal>]
    let LargestFactor = 2.0

    /// The effects with the tail's filled in, the slope of the line, and the number of factors that it was fitted to.
    let private run (tail: int array) (effects: float array) : struct (float array * float * int) =
        let mutable developed = 0.0
        let mutable count, x, y, xx, xy = 0.0, 0.0, 0.0, 0.0, 0.0

        for j in 0 .. tail[0] - 1 do
            if developed > 0.0 && effects[j] > 0.0 then
                let excess = log (effects[j] / developed)
                count <- count + 1.0
                x <- x + float j
                y <- y + excess
                xx <- xx + float (j * j)
                xy <- xy + float j * excess

            developed <- developed + effects[j]

        let slope = (count * xy - x * y) / (count * xx - x * x)
        let extended = Array.copy effects

        for j in tail do
            extended[j] <- developed * exp (y / count + slope * (float j - x / count))
            developed <- developed + extended[j]

        struct (extended, slope, int count)

    /// The product of the tail's development factors.
    let factor (tail: int array) (effects: float array) : float = Array.sum effects / Array.sum effects[.. tail[0] - 1]

    let extend (tail: int array) (effects: float array) : Result<float array, NoTail> =
        let struct (extended, slope, factors) = run tail effects

        if factors < 2 then Error NoTail.TooFewFactors
        // The slope must be negative by more than rounding, which is all that equal factors would give.
        elif not (slope < -1e-12) then Error(NoTail.NotFalling slope)
        elif not (factor tail extended <= LargestFactor) then Error(NoTail.TooLarge(factor tail extended))
        else Ok extended

    /// ∂ ln effect(j) / ∂ ln effect(k), with a row for each development k before the tail, and a column for each j in
    /// it.
    let elasticities (tail: int array) (effects: float array) : float array array =
        // Central differences with this step are good to about 1e-8, and rounding hardly touches them.
        let step = 1e-4

        Array.init tail[0] (fun k ->
            let struct (up, _, _) = run tail (Array.updateAt k (effects[k] * exp step) effects)
            let struct (down, _, _) = run tail (Array.updateAt k (effects[k] * exp -step) effects)

            tail
            |> Array.map (fun j -> if up[j] * down[j] > 0.0 then log (up[j] / down[j]) / (2.0 * step) else 0.0))
