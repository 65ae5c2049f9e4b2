/// How well sampled forecasts foretold what happened.
module internal AutoBalance.Core.Scores

open System

/// The ends of the range whose coverage is measured.
[<Literal>]
let Lower = 0.05

[<Literal>]
let Upper = 0.95

/// Amounts that differ by less than this share differ only by the order in which their cells were added.
let private roundOff = 1e-9

/// The shares of a sample that lie below an outcome, and that tie with it. An outcome that was rounded to a whole
/// number ties with every draw that rounds to it.
let rank (sample: float array) (outcome: float) (isRounded: bool) : struct (float * float) =
    let reach = if isRounded then 0.5 else roundOff * abs outcome
    let share holds = (sample |> Array.sumBy (fun x -> if holds x then 1.0 else 0.0)) / float sample.Length
    struct (share (fun x -> x < outcome - reach), share (fun x -> abs (x - outcome) <= reach))

/// The continuous ranked probability score of a sorted sample: E|X - y| - E|X - X'| / 2.
let crps (sorted: float array) (outcome: float) : float =
    let count = float sorted.Length
    let mutable sum = 0.0

    // The pairs' term is a weighted sum of the order statistics. Its weights add up to 0, so the draws may be centred.
    for k in 0 .. sorted.Length - 1 do
        let error = sorted[k] - outcome
        sum <- sum + abs error - error * (float (2 * k + 1) - count) / count

    sum / count

/// The share of outcomes whose percentiles lie in the range.
let coverage (percentiles: float seq) : float =
    percentiles |> Seq.averageBy (fun u -> if Lower <= u && u <= Upper then 1.0 else 0.0)

/// Kolmogorov and Smirnov's distance between the percentiles and the uniform distribution that they should have.
let ks (percentiles: float seq) : float =
    let sorted = percentiles |> Seq.toArray |> Array.sort
    let count = float sorted.Length
    sorted |> Array.mapi (fun k u -> Math.Max(float (k + 1) / count - u, u - float k / count)) |> Array.max
