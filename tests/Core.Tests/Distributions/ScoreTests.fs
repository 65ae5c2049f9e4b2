module ScoreTests

open AutoBalance.Core
open Xunit
open FsCheck
open FsCheck.Xunit
open MathNet.Numerics.Distributions

[<Fact>]
let ``Draws tie with a rounded outcome if they round to it`` () =
    let sample = [| -3.0; 0.0; 0.0; 0.2; 0.7; 1.0; 2.0; 9.0 |]
    Assert.Equal(2.0 / 8.0, Scores.percentile sample 0.0 false)
    Assert.Equal(2.5 / 8.0, Scores.percentile sample 0.0 true)
    Assert.Equal(5.0 / 8.0, Scores.percentile sample 1.0 true)
    Assert.Equal(0.5, Scores.percentile [| 0.1 + 0.2 |] 0.3 false)

[<Property(Replay = "1,3")>]
let ``The CRPS is the integral of the squared gap between the forecast's CDF and the outcome's``
    (NonEmptyArray(draws: int array))
    (outcome: int)
    =
    let gap x =
        (draws |> Array.averageBy (fun draw -> if draw <= x then 1.0 else 0.0))
        - (if outcome <= x then 1.0 else 0.0)

    let integral =
        [ min outcome (Array.min draws) .. max outcome (Array.max draws) ]
        |> List.sumBy (fun x -> gap x ** 2.0)

    Expect.agree 1e-12 integral (Scores.crps (draws |> Array.map float) (float outcome))

[<Fact>]
let ``The CRPS of a normal forecast has its closed form, however far it lies from zero`` () =
    let sample = Array.init 20_000 (fun k -> Normal.InvCDF(1e12, 2.0, (float k + 0.5) / 20_000.0))
    let z = 0.75

    let closed =
        2.0
        * (z * (2.0 * Normal.CDF(0.0, 1.0, z) - 1.0) + 2.0 * Normal.PDF(0.0, 1.0, z)
           - 1.0 / sqrt System.Math.PI)

    Expect.close 1e-5 closed (Scores.crps sample (1e12 + 2.0 * z))

/// The empirical CDF is 0.75 at 0.3 in the first, and 0.25 just below 0.8 in the second.
[<Fact>]
let ``The KS distance is the largest gap on either side`` () =
    Expect.close 1e-12 0.45 (Scores.ks [ 0.9; 0.1; 0.3; 0.2 ])
    Expect.close 1e-12 0.55 (Scores.ks [ 0.95; 0.8; 0.2; 0.85 ])
