namespace AutoBalance.Core

/// Analytic prediction errors, by the delta method. To first order, the error in a fitted reserve is a weighted sum of
/// the errors in the past cells (see `Sensitivity`). So the outcome less the fitted reserve is a weighted sum of future
/// and past cells. Each cell is a sum of the model's independent variates, which gives the variance, shocks included.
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

    /// Each past cell that was fitted, with its coefficient in weight × (outcome - fitted reserve) for these future
    /// cells. That is -weight × the derivative of their fitted means' sum by the past cell's amount.
    let past (cells: int array) (weight: float) = [|
        let fitted =
            cells |> Array.filter (fun cell -> loadings.IsRandom cell && not (model.IsLargeClaims cell))

        for n, own in Array.groupBy layout.ArrayOf fitted do
            let influence = sensitivities[n].Value.Influence(Array.map layout.PlaceOf own)
            for place in arrays[n].Seen -> struct (arrays[n].Cells[place], -weight * influence[place])
    |]

    member _.Arrays: ArrayRefit array = arrays

    interface IEstimator with
        /// A cell whose mean is not positive is a fixed amount. It adds to the reserve, but to neither error.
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

/// The GLM as a method. A model file keeps nothing extra for it, since the effects can be recovered from the means.
[<Sealed>]
type internal GlmMethod() =
    interface IMethod with
        member _.Name = "glm"
        member _.CorrelatesLines = false
        member _.Holds(_, recorded, found) = abs (recorded - found) <= 1e-9 * max recorded found

        member _.Estimator(model, missing, claims) =
            Refit.ofModel missing claims model |> Result.map (fun arrays -> GlmEstimator(model, arrays))
