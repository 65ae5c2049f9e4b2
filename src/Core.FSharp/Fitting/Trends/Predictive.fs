namespace AutoBalance.Core.Trends

open System
open System.Runtime.Intrinsics
open AutoBalance.Core
open AutoBalance.Core.Trends.TrendModel

/// A line's unknown cells: its future payments, and then its unknown case reserves, each in the order of their places.
[<Sealed>]
type internal UnknownCells(line: TrendLine) =
    /// With case reserves, a factor takes this share of its log mean's SD. At 1, outcomes crowded the middle of their
    /// ranges, and both halves of the CAS companies scored worse.
    [<Literal>]
    let Width = 0.93

    let history, cells = line.History, Cells(line.Design, line.Unknown)
    let payments = history.Future.Length
    let reserves = line.Unknown[payments..] |> Array.map _.Place

    member _.History: History = history
    member _.Cells: Cells = cells
    member _.Count: int = line.Unknown.Length
    /// How many are payments.
    member _.Payments: int = payments
    member _.Place(cell: int) : int = line.Unknown[cell].Place
    member _.Measure(cell: int) : Measure = line.Unknown[cell].Measure
    member val Developments: int array = line.Unknown |> Array.map (_.Place >> history.Development)

    /// The factor of a mean whose logarithm has this variance.
    member _.Factor(variance: float) : CubedNormal =
        CubedNormal.OfVariance(variance, if history.HasCaseReserves then Width else 1.0)

    /// For each origin of the grid, its payments.
    member val ByOrigin: int array array =
        let groups = Array.init payments id |> Array.groupBy (fun c -> history.Origin history.Future[c]) |> dict
        Array.init history.Origins (fun i -> if groups.ContainsKey i then groups[i] else [||])

    /// For each cell, the case reserve just before it; -1 if that is known, or there is none.
    member val Previous: int array =
        line.Unknown
        |> Array.map (fun cell ->
            match Array.BinarySearch(reserves, cell.Place - 1) with
            | k when k >= 0 && history.Development cell.Place > 0 -> payments + k
            | _ -> -1)

/// The predictive distribution of the unknown cells, given one draw of the hyperparameters, in the line's units.
///
/// A mean is unsure twice over. The effects are Gaussian, which gives each of its parts a cubed normal factor. And its
/// origin's open claims may prove large or small together. With case reserves that is their own path, which the cells
/// follow. With payments alone it is one more factor.
[<Sealed>]
type internal Predictive(unknown: UnknownCells, given: Process, effects: float array, covariance: Dense) =
    /// That factor's variance is this share of what the noise gives the origin's reserve, with a CV of at most 1.
    /// It was chosen on half the CAS companies, and confirmed on the rest.
    [<Literal>]
    let OpenClaimsShare = 0.5

    /// A case reserve's index goes no higher, where its CV is one in a million.
    [<Literal>]
    let LargestIndex = 1e12

    let cells, previous, developments = unknown.Cells, unknown.Previous, unknown.Developments
    let surfaces = cells.Unweighted effects

    let factors =
        Array.init surfaces.Length (fun part -> unknown.Factor(cells.Rows.Variance(part, covariance)))

    let central = cells.Blend(surfaces, fun c -> given.Weight cells.Cells[c])

    /// With case reserves, a payment's parts are as likely above their centres as below. That suited the outcomes of
    /// both halves of the CAS companies, which lay too often above a median that was lower.
    let parts =
        central
        |> Array.mapi (fun part mean ->
            if unknown.History.HasCaseReserves && cells.CellOf[part] < unknown.Payments then
                mean * factors[part].MeanOverMedian
            else
                mean)

    let means = cells.Means parts
    let lifts = Array.map2 (/) means (cells.Means central)

    let slopes =
        previous
        |> Array.mapi (fun c before ->
            if before < 0 then
                0.0
            else
                lifts[c] * given.Weight(unknown.Measure c, developments[c]) * surfaces[c] / surfaces[before])

    let common =
        if unknown.History.HasCaseReserves then
            [||]
        else
            unknown.ByOrigin
            |> Array.map (fun own ->
                let variance =
                    own |> Array.sumBy (fun c -> given.Noise(Measure.Payment).Variance(developments[c], means[c]))

                CubedNormal.OfVariance(
                    min 1.0 (OpenClaimsShare * variance / pown (Array.sumBy (Array.get means) own) 2),
                    1.0
                ))

    /// For each case reserve: the variance of its own news, and with that of all before it.
    let innovations, accrued = Array.zeroCreate unknown.Count, Array.zeroCreate unknown.Count
    let inherited (c: int) = if previous[c] < 0 then 0.0 else slopes[c] * slopes[c] * accrued[previous[c]]

    do
        for c in unknown.Payments .. unknown.Count - 1 do
            let squaredCv = inherited c / pown means[c] 2
            innovations[c] <- given.Noise(Measure.CaseReserve).Expected(developments[c], means[c], squaredCv)
            accrued[c] <- innovations[c] + inherited c

    member _.Process: Process = given
    member _.Effects: float array = effects
    /// The blended parts of the means.
    member _.Parts: float array = parts
    /// Each part's factor.
    member _.Factors: CubedNormal array = factors
    member _.Means: float array = means
    /// Each mean over the one that the effects' centre gives.
    member _.Lifts: float array = lifts
    /// For each cell, how far its mean moves with the case reserve just before it.
    member _.Slopes: float array = slopes
    /// For each origin of the grid, the factor for its open claims. Empty with case reserves.
    member _.Common: CubedNormal array = common

    /// A cell's expected variance about its own mean.
    member _.Variance(c: int) : float =
        let sd =
            cells.PartsOf[c] |> Array.sumBy (fun part -> parts[part] / means[c] * sqrt factors[part].Variance)

        let openClaims =
            if common.Length > 0 then
                common[unknown.History.Origin(unknown.Place c)].Variance
            else
                inherited c / pown means[c] 2

        given.Noise(unknown.Measure c).Expected(developments[c], means[c], (1.0 + sd * sd) * (1.0 + openClaims) - 1.0)

    /// The squared CV that its open claims give a weighted sum of an origin's mean payments.
    member _.OpenClaims(origin: int, weights: float array) : float =
        let own = unknown.ByOrigin[origin]
        let mean = own |> Array.sumBy (fun c -> weights[c] * means[c])

        if common.Length > 0 then
            common[origin].Variance
        elif mean > 0.0 then
            // From the last case reserve back: how far the sum moves with each.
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

    /// Writes a cell's mean at the central effects, given a row of `count` paths for each unknown case reserve.
    member _.Follow(c: int, paths: float array, count: int, target: Span<float>) : unit =
        if previous[c] < 0 then
            target.Fill means[c]
        else
            let mean, expected = Vector256.Create means[c], Vector256.Create means[previous[c]]
            let before = Dense.vectors (Span(paths, (previous[c] - unknown.Payments) * count, count))
            let target = Dense.vectors target

            for i in 0 .. target.Length - 1 do
                target[i] <- Vector256.MaxNative(mean + slopes[c] * (before[i] - expected), 1e-9 * mean)

    /// One step of the paths. Case reserve k, counted from 0, is a multiple of a standard Tweedie variate. This writes
    /// the multiples into its row, and the variates' indices.
    member this.Step(k: int, paths: float array, indices: Span<float>) : unit =
        let c, count, noise = unknown.Payments + k, indices.Length, given.Noise Measure.CaseReserve
        let row = Span(paths, k * count, count)
        this.Follow(c, paths, count, row)
        let row = Dense.vectors row
        let indices = Dense.vectors indices

        for i in 0 .. row.Length - 1 do
            let index = row[i] * row[i] / noise.Variance(developments[c], row[i], 0.0)
            indices[i] <- Vector256.MinNative(index, Vector256.Create LargestIndex)
            row[i] <- row[i] / indices[i]

    /// Multiplies a row by the factor that each column of deviations in the effects gives a cell's mean.
    member _.Scale(c: int, deviations: Dense, scratch: Span<float>, row: Span<float>) : unit =
        let count = row.Length
        let total = scratch.Slice(0, count)
        let logs = scratch.Slice(count, count)
        total.Clear()

        for part in cells.PartsOf[c] do
            logs.Clear()
            cells.Rows.AddProduct(part, deviations, logs)
            factors[part].AddTo(total, parts[part] / means[c], logs)

        Dense.multiply row total
