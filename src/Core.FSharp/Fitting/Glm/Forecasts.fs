namespace AutoBalance.Core

/// Analytic prediction errors. To first order a forecast is a weighted sum of the seen cells, so its error,
/// like the future cells' sum, is a weighted sum of the model's variates. With no shocks this is the delta method.
module internal Forecasts =

    /// The standard deviation of a weighted sum of cells.
    let private sd (loadings: Loadings) (terms: struct (int * float) seq) : float =
        LinearForm.byVariate loadings terms
        |> Seq.sumBy (fun sum -> sum.Value * loadings.Index[sum.Key] * sum.Value)
        |> sqrt

    /// Fixed amounts add to the reserve and to nothing else.
    let ofArrays (model: Model) (arrays: ArrayRefit array) : Forecast =
        let layout, loadings = model.Layout, model.Loadings

        let sensitivities =
            arrays |> Array.map (fun array -> Sensitivity(model.Grid, model.Power, array.Design, array.Effects))

        fun cells ->
            let future = cells |> Array.map (fun cell -> struct (cell, 1.0))

            let past = [|
                for n, own in cells |> Array.filter loadings.IsRandom |> Array.groupBy layout.ArrayOf do
                    let influence = sensitivities[n].Influence(Array.map layout.PlaceOf own)
                    for place in arrays[n].Seen -> struct (arrays[n].Cells[place], -influence[place])
            |]

            {
                Reserve = Array.sumBy (Moments.mean model) cells
                ProcessSd = sd loadings future
                PredictionError = sd loadings (Array.append future past)
            }

    /// The forecasts of a model that has the record of a GLM.
    let ofModel (record: FitRecord) (model: Model) : Result<Forecast, Problem list> =
        Refit.ofModel record.Missing model |> Result.map (ofArrays model)
