namespace AutoBalance.Core

/// Fits the shocks that were asked for, and compares the result with simpler models.
///
/// Balance gives all the lines under an umbrella one pattern of CVs (see `CvPattern`). That moves variance between a
/// line's origins, so that its figures come to depend on its company: a short-tailed line's old origins may keep a
/// tenth of their error. So an umbrella is kept only where it earns that price, or was asked for by name.
module internal ShockChoice =

    /// A prediction error that is multiplied or divided by more than this has moved notably.
    [<Literal>]
    let private NotableRatio = 1.25

    /// An umbrella that was not asked for may not multiply or divide any origin's prediction error by more than this.
    [<Literal>]
    let private GrossRatio = 2.0

    /// An umbrella that multiplies the total's prediction error by less than this adds no dependence that matters, and
    /// so may not move any error notably.
    [<Literal>]
    let private SlightRatio = 1.02

    let private isBeyond (limit: float) (ratio: float) : bool = max ratio (1.0 / ratio) > limit

    /// The prediction error of some cells over that in a simpler model; NaN if there is none in either.
    let private ratio (fitted: ShockedModel) (simpler: ShockedModel) (cells: int array) : float =
        fitted.Estimator.Forecast(cells).PredictionError / simpler.Estimator.Forecast(cells).PredictionError

    /// The lines whose prediction errors have moved in this way, each named as in "'motor' by 0.72".
    let private movedLines (hasMoved: float -> bool) (fitted: ShockedModel) (simpler: ShockedModel) : string list = [
        for n, name in Seq.indexed fitted.Model.ArrayNames do
            let ratio = ratio fitted simpler (fitted.Model.Layout.FutureOf n)

            if hasMoved ratio then
                $"'{name}' by %.2f{ratio}"
    ]

    /// For each line, the origin whose prediction error has moved most, if that is by more than the limit.
    let private movedOrigins (limit: float) (fitted: ShockedModel) (simpler: ShockedModel) : string list = [
        let layout = fitted.Model.Layout

        for n, name in Array.indexed layout.ArrayNames do
            let moved =
                layout.FutureOf n
                |> Array.groupBy layout.Origin
                |> Array.map (fun (origin, cells) -> origin, ratio fitted simpler cells)
                |> Array.filter (snd >> isBeyond limit)

            if moved.Length > 0 then
                let origin, ratio = moved |> Array.maxBy (snd >> log >> abs)
                $"origin {layout.Grid.Origins[origin - 1]} of '{name}' by %.2f{ratio}"
    ]

    let private listed (items: string list) : string = Words.some items.Length items

    /// The lines as each is fitted alone. The umbrella's estimates stay on record, with shares of 0.
    let private withoutUmbrella (together: ShockedModel) (apart: ShockedModel) : ShockedModel = {
        apart with
            Shares =
                [ for share in together.Shares |> List.filter ShockFit.isUmbrella -> { share with Share = 0.0 } ]
                @ apart.Shares
            Correlations = [ for pair in together.Correlations -> { pair with Fitted = 0.0 } ]
    }

    /// Chooses between the model with an umbrella and the one without, and warns of the choice's price.
    let private choose (isAsked: bool) (together: ShockedModel) (apart: ShockedModel) : ShockedModel * Message list =
        let warnings (model: ShockedModel) = ShockFit.warnings model.Shares model.Correlations
        let alone = withoutUmbrella together apart

        if together.Shares |> List.forall (fun share -> share.Share = 0.0 || not (ShockFit.isUmbrella share)) then
            alone, warnings alone
        else
            let gain = together.Total.PredictionError / apart.Total.PredictionError

            let moved limit =
                movedLines (isBeyond NotableRatio) together apart @ movedOrigins limit together apart

            // An umbrella that adds much may move an origin's error further than one that adds little.
            let limit = if gain >= SlightRatio then GrossRatio else NotableRatio

            match moved limit with
            | [] -> together, warnings together
            | moved when isAsked || (movedOrigins limit together apart).IsEmpty ->
                let warning =
                    Say.warning
                        "umbrella-moves-error"
                        $"Lines under an umbrella share one pattern of CVs. Against a fit of each alone, that \
                        multiplies the prediction error of {listed moved}. To avoid it, fit no umbrella."

                together, warnings together @ [ Say.mendedBy [ "shocks" ] warning ]
            | moved ->
                let umbrella = Say.optionWith "shocks" "umbrella:cell,array:diagonal"

                let warning =
                    Say.warning
                        "umbrella-left-out"
                        $"The umbrella shock is left out. It would multiply the total's prediction error by {gain:F2}, \
                        but also give the lines one pattern of CVs, and so multiply the error of {listed moved}. To \
                        keep it, pass {umbrella}."

                alone, warnings apart @ [ warning ]

    /// Shocks should widen a range. Where they narrow it, the CVs that balance them are the cause.
    let private ofNarrowing (shocked: ShockedModel) (plain: ShockedModel) : Message list = [
        match movedLines (fun ratio -> ratio < 1.0 / NotableRatio) shocked plain with
        | [] -> ()
        | lines ->
            Say.warning
                "shocks-narrow-range"
                $"Balance needs other CVs than the GLM's. Against a fit with no shocks, that multiplies the prediction \
                error of {listed lines}. Compare the two before you rely on the smaller."
            |> Say.mendedBy [ "shocks" ]
    ]

    /// The second stage of a fit, with its warnings.
    let fit
        (settings: FitSettings)
        (claims: Claims)
        (means: FittedMeans)
        : Result<ShockedModel * Message list, Message list> =
        let shocks = FitRules.shocks settings claims
        let withShocks shocks = ShockedModel.create claims.Calendar settings.Bands shocks means
        let plain = lazy withShocks FitShocks.None

        let apart (fitted: ShockedModel) =
            if not (List.exists ShockFit.isUmbrella fitted.Shares) then
                None
            elif shocks.HasFlag FitShocks.ArrayDiagonal then
                Result.toOption (withShocks FitShocks.ArrayDiagonal)
            else
                Result.toOption plain.Value

        withShocks shocks
        |> Result.map (fun fitted ->
            let chosen, ofChoice =
                match apart fitted with
                | Some apart -> choose settings.Shocks.IsSome fitted apart
                | None -> fitted, ShockFit.warnings fitted.Shares fitted.Correlations

            chosen,
            [
                if settings.Shocks |> Option.exists ((<>) shocks) then
                    Say.warning "idle-option" $"An umbrella shock needs two lines or more, so the model has none."
                    |> Say.mendedBy [ "shocks" ]

                yield! ofChoice

                if chosen.Model.ShockNames.Count > 0 then
                    yield! Result.toList plain.Value |> List.collect (ofNarrowing chosen)
            ])
