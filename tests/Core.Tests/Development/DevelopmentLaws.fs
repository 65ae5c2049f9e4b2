/// What the textbook methods must satisfy on any triangle.
module DevelopmentLaws

open System
open AutoBalance
open AutoBalance.Core
open Expect
open FsCheck.FSharp
open Theorems
open Xunit

/// Positive increments, with one, two or four developments to an origin.
type Case = { PerOrigin: int; Rows: float list list }

let private cases =
    let draw =
        gen {
            let! perOrigin = Gen.elements [ 1; 1; 2; 4 ]
            let! origins = Gen.choose (4, 7)
            let! early = Gen.choose (0, perOrigin - 1)
            let! cut = Gen.choose (0, 2)
            let developments = max 4 ((origins - cut) * perOrigin - early)

            let row i =
                List.init (min developments ((origins - i) * perOrigin - early)) id
                |> Gen.collectToList (fun j ->
                    Gen.choose (500, 1500) |> Gen.map (fun x -> float x * 0.5 ** (float j / float perOrigin)))

            let! rows = Gen.collectToList row (List.init origins id)
            return { PerOrigin = perOrigin; Rows = rows }
        }

    Cases(draw, (fun _ -> Seq.empty), [])
        .Covering("short developments", fun case -> case.PerOrigin > 1)
        .Covering("a trapezoid", fun case -> case.Rows[0].Length = case.Rows[1].Length)

let private triangles (case: Case) : Triangles =
    let plain = Samples.line case.Rows

    {
        Grid = {
            plain.Grid with
                DevelopmentsPerOrigin = case.PerOrigin
                Valuation = (case.Rows.Length - 1) * case.PerOrigin + (List.last case.Rows).Length
                PeriodMonths = Nullable(12.0 / float case.PerOrigin)
        }
        Lines = [| plain.Lines[0].WithExposure [ for i in 1 .. case.Rows.Length -> 2000.0 + 300.0 * float i ] |]
    }

let private develop (selection: Selection) (case: Case) : DevelopedLine =
    (triangles case).ToClaims().Develop(DevelopOptions(Selections = [| selection |])).Lines[0]

let private reserves (line: DevelopedLine) = [ for origin in line.Origins -> origin.Figures.Reserve.Value ]

let private by (method: DevelopmentMethod) (lossRatio: float) =
    develop (Selection(Method = method, LossRatio = lossRatio))

[<Fact>]
let ``the volume-weighted chain ladder is the GLM of power 1`` () =
    cases.ForAll(fun case ->
        let fit = Samples.fit (Samples.plain 1.0) (triangles case)
        close 1e-7 fit.Record.Total.Reserve (develop (Selection()) case).Total.Reserve.Value)

[<Fact>]
let ``Benktander lies between Bornhuetter-Ferguson and the chain ladder`` () =
    cases
        .And(Cases.among [ 0.0; 0.6; 3.0 ])
        .ForAll(fun (case, ratio) ->
            let ends =
                List.zip
                    (reserves (develop (Selection()) case))
                    (reserves (by DevelopmentMethod.BornhuetterFerguson ratio case))

            for (one, other), between in List.zip ends (reserves (by DevelopmentMethod.Benktander ratio case)) do
                Assert.InRange(between, min one other - 1e-9, max one other + 1e-9))

[<Fact>]
let ``Cape Cod's ultimates add up to its loss ratio of the exposure`` () =
    cases.ForAll(fun case ->
        let line = develop (Selection(Method = DevelopmentMethod.CapeCod)) case
        let exposure = Seq.sum (triangles case).Lines[0].Exposure
        close 1e-12 (line.Origins[0].LossRatio.Value * exposure) line.Total.Ultimate.Value)

[<Fact>]
let ``one's own factors give the same reserve as averages that equal them`` () =
    cases.ForAll(fun case ->
        let simple = develop (Selection(Average = LinkAverage.Simple)) case
        let own = [| for factor in simple.Factors -> struct (string factor.Development, factor.Factor.Value) |]
        Assert.Equal<float>(reserves simple, reserves (develop (Selection(Factors = own)) case)))

/// The chain ladder's total ultimate once so many more periods have passed. Their link ratios are `ratio i j`.
let private ultimateAfter (periods: int) (ratio: int -> int -> float) (rows: float list list) : float =
    let last = rows[0].Length - 1

    let extend (until: int) (ratio: int -> float) (row: float list) =
        row
        @ (List.scan (fun amount j -> amount * ratio j) (List.last row) [ row.Length - 1 .. until - 1 ]).Tail

    let later = rows |> List.mapi (fun i row -> extend (min last (row.Length - 1 + periods)) (ratio i) row)

    let factor j =
        let known = later |> List.filter (fun row -> row.Length > j + 1)
        List.sumBy (List.item (j + 1)) known / List.sumBy (List.item j) known

    later |> List.sumBy (extend last factor >> List.last)

/// Each new ratio departs from the factor by noise of its own, and by the factor's error, which its column shares.
[<Fact>]
let ``the errors are those of reserving again with each new ratio moved, at any grain`` () =
    cases.ForAll(
        (fun case ->
            let line = develop (Selection()) case
            let rows = case.Rows |> List.map (List.scan (+) 0.0 >> List.tail)
            let factor j = line.Factors[j].Factor.Value

            let amount i j =
                List.fold (fun c k -> c * factor k) (List.last rows[i]) [ rows[i].Length - 1 .. j - 1 ]

            let variance periods j =
                let slope i =
                    let moved by =
                        ultimateAfter periods (fun k l -> factor l + (if (k, l) = (i, j) then by else 0.0)) rows

                    (moved 1e-4 - moved -1e-4) / 2e-4

                let known, ahead = List.init rows.Length id |> List.partition (fun i -> rows[i].Length > j + 1)
                let slopes, volume = List.map slope ahead, known |> List.sumBy (fun i -> rows[i][j])
                let noise = List.map2 (fun i slope -> slope * slope / amount i j) ahead slopes
                line.Factors[j].Sigma.Value ** 2.0 * (List.sum noise + List.sum slopes ** 2.0 / volume)

            let error periods = List.init line.Factors.Count (variance periods) |> List.sum |> sqrt
            close 1e-6 (error case.PerOrigin) line.Total.OneYearError.Value
            close 1e-6 (error 1000) line.Total.MackError.Value),
        count = 30
    )

[<Fact>]
let ``whatever the zeros, holes and signs, each figure is finite or has a reason`` () =
    let spoil (case: Case, seed: int) =
        let random = Random seed
        let spoilt x = random.GetItems([| x; x; x; x; x; x; 0.0; 0.0; -x; nan |], 1)[0]
        { case with Rows = List.map (List.map spoilt) case.Rows }

    let selections = [
        Selection()
        Selection(Average = LinkAverage.Simple, Last = 3, DropExtremes = true)
        Selection(Tail = 3, Sigma = SigmaRule.LogLinear)
        Selection(Method = DevelopmentMethod.CapeCod, TailFactor = 1.1)
    ]

    cases
        .And(Cases.choice)
        .And(Cases.among selections)
        .ForAll(
            (fun (case, selection) ->
                let line = develop selection (spoil case)

                for figures in line.Total :: [ for origin in line.Origins -> origin.Figures ] do
                    let all = [ figures.Reserve; figures.MackError; figures.OneYearError ]
                    Assert.All(all, fun figure -> Assert.True(Double.IsFinite(figure.GetValueOrDefault())))
                    Assert.Equal(List.forall (fun (x: Nullable<float>) -> x.HasValue) all, isNull figures.Reason)),
            count = 1000
        )
