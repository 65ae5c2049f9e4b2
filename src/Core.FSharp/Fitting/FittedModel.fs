namespace AutoBalance.Core

open System.Collections.Generic
open System.Collections.ObjectModel

/// What a fit knows beyond its record, on its model's grid. A fit has all of this at hand. For a model that was read
/// from a file, the costly parts are rebuilt when they are first needed.
[<NoEquality; NoComparison>]
type internal FitParts = {
    /// `None` for a file of the first release.
    Claims: Claims option
    Estimator: Lazy<Result<IEstimator, Message list>>
    /// Each line's forecast by the chain ladder, to compare with.
    ChainLadder: Lazy<Prediction option array>
    Correlations: CorrelationFit array
    /// The fit's own warnings.
    Warnings: Message list
}

/// A model with all that its fit knows: the claims, the method, and the method's estimate of the error in the means,
/// such as a posterior. Reserves, tables and reports take it as it is, and fit nothing again.
[<Sealed>]
type FittedModel internal (model: Model, record: FitRecord, saved: SavedFit, parts: FitParts) as this =
    let layout, method = model.Layout, saved.Method
    let earned = saved.Earned |> Option.map (fun share -> EarnedClaims(model, share, parts.Claims))

    let forecast =
        lazy
            (parts.Estimator.Value
             |> Result.map (fun whole ->
                 match earned with
                 | Some earned -> EarnedForecast.create earned whole
                 | None -> whole.Forecast))

    /// The model and the record that callers see. If the model does not yet hold this record, as after a new fit, the
    /// record is attached to it, with a reference back to this object: see `ArraysOfFit`.
    let views =
        lazy
            (if model.Specification.Fit |> Option.exists (fun own -> obj.ReferenceEquals(own, record)) then
                 model, record
             else
                 let linked = { record with Arrays = ArraysOfFit(record.Arrays, saved, Some this) }
                 model.WithRecord linked, linked)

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

    /// The recorded total. Where the method correlates the lines, the total's error follows from theirs and from how
    /// their periods are matched. Some saved fits matched those wrongly, so it is worked out again.
    let total (found: int array -> Prediction) =
        if method.CorrelatesLines then
            { record.Total with PredictionError = (found layout.Future).PredictionError }
        else
            record.Total

    let isCurrent =
        lazy
            (hasRecordedShares ()
             && record.Arrays.Count = model.Lines.Count
             && forecast.Value
                |> Result.exists (fun found ->
                    let isRecorded (n: int, name: string) =
                        record.Arrays
                        |> Seq.exists (fun x -> x.Name = name && agree x.Prediction (found (model.FutureOfLine n)))

                    agree (total found) (found layout.Future) && Seq.forall isRecorded (Seq.indexed model.Lines.Names)))

    let corrected =
        lazy
            (let own = snd views.Value

             match if method.CorrelatesLines && isCurrent.Value then Result.toOption forecast.Value else None with
             | Some found when not (agree own.Total (total found)) -> { own with Total = total found }
             | _ -> own)

    let origins =
        lazy
            [|
                for found in Result.toList (forecast.Value) do
                    for n, name in Array.indexed model.Lines.Names do
                        let own = Array.append (layout.Of n) (model.LargeClaimsOf n)

                        for origin, cells in Array.groupBy layout.Origin own |> Array.sortBy fst ->
                            {
                                Array = name
                                Origin = layout.Grid.Origins[origin - 1]
                                Prediction = found (cells |> Array.filter (layout.IsObserved >> not))
                            }
            |]

    /// The auto-balanced model. Saving it saves the fit too.
    member _.Model: Model = fst views.Value
    /// The reserves, prediction errors, dispersions, shares and warnings, as the fit found them.
    member _.Record: FitRecord = corrected.Value
    /// The claims, on the model's grid and without any large claims. Null for a file of the first release, which kept
    /// none.
    member _.Claims: Claims | null = Option.toObj parts.Claims
    /// What the fit warns of. The claims have their own warnings, and the record lists both as text. A model's file
    /// does not keep the two apart, so a fit that was read from one has both here.
    member _.Diagnostics: IReadOnlyList<Message> = parts.Warnings

    /// How the means were fitted: "glm" or "trends".
    member _.Means: string = method.Name

    /// The share of the last origin's claims that its figures cover; null if none was given, and they cover all.
    member _.Earned: System.Nullable<float> = Option.toNullable saved.Earned

    /// Whether the record still describes the model. Editing a mean, a CV, a share, the power or the valuation makes
    /// it stale. Its figures are worked out again from the model, and compared.
    member _.IsCurrent: bool = isCurrent.Value

    /// The forecast of each origin of each array. Empty if the model has been edited so much that its method can no
    /// longer give an estimation error.
    member _.Origins: IReadOnlyList<OriginFit> = System.Array.AsReadOnly origins.Value
    /// Each pair of arrays, if an umbrella shock was fitted. A model's file does not keep these.
    member _.Correlations: IReadOnlyList<CorrelationFit> = System.Array.AsReadOnly parts.Correlations

    /// The same figures as a record.
    member this.ToResult() : FitResult = {
        Model = this.Model
        Record = this.Record
        Origins = this.Origins
        Correlations = this.Correlations
    }

    member internal _.EarnedClaims: EarnedClaims | null = Option.toObj earned

    /// The forecast of the earned claims in one origin of one array, or in whole arrays.
    member internal _.Forecast(cells: int array) : Result<Prediction, Message list> =
        forecast.Value |> Result.map (fun found -> found cells)

    member internal _.Method: IMethod = method
    member internal _.Estimator: Result<IEstimator, Message list> = parts.Estimator.Value
    member internal _.ChainLadder: Prediction option array = parts.ChainLadder.Value
    member internal _.Saved: SavedFit = saved
    member internal _.Parts: FitParts = parts

/// The released `FitRecord` cannot gain fields, so its list of arrays carries the rest of the fit. That way the fit
/// follows its record when a caller edits the model, and when the model is saved.
and internal ArraysOfFit(arrays: ArrayFit seq, saved: SavedFit, fit: FittedModel option) =
    inherit ReadOnlyCollection<ArrayFit>(Seq.toArray arrays)

    member _.Saved: SavedFit = saved

    /// The fitted model whose record this is, unless the record was read from a file.
    member _.Fit: FittedModel option = fit
