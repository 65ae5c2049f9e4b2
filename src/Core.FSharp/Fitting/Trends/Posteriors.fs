namespace AutoBalance.Core.Trends

open System
open System.Runtime.CompilerServices
open AutoBalance.Core

/// The posteriors of a model's arrays, together. They give the means' relative errors, and the model gives the means,
/// so a model that has been edited is taken as it stands.
[<Sealed>]
type internal Posteriors(lines: Posterior array, correlation: float, means: float array array) =
    /// Lines' chains share their random numbers, so each line starts this much farther through its draws.
    [<Literal>]
    let Stagger = 37

    /// Amounts in this unit keep their squares within range.
    let unit = lines |> Array.map _.Line.Unit |> Array.max

    let doubts =
        (lines, means)
        ||> Array.map2 (fun line means ->
            lazy Doubt.ofLine line (Array.map2 (fun x own -> x / unit / own) means line.Means))

    let terms = lines[0].Line.Terms.Length
    let sizes = Array.init terms (fun t -> lines |> Array.map _.Line.Design.Sizes[t] |> Array.max)
    let ends = Array.scan (+) 0 sizes |> Array.tail

    member _.Lines: Posterior array = lines
    member _.Correlation: float = correlation

    /// The number of joint draws.
    member val Draws: int = lines |> Array.map _.Outlooks.Length |> Array.max

    /// A line's draw in a joint one.
    member _.DrawOf(line: int, draw: int) : int = (draw + Stagger * line) % lines[line].Outlooks.Length

    /// The number of standard normals that the lines share.
    member _.Shared: int = Array.last ends

    /// For each line and effect, its shared normal. Terms are matched from their latest periods, which matter most.
    member val SharedOf: int array array =
        lines
        |> Array.map (fun line ->
            line.Line.Design.Sizes
            |> Array.mapi (fun t size -> [| ends[t] - size .. ends[t] - 1 |])
            |> Array.concat)

    /// The doubt about a line's reserve at each of its draws.
    member _.Doubts(line: int) : LineDoubt array = doubts[line].Value

    /// The doubt about the total of some lines' reserves at one joint draw.
    member private this.Together(chosen: int array, draw: int) : Doubt =
        let shared = Array.zeroCreate this.Shared
        let mutable total = { Mean = 0.0; Variance = 0.0 }

        for line in chosen do
            let doubt = (this.Doubts line)[this.DrawOf(line, draw)]
            let mutable covariance = 0.0

            for k in 0 .. doubt.Gradient.Length - 1 do
                let normal = this.SharedOf[line][k]
                covariance <- covariance + correlation * shared[normal] * doubt.Gradient[k]
                shared[normal] <- shared[normal] + doubt.Gradient[k]

            total <- {
                Mean = total.Mean + doubt.Reserve.Mean
                Variance = total.Variance + doubt.Reserve.Variance + 2.0 * covariance
            }

        total

    /// The forecast of the future cells of one origin of one array, or of whole arrays.
    member this.Forecast (model: Model) (cells: int array) : Prediction =
        let layout = model.Layout
        let sd = (LinearForm.ofCells model cells (Array.create layout.Slots.Length 1.0)).Sd

        let variance =
            match
                cells |> Array.map layout.ArrayOf |> Array.distinct, cells |> Array.map layout.Origin |> Array.distinct
            with
            | [| line |], [| origin |] -> this.Doubts line |> Array.map _.Origins[origin - 1] |> Doubt.mixed
            | chosen, _ when chosen |> Array.sumBy (fun line -> layout.FutureOf(line).Length) = cells.Length ->
                Array.init this.Draws (fun draw -> this.Together(chosen, draw)) |> Doubt.mixed
            | _ -> invalidArg (nameof cells) "A trends fit forecasts an origin, or whole arrays."

        {
            Reserve = Array.sumBy (Moments.mean model) cells
            ProcessSd = sd
            PredictionError = Double.Hypot(sd, unit * sqrt variance)
        }

module internal Posteriors =

    /// For each of a line's future cells, its position in the model's cells.
    let cellsOf (model: Model) (array: int) (line: Posterior) : int array =
        Array.map (Array.get (model.Layout.CellsByPlace array)) line.Future.Places

    /// Whether a posterior's figures are all finite.
    let isFinite (line: Posterior) : bool =
        Double.IsFinite(Array.sum line.Means + Array.sum line.Variances + Array.sum line.Covariance.Values)

    let private ofLine (record: TrendsRecord) (grid: Grid) (line: ClaimLine) : Result<Posterior, string> =
        let history = History.create grid line

        match
            record.Lines |> Array.tryFind (fun draws -> draws.Name = line.Name), Suitability.line grid line history
        with
        | None, _ -> Error $"the fit kept no draws for '{line.Name}'"
        | _, Some cause -> Error($"'{line.Name}' no longer suits it: " + cause.Split(". ")[0])
        | Some draws, None ->
            let posterior = Posterior(TrendLine(record.Settings.Priors, history), draws)

            if isFinite posterior then
                Ok posterior
            else
                Error $"the draws of '{line.Name}' give no finite means"

    let private create (model: Model) : Result<Posteriors, Problem list> =
        let found =
            match model.FitData |> Option.bind _.Trends, Observed.claims model with
            | None, _ -> Error [ "the model was not fitted with --means trends" ]
            | _, None -> Error [ "the fit kept no claims under the name of one of the arrays" ]
            | _ when model.Grid.Calendars > Suitability.MaxCalendars -> Error [ "the model has too many periods" ]
            | Some record, Some claims ->
                claims.Map(ofLine record claims.Grid)
                |> Problem.all
                |> Result.map (fun lines ->
                    let mean cell = if model.Loadings.IsRandom cell then Moments.mean model cell else 0.0
                    let means = lines |> Array.mapi (fun n line -> Array.map mean (cellsOf model n line))
                    Posteriors(lines, record.Settings.Correlation, means))

        let explain cause =
            $"There is no posterior to draw from: {cause}. Fit the triangles with --means trends, "
            + "or use the exact method, which gives process risk alone."

        found |> Result.mapError (List.map (explain >> Problem.at []))

    /// A report asks several times, and large lines take seconds.
    let private remembered = ConditionalWeakTable<Model, Lazy<Result<Posteriors, Problem list>>>()

    /// The posteriors that a model's record and claims give.
    let ofModel (model: Model) : Result<Posteriors, Problem list> =
        remembered.GetValue(model, fun model -> lazy create model).Value
