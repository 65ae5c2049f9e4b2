module ShocksTests

open System
open AutoBalance.Core
open Samples
open Xunit

let allShocks = [ for flags in 0..7 -> { Fit.defaults with Shocks = Some(enum flags) } ]

let share shock array (result: FitResult) =
    result.Record.Shares |> Seq.find (fun s -> s.Shock = shock && s.Array = array)

/// Two lines whose cells stray from their means by these multiples of one noise, plus a little of their own.
let linked (first: float) (second: float) =
    let random = Random 3
    let common = Array2D.init 10 10 (fun _ _ -> random.NextDouble() - 0.5)

    let rows size =
        tabulate 10 (fun i j ->
            1000.0 * 0.8 ** float j * (1.0 + size * (common[i, j] + 0.3 * (random.NextDouble() - 0.5))))

    lines [ "a", rows first; "b", rows second ]

[<Fact>]
let ``every fitted model is balanced, holds the reported shares, and is current`` () =
    let random = Random 2
    let mutable shocked = 0

    for _ in 1..25 do
        let size = random.Next(5, 10)
        let late = [] :: (noisy random size 40.0).Tail

        let triangles =
            lines [ "a", noisy random size 200.0; "b", late; "c", noisy random size 0.0 |> set (2, 2) gap ]

        for settings in allShocks do
            let result = fit settings triangles
            let verdict = Balance.check 1e-12 result.Model
            Assert.True(verdict.Balanced && verdict.Tweedie && Fit.isCurrent result.Model)

            for array in verdict.Arrays do
                Assert.InRange(array.Shares[0].Min, 0.05 - 1e-9, 1.0)

                for held in Seq.tail array.Shares do
                    Expect.close 1e-12 (share held.Component array.Name result).Share held.Max
                    shocked <- shocked + 1

    Assert.InRange(shocked, 200, 2000)

[<Fact>]
let ``the currency of one line and the order of the lines change nothing else`` () =
    let random = Random 4
    let a, b = noisy random 9 0.0, noisy random 9 0.0

    for power in [ 1.0; 1.6 ] do
        let settings = { Fit.defaults with Power = Some power }
        let before = fit settings (lines [ "a", a; "b", b ])
        let after = fit settings (lines [ "b", List.map (List.map ((*) 1e6)) b; "a", a ])
        let error (result: FitResult) n = result.Record.Arrays[n].Prediction.PredictionError
        Expect.close 1e-9 (error before 0) (error after 1)
        Expect.close 1e-9 (1e6 * error before 1) (error after 0)

        for estimate in before.Record.Shares do
            let other = share estimate.Shock estimate.Array after
            Expect.close 1e-8 estimate.Unconstrained.Value other.Unconstrained.Value
            Expect.close 1e-8 estimate.StandardError.Value other.StandardError.Value

/// The error of prediction is the future cells' sum, less the past cells times the reserve's derivatives by them.
[<Theory>]
[<InlineData 1.0>]
[<InlineData 1.5>]
let ``the prediction error is that of the numerical derivatives and the cells' covariances`` power =
    let settings = { Fit.defaults with Power = Some power }

    let drifting (rows: float list list) =
        rows |> List.mapi (fun i -> List.mapi (fun j -> (*) (if (i + j) % 2 = 0 then 1.3 else 1.0)))

    let other = sample |> List.map (List.map (fun x -> x ** 0.9)) |> set (2, 2) gap |> set (3, 2) 500.0

    let result =
        fit
            settings
            (lines [ "a", drifting (sample |> set (1, 6) (if power = 1.0 then -11.0 else 0.0)); "b", drifting other ])

    let model = result.Model
    let mean (cell: Cell) = Moments.mean model (model.IndexOf cell)
    let isFuture (cell: Cell) = cell.Origin + cell.Development > 7
    Assert.Contains("umbrella-cell", model.ShockNames)
    Assert.Contains("diagonal-a", model.ShockNames)

    let refitted (moved: Cell) step =
        let rows =
            tabulate 6 (fun i j ->
                let cell = { moved with Origin = i + 1; Development = j + 1 }

                if Seq.contains cell result.Record.Missing then gap
                elif cell = moved then mean cell + step
                else mean cell)

        let known = [|
            for i in 0..5 do
                for j in 0 .. 5 - i do
                    if Double.IsFinite(rows[i][j]) then
                        i * 6 + j
        |]

        let effects =
            Glm.solve power (Design.create model.Grid known [||] 0) [| for p in known -> rows[p / 6][p % 6] |]
            |> Expect.ok

        model.Cells
        |> Seq.filter (fun cell -> cell.Array = moved.Array && isFuture cell && mean cell > 0.0)
        |> Seq.sumBy (fun cell -> effects.Origin[cell.Origin - 1] * effects.Development[cell.Development - 1])

    let weights = [|
        for cell in model.Cells ->
            if isFuture cell then 1.0
            elif mean cell <= 0.0 then 0.0
            else (refitted cell -0.01 - refitted cell 0.01) / 0.02
    |]

    let variance =
        Seq.sum (
            seq {
                for x in 0..71 do
                    for y in 0..71 -> weights[x] * weights[y] * Moments.covariance model x y
            }
        )

    Expect.close 1e-6 (sqrt variance) result.Record.Total.PredictionError

[<Fact>]
let ``a negative correlation is reported and left out`` () =
    let result = fit Fit.defaults (linked 0.3 -0.3)
    let pair = Assert.Single result.Correlations
    Assert.InRange(pair.Unconstrained.Value, -1.1, -0.8)
    Assert.Equal(0.0, pair.Fitted)
    Assert.DoesNotContain("umbrella-cell", result.Model.ShockNames)
    Assert.Contains("cannot hold a negative correlation, which the data show for 'a' with 'b'", result.Warnings[0])

[<Fact>]
let ``a correlation above the ratio of the CVs is reported and held down`` () =
    let result = fit { Fit.defaults with Shocks = Some FitShocks.UmbrellaCell } (linked 0.1 0.4)
    let pair = Assert.Single result.Correlations
    Assert.InRange(pair.Unconstrained.Value, 0.8, 1.1)
    Assert.InRange(pair.Ceiling, 0.22, 0.28)
    Expect.close 1e-12 (0.95 * pair.Ceiling) pair.Fitted
    Expect.close 1e-12 pair.Fitted (Moments.correlation result.Model 0 100).Value
    Assert.Contains("above the ratio of two lines' CVs", result.Warnings[0])
    Assert.Contains("at most 95% of a cell", result.Warnings[1])

[<Fact>]
let ``a line that the common CV pattern does not suit is named`` () =
    let random = Random 5

    let common = Array2D.init 10 10 (fun _ _ -> random.NextDouble() - 0.5)

    let rows decay =
        tabulate 10 (fun i j ->
            let mean = 1e6 * decay ** float j
            mean + 30.0 * sqrt mean * (common[i, j] + random.NextDouble() - 0.5))

    let short, long = rows 0.5, rows 1.0

    let asked = {
        Fit.defaults with
            Shocks = Some(FitShocks.UmbrellaCell ||| FitShocks.ArrayDiagonal)
    }

    let together = fit asked (lines [ "short", short; "long", long ])
    let alone = (fit Fit.defaults (line long)).Record.Total.PredictionError
    let ratio = together.Record.Arrays[1].Prediction.PredictionError / alone
    Assert.Contains($"'long' by %.2f{ratio}", String.concat "" together.Warnings)
    Assert.DoesNotContain("one pattern", String.concat "" (fit Fit.defaults (linked 0.3 0.3)).Warnings)

[<Fact>]
let ``bands split the diagonals, and one cell to a band leaves no shock to measure`` () =
    let classes bands =
        let triangles =
            line (tabulate 8 (fun i j -> 1000.0 * 0.8 ** float j * (1.0 + 0.2 * float ((i + j) % 3))))

        let result = fit { Fit.defaults with Bands = bands } triangles
        (Balance.check 1e-9 result.Model).Arrays[0].Classes, result.Warnings

    // A band of w developments meets 7 + w diagonals.
    Assert.Equal(8 + 9 + 10 + 9, fst (classes None))
    Assert.Equal(11 + 11, fst (classes (Some [ 4; 4; 99 ])))
    Assert.Equal(15, fst (classes (Some [])))
    Assert.Contains("too few cells to measure diagonal-paid", Assert.Single(snd (classes (Some [ 1..7 ]))))

[<Fact>]
let ``an edit makes the record stale, and one that no fit could give rules out a refit`` () =
    let written = (fit Fit.defaults (linked 0.3 0.3)).Model.Specification
    let first change = { written with Arrays = change written.Arrays.Head :: written.Arrays.Tail }
    let mean factor = first (fun array -> { array with Mean = array.Mean * factor })
    let rows = Shock.create "rows" (Partition.Of Pattern.Whole) (Reach.Shares [ "a", 0.01 ])
    let flat = [ for array in written.Arrays -> { array with Cv = Some(Surface.constant 0.1) } ]

    for edited, cause in
        [
            mean (Surface.constant 1.0001), None
            { written with Shocks = [] }, None
            { written with Power = 1.2 }, None
            { written with Valuation = Some 11 }, None
            { written with Valuation = Some 9 }, Some "The means of 'a'"
            mean (Surface.byCalendar [ for k in 1..19 -> if k > 10 then 1.05 else 1.0 ]), Some "The means of 'a'"
            { written with Arrays = flat; Shocks = [ rows ] }, Some "'rows' spans observed and future cells"
        ] do
        let model = Model.create edited |> Expect.ok
        Assert.False(Fit.isCurrent model)

        match (Fit.ofModel model).Value.Estimator, cause with
        | Error problems, Some cause -> Assert.Contains(cause, problems.Head.Text)
        | result, _ -> Assert.True(result.IsOk && cause.IsNone)

    Assert.True(Fit.isCurrent (Model.create { written with Arrays = List.rev written.Arrays } |> Expect.ok))

    let renamed =
        Refit.ofModel [ { Array = "gone"; Origin = 1; Development = 1 } ] None (Model.create written |> Expect.ok)

    Assert.True renamed.IsError
