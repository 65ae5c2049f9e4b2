module TweedieLikelihoodTests

open System
open System.IO
open Xunit
open AutoBalance.Core

[<Fact>]
let ``the likelihood of one amount is its reference density`` () =
    let rows =
        File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "reference", "tweedie.csv"))[1..]
        |> Array.map (fun row -> row.Split ',' |> Array.map float)
        |> Array.filter (fun row -> row[0] > 1.0)

    Assert.Equal(150, rows.Length)

    for row in rows do
        let power, mean, cv, amount = row[0], row[1], row[2], row[3]
        let dispersion = cv * cv * mean ** (2.0 - power)

        Assert.Equal(
            row[4],
            TweedieLikelihood(power).OfDispersion ([| amount |], [| mean |], dispersion / exp 0.7) 0.7,
            1e-7
        )

[<Fact>]
let ``the likelihood of many amounts, zeros among them, is the product of their densities`` () =
    let random = Random 1

    for power in [ 1.05; 1.2; 1.95; 2.0; 2.01; 3.0 ] do
        let means = Array.init 60 (fun _ -> exp (14.0 * random.NextDouble() - 7.0))

        let amount k mean =
            if power < 2.0 && k % 7 = 0 then 0.0 else mean * exp (2.0 * random.NextDouble() - 1.0)

        let amounts = Array.mapi amount means
        let likelihood = TweedieLikelihood(power).OfDispersion(amounts, means, 0.3)

        for logRatio in [ -1.5; 0.0; 2.0 ] do
            let density mean x = (Tweedie.ofMeanDispersion power mean (0.3 * exp logRatio)).LogDensity x
            Assert.Equal(Array.sum (Array.map2 density means amounts), likelihood logRatio, 1e-6)
