namespace AutoBalance.Core.Trends

open System.Collections.Generic
open AutoBalance.Core

/// What a trends fit was asked for.
[<NoEquality; NoComparison>]
type internal TrendSettings = {
    Priors: Named
    /// Between the errors of the lines' mean surfaces.
    Correlation: float
    Seed: int64
}

/// A model with its lines' posteriors.
[<Sealed>]
type internal TrendsEstimator(model: Model, claims: Claims, posteriors: Posteriors) =
    let explanations = lazy (posteriors.Lines |> Array.mapi (Explanation.ofLine model claims posteriors))

    member _.Posteriors: Posteriors = posteriors
    /// One for each array.
    member _.Explanations: Explanation array = explanations.Value

    interface IEstimator with
        member _.Forecast cells = posteriors.Forecast model cells

        member _.EstimationSd weights =
            let weighted = Posteriors.OfModel(posteriors.Lines, posteriors.Correlation, model, Array.get weights)
            fun cells -> weighted.EstimationSd(model.Layout, cells)

        member _.Speeds = explanations.Value |> Array.map _.Speeds
        member _.Calendars = explanations.Value |> Array.map _.Calendars

/// A trends fit, as a model's file keeps it. With the claims, it gives the posteriors.
[<Sealed>]
type internal TrendsMethod(settings: TrendSettings, lines: LineChains array) =
    /// A fit that does not record one of these was made when it had this value.
    static let unrecorded = [ "decay", 0.2; "floor", 0.03 ]

    let completed (recorded: (string * float) seq) : Named =
        let values = Dictionary()

        for name, value in Seq.concat [ Seq.ofArray TrendModel.defaultPriors; unrecorded; recorded ] do
            values[name] <- value

        values

    let priors = completed (settings.Priors |> Seq.map (|KeyValue|))

    let posterior (model: Model) (array: int) (claims: ClaimLine) (chains: LineChains) : Result<Posterior, string> =
        // The fit gave the origins that it took to be idle no random cells.
        let live =
            model.Layout.Of array |> Array.filter model.Loadings.IsRandom |> Array.map model.Layout.Origin

        let idle history =
            set [ 0 .. model.Grid.Origins.Count - 1 ] - History.active history - set [ for i in live -> i - 1 ]

        let history = History.create idle model.Grid claims

        match Suitability.line history with
        | Some cause -> Error($"'{claims.Name}' no longer suits it: " + cause.Split(". ")[0])
        | None ->
            let line, recorded = TrendLine(priors, history), set chains.Parameters + set (List.map fst unrecorded)

            let ordered (values: float array) =
                let named = completed (Seq.zip chains.Parameters values)
                line.Hyperparameters |> Array.map (fun prior -> named[prior.Name])

            match line.Hyperparameters |> Array.tryFind (_.Name >> recorded.Contains >> not) with
            | Some prior -> Error $"the fit kept no draws of '{prior.Name}' for '{claims.Name}'"
            | None ->
                let past, centre = Observer(line, line.Past), ordered chains.Centre
                let mode = Mode.find past (line.Process centre) (Mode.start past)

                let found =
                    Posterior(Working(Observer(line, line.Design), mode.Logs), centre, Array.map ordered chains.Draws)

                if found.IsFinite then Ok found else Error $"the draws of '{claims.Name}' give no finite means"

    let estimator (model: Model) (claims: Claims) : Result<IEstimator, string list> =
        Seq.toArray claims.Lines
        |> Array.mapi (fun n line ->
            match lines |> Array.tryFind (fun chains -> chains.Name = line.Name) with
            | Some chains -> posterior model n line chains
            | None -> Error $"the fit kept no draws for '{line.Name}'")
        |> Result.all
        |> Result.map (fun found ->
            TrendsEstimator(model, claims, Posteriors.OfModel(found, settings.Correlation, model, fun _ -> 1.0)))

    member _.Settings: TrendSettings = settings
    member _.Lines: LineChains array = lines

    /// Whether the priors are today's defaults.
    member _.HasDefaultPriors: bool =
        TrendModel.defaultPriors |> Array.forall (fun (name, x) -> priors[name] = x)

    interface IMethod with
        member _.Name = "trends"

        // A posterior comes from ill-conditioned matrices, which magnify the last bit of another platform's logarithms.
        member _.Holds(model, recorded, found) =
            model.Power = TrendModel.Power && abs (recorded - found) <= 1e-5 * max recorded found

        member _.Estimator(model, _, claims) =
            let explain cause =
                $"There is no posterior to draw from: {cause}. Fit the triangles with --means trends, "
                + "or use the exact method, which gives process risk alone."

            match claims with
            | None -> Error [ "the fit kept no claims under the name of one of the arrays" ]
            | _ when model.Grid.Calendars > Suitability.MaxCalendars -> Error [ "the model has too many periods" ]
            | Some claims -> estimator model claims
            |> Result.mapError (List.map (explain >> Problem.at []))
