// The entry point of a trends fit. It checks the lines, has them sampled, and gives their means and CVs to the second
// stage of a fit, which estimates the shocks from the residuals (Fitting/Shocks).
namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

module internal TrendMeans =

    /// The hat matrix, as `LineMeans.Hat` defines it: how the fitted means move with each observed payment. The shock
    /// stage uses it to correct the residuals for having been fitted. It is X A⁻¹ X'W in the symbols of
    /// `EffectsSolver`, at the central hyperparameters. `means` and `sds` are given for each place, in the line's unit.
    let private hat (posterior: Posterior) (means: float array) (sds: float array) =
        let working, given, payments = posterior.Working, posterior.Central, posterior.History.Payments

        let size, solver = posterior.Line.Design.Size, EffectsSolver working.Observations
        let observed = solver.Observed

        let covariance, response, cellAt =
            Dense(size, size), Array.zeroCreate size, Array.create means.Length -1

        let cells, parts = working.Observations.Cells, working.Parts given
        solver.Solve(working, given) |> ignore
        Dense.invert solver.Cholesky covariance

        // For each cell, the number of the observed payment that it belongs to. The payments are the first
        // observations, so their cells come first.
        let paymentOf =
            payments |> Array.mapi (fun n payment -> Array.create payment.Places.Length n) |> Array.concat

        let totals = Array.zeroCreate payments.Length

        for cell, mean in cells.Means parts |> Array.truncate paymentOf.Length |> Array.indexed do
            cellAt[cells.Cells[cell].Place] <- cell
            totals[paymentOf[cell]] <- totals[paymentOf[cell]] + mean

        fun (subset: int array) (places: int array) (result: float array) ->
            Array.Clear response

            // `response` becomes the covariance of the effects with Σ mean / SD over the subset.
            for place in subset do
                for struct (effect, coefficient) in cells.Row(cellAt[place], parts) do
                    Dense.addMultiple (Span response) (coefficient * means[place] / sds[place]) (covariance.Row effect)

            for n in 0 .. places.Length - 1 do
                result[n] <-
                    match cellAt[places[n]] with
                    | -1 -> 0.0
                    | cell ->
                        let payment = paymentOf[cell]
                        let weight = observed.Precisions[payment] * sds[places[n]] / totals[payment]
                        weight * observed.Rows.Times(payment, response)

    /// A real mean in the money of the day, as the model file states it. The shock stage stays in real terms.
    let private inflated (history: History) (place: int) (mean: float) = Digits.round 6 (mean * history.Price place)

    /// A line's means and CVs, rounded as the model file states them. A past cell's CV is the variance function's at
    /// the central hyperparameters, and a future cell's is averaged over the posterior.
    let private lineMeans (sampled: SampledLine) : LineMeans =
        let posterior, history = sampled.Posterior, sampled.Posterior.History

        let grid, line, noise =
            history.Grid, history.Line, posterior.Unknown.Noise(posterior.Central, Measure.Payment)

        let means = [| for cell in line.Cells -> if cell.IsAbsent then nan else 0.0 |]
        let cvs = Array.create grid.Size nan

        for place, mean in Array.zip history.Cells sampled.Means do
            means[place] <- Digits.round 6 (history.Unit * mean)
            cvs[place] <- sqrt (noise.At(history.Development place, mean)) / mean

        history.Future
        |> Array.iteri (fun c place -> cvs[place] <- sqrt posterior.Variances[c] / posterior.Means[c])

        let table (values: float array) =
            values
            |> Array.map (fun x -> if Double.IsNaN x then None else Some x)
            |> Array.chunkBySize grid.Developments.Count
            |> Surface.cells

        let sds, inUnits = Array.map2 (*) means cvs, Array.map (fun amount -> amount / history.Unit)

        let known, covered =
            history.Payments
            |> Array.map _.Places
            |> Array.partition (fun places -> line.Cells[places[0]].IsIncrement)

        let hat = lazy hat posterior (inUnits means) (inUnits sds)

        // A residual is multiplied by √λ, so that a large claim does not pass for a shock.
        let amounts = Array.init grid.Size history.Increment

        for payment, lambda in Seq.zip history.Payments posterior.Working.Lambdas do
            for place in payment.Places do
                amounts[place] <- means[place] + sqrt lambda * (amounts[place] - means[place])

        {
            Name = line.Name
            Means = means
            Scales = sds
            ScalesAreSds = true
            Amounts = amounts
            Known = line.Known
            Covered = Array.concat covered
            Hat = fun subset places result -> hat.Value subset places result
            Mean = table (Array.mapi (inflated history) means)
            Cv = table (Array.map (Digits.round 4) cvs)
            Dispersion = noise.Dispersion
            TakesShocks = known.Length >= TrendModel.minPaymentsForShocks && not (TrendWarnings.hasFewPayments history)
        }

    let private ofSampled (settings: TrendSettings) (claims: Claims) (sampled: SampledLine array) : FittedMeans =
        let lines, posteriors = Array.map lineMeans sampled, Array.map _.Posterior sampled

        let future (line: LineMeans) (posterior: Posterior) =
            posterior.History.Future
            |> Array.map (fun place -> inflated posterior.History place line.Means[place])

        let together = Posteriors(posteriors, settings.Correlation, Array.map2 future lines posteriors)

        {
            Power = TrendModel.Power
            PowerInterval = None
            Lines = lines
            Method = TrendsMethod(settings, Array.map _.Chains sampled)
            ChainLadder = [||]
            Estimator = fun _ model -> Ok(TrendsEstimator(model, together))
            Warnings = [
                if not claims.Grid.PeriodMonths.HasValue then
                    let months = Say.option "period_months"

                    Say.warning
                        "assumed-period-length"
                        $"The labels do not tell how long a period is, so each origin is taken for a year. The priors \
                        are stated in years: if that is wrong, give {months}."

                for line in sampled do
                    yield! TrendWarnings.all line
            ]
        }

    /// For comparison, the forecast of a line that was sampled without its case reserves, as if it had been fitted
    /// alone.
    let private paymentsAlone (fit: FitSettings) (settings: TrendSettings) (claims: Claims) (sampled: SampledLine) =
        let alone = claims.With [| sampled.Posterior.History.Line |]

        ofSampled settings alone [| sampled |]
        |> ShockedModel.create alone.Calendar fit.Bands (FitRules.shocks fit alone)
        |> Result.toOption
        |> Option.map _.Total

    /// Fits the lines' means. `sample` runs the chains of each line that it is given, since that needs threads and
    /// random numbers. If `isCompared`, each line also gets the forecasts that it is shown beside: the chain ladder's
    /// and, if it has case reserves, that of its payments alone.
    let fit
        (fit: FitSettings)
        (settings: TrendSettings)
        (isCompared: bool)
        (claims: Claims)
        (sample: Func<LineModel array, SampledLine array>)
        : Result<FittedMeans, Message list> =
        let suitable (line: ClaimLine) =
            let history = History.create History.withoutBusiness claims.Grid line

            match Suitability.line (settings.PriorsOf line.Name) history with
            | Some cause -> Error(FitRules.cannotFit line.Name cause)
            | None -> Ok history

        let withoutCaseReserves (line: LineModel) =
            if line.History.HasCaseReserves && isCompared then
                suitable (line.History.Line.WithCaseReserves [])
                |> Result.toOption
                |> Option.map (fun history -> LineModel(line.Priors, history))
            else
                None

        match Suitability.settings settings.Priors claims.Grid with
        | [] -> Result.all (claims.Map suitable)
        | messages -> Error messages
        |> Result.bind (fun histories ->
            let lines = LineModel.Together [| for history in histories -> settings.PriorsOf history.Name, history |]

            let sampled, others =
                sample.Invoke(Array.append lines (Array.choose withoutCaseReserves lines))
                |> Array.splitAt lines.Length

            let compared (line: SampledLine) =
                let other =
                    others |> Array.tryFind (fun other -> other.Chains.Name = line.Chains.Name && other.IsFinite)

                {
                    line with
                        Chains.PaymentsAlone = Option.bind (paymentsAlone fit settings claims) other
                }

            match sampled |> Array.filter (_.IsFinite >> not) with
            | [||] ->
                Ok {
                    ofSampled settings claims (Array.map compared sampled) with
                        ChainLadder = if isCompared then ChainLadder.forecasts claims else [||]
                }
            | failed ->
                Error [
                    for line in failed ->
                        Say.error
                            "unbounded-means"
                            $"its means grow without bound. Shorten the tail, narrow the priors, or exclude the cells \
                            that mislead it."
                        |> Say.mendedBy [ "tail"; "priors"; "exclude" ]
                        |> FitRules.cannotFit line.Chains.Name
                ])
