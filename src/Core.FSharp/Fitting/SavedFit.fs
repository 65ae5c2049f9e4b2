namespace AutoBalance.Core

open System.Collections.ObjectModel

/// What a model's file keeps of its fit, beside the record.
[<NoEquality; NoComparison>]
type internal SavedFit = {
    /// Empty in a file of the first release.
    Lines: SavedLine array
    /// The longest tail.
    Tail: int
    Method: IMethod
    /// The share of the last origin's claims that the record's figures cover, if one was given.
    Earned: float option
}

/// The one adapter between a `FittedModel` and the released records, whose fields cannot grow. A record's `Arrays`
/// carry the saved fit, so that it follows the record through an edit of the model and into a file.
type internal ArraysOfFit(arrays: ArrayFit seq, saved: SavedFit, make: (ArraysOfFit -> FittedModel) option) as this =
    inherit ReadOnlyCollection<ArrayFit>(Seq.toArray arrays)

    member _.Saved: SavedFit = saved
    /// The fitted model that the record was made for, unless it was read from a file.
    member val Made: Lazy<FittedModel> option = make |> Option.map (fun make -> lazy make this)

module internal SavedFit =

    /// A record whose `Arrays` have been replaced has lost its fit, and is taken as one of the first release.
    let ofRecord (record: FitRecord) : SavedFit =
        match record.Arrays with
        | :? ArraysOfFit as arrays -> arrays.Saved
        | _ -> { Lines = [||]; Tail = 0; Method = GlmMethod(); Earned = None }

    /// A share of the last origin's claims, and the forecasts of sums that hold no others.
    let earned
        (model: Model)
        (claims: Claims option)
        (estimator: Lazy<Result<IEstimator, Problem list>>)
        (share: float)
        : EarnedClaims * Lazy<Result<int array -> Prediction, Problem list>> =
        let part = EarnedClaims(model, share, claims)

        let withError (estimationSd: int array -> float) (cells: int array) =
            let sd = part.ProcessSd cells

            {
                Reserve = part.Mean cells
                ProcessSd = sd
                PredictionError = System.Double.Hypot(sd, estimationSd cells)
            }

        let ofPart (whole: IEstimator) =
            if share = 1.0 then whole.Forecast else withError (whole.EstimationSd part.Shares)

        part, lazy Result.map ofPart estimator.Value

    /// A model and a record of its fit, as a fitted model. Its estimator is made when it is first needed.
    let fitted (model: Model) (record: FitRecord) : FittedModel =
        let isMadeFor (made: Lazy<FittedModel>) = obj.ReferenceEquals(made.Value.Model, model)

        match record.Arrays with
        | :? ArraysOfFit as arrays when Option.exists isMadeFor arrays.Made -> arrays.Made.Value.Value
        | _ ->
            let saved = ofRecord record
            let claims = SavedLine.claims model saved.Lines
            let estimator = lazy saved.Method.Estimator(model, record.Missing, claims)
            let part = saved.Earned |> Option.map (earned model claims estimator)
            FittedModel(model, record, claims, saved.Method, estimator, [||], part)
