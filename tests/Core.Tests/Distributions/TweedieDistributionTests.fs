module TweedieDistributionTests

open System
open System.IO
open Xunit
open MathNet.Numerics
open AutoBalance.Core
open Expect

let private standard power index = Tweedie.ofScaleIndex power 1.0 index

let private closeLog tolerance (expected: float) (actual: float) =
    Assert.True(abs (expected - actual) <= tolerance * max 1.0 (abs expected), $"Expected {expected:R}, got {actual:R}")

let private powers = [
    -50.0
    -2.0
    -0.5
    -1e-3
    0.0
    1.000001
    1.002
    1.05
    1.5
    1.999999
    2.0
    2.000001
    2.5
    3.0
    20.0
]

let private indices = [ 1e-4; 0.05; 1.0; 30.0; 1e4; 1e9 ]

[<Fact>]
let ``every reference row is matched`` () =
    let rows = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "reference", "tweedie.csv"))[1..]
    Assert.Equal(195, rows.Length)

    Assert.All(
        rows,
        fun row ->
            let field = row.Split ',' |> Array.map float
            let tweedie, x = Tweedie.ofMeanCv field[0] field[1] field[2], field[3]
            closeLog 1e-11 field[4] (tweedie.LogDensity x)
            close 1e-11 field[5] (tweedie.Cdf x)
            close 1e-11 field[6] (tweedie.Survival x)
    )

[<Fact>]
let ``the inverse Gaussian's density is matched into both far tails`` () =
    for t in 1e-9 :: indices do
        for x in [ 1e-12 * t; 1e-3 * t; 0.5 * t; t; t + sqrt t; 30.0 * t; 1e6 * t; 1e18 ] do
            let expected = log t - 0.5 * log (Math.Tau * x ** 3.0) - (x - t) ** 2.0 / (2.0 * x)
            closeLog 1e-10 expected ((standard 3.0 t).LogDensity x)

[<Fact>]
let ``gamma tails are those of the incomplete gamma function`` () =
    for t in [ 1e-4; 0.05; 1.0; 30.0 ] do
        for x in [ 1e-9; 0.01; 1.0; 25.0; 600.0 ] do
            close 1e-10 (SpecialFunctions.GammaLowerRegularized(t, x)) ((standard 2.0 t).Cdf x)
            close 1e-10 (SpecialFunctions.GammaUpperRegularized(t, x)) ((standard 2.0 t).Survival x)

[<Fact>]
let ``a small index has real probability below the smallest normal double`` () =
    let t = 1e-4

    for power in [ 2.0 - 1e-13; 2.0; 2.0 + 1e-13 ] do
        for x in [ 1e-200; 1e-300; 1e-320 ] do
            let logCdf = t * log x - SpecialFunctions.GammaLn(1.0 + t)
            close 1e-10 (exp logCdf) ((standard power t).Cdf x)
            close 1e-10 (1.0 - exp logCdf) ((standard power t).Survival x)
            closeLog 1e-10 (logCdf + log t - log x) ((standard power t).LogDensity x)

[<Fact>]
let ``a tiny index keeps the digits of its upper tail`` () =
    for x in [ 1e-6; 1.0; 50.0 ] do
        close 1e-10 (1e-14 * SpecialFunctions.ExponentialIntegral(x, 1)) ((standard 2.0 1e-14).Survival x)

[<Fact>]
let ``at p = 1 the distribution lives on a lattice`` () =
    let tweedie, poisson = Tweedie.ofScaleIndex 1.0 0.1 3.5, Distributions.Poisson 3.5

    for n in 0..14 do
        let x = float n / 10.0
        close 1e-12 (poisson.Probability n) (tweedie.Density x)
        close 1e-12 (poisson.CumulativeDistribution(float n)) (tweedie.Cdf x)
        close 1e-12 (List.sumBy poisson.Probability [ n + 1 .. 80 ]) (tweedie.Survival(x + 0.05))
        close 1e-15 x (tweedie.Quantile(tweedie.Cdf x - 1e-15))
        Assert.Equal(0.0, tweedie.Density(x + 0.05))

[<Fact>]
let ``the atom at zero is a probability, and holds the low quantiles`` () =
    let tweedie = Tweedie.ofScaleIndex 1.5 1e9 0.25
    close 1e-15 (exp -0.5) (tweedie.Density 0.0)
    close 1e-15 (exp -0.5) (tweedie.Cdf 0.0)
    Assert.Equal(0.0, tweedie.Cdf -1e-300)
    Assert.Equal(0.0, tweedie.Quantile 0.6)
    Assert.True(tweedie.Quantile 0.61 > 0.0)

[<Fact>]
let ``the family is continuous next to the powers 0, 1 and 2`` () =
    for t in [ 0.3; 7.0; 2500.0 ] do
        for x in [ floor t + 0.5; floor (t + 4.0 * sqrt t) + 0.5 ] do
            for limit, near in [ 0.0, -1e-12; 1.0, 1.0 + 1e-12; 2.0, 2.0 - 1e-12; 2.0, 2.0 + 1e-12 ] do
                close 1e-9 ((standard limit t).Survival x) ((standard near t).Survival x)

                if limit <> 1.0 then
                    closeLog 1e-9 ((standard limit t).LogDensity x) ((standard near t).LogDensity x)

[<Fact>]
let ``next to p = 1 the series and the contour agree`` () =
    for t in [ 0.01; 2.0; 400.0; 20000.0 ] do
        for x in [ 0.98; t; t + 0.3; t + 6.0 * sqrt t + 3.0; max 0.5 (t - 6.0 * sqrt t) ] do
            let terms = Terms.single 1.0005 t
            let inverted = (Hyperbola.through (Saddle.find terms x)).Tails x
            close 1e-10 inverted.Lower ((standard 1.0005 t).Cdf x)
            close 1e-10 inverted.Upper ((standard 1.0005 t).Survival x)

[<Fact>]
let ``the density integrates to the distribution function`` () =
    for power in List.filter (fun p -> p <> 1.000001) powers do
        for t in indices do
            let tweedie = standard power t
            let low, high = tweedie.Quantile 0.99999, tweedie.Quantile 0.999991

            let mass =
                Integrate.GaussLegendre(
                    System.Func<_, _>(fun x -> TweedieDistribution.Density(tweedie, x)),
                    low,
                    high,
                    32
                )

            Assert.True(agree 1e-8 1e-6 mass, $"p = {power}, t = {t}: {mass}")

[<Fact>]
let ``quantiles invert the distribution function`` () =
    for power in powers do
        for t in indices do
            for level in [ 1e-100; 1e-6; 0.3; 0.5; 0.995; 1.0 - 1e-12 ] do
                let tweedie = standard power t
                let x = tweedie.Quantile level
                let gap = 1e-10 * (abs x + if power <= 0.0 then sqrt t else 1e-270)

                let isBracketed =
                    if level > 0.5 then
                        tweedie.Survival(x - gap) >= 1.0 - level && 1.0 - level >= tweedie.Survival(x + gap)
                    else
                        tweedie.Cdf(x - gap) <= level && level <= tweedie.Cdf(x + gap)

                Assert.True(isBracketed, $"p = {power}, t = {t}, level {level}: {x}")

[<Fact>]
let ``extreme amounts give probabilities, never NaN`` () =
    for power in 1.0 :: powers do
        for t in [ 1e-30; 1e-4; 1.0; 1e9; 1e40 ] do
            let tweedie = standard power t

            let amounts = [
                -infinity
                -1e300
                -1e20
                -1.0
                0.0
                1e-320
                1e-100
                1e-9
                1.0
                1e20
                1e100
                1e300
                infinity
            ]

            for x in t :: amounts do
                let lower, upper, logDensity = tweedie.Cdf x, tweedie.Survival x, tweedie.LogDensity x
                let place = $"p = {power}, t = {t}, x = {x}: {lower}, {upper}, {logDensity}"
                Assert.True(abs (lower + upper - 1.0) < 1e-12 && not (Double.IsNaN logDensity), place)
                // Chebyshev's inequality.
                Assert.True((if x < t then lower else upper) <= t / (x - t) ** 2.0, place)

[<Fact>]
let ``arguments outside the domain are refused`` () =
    let tweedie = standard 1.5 1.0
    Assert.Throws<ArgumentException>(fun () -> tweedie.Cdf nan |> ignore) |> ignore

    for level in [ -0.1; 1.1; nan ] do
        Assert.Throws<ArgumentOutOfRangeException>(fun () -> tweedie.Quantile level |> ignore) |> ignore
