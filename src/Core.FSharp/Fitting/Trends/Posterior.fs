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
    /// For each origin of the grid, the spread of a factor that all its future cells share: its open claims may prove
    /// large or small together.
    OpenClaims: Spread array
}

/// One line's posterior: a mixture, over draws of the hyperparameters, of Gaussians of the effects.
/// The payments are linearised about the mode that the central hyperparameters give.
[<Sealed>]
type internal Posterior(line: TrendLine, record: LineDraws) =
    /// That factor's variance is this share of what the noise gives the origin's reserve, with a CV of at most 1.
    /// It was chosen on half the CAS companies, and confirmed on the rest.
    [<Literal>]
    let OpenClaimsShare = 0.5

    let history, size, draws = line.History, line.Design.Size, record.Draws
    let working = Working(line, line.Design, (Mode.find line record.Centre (Mode.start line)).LogMeans)
    let future = Cells(line.Design, history.Future)
    let covariance, weight = Dense(size, size), 1.0 / float draws.Length

    let byOrigin =
        let all = Array.init history.Future.Length id
        Array.init history.Origins (fun i -> all |> Array.filter (fun c -> history.Origin history.Future[c] = i))

    /// Rounding can take a tiny variance below zero.
    let spread (variance: float) = Spread.Of(sqrt (if variance > 1e-12 then variance else 1e-12))

    let openClaims (noise: Noise) (means: float array) (cells: int array) =
        let variance =
            cells |> Array.sumBy (fun c -> noise.Variance(history.Development history.Future[c], means[c]))

        spread (min 1.0 (OpenClaimsShare * variance / pown (cells |> Array.sumBy (fun c -> means[c])) 2))

    let outlooks =
        let solver, own = Solver(line, line.Design), Dense(size, size)

        draws
        |> Array.map (fun parameters ->
            solver.Solve(working, parameters) |> ignore
            Dense.invert solver.Root own
            Dense.addMultiple (Span covariance.Values) weight (Span own.Values)
            let effects, noise = solver.Effects(), Noise(line, parameters)
            let means = future.Means effects

            {
                Noise = noise
                Effects = effects
                Means = means
                Spreads = Array.init means.Length (fun c -> spread (future.Rows.Variance(c, own)))
                OpenClaims = Array.map (openClaims noise means) byOrigin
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

    /// For each origin of the grid, its future cells.
    member _.ByOrigin: int array array = byOrigin

    /// A future cell's spread over all draws, were the mixture Gaussian.
    member _.Spread(cell: int) : Spread = spread (future.Rows.Variance(cell, covariance))

    /// The mean of the effects, over all draws.
    member _.Effects: float array = effects
    /// Their covariance.
    member _.Covariance: Dense = covariance

    /// Each future cell's mean over the draws.
    member val Means: float array = average history.Future.Length (fun outlook c -> outlook.Means[c])

    /// Each future cell's expected variance about its own mean.
    member val Variances: float array =
        average history.Future.Length (fun outlook c ->
            let place = history.Future[c]

            let doubt =
                (1.0 + outlook.Spreads[c].Variance) * (1.0 + outlook.OpenClaims[history.Origin place].Variance)
                - 1.0

            outlook.Noise.Expected(history.Development place, outlook.Means[c], doubt))

    /// The factor of the effects' precision at one draw. It lasts until the solver's next use.
    member _.Root(solver: Solver, draw: int) : Dense =
        solver.Solve(working, draws[draw]) |> ignore
        solver.Root
