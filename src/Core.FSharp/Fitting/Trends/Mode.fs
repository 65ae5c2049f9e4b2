namespace AutoBalance.Core.Trends

open System

/// The logs of the observed cells' parts at which the effects are most probable.
[<NoEquality; NoComparison>]
type internal Mode = { Logs: float array; Converged: bool }

module internal Mode =

    /// A logarithm has settled once a step would move it by less than this.
    [<Literal>]
    let private Tolerance = 1e-3

    [<Literal>]
    let private MaxSteps = 100

    /// Each development's mean absolute amount, shrunk a little and kept away from 0. A tail starts at its prior.
    let start (past: Observer) : float array =
        let history = past.Line.History

        let payments, reserves =
            History.sizes history Measure.Payment, History.sizes history Measure.CaseReserve

        let tail = history.Line.LastDevelopment history.Grid - history.Line.Tail

        past.Cells.Logs(fun measure place ->
            match history.Development place with
            | j when j >= tail -> TrendModel.centre history measure place
            | j -> log (0.7 * (if measure.IsPayment then payments else reserves)[j] + 0.01))

    /// Fisher scoring, by steps of at most 1. They are halved whenever one turns back, as they do around an outlier.
    let find (past: Observer) (given: TrendModel.Process) (start: float array) : Mode =
        let solver, cells = Solver past, past.Cells

        let rec improve (logs: float array) (last: float array) (pace: float) (steps: int) =
            solver.Solve(Working(past, logs), given) |> ignore
            let step = Array.map2 (-) (cells.Logs(solver.Effects())) logs
            let longest = step |> Array.fold (fun most x -> max most (abs x)) 0.0
            let turned = Array.fold2 (fun sum x y -> sum + x * y) 0.0 step last < 0.0
            let pace = if turned then pace / 2.0 else min 1.0 (pace * 1.25)
            let moved = Array.map2 (fun x dx -> x + pace * dx / max 1.0 longest) logs step

            if Double.IsNaN longest then { Logs = logs; Converged = false }
            elif longest < Tolerance || steps = MaxSteps then { Logs = moved; Converged = longest < Tolerance }
            else improve moved step pace (steps + 1)

        improve start (Array.zeroCreate start.Length) 1.0 1
