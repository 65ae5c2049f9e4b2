/// Sums of independent cells with given scales and indices, and what plain methods say of them.
module Sums

open MathNet.Numerics.Distributions
open Xunit
open AutoBalance.Core

let levels = [ 0.01; 0.5; 0.75; 0.95; 0.995; 0.9999 ]

/// The sum of the terms (scale, index), and each term alone.
let withParts power (terms: (float * float) list) =
    let array = {
        Name = "line"
        Mean = Surface.byDevelopment [ for scale, index in terms -> scale * index ]
        Cv = Some(Surface.byDevelopment [ for _, index in terms -> 1.0 / sqrt index ])
    }

    let model =
        Expect.ok (
            Model.create {
                Specification.create power (Periods.Count 1) (Periods.Count terms.Length) with
                    Arrays = [ array ]
            }
        )

    let sum weight = WeightedSum(model, Array.init terms.Length weight)
    sum (fun _ -> 1.0), List.init terms.Length (fun part -> sum (fun cell -> if cell = part then 1.0 else 0.0))

let ofTerms power terms = fst (withParts power terms)

/// Asserts that an estimate is within its own error of the truth, and that the error is at most `bound`.
let within bound (truth: float) (estimate: Estimate) =
    Assert.True(
        abs (estimate.Value - truth) <= estimate.Error + 1e-11 * abs truth && estimate.Error <= bound,
        $"Expected {truth:R} with a bound of {bound}, got {estimate.Value:R} ± {estimate.Error}"
    )

/// VaR, TVaR and the first term's allocation, from atoms (amount, probability, first term's amount) in order.
let measuresOfAtoms level (atoms: (float * float * float) array) =
    let rec take k left total first =
        let amount, mass, part = atoms[k]

        if mass > left then
            amount, (total + left * amount) / (1.0 - level), (first + left * part) / (1.0 - level)
        else
            take (k - 1) (left - mass) (total + mass * amount) (first + mass * part)

    take (atoms.Length - 1) (1.0 - level) 0.0 0.0

/// The atoms of a sum at p = 1 whose scales are whole numbers, by Panjer's recursion.
let panjer (terms: (float * float) list) =
    let moment order = terms |> List.sumBy (fun (scale, index) -> index * pown scale order)

    let mass =
        Array.zeroCreate (int (moment 1 + 9.0 * sqrt (moment 2) + 14.0 * List.max (List.map fst terms)))

    let through n (scale, index) = if n < int scale then 0.0 else scale * index * mass[n - int scale]
    mass[0] <- exp -(moment 0)

    for n in 1 .. mass.Length - 1 do
        mass[n] <- List.sumBy (through n) terms / float n

    mass |> Array.mapi (fun n p -> float n, p, (if p > 0.0 then through n terms.Head / p else 0.0))

/// The atoms of a sum at p = 1 of a few terms with unrelated scales, from every combination of counts.
let combinations (terms: (float * float) list) =
    let counts (scale, index: float) = [
        for n in 0 .. int (index + 9.0 * sqrt index + 12.0) -> float n * scale, Poisson.PMF(index, n)
    ]

    let add atoms term = [|
        for amount, mass, first in atoms do
            for more, p in counts term do
                if mass * p > 1e-22 then
                    amount + more, mass * p, first
    |]

    List.fold add [| for amount, p in counts terms.Head -> amount, p, amount |] terms.Tail
    |> Array.sortBy (fun (amount, _, _) -> amount)
