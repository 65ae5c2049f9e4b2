namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// What one line's chains found, as a model's file keeps it. With the line's claims, it is the posterior.
[<NoEquality; NoComparison>]
type internal LineChains = {
    Name: string
    /// The hyperparameters' names.
    Parameters: string array
    /// The values about whose mode the observations are linearised.
    Centre: float array
    /// Draws of the hyperparameters.
    Draws: float array array
    /// The states that the chains made after their warm-up.
    Steps: int
    RHat: float
    EffectiveSize: float
    /// For a line with case reserves, the forecast that a fit without them gave.
    PaymentsAlone: Prediction option
}

/// One line's posterior: a mixture, over draws of the hyperparameters, of Gaussians of the effects. `working` has the
/// observations of all the effects, about the mode that the central hyperparameters give.
[<Sealed>]
type internal Posterior(working: Working, centre: float array, draws: float array array) =
    let line = working.Line
    let size, unknown = line.Design.Size, UnknownCells line
    let covariance, weight = Dense(size, size), 1.0 / float draws.Length

    let predictives =
        let solver, own = Solver working.Observer, Dense(size, size)

        draws
        |> Array.map (fun values ->
            let given = line.Process values
            solver.Solve(working, given) |> ignore
            Dense.invert solver.Root own
            Dense.addMultiple (Span covariance.Values) weight (Span own.Values)
            Predictive(unknown, given, solver.Effects(), own))

    let average (values: Predictive -> float array) =
        let sums = Array.zeroCreate (values predictives[0]).Length

        for predictive in predictives do
            Dense.addMultiple (Span sums) weight (Span(values predictive))

        sums

    let effects = average _.Effects

    do
        for predictive in predictives do
            let deviation = Array.map2 (-) predictive.Effects effects

            for row in 0 .. size - 1 do
                Dense.addMultiple (covariance.Row row) (weight * deviation[row]) (Span deviation)

    member _.Line: TrendLine = line
    member _.History: History = line.History
    member _.Working: Working = working
    /// The process at the central hyperparameters.
    member val Central: TrendModel.Process = line.Process centre
    member _.Unknown: UnknownCells = unknown
    /// One for each draw.
    member _.Predictives: Predictive array = predictives

    /// The mean of the effects, over all draws.
    member _.Effects: float array = effects
    /// Their covariance.
    member _.Covariance: Dense = covariance

    /// The mean over the draws of a list of figures.
    member _.Average(values: Predictive -> float array) : float array = average values

    /// Each unknown cell's mean.
    member val Means: float array = average _.Means

    /// Each unknown cell's expected variance about its own mean.
    member val Variances: float array = average (fun predictive -> Array.init unknown.Count predictive.Variance)

    member this.IsFinite: bool =
        Double.IsFinite(Array.sum this.Means + Array.sum this.Variances + Array.sum covariance.Values)

    /// The factor of the effects' precision at one draw. It lasts until the solver's next use.
    member _.Root(solver: Solver, draw: int) : Dense =
        solver.Solve(working, predictives[draw].Process) |> ignore
        solver.Root

    /// For each future payment, its position in the cells of a model that has this line as an array.
    member _.CellsIn(model: Model, array: int) : int array =
        Array.map (Array.get (model.Layout.CellsByPlace array)) line.History.Future
