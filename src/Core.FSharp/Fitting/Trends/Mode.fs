// The posterior mode of the effects, given the hyperparameters. The likelihood is linearised about it. A saved fit
// finds its mode again when it is opened, so a change to this search can make saved fits stale.
namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// The mode, given as the log of each unweighted part of the observed cells' means: see `CellDesign`.
[<NoEquality; NoComparison>]
type internal Mode = { Logs: float array; Converged: bool }

module internal Mode =

    /// The search has converged once a full step would move no logarithm by this much, which is 0.1% of a mean.
    [<Literal>]
    let private Tolerance = 1e-3

    /// A search that has not converged after this many steps stops, and the fit warns.
    [<Literal>]
    let private MaxSteps = 100

    /// Where the search starts: a little below each development's mean absolute amount, and never at 0. A tail has no
    /// data, so it starts at its prior mean.
    let start (past: ObservationDesign) : float array =
        let history = past.Line.History

        let payments, reserves =
            History.sizes history Measure.Payment, History.sizes history Measure.CaseReserve

        past.Cells.Logs(fun measure place ->
            match history.Development place with
            | j when j >= history.TailStart -> past.Design.Predictor.PriorMean measure place
            | j -> log (0.7 * (if measure.IsPayment then payments else reserves)[j] + 0.01))

    /// Damped Fisher scoring from `start`. No logarithm moves by more than 1 in a step. The step length is halved
    /// whenever the direction reverses, as it does around an outlier, and grows back otherwise.
    let refine (past: ObservationDesign) (lambdas: float array) (given: CellDistribution) (start: float array) : Mode =
        let solver, cells = EffectsSolver past, past.Cells

        let rec improve (logs: float array) (last: float array) (damping: float) (steps: int) =
            solver.Solve(WorkingModel(past, lambdas, logs), given) |> ignore
            let step = Array.map2 (-) (cells.Logs(solver.Effects())) logs
            let longest = step |> Array.fold (fun most x -> max most (abs x)) 0.0
            let reversed = Dense.dot step last < 0.0
            let damping = if reversed then damping / 2.0 else min 1.0 (damping * 1.25)
            let moved = Array.map2 (fun x dx -> x + damping * dx / max 1.0 longest) logs step

            if Double.IsNaN longest then { Logs = logs; Converged = false }
            elif longest < Tolerance || steps = MaxSteps then { Logs = moved; Converged = longest < Tolerance }
            else improve moved step damping (steps + 1)

        improve start (Array.zeroCreate start.Length) 1.0 1

    /// The mode, searched from the usual start, so that it depends on nothing but its arguments.
    let find (past: ObservationDesign) (lambdas: float array) (given: CellDistribution) : Mode =
        refine past lambdas given (start past)
