module WeightedSumTests

open System
open Xunit
open MathNet.Numerics
open MathNet.Numerics.Distributions
open AutoBalance.Core
open Expect
open Sums
open Theorems

/// Checks the measures against a survival function and E[R; R > q].
let private matches (survival: float -> float) (tailMean: float -> float) (sum: WeightedSum) =
    for level in levels do
        let { Var = var; Tvar = tvar } = sum.Risk level
        close 1e-9 (1.0 - level) (survival var.Value)
        close 1e-9 (tailMean var.Value / (1.0 - level)) tvar.Value
        Assert.InRange(max var.Error tvar.Error, 0.0, 1e-9 * tvar.Value)

let private upperGamma shape x = SpecialFunctions.GammaUpperRegularized(shape, x)
let private beyond z = Normal.CDF(0.0, 1.0, -z)

[<Fact>]
let ``gamma cells of one scale give the gamma distribution`` () =
    for t in [ 0.2; 1.0; 400.0 ] do
        ofTerms 2.0 [ 1e9, 0.25 * t; 1e9, 0.75 * t ]
        |> matches (fun q -> upperGamma t (q / 1e9)) (fun q -> 1e9 * t * upperGamma (t + 1.0) (q / 1e9))

[<Fact>]
let ``one very skewed cell has a VaR that is tiny or underflows, and a TVaR that holds its whole mean`` () =
    let t = 1e-4
    let sum = ofTerms 2.0 [ 1.0, t ]
    // Next to 0, P(R ≤ q) is q^t / Γ(1 + t).
    close 1e-9 (exp ((log 0.995 + SpecialFunctions.GammaLn(1.0 + t)) / t)) (sum.Risk 0.995).Var.Value
    Assert.Equal(0.0, (sum.Risk 0.75).Var.Value)

    for level in [ 0.75; 0.995 ] do
        within 1e-12 (t / (1.0 - level)) (sum.Risk level).Tvar

    close 1e-9 1e-5 (upperGamma t (sum.Risk 0.99999).Var.Value)

[<Fact>]
let ``exponential cells of two scales give the hypoexponential distribution`` () =
    for b in [ 3.0; 1e5 ] do
        let mix (f: float -> float) = (b * f b - f 1.0) / (b - 1.0)
        let sum = ofTerms 2.0 [ 1.0, 1.0; b, 1.0 ]

        sum
        |> matches (fun q -> mix (fun s -> exp (-q / s))) (fun q -> mix (fun s -> (q + s) * exp (-q / s)))

        within 1e-9 (mix (fun s -> exp (-2.0 / s) / s)) (sum.Density 2.0)
        within 1e-95 (mix (fun s -> exp (-200.0 * b / s))) (sum.Survival(200.0 * b))

[<Fact>]
let ``normal cells give the normal distribution, and allocations in proportion to variance`` () =
    let sum, parts = withParts 0.0 [ 3.0, 1.0; 2.0, 4.0 ]
    let z q = (q - 11.0) / 5.0
    sum |> matches (z >> beyond) (fun q -> 11.0 * beyond (z q) + 5.0 * Normal.PDF(0.0, 1.0, z q))
    let allocation = sum.Allocate(0.95, parts)
    within 1e-9 (3.0 + 9.0 / 25.0 * (allocation.Measures.Tvar.Value - 11.0)) allocation.Parts[0]

[<Fact>]
let ``p = 3 gives the inverse Gaussian distribution, however slowly its transform decays`` () =
    for t in [ 1e-3; 0.25; 50.0 ] do
        let closed sign q = beyond ((q - t) / sqrt q) + sign * exp (2.0 * t) * beyond ((q + t) / sqrt q)
        ofTerms 3.0 [ 1.0, t ] |> matches (closed -1.0) (fun q -> t * closed 1.0 q)

[<Fact>]
let ``the VaR is exactly 0 on the atom, where the TVaR is the mean over the tail's probability`` () =
    for power in [ 1.0; 1.5 ] do
        let sum, parts = withParts power [ 100.0, 0.01; 7.0, 0.005 ]
        let allocation = sum.Allocate(0.95, parts)
        Assert.Equal({ Value = 0.0; Error = 0.0 }, allocation.Measures.Var)
        within 1e-12 (1.035 / 0.05) allocation.Measures.Tvar
        within 1e-10 (0.035 / 0.05) allocation.Parts[1]
        within 0.0 (exp (-0.015 / (2.0 - power))) (sum.Density 0.0)
        Assert.True((sum.Risk 0.99).Var.Value > 0.0)

[<Fact>]
let ``Poisson-gamma cells give the series of incomplete gamma functions`` () =
    for power in [ 1.00001; 1.003; 1.1; 1.5; 1.9 ] do
        let shape, count = (2.0 - power) / (power - 1.0), 6.0 / (2.0 - power)

        let series (term: float -> float) =
            Seq.sum (seq { for n in 1 .. int (4.0 * count + 20.0) -> Poisson.PMF(count, n) * term (float n * shape) })

        let tail a q = (Tweedie.ofScaleIndex 2.0 (power - 1.0) a).Survival q

        ofTerms power [ 1.0, 2.0; 1.0, 4.0 ]
        |> matches (fun q -> series (fun a -> tail a q)) (fun q ->
            series (fun a -> a * (power - 1.0) * tail (a + 1.0) q))

[<Fact>]
let ``two scales give the convolution of their densities, at p < 0 and p > 2 too`` () =
    for power in [ -3.0; -0.5; 1.9; 2.5; 6.0 ] do
        let sum, parts = withParts power [ 1.0, 8.0; 5.0, 0.3 ]
        let first, second = Tweedie.ofScaleIndex power 1.0 8.0, Tweedie.ofScaleIndex power 5.0 0.3
        let allocation = sum.Allocate(0.95, parts)
        let q = allocation.Measures.Var.Value

        let edges =
            [ first.Quantile 1e-13; first.Quantile 1e-3; 8.0; q; first.Quantile(1.0 - 1e-13) ] |> List.sort

        let over (f: float -> float) =
            let integrand x = f x * first.Density x * second.Survival(q - x)

            List.pairwise edges
            |> List.sumBy (fun (a, b) -> Integrate.DoubleExponential(integrand, a, b, 1e-11))

        close 1e-8 0.05 (over (fun _ -> 1.0))
        close 1e-8 (over id / 0.05) allocation.Parts[0].Value

[<Fact>]
let ``a nearly certain sum keeps the digits of its spread`` () =
    for power in [ -1.0; 1.0; 1.0001; 1.5; 3.0 ] do
        let sum = ofTerms power [ 1.0, 1e18; Math.PI, 1e17 ]
        close 1e-6 (Normal.InvCDF(0.0, 1.0, 0.995)) (((sum.Risk 0.995).Var.Value - sum.Mean) / sum.Sd)

let private weighted (model: Model) (weight: int -> float) = WeightedSum(model, Array.init model.Cells.Count weight)

/// A random model's weighted sum, and the two parts that its even and odd cells make.
let private forAllSums check =
    Any.model.ForAll(
        (fun sketch ->
            let model = Subject.model sketch

            let part keep unit =
                weighted model (fun cell -> if keep cell then unit * 0.97 ** float (cell % 3) else 0.0)

            check (part (fun _ -> true)) [ part (fun cell -> cell % 2 = 0) 1.0; part (fun cell -> cell % 2 = 1) 1.0 ]),
        count = 30
    )

[<Fact>]
let ``TVaR is at least VaR and subadditive, and the parts' allocations leave none of it out`` () =
    forAllSums (fun total parts ->
        for level in [ 0.75; 0.995 ] do
            let { Measures = { Var = var; Tvar = tvar }; Parts = allocated } = (total 1.0).Allocate(level, parts)
            let rounding = 1e-12 * (abs tvar.Value + parts[0].Sd + abs parts[0].Mean)
            Assert.True(tvar.Value >= var.Value - rounding)
            Assert.InRange(allocated |> Seq.sumBy _.Value, tvar.Value - rounding, tvar.Value + rounding)

            // No part is allocated more than it would need alone, so their TVaRs add up to at least the total's.
            for part, share in Seq.zip parts allocated do
                let alone = (part.Risk level).Tvar
                Assert.True(share.Value <= alone.Value + alone.Error + share.Error + rounding))

[<Fact>]
let ``everything scales with the currency unit`` () =
    forAllSums (fun total _ ->
        let plain = (total 1.0).Risk 0.95

        for unit in [ 1e-120; 1.1e150 ] do
            let scaled = (total unit).Risk 0.95
            close 1e-12 ((total 1.0).Sd * unit) (total unit).Sd

            for a, b in [ plain.Var, scaled.Var; plain.Tvar, scaled.Tvar ] do
                Assert.InRange(abs (a.Value - b.Value / unit), 0.0, a.Error + b.Error / unit + 1e-12 * abs a.Value))

[<Fact>]
let ``the variance, its split and the correlation follow from the cells' covariances`` () =
    Any.model.ForAll(fun sketch ->
        let model = Subject.model sketch
        let cells = [ 0 .. model.Cells.Count - 1 ]
        let covariance a b = List.allPairs a b |> List.sumBy (fun (a, b) -> Moments.covariance model a b)
        let first = cells |> List.find model.Loadings.IsRandom

        let total, part =
            weighted model (fun _ -> 1.0), weighted model (fun cell -> if cell = first then 1.0 else 0.0)

        let own (cell: CellMoments) = cell.Variance * cell.Contributions[0].VarianceShare

        close 1e-12 (covariance cells cells) (total.Sd ** 2.0)
        close 1e-12 (covariance cells [ first ] / total.Sd / part.Sd) (total.Correlation part).Value
        close 1e-12 (Seq.sumBy own (Moments.ofCells model) / total.Sd ** 2.0) total.VarianceShares[0])

[<Fact>]
let ``a sum of no cells or of fixed ones is certain, and bad weights are refused`` () =
    let model =
        Expect.ok (
            Model.create {
                Specification.create 1.5 (Periods.Count 1) (Periods.Count 2) with
                    Arrays = [
                        {
                            Name = "line"
                            Mean = Surface.byDevelopment [ 5.0; -3.0 ]
                            Cv = Some(Surface.constant 0.1)
                        }
                    ]
            }
        )

    for weight, amount in [ 0.0, 0.0; 2.0, -6.0 ] do
        let sum = WeightedSum(model, [| 0.0; weight |])
        let allocation = sum.Allocate(0.995, [ sum ])
        Assert.All([ allocation.Measures.Var; allocation.Measures.Tvar; allocation.Parts[0] ], within 0.0 amount)
        Assert.Equal((0.0, false), (sum.Sd, sum.Skewness.HasValue))
        Assert.Equal((1.0, 0.0), ((sum.Cdf amount).Value, (sum.Cdf(amount - 1.0)).Value))
        Assert.Empty(sum.Histogram 10)

    for weights in [ [| 1.0 |]; [| 1.0; -1.0 |]; [| nan; 1.0 |] ] do
        Assert.Throws<ArgumentException>(fun () -> WeightedSum(model, weights) |> ignore) |> ignore

    Assert.Throws<OverflowException>(fun () -> WeightedSum(model, [| 1e308; 0.0 |]) |> ignore) |> ignore

[<Fact>]
let ``a histogram holds the distribution's own probabilities`` () =
    let bins = (ofTerms 2.0 [ 10.0, 3.0 ]).Histogram 50
    Assert.Equal(50, bins.Count)
    close 1e-9 0.0005 (upperGamma 3.0 (bins[49].To / 10.0))

    for bin in Seq.tail bins do
        close 1e-9 (upperGamma 3.0 (bin.From / 10.0) - upperGamma 3.0 (bin.To / 10.0)) bin.Probability
