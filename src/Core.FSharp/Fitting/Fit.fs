namespace AutoBalance.Core

open System

/// Fits an auto-balanced model to observed claims: each line's means, and then the shocks.
[<RequireQualifiedAccess>]
module Fit =

    /// Power 1, which is the chain ladder, and the default shocks and bands.
    let defaults: FitSettings = { Power = Some 1.0; Shocks = None; Bands = None; Sources = [] }

    /// Gives the model its record, and the record the fit.
    let private finish (settings: FitSettings) (claims: Claims) (means: FittedMeans) (shocked: ShockedModel) warnings =
        let saved = {
            Lines = claims.Map(SavedLine.ofLine claims.Grid)
            Tail = claims.Tail
            Method = means.Method
            Earned = None
        }

        let reserveAt share =
            EarnedClaims(shocked.Model, share, Some claims).Mean shocked.Model.Layout.Future

        let arrays =
            means.Lines
            |> Array.mapi (fun n line -> {
                Name = line.Name
                Dispersion = line.Dispersion
                Prediction = shocked.OfArray n
            })

        let make (arrays: ArraysOfFit) =
            let record = {
                Sources = List.toArray settings.Sources
                PowerInterval = Option.toObj means.PowerInterval
                Missing = means.Missing claims.Grid
                Total = shocked.Total
                Arrays = arrays
                Shares = List.toArray shocked.Shares
                Warnings = List.toArray (warnings @ EarnedClaims.warnings claims.Grid (Func<_, _> reserveAt))
            }

            let estimator, correlations = lazy Ok shocked.Estimator, List.toArray shocked.Correlations

            FittedModel(
                shocked.Model.WithRecord record,
                record,
                Some claims,
                means.Method,
                estimator,
                correlations,
                None
            )

        ArraysOfFit(arrays, saved, Some make).Made.Value.Value

    /// Both stages. `fitMeans` is a method's first stage, which returns a message for all that it cannot fit.
    let internal byMethod
        (fitMeans: Func<Result<FittedMeans, string list>>)
        (settings: FitSettings)
        (claims: Claims)
        : Result<FittedModel, Problem list> =
        match FitRules.check settings claims with
        | [] -> fitMeans.Invoke()
        | messages -> Error messages
        |> Result.mapError (List.map (Problem.at []))
        |> Result.bind (fun means ->
            ShockedModel.fit settings claims means
            |> Result.map (fun (shocked, warnings) ->
                finish settings claims means shocked (List.ofSeq claims.Warnings @ means.Warnings @ warnings)))

    /// Fits the means by the GLM. It returns a problem for every line that cannot be fitted.
    let glm (settings: FitSettings) (claims: Claims) : Result<FittedModel, Problem list> =
        byMethod (Func<_>(fun () -> GlmMeans.fit settings.Power claims)) settings claims

    /// The same fit, with figures for a share of the last origin's claims. A record that is stale stays so.
    let internal withEarned (share: float) (fit: FittedModel) : FittedModel =
        let model, old, claims, estimator = fit.Model, fit.Record, Option.ofObj fit.Claims, lazy fit.Estimator
        let part, forecast as earned = SavedFit.earned model claims estimator share

        let again (recorded: Prediction) (cells: int array) =
            match forecast.Value with
            | Ok found when fit.IsCurrent -> found cells
            | _ -> recorded

        let ofArray (array: ArrayFit) =
            match Array.IndexOf(model.Layout.ArrayNames, array.Name) with
            | -1 -> array
            | n -> { array with Prediction = again array.Prediction (model.Layout.FutureOf n) }

        let outdated = Option.ofObj fit.EarnedClaims |> Option.toList |> List.collect _.Warnings

        let kept =
            old.Warnings
            |> Seq.filter (fun text -> not (text.EndsWith EarnedClaims.Mend || List.contains text outdated))

        let make (arrays: ArraysOfFit) =
            let record = {
                old with
                    Total = again old.Total model.Layout.Future
                    Arrays = arrays
                    Warnings = [| yield! kept; yield! part.Warnings |]
            }

            FittedModel(
                model.WithRecord record,
                record,
                claims,
                fit.Method,
                estimator,
                Seq.toArray fit.Correlations,
                Some earned
            )

        let saved = { SavedFit.ofRecord old with Earned = Some share }
        ArraysOfFit(Seq.map ofArray old.Arrays, saved, Some make).Made.Value.Value

    /// As `glm`, from records to a record.
    let triangles (settings: FitSettings) (triangles: Triangles) : Result<FitResult, Problem list> =
        Claims.ofTriangles triangles |> Result.bind (glm settings) |> Result.map _.ToResult()

    /// A model with all that its fit knows; `None` if it was not fitted. Keep the result, which may be costly to use
    /// for the first time.
    let ofModel (model: Model) : FittedModel option = model.Specification.Fit |> Option.map (SavedFit.fitted model)

    /// Whether a model has a record of its fit whose figures still describe it: see `FittedModel.IsCurrent`.
    let isCurrent (model: Model) : bool = ofModel model |> Option.exists _.IsCurrent
