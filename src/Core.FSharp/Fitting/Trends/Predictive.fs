// The predictive distribution of one line's future, given one draw of the hyperparameters. Posterior.fs mixes these
// over the draws. EstimationError.fs uses their moments, and ModelDraws.fs simulates from them.
namespace AutoBalance.Core.Trends

open System
open System.Runtime.Intrinsics
open AutoBalance.Core

/// The cells that are forecast for a line: its future payments, and then its unknown case reserves, each in the order
/// of their places. Here and in the files that follow, `c` is a cell's position in that list.
[<Sealed>]
type internal UnknownCells(line: LineModel) =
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
    member _.Factor(variance: float) : CubedNormal =
        CubedNormal.OfVariance(variance, if history.HasCaseReserves then TrendModel.logSdMultiplier else 1.0)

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
                let variance =
                    own |> Array.sumBy (fun c -> given.Variance(Measure.Payment).At(developments[c], means[c]))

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
            innovations[c] <- given.Variance(Measure.CaseReserve).Expected(developments[c], means[c], squaredCv)
            pathVariances[c] <- innovations[c] + inherited c

    member _.Distribution: CellDistribution = given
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

    /// A cell's process variance: the variance function, averaged over both kinds of uncertainty in its mean. The
    /// factors of a cell's two parts are taken to be perfectly correlated.
    member _.Variance(c: int) : float =
        let sd =
            cells.PartsOf[c] |> Array.sumBy (fun part -> parts[part] / means[c] * sqrt factors[part].Variance)

        let openClaims =
            if originFactors.Length > 0 then
                originFactors[unknown.History.Origin(unknown.Place c)].Variance
            else
                inherited c / pown means[c] 2

        given
            .Variance(unknown.Measure c)
            .Expected(developments[c], means[c], (1.0 + sd * sd) * (1.0 + openClaims) - 1.0)

    /// The squared CV of Σ weight × mean over an origin's future payments that comes from its open claims: from its
    /// shared factor, or from the path of its case reserves.
    member _.OpenClaimsSquaredCv(origin: int, weights: float array) : float =
        let own = unknown.ByOrigin[origin]
        let mean = own |> Array.sumBy (fun c -> weights[c] * means[c])

        if originFactors.Length > 0 then
            originFactors[origin].Variance
        elif mean > 0.0 then
            // Go backwards through the case reserves. `slope` is the derivative of the sum in the current one, through
            // the next payment and through all later case reserves. Their innovations are uncorrelated, so each adds
            // slope² × its variance.
            let mutable reserve = previous[Array.last own]
            let mutable next = own.Length - 1
            let mutable slope = 0.0
            let mutable variance = 0.0

            while reserve >= 0 do
                if next >= 0 then
                    slope <- slope + weights[own[next]] * slopes[own[next]]

                variance <- variance + slope * slope * innovations[reserve]
                slope <- slope * slopes[reserve]
                reserve <- previous[reserve]
                next <- next - 1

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
    /// into `indices`. The caller draws the variates, and multiplies the row by them.
    member this.PrepareCaseReserve(step: int, paths: float array, indices: Span<float>) : unit =
        let c, count, noise = unknown.Payments + step, indices.Length, given.Variance Measure.CaseReserve
        let row = Span(paths, step * count, count)
        this.ConditionalMean(c, paths, count, row)
        let row = Dense.vectors row
        let indices = Dense.vectors indices

        for n in 0 .. row.Length - 1 do
            let index = row[n] * row[n] / noise.At(developments[c], row[n], 0.0)
            indices[n] <- Vector256.MinNative(index, Vector256.Create TrendModel.maxIndex)
            row[n] <- row[n] / indices[n]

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
