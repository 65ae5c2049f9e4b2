module MeansTests

open System
open AutoBalance.Core
open Samples
open Xunit

// From tests/reference/make/glm.R: R's glm, Pearson's dispersion and the delta method.
[<Theory>]
[<InlineData(false, 0.0, 3192.46483193, 2582.3006644, 196.810848192, 512.27245223)>]
[<InlineData(false, 1.0, 3205.31817377, 6.33561418947, 142.504944839, 312.334526076)>]
[<InlineData(false, 1.5, 3215.22693453, 0.386943218668, 170.586588295, 365.288649829)>]
[<InlineData(false, 2.0, 3228.12544154, 0.0289066910222, 243.80284546, 499.668369114)>]
[<InlineData(false, 3.0, 3273.14480855, 0.000210753919766, 651.545823831, 1158.09340435)>]
[<InlineData(true, 0.0, 3193.06527293, 3042.10007167, 213.615310957, 565.420170969)>]
[<InlineData(true, 1.0, 3209.45099852, 7.34125501884, 153.497225547, 350.251767015)>]
[<InlineData(true, 1.5, 3213.75232555, 0.445865650483, 182.98924766, 408.789359573)>]
[<InlineData(true, 2.0, 3199.7834347, 0.0328890225277, 258.074977049, 548.856586333)>]
[<InlineData(true, 3.0, 3100.16684714, 0.000216903102556, 619.04824103, 1128.06789476)>]
let ``without shocks the fit is R's GLM`` (holes: bool, power, reserve, dispersion, processSd, predictionError) =
    let rows = if holes then sample |> set (1, 1) gap |> set (2, 3) gap else sample
    let record = (fit (plain power) (line rows)).Record
    Expect.close 1e-6 reserve record.Total.Reserve
    Expect.close 1e-6 dispersion record.Arrays[0].Dispersion
    Expect.close 1e-6 processSd record.Total.ProcessSd
    Expect.close 1e-6 predictionError record.Total.PredictionError

// From tests/reference/make/glm.R. The first two origins open with the sums of three cells and of two.
[<Fact>]
let ``a first cumulative amount counts once in the dispersion, with the variance of all its cells`` () =
    let triangles = line ([ gap; gap; gap; 120; 64; 11 ] :: [ gap; gap; 350; 171; 40 ] :: sample[2..])
    let cumulative = Array.create 36 nan |> Array.updateAt 2 1368.0 |> Array.updateAt 7 1130.0
    let opened = { triangles with Lines = [| triangles.Lines[0].WithCumulative cumulative |] }
    let record = (fit (plain 1.5) opened).Record
    Expect.close 1e-6 3169.77717957 record.Total.Reserve
    Expect.close 1e-6 0.514390499178 record.Arrays[0].Dispersion

/// Each origin's reserve from volume-weighted development factors.
let chainLadder (rows: float list list) =
    let cumulative = rows |> List.map (List.scan (+) 0.0 >> List.tail)

    let factor j =
        let reaching = cumulative |> List.filter (fun row -> row.Length > j)
        List.sumBy (List.item j) reaching / List.sumBy (List.item (j - 1)) reaching

    [
        for row in cumulative ->
            List.last row * (List.fold (*) 1.0 (List.map factor [ row.Length .. rows.Head.Length - 1 ]) - 1.0)
    ]

[<Fact>]
let ``power 1 is the chain ladder, whatever the signs`` () =
    let random = Random 1
    let mutable signed = 0

    for _ in 1..100 do
        let rows = noisy random (random.Next(5, 12)) 200.0
        let result = fit Fit.defaults (line rows)

        for expected, origin in Seq.zip (chainLadder rows) result.Origins do
            Assert.Equal(expected, origin.Prediction.Reserve, 1e-8)

        if rows |> Seq.transpose |> Seq.exists (fun column -> Seq.sum column < 0.0) then
            signed <- signed + 1

    Assert.InRange(signed, 30, 100)

[<Fact>]
let ``with holes, signed means still add up to each origin's and development's total`` () =
    let rows = sample |> set (2, 3) gap |> set (1, 5) -90.0
    let model = (fit Fit.defaults (line rows)).Model

    let errors = [
        for i, row in List.indexed rows do
            for j, amount in List.indexed row |> List.filter (snd >> Double.IsFinite) ->
                i,
                j,
                amount - Moments.mean model (model.IndexOf { Array = "paid"; Origin = i + 1; Development = j + 1 })
    ]

    for key in [ (fun (i, _, _) -> i); (fun (_, j, _) -> j) ] do
        for _, group in List.groupBy key errors do
            Assert.Equal(0.0, group |> List.sumBy (fun (_, _, error) -> error), 1e-7)

[<Fact>]
let ``a column of zeros is a fixed amount outside the dispersion and its degrees of freedom`` () =
    let flat = sample |> set (1, 5) 0.0 |> set (2, 5) 0.0 |> set (1, 6) 0.0

    for power in [ 1.0; 1.5 ] do
        let whole = fit (plain power) (line flat)
        let cut = fit (plain power) (line (List.map (List.truncate 4) sample))
        Expect.close 1e-9 cut.Record.Arrays[0].Dispersion whole.Record.Arrays[0].Dispersion
        Expect.close 1e-9 cut.Record.Total.PredictionError whole.Record.Total.PredictionError
        Assert.Contains("3 observed and 9 future cells", Assert.Single whole.Warnings)

[<Fact>]
let ``a negative column is in the reserve, adds no variance, and is named with its total`` () =
    let rows = sample |> set (1, 6) -11.0
    let result = fit Fit.defaults (line rows)
    let second = result.Origins[1].Prediction
    Expect.close 1e-12 (-11.0 * 1691.0 / 1552.0) second.Reserve
    Assert.Equal(0.0, second.PredictionError)
    let total = List.sum (chainLadder rows) - List.sum (chainLadder (rows |> set (1, 6) 0.0))
    Assert.Contains($"total %.2f{total} in the reserve, and they add no variance", result.Warnings[0])

[<Fact>]
let ``amounts that cancel but for rounding leave no tiny mean`` () =
    let dispersion a b =
        (fit (plain 1.0) (line (sample |> set (1, 5) a |> set (2, 5) b))).Record.Arrays[0].Dispersion

    Expect.close 1e-9 (dispersion 0.3 -0.3) (dispersion (0.1 + 0.2) -0.3)

[<Fact>]
let ``origins and developments with nothing to go on are named`` () =
    let rows = [ 0.0; 0; 0; 0; 0; 0 ] :: sample.Tail |> set (6, 1) 0.0
    let result = fit (plain 1.0) (line rows)
    Assert.Equal(0.0, result.Origins[5].Prediction.Reserve)
    Assert.Contains("nothing to project from for origin 2025", result.Warnings[1])
    Assert.Contains("no origin with claims has reached development 6", result.Warnings[2])

[<Fact>]
let ``a line that began later ends at its last observed development`` () =
    let result = fit (plain 1.0) (lines [ "old", sample; "new", [] :: sample.Tail ])
    Expect.close 1e-12 (List.sum (chainLadder sample.Tail)) result.Record.Arrays[1].Prediction.Reserve
    Assert.Equal(36 + 25, result.Model.Cells.Count)
    Assert.Contains("'new': nothing has been observed for development 6", Assert.Single result.Warnings)

[<Fact>]
let ``what cannot be fitted is refused with its cause`` () =
    let late = sample |> List.mapi (fun i row -> if i < 5 then 0.0 :: row.Tail else row)

    for power, rows, cause in
        [
            1.5, sample |> set (2, 4) -5.0, "negative increments: paid (origin 2021, development 4)"
            2.0, sample |> set (3, 1) 0.0, "zero or negative increments: paid (origin 2022, development 1)"
            0.0, sample |> set (1, 6) -5.0, "rule out: paid (origin 2020, development 6)"
            0.5, sample, "No Tweedie distribution has the power 0.5"
            1.0, late, "origin 2025 cannot be projected"
            1.5, late, "did not converge"
            1.0, sample |> set (1, 6) -1552.0, "reach development 6 total zero"
            1.0, sample |> set (1, 6) gap, "no increment is known for development 6"
            1.0, sample |> set (6, 1) gap, "no increment is known for origin 2025"
            1.0, tabulate 4 (fun _ _ -> 0.0), "it has no claims"
            1.0, [ [ 100; 50 ]; [ 120 ] ], "its reserve of 60 has no measurable error"
            400.0, sample, "'paid' cannot be fitted"
            1.0, [ [ gap; 5; 3; 1 ]; [ gap; 7; 2 ]; [ 9; gap ]; [ 8 ] ], "share no origin or development"
            1.0, sample |> List.map (List.map ((*) 1e305)), "range of a double"
            1.0, sample |> List.map (List.map ((*) 1e200)), "double"
            1.0, sample |> List.updateAt 5 [ 1; 2 ], "does not fit the grid"
        ] do
        Assert.Contains(cause, refusal (plain power) (line rows))

[<Fact>]
let ``an exact fit has a negligible error, and stays out of the other lines' shocks`` () =
    let exact = tabulate 6 (fun i j -> float ((i + 1) * (j + 2)))
    let result = fit Fit.defaults (lines [ "exact", exact; "paid", sample ])
    let prediction = result.Record.Arrays[0].Prediction
    Expect.close 1e-12 (List.sum (chainLadder exact)) prediction.Reserve
    Assert.InRange(prediction.PredictionError / prediction.Reserve, 0.0, 1e-5)
    Assert.Contains("'exact': the means fit the cells exactly", result.Warnings[0])
    Assert.Equal<ShareEstimate>((fit Fit.defaults (line sample)).Record.Shares, result.Record.Shares)
    Assert.Contains("fit a line exactly", refusal { Fit.defaults with Power = None } (line exact))

[<Fact>]
let ``a line that only falls after its first development takes its dispersion from the falls`` () =
    // The means are [[100, -15]; [100, -15]], so the last origin's reserve is -30 and no future cell is random.
    let result = fit Fit.defaults (line [ [ 105; -20 ]; [ 95; -10 ]; [ 200 ] ])
    Expect.close 1e-12 -30.0 result.Record.Total.Reserve
    Expect.close 1e-12 (2.0 * 25.0 / 100.0 + 2.0 * 25.0 / 15.0) result.Record.Arrays[0].Dispersion
    Assert.Equal(0.0, result.Record.Total.PredictionError)
    Assert.Contains("its error cannot be measured", result.Warnings[1])
    Assert.Contains("from the cells with negative means too", result.Warnings[2])

[<Theory>]
[<InlineData(-3.0)>]
[<InlineData 6.0>]
let ``a far power loses no small cell`` power =
    let steep = sample |> List.map (List.mapi (fun j amount -> amount * 0.1 ** float j))
    let fitted rows = (fit (plain power) (line rows)).Model
    let corner model = Moments.mean model 5
    Expect.close 1e-9 11e-5 (corner (fitted steep))
    Assert.Empty (fitted steep).Warnings

[<Fact>]
let ``every line that cannot be fitted is named`` () =
    let empty = tabulate 6 (fun _ _ -> 0.0)
    let message = refusal Fit.defaults (lines [ "a", empty; "b", sample; "c", empty ])
    Assert.Equal<string>([ "'a'"; "'c'" ], message.Split '\n' |> Array.map _.Substring(0, 3))

[<Fact>]
let ``too many periods are refused`` () =
    Assert.Contains("a fit takes 1000", refusal Fit.defaults (line (tabulate 501 (fun _ _ -> 1.0))))

// From tests/reference/make/glm.R: the Poisson-gamma series, at glm's means and the best dispersion.
[<Fact>]
let ``the estimated power and its interval are those of the profile likelihood`` () =
    let triangles = line (sample |> set (1, 5) 0.0 |> set (2, 2) 2100.0 |> set (3, 1) 150.0)
    let result = fit { Fit.defaults with Power = None } triangles

    Expect.close
        1e-7
        -123.872089697966
        (PowerProfile.logLikelihood (Claims.ofTriangles triangles |> Expect.ok) 1.5 |> Expect.ok)

    Assert.Equal(1.23, result.Model.Power)
    Assert.Equal({ Lower = 1.07; Upper = 1.52 }, nonNull result.Record.PowerInterval)

[<Fact>]
let ``a power at the end of the range is flagged, and negative increments rule estimation out`` () =
    let estimate = { Fit.defaults with Power = None }
    let evenNoise = tabulate 8 (fun i j -> 4000.0 * 0.5 ** float j + float ((i * 7 + j * j * 3) % 5) * 8.0)
    Assert.Contains("power 1.05, the end of the range", String.concat "\n" (fit estimate (line evenNoise)).Warnings)
    Assert.Contains("paid (origin 2021, development 4)", refusal estimate (line (sample |> set (2, 4) -5.0)))
