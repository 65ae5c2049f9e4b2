namespace AutoBalance.Core

open System
open AutoBalance.Core.Trends

/// Fits an auto-balanced model to observed triangles.
[<RequireQualifiedAccess>]
module Fit =

    /// Power 1, which is the chain ladder, and the default shocks and bands.
    let defaults: FitSettings = { Power = Some 1.0; Shocks = None; Bands = None; Sources = [] }

    let private refuse (messages: string list) : Result<'T, Problem list> = Error(List.map (Problem.at []) messages)

    let private result (blank: FitRecord) (means: FittedMeans) (warnings: string list) (fitted: FittedModel) =
        let layout = fitted.Model.Layout

        let record = {
            blank with
                Total = fitted.Forecast layout.Future
                Arrays =
                    means.Lines
                    |> Array.mapi (fun n line -> {
                        Name = line.Name
                        Dispersion = line.Dispersion
                        Prediction = fitted.OfArray n
                    })
                Shares = List.toArray fitted.Shares
                Warnings = List.toArray warnings
        }

        let origins = [|
            for n, line in Array.indexed means.Lines do
                for origin, cells in Array.groupBy layout.Origin (layout.Of n) ->
                    {
                        Array = line.Name
                        Origin = layout.Grid.Origins[origin - 1]
                        Prediction = fitted.Forecast(cells |> Array.filter (layout.IsObserved >> not))
                    }
        |]

        if Double.IsFinite record.Total.PredictionError then
            Model.create { fitted.Model.Specification with Fit = Some record }
            |> Result.map (fun model -> {
                Model = model
                Record = record
                Origins = origins
                Correlations = List.toArray fitted.Correlations
            })
        else
            refuse [ "The prediction error is too large for a double. State the amounts in a larger unit." ]

    /// The second stage of any fit: gives fitted means their shocks, and the model its record.
    let internal ofMeans
        (settings: FitSettings)
        (claims: Claims)
        (means: FittedMeans)
        : Result<FitResult, Problem list> =
        let shocks = FitRules.shocks settings claims
        let blank = FittedModel.record settings.Sources claims.Grid means
        let withShocks = FittedModel.create claims.Grid means blank settings.Bands

        let warnings (fitted: FittedModel) = [
            yield! claims.Warnings
            yield! means.Warnings

            if settings.Shocks |> Option.exists ((<>) shocks) then
                "An umbrella shock needs two lines or more, so the model has none."

            yield! ShockFit.warnings fitted.Shares fitted.Correlations

            if FitRules.hasUmbrella shocks then
                let own = if ShockShares.hasDiagonals shocks then FitShocks.ArrayDiagonal else FitShocks.None
                yield! withShocks own |> Result.map (FittedModel.strains fitted) |> Result.defaultValue []

            if fitted.Model.ShockNames.Count > 0 then
                yield! withShocks FitShocks.None |> Result.map (FittedModel.narrowings fitted) |> Result.defaultValue []
        ]

        withShocks shocks |> Result.bind (fun fitted -> result blank means (warnings fitted) fitted)

    /// Both stages, with the means from the GLM.
    let internal glm (settings: FitSettings) (claims: Claims) : Result<FitResult, Problem list> =
        match FitRules.check settings claims with
        | [] ->
            match GlmMeans.fit settings.Power claims with
            | Ok means -> ofMeans settings claims means
            | Error messages -> refuse messages
        | messages -> refuse messages

    /// Both stages, with the means from the trends model. `sample` runs the chains of each line.
    let internal trends
        (settings: FitSettings)
        (trends: TrendSettings)
        (claims: Claims)
        (sample: Func<TrendLine array, SampledLine array>)
        : Result<FitResult, Problem list> =
        match Suitability.settings settings trends claims.Grid @ FitRules.check settings claims with
        | [] ->
            match
                TrendMeans.lines trends.Priors claims |> Result.bind (sample.Invoke >> TrendMeans.fit trends claims)
            with
            | Ok means -> ofMeans settings claims means
            | Error messages -> refuse messages
        | messages -> refuse messages

    /// Fits each line's means, then the shocks. It returns a problem for every line that cannot be fitted.
    let triangles (settings: FitSettings) (triangles: Triangles) : Result<FitResult, Problem list> =
        Claims.ofTriangles triangles |> Result.bind (glm settings)

    /// Whether a model has a record of its fit whose figures still describe it. Editing a mean, a CV, a share,
    /// the power or the valuation makes them stale. They are worked out again from the model, and compared.
    let isCurrent (model: Model) : bool =
        let isTrends = model.FitData |> Option.exists _.Trends.IsSome

        // A posterior comes from ill-conditioned matrices, which magnify the last bit of another platform's logarithms.
        let sameWithin tolerance (x: float) (y: float) = abs (x - y) <= tolerance * max (abs x) (abs y)

        let agree (x: Prediction) (y: Prediction) =
            abs (x.Reserve - y.Reserve) <= 1e-9 * (abs x.Reserve + x.ProcessSd)
            && sameWithin 1e-9 x.ProcessSd y.ProcessSd
            && sameWithin (if isTrends then 1e-5 else 1e-9) x.PredictionError y.PredictionError

        let stated = [
            for shock in model.Specification.Shocks do
                match shock.Reach with
                | Reach.Shares shares -> for array, share in shares -> shock.Name, array, share
                | _ -> yield shock.Name, "", nan
        ]

        model.Specification.Fit
        |> Option.exists (fun record ->
            let recorded = [
                for s in record.Shares do
                    if s.Share > 0.0 then
                        s.Shock, s.Array, s.Share
            ]

            match
                if isTrends then
                    Posteriors.ofModel model |> Result.map (fun found -> found.Forecast model)
                else
                    Forecasts.ofModel record model
            with
            | Ok _ when isTrends && model.Power <> Noise.Power -> false
            | Ok forecast when List.sort stated = List.sort recorded && record.Arrays.Count = model.ArrayNames.Count ->
                agree record.Total (forecast model.Layout.Future)
                && model.ArrayNames
                   |> Seq.indexed
                   |> Seq.forall (fun (n, name) ->
                       record.Arrays
                       |> Seq.exists (fun x ->
                           x.Name = name && agree x.Prediction (forecast (model.Layout.FutureOf n))))
            | _ -> false)
