/// What is asked of a reserve: booked amounts, the one-year horizon and discounting.
module Theorems.Reporting

open System
open AutoBalance.Core
open Expect
open Xunit

let private withFuture (models: Cases<Sketch>) =
    models.Where(fun sketch -> (Subject.model sketch).Layout.Future.Length > 0)

let private yearly (sketch: Sketch) = Subject.create { Sketch.specification sketch with PeriodMonths = Some 12.0 }

let private means (model: Model) = Array.init model.Cells.Count (Moments.mean model)

let private ask (model: Model) curve yearEnd =
    Question(
        model,
        means model,
        None,
        Array.create model.ArrayNames.Count curve,
        Array.create model.ArrayNames.Count (Curve.Flat 0.0),
        Array.create model.Cells.Count 1.0,
        [||],
        yearEnd
    )

let private undiscounted = Curve.Flat 0.0

[<Fact>]
let ``Scaling each origin of each array keeps a model balanced, and is what booking does`` () =
    (withFuture Any.balancedModel)
        .And(Cases.choice)
        .ForAll(fun (sketch, choice) ->
            let factor (cell: Cell) =
                exact (decimal (1 + (choice % 5 + 3 * cell.Origin + int cell.Array[0]) % 7) / 4m)

            let scaled = {
                sketch with
                    Z = sketch.Z |> Map.map (fun cell z -> Rewrite.scaleMean (factor cell) z)
            }

            let before, after = Subject.model sketch, Subject.model scaled
            Assert.True (Subject.verdict after).Balanced
            Subject.isJudgedAs sketch after

            let bookings = [
                for _, cells in
                    before.Layout.Future |> Array.groupBy (fun k -> before.Cells[k].Array, before.Cells[k].Origin) ->
                    Booking.Of(
                        means before,
                        cells,
                        cells |> Array.sumBy (fun k -> float (Oracle.mean scaled before.Cells[k]))
                    )
            ]

            let scales = Booking.scales before (bookings |> List.map _.Cells) (bookings |> List.map _.Factor)

            let booked, expected =
                Question(
                    before,
                    means before,
                    None,
                    Array.create before.ArrayNames.Count undiscounted,
                    Array.create before.ArrayNames.Count (Curve.Flat 0.0),
                    scales,
                    [||],
                    Nullable()
                ),
                ask after undiscounted (Nullable())

            for array, scaledArray in Array.zip booked.Sums expected.Sums do
                close 1e-9 (expected.Exact scaledArray).Mean (booked.Exact array).Mean
                close 1e-9 (expected.Exact scaledArray).Sd (booked.Exact array).Sd)

[<Fact>]
let ``With known parameters, one year holds the whole mean and the variance of its own cells`` () =
    (withFuture Any.model)
        .ForAll(fun sketch ->
            let model = yearly sketch
            let question = ask model undiscounted (Nullable(model.Grid.Valuation + 1))
            let calendar (cell: Cell) = (cell.Origin - 1) * sketch.PerOrigin + cell.Development
            let future = Sketch.cells sketch |> List.filter (fun cell -> calendar cell > model.Grid.Valuation)

            let year = [
                for cell in Sketch.random sketch do
                    if calendar cell = model.Grid.Valuation + 1 then
                        cell, one
            ]

            let actual = question.Exact question.Total
            Subject.equals (List.sumBy (Oracle.mean sketch) future) actual.Mean
            Subject.equals (Oracle.combine sketch year |> List.sumBy _.Variance) (actual.Sd * actual.Sd))

[<Fact>]
let ``A curve that is flat discounts as its rate does`` () =
    (withFuture Any.model)
        .And(Cases.among [ 0.03; -0.005; 0.0 ])
        .ForAll(fun (sketch, rate) ->
            let weights curve = (ask (yearly sketch) curve (Nullable())).Weights

            Assert.Equal<float>(
                weights (Curve.Flat rate),
                weights { Terms = [| 1.0; 2.5; 99.0 |]; Rates = Array.create 3 rate }
            ))
