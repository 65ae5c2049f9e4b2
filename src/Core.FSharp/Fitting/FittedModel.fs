namespace AutoBalance.Core

open System.Collections.Generic

/// A model with all that its fit knows: the claims, the method, and the method's estimate of the error in the means,
/// such as a posterior. Reserves, tables and reports take it as it is, and fit nothing again.
[<Sealed>]
type FittedModel
    internal
    (
        model: Model,
        record: FitRecord,
        claims: Claims option,
        method: IMethod,
        estimator: Lazy<Result<IEstimator, Problem list>>,
        correlations: CorrelationFit array,
        earned: (EarnedClaims * Lazy<Result<int array -> Prediction, Problem list>>) option
    ) =
    let layout = model.Layout

    let forecast () =
        match earned with
        | Some(_, forecast) -> forecast.Value
        | None -> estimator.Value |> Result.map (fun found -> found.Forecast)

    let agree (x: Prediction) (y: Prediction) =
        abs (x.Reserve - y.Reserve) <= 1e-9 * (abs x.Reserve + x.ProcessSd)
        && abs (x.ProcessSd - y.ProcessSd) <= 1e-9 * max x.ProcessSd y.ProcessSd
        && method.Holds(model, x.PredictionError, y.PredictionError)

    let hasRecordedShares () =
        let stated = [
            for shock in model.Specification.Shocks do
                match shock.Reach with
                | Reach.Shares shares -> for array, share in shares -> shock.Name, array, share
                | _ -> yield shock.Name, "", nan
        ]

        let recorded =
            record.Shares |> Seq.filter (fun s -> s.Share > 0.0) |> Seq.map (fun s -> s.Shock, s.Array, s.Share)

        List.sort stated = List.sort (List.ofSeq recorded)

    let isCurrent =
        lazy
            (hasRecordedShares ()
             && record.Arrays.Count = layout.ArrayNames.Length
             && forecast ()
                |> Result.exists (fun found ->
                    let isRecorded (n: int, name: string) =
                        record.Arrays
                        |> Seq.exists (fun x -> x.Name = name && agree x.Prediction (found (layout.FutureOf n)))

                    agree record.Total (found layout.Future) && Seq.forall isRecorded (Seq.indexed layout.ArrayNames)))

    let origins =
        lazy
            [|
                for found in Result.toList (forecast ()) do
                    for n, name in Array.indexed layout.ArrayNames do
                        for origin, cells in Array.groupBy layout.Origin (layout.Of n) ->
                            {
                                Array = name
                                Origin = layout.Grid.Origins[origin - 1]
                                Prediction = found (cells |> Array.filter (layout.IsObserved >> not))
                            }
            |]

    /// The auto-balanced model. Saving it saves the fit too.
    member _.Model: Model = model
    /// The reserves, prediction errors, dispersions, shares and warnings, as the fit found them.
    member _.Record: FitRecord = record
    /// The claims, on the model's grid. Null for a file of the first release, which kept none.
    member _.Claims: Claims | null = Option.toObj claims
    /// How the means were fitted: "glm" or "trends".
    member _.Means: string = method.Name

    /// The share of the last origin's claims that its figures cover; null if none was given, and they cover all.
    member _.Earned: System.Nullable<float> = earned |> Option.map (fst >> _.Share) |> Option.toNullable

    /// Whether the record still describes the model. Editing a mean, a CV, a share, the power or the valuation makes
    /// it stale. Its figures are worked out again from the model, and compared.
    member _.IsCurrent: bool = isCurrent.Value

    /// The forecast of each origin of each array. Empty if the model has been edited beyond its method.
    member _.Origins: IReadOnlyList<OriginFit> = System.Array.AsReadOnly origins.Value
    /// Each pair of arrays, if an umbrella shock was fitted. A model's file does not keep these.
    member _.Correlations: IReadOnlyList<CorrelationFit> = System.Array.AsReadOnly correlations

    /// The same figures as a record.
    member this.ToResult() : FitResult = {
        Model = model
        Record = record
        Origins = this.Origins
        Correlations = this.Correlations
    }

    member internal _.EarnedClaims: EarnedClaims | null = earned |> Option.map fst |> Option.toObj

    /// The forecast of the earned claims in one origin of one array, or in whole arrays.
    member internal _.Forecast(cells: int array) : Result<Prediction, Problem list> =
        forecast () |> Result.map (fun found -> found cells)

    member internal _.Method: IMethod = method
    member internal _.Estimator: Result<IEstimator, Problem list> = estimator.Value
