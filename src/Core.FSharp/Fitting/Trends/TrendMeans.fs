namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// What a line's chains came to.
[<NoEquality; NoComparison>]
type internal SampledLine = {
    Posterior: Posterior
    /// The posterior mean of each of the line's cells, in its unit.
    Means: float array
    Diagnostics: Diagnostics
    /// Whether the mode about which the payments are linearised was found.
    Converged: bool
}

/// The first stage of a fit, by the trends model.
module internal TrendMeans =

    /// With fewer increments than this that are not zero, a line's residuals say nothing of shocks.
    [<Literal>]
    let private FewPayments = 10

    /// Recoveries that undo more than this share of the payments after the first year are more than noise.
    [<Literal>]
    let private ManyRecoveries = 0.5

    /// Chains that miss their goal draw a warning beyond these limits.
    let private tolerated: Diagnostics = { Steps = 0; Mixing = { RHat = 1.05; EffectiveSize = 100.0 }; Error = 0.02 }

    /// Each line's model, or a message for each line that the trends model does not suit.
    let lines (priors: Priors) (claims: Claims) : Result<TrendLine array, string list> =
        Seq.toArray claims.Lines
        |> Array.map (fun line ->
            let history = History.create claims.Grid line

            match Suitability.line claims.Grid line history with
            | Some cause -> Error $"'{line.Name}' cannot be fitted: {cause}"
            | None -> Ok(TrendLine(priors, history)))
        |> Problem.all

    /// Sums up chains that have finished.
    let ofRun (run: Run) : SampledLine =
        let line, diagnostics = run.Setup.Working.Line, Inference.diagnose run

        let record = {
            Name = line.History.Name
            Centre = run.Setup.Centre
            Draws = Inference.draws run
            Steps = diagnostics.Steps
            RHat = Math.Round(diagnostics.Mixing.RHat, 3)
            EffectiveSize = Math.Round diagnostics.Mixing.EffectiveSize
        }

        {
            Posterior = Posterior(line, record)
            Means = Inference.means run
            Diagnostics = diagnostics
            Converged = run.Setup.Converged
        }

    /// `LineMeans.Hat`, at the central hyperparameters. Means and SDs are in the line's unit, for each place.
    let private hat (posterior: Posterior) (means: float array) (sds: float array) =
        let line, working = posterior.Line, posterior.Working
        let size, solver, known = line.Design.Size, Solver(line, line.Design), Cells(line.Design, line.Known)
        let covariance, response, rowAt = Dense(size, size), Array.zeroCreate size, Array.create means.Length -1

        let leverage =
            working.Leverage(Noise(line, posterior.Record.Centre), Array.map (Array.get sds) line.Known)

        solver.Solve(working, posterior.Record.Centre) |> ignore
        Dense.invert solver.Root covariance
        line.Known |> Array.iteri (fun row place -> rowAt[place] <- row)

        fun (subset: int array) (places: int array) (result: float array) ->
            Array.Clear response

            for place in subset do
                for entry in known.Rows.Start[rowAt[place]] .. known.Rows.Start[rowAt[place] + 1] - 1 do
                    let weight = known.Rows.Multiple[entry] * means[place] / sds[place]
                    Dense.addMultiple (Span response) weight (covariance.Row known.Rows.Effect[entry])

            for k in 0 .. places.Length - 1 do
                result[k] <-
                    match rowAt[places[k]] with
                    | -1 -> 0.0
                    | row ->
                        let struct (payment, weight) = leverage[row]
                        weight * working.Rows.Times(payment, response)

    let private isThin (history: History) : bool =
        history.Payments |> Array.filter (fun payment -> payment.Amount <> 0.0) |> Array.length < FewPayments

    let private lineMeans (grid: Grid) (claims: ClaimLine) (sampled: SampledLine) : LineMeans =
        let posterior = sampled.Posterior
        let line, history = posterior.Line, posterior.Line.History
        let noise = Noise(line, posterior.Record.Centre)

        let means, cvs =
            Seq.toArray claims.Cells |> Array.map (fun cell -> if cell.IsAbsent then nan else 0.0), Array.create grid.Size nan

        for place, mean in Array.zip history.Cells sampled.Means do
            means[place] <- Digits.round 6 (line.Unit * mean)
            cvs[place] <- sqrt (noise.Variance(history.Development place, mean)) / mean

        history.Future
        |> Array.iteri (fun c place -> cvs[place] <- sqrt posterior.Variances[c] / posterior.Means[c])

        let table (values: float array) =
            values
            |> Array.map (fun x -> if Double.IsNaN x then None else Some x)
            |> Array.chunkBySize grid.Developments.Count
            |> Surface.cells

        let sds, inUnits = Array.map2 (*) means cvs, Array.map (fun amount -> amount / line.Unit)

        let known, covered =
            history.Payments
            |> Array.map _.Places
            |> Array.partition (fun places -> claims.Cells[places[0]].IsIncrement)

        let hat = lazy hat posterior (inUnits means) (inUnits sds)

        {
            Name = claims.Name
            Means = means
            Scales = sds
            ScalesAreSds = true
            Amounts = Array.init grid.Size claims.Amount
            Known = claims.Known
            Covered = Array.concat covered
            Hat = fun subset places result -> hat.Value subset places result
            Mean = table means
            Cv = table (Array.map (Digits.round 4) cvs)
            Dispersion = noise.Dispersion
            TakesShocks = known.Length >= FewPayments && not (isThin history)
        }

    let private warnings (claims: Claims) (line: ClaimLine) (sampled: SampledLine) (means: LineMeans) : string list = [
        let grid, history, found = claims.Grid, sampled.Posterior.Line.History, sampled.Diagnostics
        let origins places = places |> Array.map grid.OriginAt |> Array.distinct
        let idle = origins (line.Places(fun cell -> not cell.IsAbsent)) |> Array.except (origins history.Cells)
        let rounded (digits: int) (value: float) = Problem.number (Math.Round(value, digits))

        if not sampled.Converged then
            $"The means of '{line.Name}' did not settle before its chains began, so its figures are rough. "
            + "Look for an outlier, and exclude it."

        if
            not (
                found.Mixing.RHat <= tolerated.Mixing.RHat
                && found.Mixing.EffectiveSize >= tolerated.Mixing.EffectiveSize
                && found.Error <= tolerated.Error
            )
        then
            $"The chains of '{line.Name}' fell short: R-hat is {rounded 2 found.Mixing.RHat}, the effective size is "
            + $"{rounded 0 found.Mixing.EffectiveSize}, and the reserve's Monte Carlo error is "
            + $"{rounded 1 (100.0 * found.Error)}%% of its prediction error. Compare the fits from other seeds."

        if idle.Length > 0 && line.Exposure.Count = 0 then
            let named = Problem.some idle.Length (idle |> Seq.map (fun i -> grid.Origins[i - 1]))

            $"'{line.Name}' paid nothing for {named}, so it is taken to have had no business then, and gets no "
            + "reserve for it. If it had, give its exposure."

        let later =
            history.Payments
            |> Array.filter (fun payment -> history.Years * float (history.Development payment.Places[0]) >= 1.0)

        let total (part: float -> float) = later |> Array.sumBy (fun payment -> part payment.Amount)

        if total (fun amount -> max 0.0 -amount) > ManyRecoveries * total (max 0.0) then
            $"'{line.Name}' has large recoveries after its first year, as incurred claims do. The trends model takes "
            + "them for noise about positive means, so its reserve may be too high. Compare the chain ladder's."

        if isThin history then
            $"'{line.Name}' has fewer than {FewPayments} increments that are not zero, so its figures rest mostly on "
            + "the priors, and it gets no shocks."

        let last = history.Cells |> Array.map history.Development |> Array.max

        let tail, body =
            history.Cells |> Array.partition (fun place -> history.Development place > last - claims.Tail)

        let factor = 1.0 + Array.sumBy (Array.get means.Means) tail / Array.sumBy (Array.get means.Means) body

        // The GLM refuses a tail that doubles the ultimate.
        if factor > 2.0 then
            $"The tail of '{line.Name}' multiplies its ultimate by {Problem.amount factor}. Its payments have not "
            + "begun to fall, so the tail rests on the priors and on its length."
    ]

    let fit (settings: TrendSettings) (claims: Claims) (sampled: SampledLine array) : Result<FittedMeans, string list> =
        let isFinite (line: SampledLine) = Posteriors.isFinite line.Posterior && Double.IsFinite(Array.sum line.Means)

        match sampled |> Array.filter (isFinite >> not) with
        | [||] ->
            let lines, posteriors =
                Array.map2 (lineMeans claims.Grid) (Seq.toArray claims.Lines) sampled, Array.map _.Posterior sampled

            let future (line: LineMeans) (posterior: Posterior) =
                Array.map (Array.get line.Means) posterior.Future.Places

            let together = Posteriors(posteriors, settings.Correlation, Array.map2 future lines posteriors)

            Ok {
                Power = Noise.Power
                PowerInterval = None
                Lines = lines
                Data = {
                    Observed.data claims with
                        Trends = Some { Settings = settings; Lines = posteriors |> Array.map _.Record }
                }
                Forecast = fun _ model -> Ok(together.Forecast model)
                Warnings = [
                    if not claims.Grid.PeriodMonths.HasValue then
                        "The labels do not tell how long a period is, so each origin is taken for a year. The priors "
                        + "are stated in years: if that is wrong, give --period-months."

                    yield! Array.map3 (warnings claims) (Seq.toArray claims.Lines) sampled lines |> List.concat
                ]
            }
        | failed ->
            Error [
                for line in failed ->
                    $"'{line.Posterior.Record.Name}' cannot be fitted: its means grow without bound. "
                    + "Shorten the tail, narrow the priors, or exclude the cells that mislead it."
            ]
