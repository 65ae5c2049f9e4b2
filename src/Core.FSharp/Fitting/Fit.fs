namespace AutoBalance.Core

open System

/// Fits an auto-balanced model to observed claims: each line's means, and then the shocks.
[<RequireQualifiedAccess>]
module Fit =

    /// Power 1, which is the chain ladder, and the default shocks and bands.
    let defaults: FitSettings = { Power = Some 1.0; Shocks = None; Bands = None; Sources = [] }

    /// The warning that the figures include claims which have not yet occurred, if the valuation falls within the last
    /// origin.
    let private unearned (model: Model) (earnedAt: float -> EarnedClaims) : Message list =
        let reserveAt share = (earnedAt share).Mean model.Layout.Future
        EarnedClaims.warnings model.Calendar (Func<_, _> reserveAt)

    /// A fitted model whose record lists its claims' warnings and then its own.
    let private create (model: Model) (record: FitRecord) (saved: SavedFit) (parts: FitParts) : FittedModel =
        let ofClaims = Option.toList parts.Claims |> Seq.collect _.Diagnostics
        let warnings = Seq.append ofClaims parts.Warnings |> Seq.toArray

        FittedModel(
            model,
            { record with Warnings = Array.map string warnings },
            { saved with Warnings = warnings },
            parts
        )

    let private finish
        (settings: FitSettings)
        (claims: Claims)
        (means: FittedMeans)
        (shocked: ShockedModel)
        (warnings: Message list)
        : FittedModel =
        let record = {
            Sources = List.toArray settings.Sources
            PowerInterval = Option.toObj means.PowerInterval
            Missing = means.Missing claims.Grid
            Total = shocked.Total
            Arrays =
                means.Lines
                |> Array.mapi (fun n line -> {
                    Name = line.Name
                    Dispersion = line.Dispersion
                    Prediction = shocked.OfArray n
                })
            Shares = List.toArray shocked.Shares
            Warnings = [||]
        }

        let saved = {
            Lines = claims.Map(SavedLine.ofLine claims.Grid)
            Tail = claims.Tail
            Method = means.Method
            Earned = None
            Warnings = [||]
        }

        create shocked.Model record saved {
            Claims = Some claims
            Estimator = Lazy<_>(value = Ok shocked.Estimator)
            ChainLadder = Lazy<_>(value = means.ChainLadder)
            Correlations = List.toArray shocked.Correlations
            Warnings = warnings @ unearned shocked.Model (fun share -> EarnedClaims(shocked.Model, share, Some claims))
        }

    /// A record of this model, with `change` applied to each forecast and the cells that it is of.
    let private changeForecasts (change: Prediction -> int array -> Prediction) (model: Model) (record: FitRecord) =
        let ofArray (array: ArrayFit) =
            match Array.IndexOf(model.Lines.Names, array.Name) with
            | -1 -> array
            | n -> { array with Prediction = change array.Prediction (model.FutureOfLine n) }

        {
            record with
                Total = change record.Total model.Layout.Future
                Arrays = record.Arrays |> Seq.map ofArray |> Seq.toArray
        }

    /// A new fit with its open large claims added to its model, and to its forecasts.
    let private withLargeClaims (fit: FittedModel) : Result<FittedModel, Message list> =
        let finish (model: Model, claims: Claims) (estimator: IEstimator) =
            let kept = fit.Parts.Warnings |> List.filter (EarnedClaims.dependsOnShare >> not)

            create model (changeForecasts (fun _ -> estimator.Forecast) model fit.Record) fit.Saved {
                fit.Parts with
                    Claims = Some claims
                    Estimator = Lazy<_>(value = Ok estimator)
                    Warnings = kept @ unearned model (fun share -> EarnedClaims(model, share, Some claims))
            }

        match fit.Parts.Claims with
        | Some claims when LargeClaimArrays.areNeeded claims ->
            LargeClaimArrays.add fit.Model claims
            |> Result.bind (fun (model, claims) ->
                fit.Method.Estimator(model, fit.Record.Missing, Some claims) |> Result.map (finish (model, claims)))
        | _ -> Ok fit

    /// Both stages: a method's `fitMeans`, and then the shocks. The fit's warnings begin with `ofOptions`.
    let internal byMethod
        (fitMeans: Func<Result<FittedMeans, Message list>>)
        (settings: FitSettings)
        (ofOptions: Message seq)
        (claims: Claims)
        : Result<FittedModel, Message list> =
        match FitRules.check settings claims with
        | [] -> fitMeans.Invoke()
        | errors -> Error errors
        |> Result.bind (fun means ->
            ShockChoice.fit settings claims means
            |> Result.map (fun (shocked, ofShocks) ->
                List.ofSeq ofOptions @ Claims.tailWarnings claims @ means.Warnings @ ofShocks
                |> finish settings claims means shocked))
        |> Result.bind withLargeClaims

    /// Fits the means by the GLM. It returns a problem for every line that cannot be fitted.
    let glm (settings: FitSettings) (claims: Claims) : Result<FittedModel, Problem list> =
        Problem.view (byMethod (Func<_>(fun () -> GlmMeans.fit settings.Power claims)) settings [] claims)

    /// The same fit, with its recorded forecasts worked out again for this share of the last origin's claims. If the
    /// model has been edited since its fit, they are left as they were.
    let internal withEarned (share: float) (fit: FittedModel) : FittedModel =
        let model, parts = fit.Model, fit.Parts
        let earned = EarnedClaims(model, share, parts.Claims)

        let record =
            match fit.Estimator with
            | Ok whole when fit.IsCurrent ->
                let forecast = EarnedForecast.create earned whole
                changeForecasts (fun _ cells -> forecast cells) model fit.Record
            | _ -> fit.Record

        // The warnings about the old share must go. An older file keeps warnings as text with no codes, so those
        // warnings are made again here, by the rule of that time, and matched by their text.
        let ofOldShare =
            let ofPaid share = EarnedClaims.OfPaid(model, share, parts.Claims)

            match fit.Saved.Earned with
            | None -> unearned model ofPaid
            | Some old -> (ofPaid old).Warnings
            |> List.map (fun warning -> Message.OfText(Severity.Warning, warning.Text))

        let kept = parts.Warnings |> List.filter (EarnedClaims.dependsOnShare >> not) |> List.except ofOldShare
        create model record { fit.Saved with Earned = Some share } { parts with Warnings = kept @ earned.Warnings }

    /// Corrects the record of a fit that an earlier release saved with an earned share: see `EarnedOrigin.ofPaid`. Each
    /// recorded figure is moved by the difference between the two rules. If that makes the record current, the rule was
    /// all that had changed. Otherwise the model has been edited, and the fit is left as it is.
    let private corrected (fit: FittedModel) : FittedModel =
        let model, parts = fit.Model, fit.Parts
        let stale = fit.Saved.Earned |> Option.filter (fun share -> share < 1.0 && not fit.IsCurrent)

        match stale |> Option.map (fun share -> share, fit.Estimator) with
        | Some(share, Ok whole) ->
            let ofMeans = EarnedForecast.create (EarnedClaims(model, share, parts.Claims)) whole
            let ofPaid = EarnedForecast.create (EarnedClaims.OfPaid(model, share, parts.Claims)) whole

            let move (recorded: Prediction) (cells: int array) : Prediction =
                let now, before = ofMeans cells, ofPaid cells

                {
                    Reserve = now.Reserve + (recorded.Reserve - before.Reserve)
                    ProcessSd = now.ProcessSd + (recorded.ProcessSd - before.ProcessSd)
                    PredictionError = now.PredictionError + (recorded.PredictionError - before.PredictionError)
                }

            let record = changeForecasts move model fit.Record

            let warning =
                Say.warning
                    "earned-reserve-corrected"
                    $"The fit was saved with a reserve of {Words.amount fit.Record.Total.Reserve}, by a release in \
                    which the earned share also cut claims that were already paid. It is corrected to \
                    {Words.amount record.Total.Reserve}."

            match create model record fit.Saved parts with
            | moved when moved.IsCurrent ->
                let current = withEarned share moved
                create model current.Record current.Saved { parts with Warnings = current.Parts.Warnings @ [ warning ] }
            | _ -> fit
        | _ -> fit

    /// As `glm`, but it takes and returns the plain records `Triangles` and `FitResult`.
    let triangles (settings: FitSettings) (triangles: Triangles) : Result<FitResult, Problem list> =
        Claims.ofTriangles triangles |> Result.bind (glm settings) |> Result.map _.ToResult()

    /// A model with all that its fit knows; `None` if it was not fitted. Keep the result, which may be costly to use
    /// for the first time.
    let ofModel (model: Model) : FittedModel option =
        model.Specification.Fit |> Option.map (Records.fitted model >> corrected)

    /// Whether a model has a record of its fit whose figures still describe it: see `FittedModel.IsCurrent`.
    let isCurrent (model: Model) : bool = ofModel model |> Option.exists _.IsCurrent
