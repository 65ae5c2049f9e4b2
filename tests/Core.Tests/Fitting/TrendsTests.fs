module TrendsTests

open System
open Xunit
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open MathNet.Numerics.Statistics
open AutoBalance.Core
open AutoBalance.Core.Trends
open Theorems

let private normals (random: Random) count = Array.init count (fun _ -> Normal.Sample(random, 0.0, 1.0))

let private priors = TrendModel.defaultPriors

let private claims triangles = Claims.ofTriangles triangles |> Expect.ok

/// One round of chains of this length.
let private extend random steps (run: Run) =
    Array.init Inference.Chains (fun chain ->
        Inference.advance run chain (Seq.init steps (fun _ -> normals random (Chain.normalsPerStep run.Proposals))))
    |> Inference.extend run

/// Lines that share noise by cell and by diagonal, with some zeros. The chains are short: any draws must be balanced.
let private fitted (seed: int) (lines: int) (shocks: FitShocks) =
    let random = Random seed
    let cells, diagonals = normals random 36, normals random 6

    let line n =
        let cv = 0.1 + 0.5 * random.NextDouble()

        $"line{n}",
        Samples.tabulate 6 (fun i j ->
            let noise = cells[6 * i + j] + diagonals[i + j] + Normal.Sample(random, 0.0, 0.5)
            if j > 2 && random.Next 4 = 0 then 0.0 else 1000.0 * exp (cv * noise - 0.6 * float j))

    let settings = {
        Priors = priors
        Benchmarks = Map.empty
        Correlation = random.NextDouble()
        Seed = 1L
    }

    let sample = Array.map (Inference.start >> extend random 40 >> SampledLine.Of)

    // Every other seed gives the first line case reserves, and a tail.
    let withCaseReserves (line: ClaimLine) =
        line.WithCaseReserves(Array.init 36 (fun k -> 2000.0 * exp (0.3 * cells[k] - 0.6 * float (k % 6))))

    let paid = claims (Samples.lines (List.init lines line))

    let claims =
        if seed % 2 = 1 then
            paid
        else
            paid.With(paid.Map(fun line -> if line.Name = "line0" then withCaseReserves line else line))
            |> Claims.withTails (Array.init lines (fun n -> if n = 0 then 2 else 0))

    let fit = { Fit.defaults with Shocks = Some shocks }

    Fit.byMethod (Func<_>(fun () -> TrendMeans.fit fit settings false claims sample)) fit [] claims
    |> Expect.ok

let private posteriors (fit: FittedModel) = (Expect.ok fit.Estimator :?> TrendsEstimator).Posteriors

/// Draws eight models. `normal` gives their standard normals, and each unknown case reserve is `factor ()` × its mean.
let private drawModels (draws: ModelDraws) (draw: int) (normal: unit -> float) (factor: unit -> float) =
    let drawn = draws.Allocate 8
    draws.SetHyperparameters(drawn, draw)
    drawn.Normals |> Array.iteri (fun k _ -> drawn.Normals[k] <- normal ())

    for line in drawn.Lines do
        let means = line.Predictive.Means[line.Predictive.Means.Length - line.Paths.Length / drawn.Count ..]
        line.Paths |> Array.iteri (fun k _ -> line.Paths[k] <- means[k / drawn.Count] * factor ())

    draws.Draw drawn
    drawn

/// One of the drawn models, in which the past is fixed.
let private drawnModel (model: Model) (draws: ModelDraws) (drawn: DrawnModels) (which: int) =
    let fitted, future = model.Loadings, model.Layout.Future
    let indices = Array.copy fitted.Index

    draws.Variates
    |> Array.iteri (fun row variate -> indices[variate] <- drawn.Indices[row * drawn.Count + which])

    let entries =
        Array.init model.Cells.Count (fun cell ->
            match Array.IndexOf(future, cell) with
            | -1 -> [||]
            | k -> [|
                for entry in fitted.Start[cell] .. fitted.Start[cell + 1] - 1 ->
                    fitted.Variate[entry], fitted.Loading[entry] * drawn.Multiples[k * drawn.Count + which]
              |])

    let loadings = {
        fitted with
            Start = entries |> Array.scan (fun start row -> start + row.Length) 0
            Variate = entries |> Array.collect (Array.map fst)
            Loading = entries |> Array.collect (Array.map snd)
            Index = indices
    }

    model.WithLoadings loadings

[<Fact>]
let ``Every draw from the posterior is a balanced Tweedie model`` () =
    let hasShock (prefix: string) (_, fit: FittedModel) =
        fit.Model.ShockNames |> Seq.exists _.StartsWith(prefix, StringComparison.Ordinal)

    let fits =
        gen {
            let! seed = Gen.choose (0, 1_000_000)
            let! lines = Gen.choose (1, 3)
            let! shocks = Gen.choose (0, 7)
            return seed, fitted seed lines (enum shocks)
        }

    Cases(fits, (fun _ -> Seq.empty), [])
        .Covering("an umbrella over cells", hasShock "umbrella-cell")
        .Covering("an umbrella over diagonals", hasShock "umbrella-diagonal")
        .Covering("a line's own diagonals", hasShock "diagonal")
        .Covering("case reserves", fun (_, fit) -> (nonNull fit.Claims).HasCaseReserves)
        .ForAll(
            (fun (seed, fit) ->
                let random, model = Random seed, fit.Model
                let draws = ModelDraws(model, posteriors fit)
                let draw = random.Next Inference.KeptDraws

                // Three times the usual normals reach the draws in which the umbrella's limit binds.
                let drawn =
                    drawModels draws draw (fun () -> Normal.Sample(random, 0.0, 3.0)) (fun () -> float (random.Next 4))

                Assert.All(Array.append drawn.Indices drawn.Multiples, fun x -> Assert.True(x > 0.0 && x < infinity))
                Assert.Contains(drawn.Multiples, fun x -> abs (x - 1.0) > 0.1)

                for which in 0 .. drawn.Count - 1 do
                    let verdict = Balance.check 1e-9 (drawnModel model draws drawn which)
                    Assert.True(verdict.Balanced && verdict.Tweedie)),
            count = 30
        )

/// A factor's value where its normal is 0.
let private atCentre (factor: CubedNormal) = factor.Scale * pown (1.0 - factor.RootSd * factor.RootSd) 3

[<Fact>]
let ``A drawn model under an umbrella has the means that were drawn`` () =
    let fit = fitted 1 3 FitShocks.UmbrellaCell
    let model, posteriors = fit.Model, posteriors fit
    let draws = ModelDraws(model, posteriors)

    let central = drawnModel model draws (drawModels draws 0 (fun () -> 0.0) (fun () -> 1.0)) 0

    for n, line in Array.indexed posteriors.Lines do
        let predictive = posteriors.Predictive(n, 0)

        for c, cell in Array.indexed (line.CellsIn(model, n)) do
            let openClaims = predictive.OriginFactors[line.Unknown.ByOrigin |> Array.findIndex (Array.contains c)]
            let factor = predictive.Means[c] * atCentre openClaims * atCentre predictive.Factors[c] / line.Means[c]
            Expect.close 1e-9 (factor * Moments.mean model cell) (Moments.mean central cell)

[<Fact>]
let ``Under an umbrella each line keeps its reserve's process variance`` () =
    let together, apart = fitted 1 3 FitShocks.UmbrellaCell, fitted 1 3 FitShocks.None
    Assert.NotEmpty together.Model.ShockNames

    for x, y in Seq.zip together.Record.Arrays apart.Record.Arrays do
        // The file's CVs have four digits.
        Assert.InRange(x.Prediction.ProcessSd / y.Prediction.ProcessSd, 0.999, 1.001)

    Assert.True(together.Record.Total.ProcessSd > apart.Record.Total.ProcessSd)

/// With three payments the posterior is near enough to the prior for weighted draws from the prior to measure it.
[<Fact>]
let ``The chains find the posterior that importance sampling finds`` () =
    let random, claims = Random 1, claims (Samples.line [ [ 400.0; 90 ]; [ 700 ] ])

    let line = LineModel(priors, History.create History.withoutBusiness claims.Grid claims.Lines[0])
    let start = Inference.start line
    let target = Target(start.Setup.Past, start.Setup.Future, start.Setup.Whitening)
    let points = Array.init 20_000 (fun _ -> normals random line.Hyperparameters.Length)

    let weights =
        points |> Array.map (fun z -> exp (target.LogDensity z + 0.5 * Array.sumBy (fun x -> x * x) z))

    let run = start |> extend random 200 |> extend random 800 |> extend random 4000

    let states = run.Chains |> Array.collect (fun chain -> chain[1000..] |> Array.map _.Position.Point)

    for k in 0 .. line.Hyperparameters.Length - 1 do
        let expected =
            Array.sum (Array.map2 (fun (z: float array) weight -> z[k] * weight) points weights)
            / Array.sum weights

        Assert.InRange(states |> Array.averageBy (fun z -> z[k]), expected - 0.07, expected + 0.07)

[<Theory; InlineData 0.0; InlineData 0.5; InlineData 0.9>]
let ``The effective size of an autoregression is its length times (1 - ρ) over (1 + ρ)`` (autocorrelation: float) =
    let random = Random 1

    let chains =
        Array.init 4 (fun _ -> normals random 19_999 |> Array.scan (fun x z -> autocorrelation * x + z) 0.0)

    let mixing = Mixing.ofChains chains
    Assert.InRange(mixing.EffectiveSize / (80_000.0 * (1.0 - autocorrelation) / (1.0 + autocorrelation)), 0.85, 1.15)
    Assert.InRange(mixing.RHat, 0.999, 1.005)

[<Fact>]
let ``R-hat sees a chain that is apart from the others`` () =
    let random = Random 1

    let chains =
        Array.init 4 (fun chain -> normals random 20_000 |> Array.map ((+) (if chain = 0 then 1.0 else 0.0)))

    // Two of the eight halves lie at 1, so their means have the variance 1.5/7.
    Assert.Equal(sqrt (1.0 + 1.5 / 7.0), (Mixing.ofChains chains).RHat, 0.01)

[<Theory; InlineData 0.05; InlineData 0.6; InlineData 1.5; InlineData 4.0>]
let ``A mean's factor averages 1, and has the variance that is claimed`` (sd: float) =
    let factor, factors = CubedNormal.OfVariance(sd * sd, 1.0), Array.zeroCreate 200_000
    let deviations = Array.init 200_000 (fun k -> Normal.InvCDF(0.0, sd, (float k + 0.5) / 200_000.0))
    factor.AddTo(Span factors, 1.0, Span deviations)

    Assert.Equal(1.0, Array.average factors, 1e-4)
    Assert.InRange(ArrayStatistics.Variance factors / factor.Variance, 0.98, 1.02)
