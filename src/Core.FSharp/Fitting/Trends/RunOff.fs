namespace AutoBalance.Core.Trends

open AutoBalance.Core

/// What a line's case reserves tell of its tail.
module internal RunOff =

    /// An automatic tail ends when this share of what remains to be paid is still open: far inside any reserve's error.
    [<Literal>]
    let private LittleOpen = 0.01

    /// It is no longer than this. Beyond it the pattern is the prior's alone.
    [<Literal>]
    let private MostYears = 30.0

    /// For each development, the case reserves at its end, over all origins that have yet to pass it or end with it.
    /// `means` are those of the line's unknown cells.
    let stillOpen (line: TrendLine) (means: float array) : float array =
        let history = line.History
        let sums = Array.zeroCreate history.Developments

        for cell, mean in Array.zip line.Unknown means do
            if cell.Measure.IsCaseReserve then
                let j = history.Development cell.Place
                sums[j] <- sums[j] + mean * history.UnitOf Measure.CaseReserve

        for row in history.Line.Past history.Grid |> Array.filter (Array.isEmpty >> not) do
            let j, latest = history.Development(Array.last row), history.Line.CaseReserve(Array.last row)
            sums[j] <- sums[j] + (if latest > 0.0 then latest else 0.0)

        sums

    /// The shortest tail after which little is open, at the mode that the priors' centre gives. It is at least 1, so
    /// that the oldest origin can be run off; but 0 for a line with no case reserves, or that the model does not suit.
    let tail (priors: Named) (claims: Claims) (line: ClaimLine) : int =
        let grid, last = claims.Grid, line.LastDevelopment claims.Grid
        let short = History.create History.idle grid line
        let longest = min (int (MostYears / short.Years)) (Suitability.MaxCalendars - grid.Calendars)

        if not short.HasCaseReserves || longest < 1 || (Suitability.line short).IsSome then
            0
        else
            let long = Claims.withTails [| longest |] (Array.create longest "") (claims.With [| line |])
            let trial = TrendLine(priors, History.create History.idle long.Grid long.Lines[0])

            let past, given =
                Observer(trial, trial.Past), trial.Process(trial.At(Array.zeroCreate trial.Hyperparameters.Length))

            let solver, cells = Solver past, Cells(trial.Design, trial.Unknown)
            solver.Solve(Working(past, (Mode.find past given (Mode.start past)).Logs), given) |> ignore
            let means = cells.Means(cells.Parts(given, solver.AllEffects given))

            let reserve, stillOpen =
                short.Unit * Array.sum means[.. trial.History.Future.Length - 1], stillOpen trial means

            seq { 1..longest }
            |> Seq.tryFind (fun tail -> stillOpen[last - 1 + tail] <= LittleOpen * reserve)
            |> Option.defaultValue longest
