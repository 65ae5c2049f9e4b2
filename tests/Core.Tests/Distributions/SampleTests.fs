/// The estimates from a sample, and their standard errors.
module SampleTests

open System
open AutoBalance.Core
open Expect
open MathNet.Numerics.Distributions
open MathNet.Numerics.Statistics
open Xunit

/// Two parts and their total. Each run of so many replicates shares most of its variance.
let private draw (seed: int) (count: int) (shared: int) =
    let random = Random seed
    let common = Array.init (count / shared) (fun _ -> LogNormal.Sample(random, 0.0, 0.3))

    let part scale =
        Array.init count (fun i -> scale * common[i / shared] + Normal.Sample(random, 0.0, 0.1))

    let first, second = part 1.0, part 0.5
    Sample(Array.map2 (+) first second, shared), [| Sample(first, shared); Sample(second, shared) |]

[<Fact>]
let ``At any number of levels, the measures and the allocation are those of the sorted sample`` () =
    let total, parts = draw 1 20_000 1
    let worstLast = Array.zip total.Values parts[0].Values |> Array.sort
    let levels = [| for k in 999..-1..1 -> float k / 1000.0 |]
    let measures = total.Risk levels
    let shares = total.Allocate(measures, parts[0])

    for k in 0..37..998 do
        let below = 20 * (999 - k)
        Assert.Equal(fst worstLast[below - 1], measures[k].Var.Value)
        close 1e-12 (Array.averageBy fst worstLast[below..]) measures[k].Tvar.Value
        close 1e-12 (Array.averageBy snd worstLast[below..]) shares[k].Value
        // Many levels get their errors from 500 batches, which are good to 3%.
        close 0.12 (total.Risk [| levels[k] |]).[0].Tvar.Error measures[k].Tvar.Error

[<Fact>]
let ``Standard errors allow for replicates that share a draw`` () =
    let figures seed =
        let total, parts = draw seed 4000 10
        let measures = total.Risk [| 0.9 |]

        [
            total.Mean
            total.Sd
            total.Cdf 1.8
            measures[0].Var
            measures[0].Tvar
            total.Allocate(measures, parts[0])[0]
            total.Diversification([| 0.9 |], parts)[0]
            parts[0].Correlation(parts[1]).Value
        ]

    // The scatter of 300 runs is itself known to 4%. Ignoring the sharing would make it three times the errors.
    for runs in List.init 300 figures |> List.transpose do
        let scatter = Statistics.StandardDeviation(List.map _.Value runs)
        Assert.InRange(scatter / Statistics.RootMeanSquare(List.map _.Error runs), 0.83, 1.2)
