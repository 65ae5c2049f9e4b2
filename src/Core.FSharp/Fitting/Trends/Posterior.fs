namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// The future cells, given one draw of the hyperparameters. Means are in the line's unit.
[<NoEquality; NoComparison>]
type internal Outlook = {
    Noise: Noise
    Effects: float array
    Means: float array
    Spreads: Spread array
}

/// One line's posterior: a mixture, over draws of the hyperparameters, of Gaussians of the effects.
/// The payments are linearised about the mode that the central hyperparameters give.
[<Sealed>]
type internal Posterior(line: TrendLine, record: LineDraws) =
    let history, size, draws = line.History, line.Design.Size, record.Draws
    let working = Working(line, line.Design, (Mode.find line record.Centre (Mode.start line)).LogMeans)
    let future = Cells(line.Design, history.Future)
    let covariance, weight = Dense(size, size), 1.0 / float draws.Length

    let outlooks =
        let solver, own = Solver(line, line.Design), Dense(size, size)

        // Rounding can take a tiny variance below zero.
        let spread cell = Spread.Of(sqrt (max 1e-12 (future.Rows.Variance(cell, own))))

        draws
        |> Array.map (fun parameters ->
            solver.Solve(working, parameters) |> ignore
            Dense.invert solver.Root own
            Dense.addMultiple (Span covariance.Values) weight (Span own.Values)
            let effects = solver.Effects()

            {
                Noise = Noise(line, parameters)
                Effects = effects
                Means = future.Means effects
                Spreads = Array.init history.Future.Length spread
            })

    let average (count: int) (value: Outlook -> int -> float) =
        Array.init count (fun k -> outlooks |> Array.averageBy (fun outlook -> value outlook k))

    let effects = average size (fun outlook k -> outlook.Effects[k])

    do
        for outlook in outlooks do
            let deviation = Array.map2 (-) outlook.Effects effects

            for row in 0 .. size - 1 do
                Dense.addMultiple (covariance.Row row) (weight * deviation[row]) (Span deviation)

    member _.Line: TrendLine = line
    member _.Record: LineDraws = record
    member _.Working: Working = working
    member _.Future: Cells = future
    member _.Outlooks: Outlook array = outlooks

    /// The mean of the effects, over all draws.
    member _.Effects: float array = effects
    /// Their covariance.
    member _.Covariance: Dense = covariance

    /// Each future cell's mean over the draws.
    member val Means: float array = average history.Future.Length (fun outlook c -> outlook.Means[c])

    /// Each future cell's expected variance about its own mean.
    member val Variances: float array =
        average history.Future.Length (fun outlook c ->
            outlook.Noise.Expected(
                history.Development history.Future[c],
                outlook.Means[c],
                outlook.Spreads[c].Variance
            ))

    /// The factor of the effects' precision at one draw. It lasts until the solver's next use.
    member _.Root(solver: Solver, draw: int) : Dense =
        solver.Solve(working, draws[draw]) |> ignore
        solver.Root
