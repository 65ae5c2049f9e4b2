/// The code under test, as the properties call it, and its comparison with the oracle.
[<RequireQualifiedAccess>]
module Theorems.Subject

open AutoBalance.Core
open Expect
open Xunit

let create specification = ok (Model.create specification)
let model sketch = create (Sketch.specification sketch)
let moments (model: Model) cell = Moments.ofCell model (model.IndexOf cell)
let correlation (model: Model) a b = (Moments.correlation model (model.IndexOf a) (model.IndexOf b)).Value
let verdict model = Balance.check Balance.DefaultTolerance model
let verdictOn array model = (verdict model).Arrays |> Seq.find (fun verdict -> verdict.Name = array)

let contribution (model: Model) name cell =
    (moments model cell).Contributions[Seq.findIndex ((=) name) model.ComponentNames]

/// An array's equivalence classes, in the order of their first cells.
let classes array (model: Model) =
    Seq.zip model.Cells (Classes.ofCells model)
    |> Seq.filter (fun (cell, number) -> cell.Array = array && number > 0)
    |> Seq.groupBy snd
    |> Seq.map (snd >> Seq.map fst >> Set)
    |> List.ofSeq

/// The cgf of a weighted sum of random cells, from the loadings that simulation and reserving read.
let cgf (model: Model) (weights: (Cell * Rational) list) t =
    let loadings = model.Loadings
    let total = Array.zeroCreate loadings.Index.Length

    for cell, weight in weights do
        for entry in loadings.Start[model.IndexOf cell] .. loadings.Start[model.IndexOf cell + 1] - 1 do
            total[loadings.Variate[entry]] <- total[loadings.Variate[entry]] + float weight * loadings.Loading[entry]

    Array.map2 (fun index loading -> index * Power.cgf model.Power (loading * t)) loadings.Index total
    |> Array.sum

/// Asserts that a computed number is an exact one, but for rounding.
let equals (expected: Rational) actual = close 1e-11 (float expected) actual

/// Asserts that a function is the cgf of a sum of terms.
let isCgfOf p terms (actual: float -> float) =
    for t in Oracle.arguments p terms do
        close (Additive.accuracy p) (Oracle.cgf p terms t) (actual t)

/// Asserts that a model has a sketch's joint distribution: the same cells, each with its mean and variance, and the
/// same cgf of a sum in which every cell counts about as much as any other.
let isDistributedAs (sketch: Sketch) (model: Model) =
    Assert.Equal(sketch.P, model.Power)
    Assert.Equal<Cell>(Sketch.cells sketch, model.Cells)

    for cell in Sketch.cells sketch do
        equals (Oracle.mean sketch cell) (Moments.mean model (model.IndexOf cell))
        equals (Oracle.variance sketch cell) (Moments.variance model (model.IndexOf cell))

    let weight k cell = cell, exact (decimal (1 + k % 7)) / (sketch.Z[cell].Mu * sketch.Z[cell].V)
    let weights = Sketch.random sketch |> List.mapi weight
    cgf model weights |> isCgfOf sketch.P (Oracle.combine sketch weights)

/// Asserts that a model has a sketch's verdict, κ and shares.
let isJudgedAs (sketch: Sketch) (model: Model) =
    let verdict = verdict model
    Assert.Equal(Oracle.isBalanced sketch, verdict.Balanced)
    Assert.Equal(Sketch.random sketch |> List.forall (Oracle.isTweedie sketch), verdict.Tweedie)

    for array in verdict.Arrays do
        let cells = Sketch.randomIn array.Name sketch
        let shares = cells |> List.collect (Oracle.shares sketch) |> List.groupBy fst |> Map
        Assert.Equal(Oracle.isBalancedIn array.Name sketch, array.Balanced)
        Assert.Equal(array.Balanced, array.Kappa.HasValue)
        Assert.Equal<string>(shares.Keys, array.Shares |> Seq.map _.Component |> Seq.sort)

        for range in array.Shares do
            equals (shares[range.Component] |> List.map snd |> List.min) range.Min
            equals (shares[range.Component] |> List.map snd |> List.max) range.Max

        if array.Balanced then
            equals (Oracle.mean sketch cells.Head / sketch.Z[cells.Head].Mu) array.Kappa.Value

/// Asserts that the terms' means over a sum's worst outcomes add up to its TVaR, as they stand before `Allocate`
/// rescales them to do so. Each is an integral of its own, and the TVaR is another.
let allocationsAddUp (tolerance: float) (level: float) (sum: WeightedSum) =
    let measured = Measures.at sum.Terms level true
    let means = Array.map2 (*) sum.Terms.Scales sum.Terms.Indices
    Expect.close tolerance measured.Measures.Tvar.Value (Array.sum (Array.map2 (*) means measured.Multiples.Value))
