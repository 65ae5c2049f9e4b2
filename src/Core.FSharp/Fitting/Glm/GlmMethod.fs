namespace AutoBalance.Core

/// Analytic prediction errors. To first order a forecast is a weighted sum of the seen cells, so its error,
/// like the future cells' sum, is a weighted sum of the model's variates. With no shocks this is the delta method.
[<Sealed>]
type internal GlmEstimator(model: Model, arrays: ArrayRefit array) =
    let layout, loadings = model.Layout, model.Loadings

    let sensitivities =
        arrays
        |> Array.map (fun array -> lazy Sensitivity(model.Grid, model.Power, array.Design, array.Effects))

    /// The standard deviation of a weighted sum of cells.
    let sd (terms: struct (int * float) seq) : float =
        LinearForm.byVariate loadings terms
        |> Seq.sumBy (fun sum -> sum.Value * loadings.Index[sum.Key] * sum.Value)
        |> sqrt

    /// The seen cells' weights in the error of a sum's fitted means.
    let past (cells: int array) (weight: float) = [|
        for n, own in cells |> Array.filter loadings.IsRandom |> Array.groupBy layout.ArrayOf do
            let influence = sensitivities[n].Value.Influence(Array.map layout.PlaceOf own)
            for place in arrays[n].Seen -> struct (arrays[n].Cells[place], -weight * influence[place])
    |]

    member _.Arrays: ArrayRefit array = arrays

    interface IEstimator with
        /// Fixed amounts add to the reserve and to nothing else.
        member _.Forecast cells =
            let future = cells |> Array.map (fun cell -> struct (cell, 1.0))

            {
                Reserve = Array.sumBy (Moments.mean model) cells
                ProcessSd = sd future
                PredictionError = sd (Array.append future (past cells 1.0))
            }

        member _.EstimationSd weights =
            fun cells ->
                sd (cells |> Array.groupBy (Array.get weights) |> Seq.collect (fun (weight, same) -> past same weight))

        member _.Speeds = [||]
        member _.Calendars = [||]

/// The GLM. Its file needs nothing of it, since the means tell all.
[<Sealed>]
type internal GlmMethod() =
    interface IMethod with
        member _.Name = "glm"
        member _.Holds(_, recorded, found) = abs (recorded - found) <= 1e-9 * max recorded found

        member _.Estimator(model, missing, claims) =
            Refit.ofModel missing claims model |> Result.map (fun arrays -> GlmEstimator(model, arrays))
