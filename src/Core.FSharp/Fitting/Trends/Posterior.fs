// One line's posterior. A model file keeps only draws of the hyperparameters, and the rest is rebuilt here from those
// and the claims. Posteriors.fs joins several lines.
namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// The precision λ of a known amount. Its origin and its development count from 1.
[<Struct>]
type internal CellPrecision = {
    Measure: Measure
    Origin: int
    Development: int
    Lambda: float
} with

    /// Whether the amount is so far from its mean that it is reported.
    member this.IsUnusual: bool = this.Lambda < TrendModel.unusualPrecision

/// What a model file keeps of one line's chains.
[<NoEquality; NoComparison>]
type internal LineChains = {
    Name: string
    /// The hyperparameters' names, in the order of `Centre` and of each draw.
    Parameters: string array
    /// The central values of the hyperparameters. The likelihood is linearised about the effects' mode given these.
    Centre: float array
    /// Draws of the hyperparameters.
    Draws: float array array
    /// The prior mean of the yearly growth in volume.
    GrowthMean: float
    /// `None` for a fit of a release that did not record them.
    Multiples: DrawMultiples option
    /// The precisions that are below 1.
    Precisions: CellPrecision array
    /// The number of states after the warm-up, over all chains.
    Steps: int
    RHat: float
    EffectiveSize: float
    /// For a line with case reserves, the forecast that a fit without them gave.
    PaymentsAlone: Prediction option
}

module internal CellPrecision =

    /// Each known amount of a line, in the order of its observations, with a precision of 1. A first cumulative amount
    /// goes by its last cell.
    let private known (history: History) : CellPrecision array = [|
        for measure in [ Measure.Payment; Measure.CaseReserve ] do
            for place in history.Known measure |> Array.map (_.Places >> Array.last) ->
                {
                    Measure = measure
                    Origin = history.Origin place + 1
                    Development = history.Development place + 1
                    Lambda = 1.0
                }
    |]

    /// The precisions of all a line's known amounts.
    let all (working: WorkingModel) : CellPrecision array =
        known working.Line.History
        |> Array.mapi (fun row cell -> { cell with Lambda = working.Lambdas[row] })

    /// A precision for each of a line's observations, from those that were saved.
    let lambdas (line: LineModel) (saved: CellPrecision array) : float array =
        let key (cell: CellPrecision) = cell.Measure, cell.Origin, cell.Development
        let found, known = Map [ for cell in saved -> key cell, cell.Lambda ], known line.History

        Array.init (line.Blocks |> Array.sumBy _.Sums.Length) (fun row ->
            Array.tryItem row known |> Option.bind (key >> found.TryFind) |> Option.defaultValue 1.0)

/// One line's posterior: an equal mixture, over the draws of the hyperparameters, of Gaussian distributions of the
/// effects. Amounts are in the line's units.
[<Sealed>]
type internal Posterior
    (line: LineModel, lambdas: float array, multiples: DrawMultiples, centre: float array, draws: float array array) =
    /// The model of all the effects, past and future, linearised about their mode at the central hyperparameters.
    let working =
        let mode = Mode.find (ObservationDesign(line, line.Past)) lambdas (line.Distribution centre)
        WorkingModel(ObservationDesign(line, line.Design), lambdas, mode.Logs)

    let size, unknown = line.Design.Size, UnknownCells(line, multiples)
    let covariance, weight = Dense(size, size), 1.0 / float draws.Length

    let predictives =
        let solver, own = EffectsSolver working.Observations, Dense(size, size)

        draws
        |> Array.map (fun values ->
            let given = line.Distribution values
            solver.Solve(working, given) |> ignore
            Dense.invert solver.Cholesky own
            Dense.addMultiple (Span covariance.Values) weight (Span own.Values)
            Predictive(unknown, given, solver.Effects(), own))

    let average (values: Predictive -> float array) =
        let sums = Array.zeroCreate (values predictives[0]).Length

        for predictive in predictives do
            Dense.addMultiple (Span sums) weight (Span(values predictive))

        sums

    let effects = average _.Effects

    // The law of total variance: to the average covariance within a draw, add the covariance of the draws' means.
    do
        for predictive in predictives do
            let deviation = Array.map2 (-) predictive.Effects effects

            for row in 0 .. size - 1 do
                Dense.addMultiple (covariance.Row row) (weight * deviation[row]) (Span deviation)

    member _.Line: LineModel = line
    member _.History: History = line.History
    member _.Working: WorkingModel = working
    /// The cells' distribution at the central hyperparameters.
    member val Central: CellDistribution = line.Distribution centre
    member _.Unknown: UnknownCells = unknown
    /// The predictive distribution at each draw of the hyperparameters.
    member _.Predictives: Predictive array = predictives

    /// The mean of the effects, over all draws.
    member _.Effects: float array = effects
    /// The covariance of the effects, over all draws.
    member _.Covariance: Dense = covariance

    /// The average over the draws of an array of figures, element by element.
    member _.Average(values: Predictive -> float array) : float array = average values

    /// Each unknown cell's predictive mean.
    member val Means: float array = average _.Means

    /// Each unknown cell's process variance: see `Predictive.Variance`.
    member val Variances: float array = average (fun predictive -> Array.init unknown.Count predictive.Variance)

    /// The sum of the future payments' means.
    member this.Reserve: float = Array.sum this.Means[.. unknown.Payments - 1]

    member this.IsFinite: bool =
        Double.IsFinite(Array.sum this.Means + Array.sum this.Variances + Array.sum covariance.Values)

    /// The Cholesky factor of the effects' posterior precision at one draw. The solver's next use overwrites it.
    member _.Cholesky(solver: EffectsSolver, draw: int) : Dense =
        solver.Solve(working, predictives[draw].Distribution) |> ignore
        solver.Cholesky

    /// For each future payment, its position in the cells of a model that has this line as an array.
    member _.CellsIn(model: Model, array: int) : int array =
        Array.map (Array.get (model.Layout.CellsByPlace array)) line.History.Future

    /// For each future payment, its position among the future cells of such a model.
    member this.FutureCellsIn(model: Model, array: int) : int array =
        let future = model.Layout.Future
        this.CellsIn(model, array) |> Array.map (fun cell -> Array.BinarySearch(future, cell))
