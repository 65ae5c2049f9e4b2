namespace AutoBalance.Core

/// Analytic prediction errors. To first order a forecast is a weighted sum of the known cells, so its error,
/// like the future cells' sum, is a weighted sum of the model's variates. With no shocks this is the delta method.
[<Sealed>]
type internal Forecasts(model: Model, arrays: ArrayRefit array) =
    let loadings = model.Loadings

    let sensitivities =
        arrays |> Array.map (fun array -> Sensitivity(model.Grid, model.Power, array.Means, array.Known))

    /// The standard deviation of a weighted sum of cells.
    let sd (terms: struct (int * float) seq) : float =
        LinearForm.byVariate loadings terms
        |> Seq.sumBy (fun sum -> sum.Value * loadings.Index[sum.Key] * sum.Value)
        |> sqrt

    /// The forecast of these future places of these arrays. Fixed amounts add to the reserve and to nothing else.
    let predict (targets: (int * int array) list) : Prediction =
        let future = [|
            for n, places in targets do
                for place in places -> struct (arrays[n].Cells[place], 1.0)
        |]

        let past = [|
            for n, places in targets do
                let array = arrays[n]

                let influence =
                    sensitivities[n].Influence(places |> Array.filter (fun place -> array.Means[place] > 0.0))

                for place in array.Known -> struct (array.Cells[place], -influence[place])
        |]

        {
            Reserve = targets |> List.sumBy (fun (n, places) -> Array.sumBy (Array.get arrays[n].Means) places)
            ProcessSd = sd future
            PredictionError = sd (Array.append future past)
        }

    member _.Total: Prediction = predict [ for n in 0 .. arrays.Length - 1 -> n, arrays[n].Future ]

    member _.OfArray(n: int) : Prediction = predict [ n, arrays[n].Future ]

    /// Each origin that the array has, with its position from 0.
    member _.ByOrigin(n: int) : (int * Prediction) array =
        let origin place = place / model.Grid.Developments.Count

        [|
            for i in Array.distinct arrays[n].Design.Row ->
                i, predict [ n, arrays[n].Future |> Array.filter (fun place -> origin place = i) ]
        |]
