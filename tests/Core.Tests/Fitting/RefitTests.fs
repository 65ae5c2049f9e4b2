module RefitTests

open System
open AutoBalance.Core
open Samples
open Xunit

let private fitted power =
    let model = (fit (plain power) (line sample)).Model
    model, Refit.ofModel [] None model |> Expect.ok

[<Theory; InlineData 1.0; InlineData 1.5; InlineData 3.0>]
let ``a past four times as large scales the future's means by 4 and its noise by 2 to the power`` (power: float) =
    let model, arrays = fitted power
    let mean, cells = Moments.mean model, model.Layout.Future

    let draw =
        Array.init model.Cells.Count (fun k -> if model.Layout.IsObserved k then 4.0 * mean k else mean k + 7.0)

    let future = Array.zeroCreate cells.Length
    Assert.True(Refit.replicate power arrays[0] (ReadOnlySpan draw) (Span future))

    for cell, amount in Array.zip cells future do
        Expect.close 1e-8 (4.0 * mean cell + 7.0 * 2.0 ** power) amount

// At power 1 only the past's totals count, so it takes another power to tell the observed past from the fitted one.
[<Fact>]
let ``a year on, the reserve is that of a fit to the longer triangle`` () =
    let model, arrays = fitted 2.0
    let paid = [ 30.0; 45; 260; 380; 1200 ]
    let year = (NextYear.ofModel model (Fit.ofModel model).Value.Claims 7 arrays |> Expect.ok)[0]
    let future = Array.zeroCreate model.Layout.Future.Length
    Seq.iter2 (Array.set future) year.News paid
    Assert.True(NextYear.reestimate 2.0 arrays[0] year (Span future))

    let longer = line (sample.Head :: List.map2 (fun row amount -> row @ [ amount ]) sample.Tail paid)
    let refit = fit (plain 2.0) { longer with Grid = { longer.Grid with Valuation = 7 } }
    Expect.close 1e-8 refit.Record.Total.Reserve (Array.sum future - List.sum paid)
