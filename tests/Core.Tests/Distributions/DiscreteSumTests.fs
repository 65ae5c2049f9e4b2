/// Sums at p = 1, against recursions and lists of atoms that use no transform.
module DiscreteSumTests

open System
open Xunit
open AutoBalance.Core
open Sums

/// Checks every level, with the scales in a unit that no double holds exactly.
let private matches bound atoms (terms: (float * float) list) =
    let unit = 0.37
    let sum, parts = withParts 1.0 [ for scale, index in terms -> unit * scale, index ]

    for level in levels do
        let var, tvar, first = measuresOfAtoms level atoms
        let allocation = sum.Allocate(level, parts)
        within (bound * tvar) (unit * var) allocation.Measures.Var
        within (bound * tvar) (unit * tvar) allocation.Measures.Tvar
        // The allocation's own estimate of its error is very cautious, so its true error is bounded too.
        within ((if bound <= 1e-8 then bound else 0.03) * unit * tvar) (unit * first) allocation.Parts[0]
        Assert.InRange(abs (allocation.Parts[0].Value / unit - first), 0.0, min bound 1e-6 * tvar)
        Theorems.Subject.allocationsAddUp bound level sum

let private random seed count (scale: float -> float) (index: float -> float) =
    let random = Random seed
    List.init count (fun _ -> scale (random.NextDouble()), index (random.NextDouble()))

[<Fact>]
let ``a lattice is exact`` () =
    for terms in
        [
            [ 1.0, 0.3 ]
            [ 1.0, 600.0 ]
            [ 2.0, 1.5; 3.0, 0.01; 7.0, 4.0 ]
            [ 1000.0, 0.004; 1.0, 300.0 ]
            random 1 45 (fun u -> ceil (300.0 * u)) (fun u -> 10.0 ** (4.0 * u - 3.0))
        ] do
        matches 1e-8 (panjer terms) terms

[<Fact>]
let ``a few unrelated scales are exact`` () =
    for terms in
        [
            [ 1.0, 0.002; sqrt 2.0, 0.001 ]
            [ 1.0, 300.0; Math.PI, 120.0 ]
            [ 1.0, 2.0; Math.E, 0.5; 1.0 + 1e-7 * Math.PI, 3.0; 900.0 * sqrt 3.0, 0.003 ]
        ] do
        matches 1e-8 (combinations terms) terms

/// The lattice is too fine for any method to use, yet the recursion can still give the truth.
[<Fact>]
let ``many scales with few jumps are within the error that they report`` () =
    for seed, count, total, bound in
        [ 1, 45, 0.7, 1e-3; 2, 45, 4.0, 1e-3; 3, 45, 12.0, 1e-3; 4, 10, 40.0, 1e-3; 5, 30, 30.0, 1e-3 ] do
        let terms =
            random seed count (fun u -> ceil (1e4 + 2e4 * u)) (fun u -> total / float count * 5.0 * u ** 4.0 + 1e-4)

        matches bound (panjer terms) terms

[<Fact>]
let ``a near lattice is within the error that it reports`` () =
    let terms = random 6 20 (fun u -> ceil (2e4 + 20.0 * u)) (fun u -> 4.0 * u)
    matches 1e-3 (panjer terms) terms

[<Fact>]
let ``a fine lattice that the scales' last digits hide is within the error too`` () =
    let terms = random 8 30 (fun u -> ceil (2000.0 + 3000.0 * u)) (fun u -> 8.0 * u)
    let jittered = terms |> List.mapi (fun k (scale, index) -> scale * (1.0 + 1e-11 * sin (float k)), index)
    let var, _, _ = measuresOfAtoms 0.995 (panjer terms)
    within (1e-4 * var) var ((ofTerms 1.0 jittered).Risk 0.995).Var

[<Fact>]
let ``small scales are not trusted to smooth a sum at frequencies too low to feel them`` () =
    let terms =
        List.zip [
            271854.6840923821
            212766.5093240341
            513847.3643952924
            176692.4410011383
            6339.743127774387
            14.3082
        ] [ 154.8995; 26.3988; 3.1177; 3.0244; 156.7819; 30.3476 ]

    let sum = ofTerms 1.0 (terms @ [ 30.063614708604675, 13.6; 61.3019414408253, 7.06 ])
    let var = (sum.Risk 0.9999).Var
    let below, above = sum.Cdf(var.Value - var.Error), sum.Cdf(var.Value + var.Error)
    Assert.InRange(0.9999, below.Value - below.Error, above.Value + above.Error)

[<Fact>]
let ``many unrelated scales, some with tiny indices, reach 1e-8`` () =
    let sum, parts =
        withParts 1.0 (random 7 45 (fun u -> 5e4 * (0.3 + u)) (fun u -> 10.0 ** (5.0 * u - 3.0)))

    for level in levels do
        let allocation = sum.Allocate(level, parts)
        let var = allocation.Measures.Var
        Assert.InRange(max var.Error allocation.Parts[0].Error, 0.0, 1e-8 * var.Value)
        Expect.close 1e-9 level (sum.Cdf var.Value).Value

[<Fact>]
let ``atoms have probabilities, and the distribution function includes them`` () =
    let sum = ofTerms 1.0 [ 0.1, 2.0; sqrt 2.0, 1.0 ]
    within 1e-12 (exp -3.0 * 8.0 / 6.0) (sum.Density 0.3)
    within 1e-12 (exp -3.0 * (5.0 + 8.0 / 6.0)) (sum.Cdf 0.3)
    within 1e-12 (1.0 - exp -3.0 * 5.0) (sum.Survival 0.29)
    within 1e-12 0.0 (sum.Density 0.35)

[<Fact>]
let ``a histogram of a lattice has one point in each bar`` () =
    let bins = (ofTerms 1.0 [ 2.5, 3.0 ]).Histogram 100
    Assert.Equal(11, bins.Count)

    for n in 0..10 do
        Expect.close 1e-12 (2.5 * float n + 1.25) bins[n].To
        Expect.close 1e-10 (MathNet.Numerics.Distributions.Poisson.PMF(3.0, n)) bins[n].Probability
