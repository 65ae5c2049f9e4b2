/// A weighted sum of cells, such as a reserve: the inversion integrals, VaR, TVaR and its allocation.
module Theorems.Reserves

open AutoBalance.Core
open Expect
open MathNet.Numerics
open Xunit

let private sum (model: Model) (weights: (Cell * Rational) list) =
    let weight = Map weights
    WeightedSum(model, [| for cell in model.Cells -> float (defaultArg (weight.TryFind cell) zero) |])

/// Discounts the random cells by their development.
let private weights sketch = [ for cell in Sketch.random sketch -> cell, one / exact (decimal cell.Development) ]

/// Models with a few variates of like size, which quadrature and enumeration can follow, and a level.
let private small variates (lowestPower, highestPower) =
    let clamp (low, high) value = max low (min high value)

    let tame (x: Variate) =
        if x.Mu > zero then
            { Mu = clamp (one, exact 4m) x.Mu; CoV = clamp (exact 0.5m, exact 1.5m) x.CoV }
        else
            x

    let isSmall (sketch: Sketch) =
        sketch.Z.Count <= 8 && (Oracle.combine sketch (weights sketch)).Length <= variates

    Any.tweedieModel
        .Where(fun sketch -> not sketch.Commons.IsEmpty && isSmall sketch)
        .Adjusted(fun sketch ->
            { sketch with P = clamp (lowestPower, highestPower) sketch.P }
            |> Rewrite.mapZ tame
            |> Rewrite.mapW tame)
        .Covering("several cells", fun sketch -> (weights sketch).Length > 1)
        .And(Cases.among [ 0.75; 0.995; 0.3 ])

let private continuous = small 8 (1.5, 3.0)

let private integral (f: float -> float) (low: float) (high: float) =
    Integrate.DoubleExponential(System.Func<float, float> f, low, high, 1e-10)

[<Fact>]
let ``A sum's mean, SD and skewness are those of its terms`` () =
    Any.model.ForAll(fun sketch ->
        let terms, actual = Oracle.combine sketch (weights sketch), sum (Subject.model sketch) (weights sketch)
        let variance = terms |> List.sumBy _.Variance
        Subject.equals (terms |> List.sumBy _.Expectation) actual.Mean
        Subject.equals variance (actual.Sd * actual.Sd)

        close
            (Additive.accuracy sketch.P)
            (Oracle.cumulant sketch.P terms 3 / float variance ** 1.5)
            actual.Skewness.Value)

[<Fact>]
let ``The tail transforms back to the sum of the paper's cgfs, and the density is its slope`` () =
    continuous.ForAll(
        (fun (sketch, _) ->
            let r = sum (Subject.model sketch) (weights sketch)
            let s = 2.0 / r.Mean

            // E exp(-sR) = 1 - ∫ P(R > -ln(u)/s) du over (0, 1).
            let transform = 1.0 - integral (fun u -> if u > 0.0 then r.Survival(-log u / s).Value else 0.0) 0.0 1.0
            close 1e-7 (exp (Oracle.cgf sketch.P (Oracle.combine sketch (weights sketch)) -s)) transform

            let low, high = r.Mean, r.Mean + r.Sd

            close
                1e-7
                (r.Survival(low).Value - r.Survival(high).Value)
                (integral (fun x -> r.Density(x).Value) low high)),
        count = 12
    )

[<Fact>]
let ``VaR is the quantile, and TVaR adds the expected excess over 1 - level`` () =
    continuous.ForAll(
        (fun (sketch, level) ->
            let r = sum (Subject.model sketch) (weights sketch)
            let risk = r.Risk level
            let var = risk.Var.Value
            let excess = integral (fun x -> r.Survival(x).Value) var (var + 150.0 * r.Sd)
            Assert.InRange(level, r.Cdf(var - 1e-7 * r.Sd).Value, r.Cdf(var + 1e-7 * r.Sd).Value)
            close 1e-7 (var + excess / (1.0 - level)) risk.Tvar.Value),
        count = 12
    )

[<Fact>]
let ``A cell's allocation is the derivative of the TVaR in its weight`` () =
    continuous.ForAll(
        (fun (sketch, level) ->
            let model, weights, step = Subject.model sketch, weights sketch, exact 0.0001m
            let cell, weight = weights.Head

            let tvar change =
                (sum model ((cell, weight * (one + change)) :: weights.Tail)).Risk(level).Tvar.Value

            let allocation = (sum model weights).Allocate(level, [ sum model [ weights.Head ] ])
            close 1e-5 ((tvar step - tvar -step) / (2.0 * float step)) allocation.Parts[0].Value),
        count = 25
    )

[<Fact>]
let ``Allocations add up to the TVaR before they are rescaled`` () =
    Any.model
        .And(Cases.among [ 0.75; 0.995 ])
        .ForAll(
            (fun (sketch, level) -> sum (Subject.model sketch) (weights sketch) |> Subject.allocationsAddUp 1e-8 level),
            count = 40
        )

[<Fact>]
let ``At p = 1, VaR, TVaR and the allocation with its term for the atom are those of a list of all outcomes`` () =
    (small 3 (1.0, 1.0))
        .ForAll(
            (fun (sketch, level) ->
                let model, weights = Subject.model sketch, weights sketch
                let jump (term: Oracle.Term) = term.Constant * term.Variate.Mu * term.Variate.V

                let partJumps =
                    Map [ for term in Oracle.combine sketch [ weights.Head ] -> term.Source, float (jump term) ]

                // Each outcome of the sum, with its probability, and the part's expectation on that event.
                let add outcomes (term: Oracle.Term) =
                    let step, partStep = jump term, defaultArg (partJumps.TryFind term.Source) 0.0

                    [
                        for count in 0..28 do
                            let chance = Distributions.Poisson.PMF(float (one / term.Variate.V), count)
                            let amount = exact (decimal count) * step

                            for total, (probability, part) in outcomes do
                                total + amount,
                                (chance * probability, chance * (part + probability * float count * partStep))
                    ]
                    |> List.groupBy fst
                    |> List.map (fun (total, same) ->
                        total, (List.sumBy (snd >> fst) same, List.sumBy (snd >> snd) same))

                let outcomes =
                    Oracle.combine sketch weights |> List.fold add [ zero, (1.0, 0.0) ] |> List.sortBy (fst >> float)

                let cdf = List.scan (fun below (_, (probability, _)) -> below + probability) 0.0 outcomes |> List.tail
                let k = cdf |> List.findIndex (fun probability -> probability >= level)
                let (var, (atom, partOnAtom)), beyond = outcomes[k], outcomes[k + 1 ..]
                let excess = beyond |> List.sumBy (fun (total, (probability, _)) -> probability * float (total - var))
                let part = List.sumBy (snd >> snd) beyond + partOnAtom / atom * (cdf[k] - level)

                let actual = (sum model weights).Allocate(level, [ sum model [ weights.Head ] ])
                close 1e-8 (float var) actual.Measures.Var.Value
                close 1e-8 (float var + excess / (1.0 - level)) actual.Measures.Tvar.Value
                close 1e-7 (part / (1.0 - level)) actual.Parts[0].Value),
            count = 15
        )
