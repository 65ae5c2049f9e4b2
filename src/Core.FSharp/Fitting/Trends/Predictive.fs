// The predictive distribution of one line's future, given one draw of the hyperparameters. Posterior.fs mixes these
// over the draws. EstimationError.fs uses their moments, and ModelDraws.fs simulates from them.
namespace AutoBalance.Core.Trends

open System
open System.Runtime.Intrinsics
open AutoBalance.Core

/// What a line's future is drawn with, beside its hyperparameters. A saved fit records both multiples.
type internal DrawMultiples = {
    /// What multiplies each cell's variance: see `TrendModel.varianceMultiple`.
    Variance: float
    /// What multiplies the SD of each mean's logarithm: see `TrendModel.logSdMultiplier`.
    LogSd: float
    /// Whether the fit is one that recorded none. It keeps the `Convexity` that it was saved with.
    IsUnrecorded: bool
} with

    /// E X^1.5 / (E X)^1.5, given the squared CV of X. This is within 3% of a gamma distribution's at any CV. Its
    /// Taylor expansion is not: along a path of sparse case reserves, that one grows without bound.
    member this.Convexity(squaredCv: float) : float =
        if this.IsUnrecorded then 1.0 + 0.375 * squaredCv else sqrt (1.0 + 0.75 * squaredCv)

    /// Those of a new fit, whose known amounts have these precisions.
    static member Of(history: History, lambdas: float seq) : DrawMultiples =
        let inverse = lambdas |> Seq.averageBy (fun lambda -> min TrendModel.maxInversePrecision (1.0 / lambda))

        {
            Variance = Digits.round 4 (TrendModel.varianceMultiple history.HasCaseReserves * inverse)
            LogSd = TrendModel.logSdMultiplier history.HasCaseReserves
            IsUnrecorded = false
        }

/// The cells that are forecast for a line: its future payments, and then its unknown case reserves, each in the order
/// of their places. Here and in the files that follow, `c` is a cell's position in that list.
[<Sealed>]
type internal UnknownCells(line: LineModel, multiples: DrawMultiples) =
    let history, cells = line.History, CellDesign(line.Design, line.Unknown)
    let payments = history.Future.Length
    let reserves = line.Unknown[payments..] |> Array.map _.Place

    member _.History: History = history
    member _.Cells: CellDesign = cells
    member _.Count: int = line.Unknown.Length
    /// The number of payments, and so the position of the first case reserve.
    member _.Payments: int = payments
    member _.Place(cell: int) : int = line.Unknown[cell].Place
    member _.Measure(cell: int) : Measure = line.Unknown[cell].Measure
    member val Developments: int array = line.Unknown |> Array.map (_.Place >> history.Development)

    /// The random factor on a mean whose logarithm has this posterior variance.
    member _.Factor(variance: float) : CubedNormal = CubedNormal.OfVariance(variance, multiples.LogSd)

    /// See `DrawMultiples.Convexity`.
    member val Convexity: float -> float = multiples.Convexity

    /// The variance function of a measure's future cells.
    member _.Noise(given: CellDistribution, measure: Measure) : VarianceFunction =
        given.Variance(measure).Times multiples.Variance

    /// For each origin of the grid, the positions of its future payments.
    member val ByOrigin: int array array =
        let groups = Array.init payments id |> Array.groupBy (fun c -> history.Origin history.Future[c]) |> dict
        Array.init history.Origins (fun i -> if groups.ContainsKey i then groups[i] else [||])

    /// For each cell, the position of the case reserve one development before it; -1 if that is known, or there is
    /// none.
    member val Previous: int array =
        line.Unknown
        |> Array.map (fun cell ->
            match Array.BinarySearch(reserves, cell.Place - 1) with
            | found when found >= 0 && history.Development cell.Place > 0 -> payments + found
            | _ -> -1)

    /// For each payment, the position of the case reserves that it leaves; -1 if the line has none.
    member val Left: int array =
        history.Future
        |> Array.map (fun place ->
            match Array.BinarySearch(reserves, place) with
            | found when found >= 0 -> payments + found
            | _ -> -1)

/// The predictive distribution of the unknown cells, in the line's units, given the hyperparameters and the Gaussian
/// posterior of the effects, which has the mean `effects` and this covariance.
///
/// Beside a cell's own noise, its mean is uncertain for two reasons. First, the effects are uncertain, so each part of
/// the mean (see `CellDesign`) is multiplied by a `CubedNormal` factor. Second, the origin's open claims may all prove
/// large, or all small. With case reserves, that is modelled by simulating their path, on which each later cell's mean
/// depends linearly. With payments alone, it is one more factor, which all the origin's cells share.
[<Sealed>]
type internal Predictive(unknown: UnknownCells, given: CellDistribution, effects: float array, covariance: Dense) =
    let cells, previous, developments = unknown.Cells, unknown.Previous, unknown.Developments
    let surfaces = cells.Unweighted effects

    let paymentNoise, reserveNoise =
        unknown.Noise(given, Measure.Payment), unknown.Noise(given, Measure.CaseReserve)

    let factors =
        Array.init surfaces.Length (fun part -> unknown.Factor(cells.Rows.Variance(part, covariance)))

    /// The weighted parts at the effects' posterior mean.
    let central = cells.Weighted(surfaces, fun c -> given.Weight cells.Cells[c])

    /// The parts' expected values. With case reserves, those of a payment are raised so that the central value is their
    /// median: see `TrendModel.maxLogSdForMedian`.
    let parts =
        central
        |> Array.mapi (fun part mean ->
            if unknown.History.HasCaseReserves && cells.CellOf[part] < unknown.Payments then
                mean * factors[part].MeanOverMedian
            else
                mean)

    let means = cells.Means parts
    let meanOverMedian = Array.map2 (/) means (cells.Means central)

    /// A payment's mean is P (1 − w + w o / O), so its slope in the case reserve o just before it is w P / O. A case
    /// reserve's is the same with v.
    let slopes =
        previous
        |> Array.mapi (fun c before ->
            if before < 0 then
                0.0
            else
                meanOverMedian[c] * given.Weight(unknown.Measure c, developments[c]) * surfaces[c]
                / surfaces[before])

    let originFactors =
        if unknown.History.HasCaseReserves then
            [||]
        else
            unknown.ByOrigin
            |> Array.map (fun own ->
                let variance = own |> Array.sumBy (fun c -> paymentNoise.At(developments[c], means[c]))

                CubedNormal.OfVariance(
                    min
                        TrendModel.maxOriginFactorVariance
                        (TrendModel.originFactorShare * variance / pown (Array.sumBy (Array.get means) own) 2),
                    1.0
                ))

    /// For each unknown case reserve: its variance given the one before it, and its variance given only what is known.
    let innovations, pathVariances = Array.zeroCreate unknown.Count, Array.zeroCreate unknown.Count

    /// The variance that a cell's mean inherits from the unknown case reserve before it.
    let inherited (c: int) =
        if previous[c] < 0 then 0.0 else slopes[c] * slopes[c] * pathVariances[previous[c]]

    do
        for c in unknown.Payments .. unknown.Count - 1 do
            let squaredCv = inherited c / pown means[c] 2
            innovations[c] <- reserveNoise.Expected(developments[c], means[c], squaredCv, unknown.Convexity)
            pathVariances[c] <- innovations[c] + inherited c

    /// A cell's variance about its mean, averaged over both kinds of uncertainty in that mean. The factors of a cell's
    /// two parts are taken to be perfectly correlated.
    let variances =
        Array.init unknown.Count (fun c ->
            let sd =
                cells.PartsOf[c] |> Array.sumBy (fun part -> parts[part] / means[c] * sqrt factors[part].Variance)

            let openClaims =
                if originFactors.Length > 0 then
                    originFactors[unknown.History.Origin(unknown.Place c)].Variance
                else
                    inherited c / pown means[c] 2

            let noise = if c < unknown.Payments then paymentNoise else reserveNoise
            noise.Expected(developments[c], means[c], (1.0 + sd * sd) * (1.0 + openClaims) - 1.0, unknown.Convexity))

    /// For each payment, the correlation of its error with that of the case reserves that it leaves.
    let correlations =
        unknown.Left
        |> Array.mapi (fun c left ->
            let most = TrendModel.maxCorrelatedShare * means[c] / sqrt variances[c]
            if left < 0 then 0.0 else Math.Clamp(given.Correlation developments[c], -most, most))

    member _.Distribution: CellDistribution = given
    member _.PaymentNoise: VarianceFunction = paymentNoise
    member _.Effects: float array = effects
    /// The expected value of each weighted part of the means.
    member _.Parts: float array = parts
    /// Each part's random factor.
    member _.Factors: CubedNormal array = factors
    member _.Means: float array = means
    /// For each cell, its expected mean over its mean at the effects' posterior mean. It is 1 except for the payments
    /// of a line with case reserves.
    member _.MeanOverMedian: float array = meanOverMedian
    /// For each cell, the slope of its mean in the unknown case reserve just before it; 0 if there is none.
    member _.Slopes: float array = slopes
    /// For each origin of the grid, the factor that its future payments share. Empty with case reserves.
    member _.OriginFactors: CubedNormal array = originFactors

    /// A payment's correlation with the case reserves that it leaves.
    member _.Correlation(c: int) : float = correlations[c]

    /// The share by which a payment's mean moves for each SD in the error of those case reserves: ρ times its CV.
    member _.CorrelatedShare(c: int) : float = correlations[c] * sqrt variances[c] / means[c]

    /// A cell's process variance. For a payment, it is what is left once the path of the case reserves is known.
    member _.Variance(c: int) : float =
        variances[c] * (if c < unknown.Payments then 1.0 - pown correlations[c] 2 else 1.0)

    /// The squared CV of Σ weight × mean over an origin's future payments that comes from its open claims: from its
    /// shared factor, or from the path of its case reserves.
    member this.OpenClaimsSquaredCv(origin: int, weights: float array) : float =
        let own = unknown.ByOrigin[origin]
        let mean = own |> Array.sumBy (fun c -> weights[c] * means[c])

        if originFactors.Length > 0 then
            originFactors[origin].Variance
        elif mean > 0.0 then
            // Go backwards through the case reserves. `slope` is the derivative of the sum in the current one, through
            // the next payment and through all later case reserves. Its innovation also moves its own cell's payment.
            // The innovations are uncorrelated, so their variances add up.
            let mutable reserve = unknown.Left[Array.last own]
            let mutable payment = own.Length - 1
            let mutable slope = 0.0
            let mutable variance = 0.0

            while reserve >= 0 do
                let c = own[max 0 payment]
                let weight = if payment >= 0 then weights[c] else 0.0
                let perSd = slope * sqrt innovations[reserve] + weight * means[c] * this.CorrelatedShare c
                variance <- variance + perSd * perSd
                slope <- slope * slopes[reserve] + weight * slopes[c]
                reserve <- previous[reserve]
                payment <- payment - 1

            variance / (mean * mean)
        else
            0.0

    /// Writes a cell's mean given each simulated path of the case reserves, before the factors for the effects' error.
    /// `paths` has a row of `count` replicates for each unknown case reserve.
    member _.ConditionalMean(c: int, paths: float array, count: int, target: Span<float>) : unit =
        if previous[c] < 0 then
            target.Fill means[c]
        else
            let mean, expected = Vector256.Create means[c], Vector256.Create means[previous[c]]
            let before = Dense.vectors (Span(paths, (previous[c] - unknown.Payments) * count, count))
            let target = Dense.vectors target

            for n in 0 .. target.Length - 1 do
                target[n] <-
                    Vector256.MaxNative(
                        mean + slopes[c] * (before[n] - expected),
                        TrendModel.minConditionalShare * mean
                    )

    /// Prepares to simulate the unknown case reserve number `step`, from 0, once those before it are in `paths`. A
    /// standard Tweedie variate has a mean and a variance that both equal its index. So a case reserve is μ / index
    /// times such a variate, with index = μ² / variance. This writes μ / index into its row of `paths`, and the indices
    /// into `indices`. The caller draws the variates, and passes them to `FinishCaseReserve`.
    member this.PrepareCaseReserve(step: int, paths: float array, indices: Span<float>) : unit =
        let c, count = unknown.Payments + step, indices.Length
        let row = Span(paths, step * count, count)
        this.ConditionalMean(c, paths, count, row)
        let row = Dense.vectors row
        let indices = Dense.vectors indices

        for n in 0 .. row.Length - 1 do
            let index = row[n] * row[n] / reserveNoise.At(developments[c], row[n], 0.0)
            indices[n] <- Vector256.MinNative(index, Vector256.Create TrendModel.maxIndex)
            row[n] <- row[n] / indices[n]

    /// Makes a step's case reserves from its drawn variates. Its row of `errors` must hold the indices, and gets each
    /// variate's standardised error.
    member _.FinishCaseReserve(step: int, paths: float array, errors: float array, variates: Span<float>) : unit =
        Dense.multiply (Span(paths, step * variates.Length, variates.Length)) variates
        let errors = Dense.vectors (Span(errors, step * variates.Length, variates.Length))
        let variates = Dense.vectors variates

        for n in 0 .. errors.Length - 1 do
            errors[n] <- (variates[n] - errors[n]) / Vector256.Sqrt errors[n]

    /// Multiplies each replicate in `row` by the factor that the effects' error gives the cell's mean. `deviations` has
    /// a column for each replicate: its effects, less their posterior mean. `scratch` is twice as long as the row.
    member _.ApplyFactors(c: int, deviations: Dense, scratch: Span<float>, row: Span<float>) : unit =
        let count = row.Length
        let total = scratch.Slice(0, count)
        let logs = scratch.Slice(count, count)
        total.Clear()

        for part in cells.PartsOf[c] do
            logs.Clear()
            cells.Rows.AddProduct(part, deviations, logs)
            factors[part].AddTo(total, parts[part] / means[c], logs)

        Dense.multiply row total
