/// How well sampled forecasts foretold what happened.
module internal AutoBalance.Core.Scores

/// The ends of the range whose coverage is measured.
[<Literal>]
let Lower = 0.05

[<Literal>]
let Upper = 0.95

/// Amounts that differ by less than this share differ only by the order in which their cells were added.
[<Literal>]
let private RoundOff = 1e-9

/// The share of a sample that lies below an outcome, with half of the share that ties with it. An outcome that was
/// rounded to a whole number ties with every draw that rounds to it.
let percentile (sample: float array) (outcome: float) (isRounded: bool) : float =
    let reach = if isRounded then 0.5 else RoundOff * abs outcome

    sample
    |> Array.averageBy (fun x ->
        if abs (x - outcome) <= reach then 0.5
        elif x < outcome then 1.0
        else 0.0)

/// The continuous ranked probability score of a sample: E|X - y| - E|X - X'| / 2.
let crps (sample: float array) (outcome: float) : float =
    let sorted = Array.sort sample
    let count = float sorted.Length
    let mutable sum = 0.0

    // E|X - X'| / 2 = Σ (2k + 1 - n) x(k) / n², over the sorted draws x(k) from k = 0. Those weights add up to 0, so
    // x(k) - y may replace x(k), which loses fewer digits.
    for k in 0 .. sorted.Length - 1 do
        let error = sorted[k] - outcome
        sum <- sum + abs error - error * (float (2 * k + 1) - count) / count

    sum / count

/// Kolmogorov and Smirnov's distance between the percentiles and the uniform distribution that they should have.
let ks (percentiles: float seq) : float =
    let sorted = percentiles |> Seq.toArray |> Array.sort
    let count = float sorted.Length
    sorted |> Array.mapi (fun k u -> max (float (k + 1) / count - u) (u - float k / count)) |> Array.max
