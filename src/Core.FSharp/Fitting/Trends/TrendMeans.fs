namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// The first stage of a fit, by the trends model.
module internal TrendMeans =

    /// `LineMeans.Hat`, at the central hyperparameters. Means and SDs are in the line's unit, for each place.
    let private hat (posterior: Posterior) (means: float array) (sds: float array) =
        let working, given, payments = posterior.Working, posterior.Central, posterior.History.Payments
        let size, solver, observed = posterior.Line.Design.Size, Solver working.Observer, working.Observe given

        let covariance, response, cellAt =
            Dense(size, size), Array.zeroCreate size, Array.create means.Length -1

        let cells, parts = working.Observer.Cells, working.Parts given
        solver.Solve(working, given) |> ignore
        Dense.invert solver.Root covariance

        // The payments are the first observations, and so their cells are the first cells.
        let paymentOf =
            payments |> Array.mapi (fun k payment -> Array.create payment.Places.Length k) |> Array.concat

        let totals = Array.zeroCreate payments.Length

        for cell, mean in cells.Means parts |> Array.truncate paymentOf.Length |> Array.indexed do
            cellAt[cells.Cells[cell].Place] <- cell
            totals[paymentOf[cell]] <- totals[paymentOf[cell]] + mean

        fun (subset: int array) (places: int array) (result: float array) ->
            Array.Clear response

            for place in subset do
                for struct (effect, multiple) in cells.Row(cellAt[place], parts) do
                    Dense.addMultiple (Span response) (multiple * means[place] / sds[place]) (covariance.Row effect)

            for k in 0 .. places.Length - 1 do
                result[k] <-
                    match cellAt[places[k]] with
                    | -1 -> 0.0
                    | cell ->
                        let payment = paymentOf[cell]
                        let weight = observed.Precisions[payment] * sds[places[k]] / totals[payment]
                        weight * observed.Rows.Times(payment, response)

    let private lineMeans (sampled: SampledLine) : LineMeans =
        let posterior, history = sampled.Posterior, sampled.Posterior.History
        let grid, line, noise = history.Grid, history.Line, posterior.Central.Noise Measure.Payment
        let means = [| for cell in line.Cells -> if cell.IsAbsent then nan else 0.0 |]
        let cvs = Array.create grid.Size nan

        for place, mean in Array.zip history.Cells sampled.Means do
            means[place] <- Digits.round 6 (history.Unit * mean)
            cvs[place] <- sqrt (noise.Variance(history.Development place, mean)) / mean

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

        {
            Name = line.Name
            Means = means
            Scales = sds
            ScalesAreSds = true
            Amounts = Array.init grid.Size line.Amount
            Known = line.Known
            Covered = Array.concat covered
            Hat = fun subset places result -> hat.Value subset places result
            Mean = table means
            Cv = table (Array.map (Digits.round 4) cvs)
            Dispersion = noise.Dispersion
            TakesShocks = known.Length >= TrendWarnings.FewPayments && not (TrendWarnings.isThin history)
        }

    let private ofSampled (settings: TrendSettings) (claims: Claims) (sampled: SampledLine array) : FittedMeans =
        let lines, posteriors = Array.map lineMeans sampled, Array.map _.Posterior sampled
        let future (line: LineMeans) (posterior: Posterior) = Array.map (Array.get line.Means) posterior.History.Future
        let together = Posteriors(posteriors, settings.Correlation, Array.map2 future lines posteriors)

        {
            Power = TrendModel.Power
            PowerInterval = None
            Lines = lines
            Method = TrendsMethod(settings, Array.map _.Chains sampled)
            Estimator = fun _ model -> Ok(TrendsEstimator(model, claims, together))
            Warnings = [
                if not claims.Grid.PeriodMonths.HasValue then
                    "The labels do not tell how long a period is, so each origin is taken for a year. The priors "
                    + "are stated in years: if that is wrong, give --period-months."

                for line in sampled do
                    yield! TrendWarnings.all line
            ]
        }

    /// The forecast of a line that was sampled with no case reserves, as if it had been fitted alone.
    let private forecast (fit: FitSettings) (settings: TrendSettings) (claims: Claims) (sampled: SampledLine) =
        let alone = claims.With [| sampled.Posterior.History.Line |]

        ofSampled settings alone [| sampled |]
        |> ShockedModel.create alone.Grid fit.Bands (FitRules.shocks fit alone)
        |> Result.toOption
        |> Option.map _.Total

    /// `sample` runs the chains of each line that it is given. To show payments alone, a line with case reserves is
    /// sampled without them too.
    let fit
        (fit: FitSettings)
        (settings: TrendSettings)
        (showsPaymentsAlone: bool)
        (claims: Claims)
        (sample: Func<TrendLine array, SampledLine array>)
        : Result<FittedMeans, string list> =
        let create (line: ClaimLine) =
            let history = History.create History.idle claims.Grid line

            match Suitability.line history with
            | Some cause -> Error $"'{line.Name}' cannot be fitted: {cause}"
            | None -> Ok(TrendLine(settings.Priors, history))

        let withoutCaseReserves (line: TrendLine) =
            if line.History.HasCaseReserves && showsPaymentsAlone then
                Result.toOption (create (line.History.Line.WithCaseReserves []))
            else
                None

        match Suitability.settings fit.Power settings.Priors settings.Correlation claims.Grid with
        | [] -> Result.all (claims.Map create)
        | messages -> Error messages
        |> Result.bind (fun lines ->
            let sampled, others =
                sample.Invoke(Array.append lines (Array.choose withoutCaseReserves lines))
                |> Array.splitAt lines.Length

            let compared (line: SampledLine) =
                let other =
                    others |> Array.tryFind (fun other -> other.Chains.Name = line.Chains.Name && other.IsFinite)

                {
                    line with
                        Chains.PaymentsAlone = Option.bind (forecast fit settings claims) other
                }

            match sampled |> Array.filter (_.IsFinite >> not) with
            | [||] -> Ok(ofSampled settings claims (Array.map compared sampled))
            | failed ->
                Error [
                    for line in failed ->
                        $"'{line.Chains.Name}' cannot be fitted: its means grow without bound. "
                        + "Shorten the tail, narrow the priors, or exclude the cells that mislead it."
                ])
