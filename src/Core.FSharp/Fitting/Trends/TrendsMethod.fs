// The trends model as the rest of the core sees it: an `IMethod`, which is what a model file keeps, and an
// `IEstimator`, which gives prediction errors. This is where a saved fit's posterior is rebuilt.
namespace AutoBalance.Core.Trends

open AutoBalance.Core

/// What a trends fit was asked for.
[<NoEquality; NoComparison>]
type internal TrendSettings = {
    /// The prior that each line is given.
    Priors: LinePriors
    /// The benchmarks of the lines that have one, by the lines' names.
    Benchmarks: Map<string, BenchmarkPatterns>
    /// The trend correlation, between the errors of the lines' effects: see Posteriors.fs.
    Correlation: float
    Seed: int64
} with

    member this.PriorsOf(line: string) : LinePriors = { this.Priors with Benchmark = this.Benchmarks.TryFind line }

/// A model with its lines' posteriors.
[<Sealed>]
type internal TrendsEstimator(model: Model, posteriors: Posteriors) =
    let explanations = lazy (posteriors.Lines |> Array.mapi (Explanation.ofLine model posteriors))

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
    /// The hyperparameters that were constants in earlier releases, with the values that a fit without them had.
    static let formerConstants = [
        yield (TrendModel.varianceFloor Measure.Payment).Name, 0.03
        for correlation in TrendModel.correlations -> correlation.Name, 0.0
    ]

    /// Those of a fit that does not record them.
    static let formerMultiples (history: History) : DrawMultiples = {
        Variance = 1.0
        LogSd = if history.HasCaseReserves then 0.93 else 1.0
        IsUnrecorded = true
    }

    static let noPosterior (cause: System.FormattableString) : Message =
        let trends = Say.optionWith "means" "trends"

        Say.error
            "no-posterior"
            $"There is no posterior to draw from: {cause} Fit the triangles with {trends}, or use the exact method, \
            which gives process risk alone."

    /// One line's data, as its fit saw them.
    let history (model: Model) (array: int) (claims: ClaimLine) : Result<History, Message> =
        // The origins without business are read from the model, and not tested for again, so that a saved fit keeps its
        // meaning. They are those with no claims to which the fit gave no random cells.
        let withBusiness =
            model.Layout.Of array |> Array.filter model.Loadings.IsRandom |> Array.map model.Layout.Origin

        let leftOut history =
            set [ 0 .. model.Grid.Origins.Count - 1 ]
            - History.active history
            - set [ for i in withBusiness -> i - 1 ]

        let history = History.create leftOut model.Grid claims

        match Suitability.line (settings.PriorsOf claims.Name) history with
        | Some cause -> Error(noPosterior $"'{claims.Name}' no longer suits it: {cause}")
        | None -> Ok history

    /// Rebuilds one line's posterior from its saved draws.
    let posterior (line: LineModel) : Result<Posterior, Message> =
        let name = line.History.Name

        let rebuild (chains: LineChains) =
            let ordered (values: float array) =
                let named = dict (Seq.append formerConstants (Seq.zip chains.Parameters values))
                line.Hyperparameters |> Array.map (fun prior -> named[prior.Name])

            let lambdas = CellPrecision.lambdas line chains.Precisions
            let multiples = defaultArg chains.Multiples (formerMultiples line.History)
            let found = Posterior(line, lambdas, multiples, ordered chains.Centre, Array.map ordered chains.Draws)

            if found.IsFinite then
                Ok found
            else
                Error(noPosterior $"the draws of '{name}' give no finite means.")

        match lines |> Array.tryFind (fun chains -> chains.Name = name) with
        | None -> Error(noPosterior $"the fit kept no draws for '{name}'.")
        | Some chains ->
            let recorded = set chains.Parameters + set (List.map fst formerConstants)

            match line.Hyperparameters |> Array.tryFind (_.Name >> recorded.Contains >> not) with
            | Some prior -> Error(noPosterior $"the fit kept no draws of '{prior.Name}' for '{name}'.")
            | None -> rebuild chains

    let priorsOf (history: History) : LinePriors = {
        settings.PriorsOf history.Name with
            GrowthMean = lines |> Array.tryFind (fun chains -> chains.Name = history.Name) |> Option.map _.GrowthMean
    }

    let estimator (model: Model) (claims: Claims) : Result<IEstimator, Message list> =
        Seq.toArray claims.Lines
        |> Array.mapi (history model)
        |> Result.all
        |> Result.bind (fun histories ->
            LineModel.Together [| for history in histories -> priorsOf history, history |]
            |> Array.map posterior
            |> Result.all)
        |> Result.map (fun found ->
            TrendsEstimator(model, Posteriors.OfModel(found, settings.Correlation, model, fun _ -> 1.0)))

    /// The values of the settings that a saved fit does not record. Two were otherwise before they could be set.
    static member UnrecordedPriors: LinePriors =
        TrendModel.defaultPriors.With(TrendModel.decay, 0.2).With(TrendModel.growth, 0.05)

    member _.Settings: TrendSettings = settings
    member _.Lines: LineChains array = lines

    /// Whether the priors are today's defaults. Those of an earlier release's fit are not.
    member _.HasDefaultPriors: bool = settings.Priors = TrendModel.defaultPriors && settings.Benchmarks.IsEmpty

    interface IMethod with
        member _.Name = "trends"
        member _.CorrelatesLines = lines.Length > 1

        // The tolerance is loose because the matrices are ill-conditioned, and so magnify a difference in the last bit
        // of another platform's logarithms.
        member _.Holds(model, recorded, found) =
            model.Power = TrendModel.Power && abs (recorded - found) <= 1e-5 * max recorded found

        member _.Estimator(model, _, claims) =
            match claims with
            | None -> Error [ noPosterior $"the fit kept no claims under the name of one of the arrays." ]
            | _ when model.Grid.Calendars > Suitability.MaxCalendars ->
                Error [ noPosterior $"the model has too many periods." ]
            | Some claims -> estimator model claims
