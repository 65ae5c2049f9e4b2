// The one-year horizon: how a line's reserve would be estimated again once next year's payments and case reserves are
// known. It is applied to each replicate that ModelDraws.fs has simulated.
namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// A linear Bayes (credibility) update of a line's later payments, with today's posterior as the prior. Unlike a refit,
/// it averages to the opening reserve, and costs only two triangular solves for a replicate. `yearEnd` is the year's
/// last calendar period, counted from 1.
///
/// A cell's *deviation* is its amount over its predictive mean, less 1. It is approximated by a linear model:
///
///     deviation = coefficient × the regressor's deviation + slope × row × the effects' error + noise
///
/// The *regressor* is the origin's last case reserve before the cell that falls within the year, if there is one. `row`
/// is from `rows` below, and `slope` is `CubedNormal.Slope`.
[<Sealed>]
type internal OneYearUpdate(model: Model, array: int, posterior: Posterior, yearEnd: int) =
    let unknown, size = posterior.Unknown, posterior.Line.Design.Size
    let cells = posterior.CellsIn(model, array)
    let means = Array.map (Moments.mean model) cells
    let positions = posterior.FutureCellsIn(model, array)

    let isInYear (c: int) =
        let calendar = model.Grid.CalendarAt(unknown.Place c)
        model.Grid.Valuation < calendar && calendar <= yearEnd

    /// The cells that the year reveals, and the payments after it.
    let inYear, later =
        Array.init unknown.Count id
        |> Array.filter (fun c -> if c < unknown.Payments then model.Loadings.IsRandom cells[c] else isInYear c)
        |> Array.partition isInYear

    /// For each cell, its regressor's position and coefficient; -1 and 0 if it has none. Across case reserves in
    /// between, their slopes multiply.
    let regressors =
        let slopes = posterior.Average _.Slopes

        let rec back (c: int) (before: int) (slope: float) =
            if before < 0 then -1, 0.0
            elif isInYear before then before, slope * posterior.Means[before] / posterior.Means[c]
            else back c unknown.Previous[before] (slope * slopes[before])

        unknown.Previous |> Array.mapi (fun c before -> back c before slopes[c])

    /// For each cell, the gradient of its log mean in the effects, less what comes through its regressor.
    let rows =
        let parts = posterior.Average _.Parts
        let row c = unknown.Cells.Row(c, parts)

        regressors
        |> Array.mapi (fun c (before, coefficient) ->
            if before < 0 then row c else SparseRows.combine [ 1.0, row c; -coefficient, row before ])
        |> SparseRows.create

    let factors = Array.init unknown.Count (fun c -> unknown.Factor(rows.Variance(c, posterior.Covariance)))

    /// For each cell, the variance of the noise in its deviation: its process variance, plus the part of its factor's
    /// variance that is not linear in the effects.
    let noises =
        factors
        |> Array.mapi (fun c factor ->
            posterior.Variances[c] / pown posterior.Means[c] 2 + factor.Variance - pown factor.Linear 2)

    /// For each cell, the case reserves that it leaves, with the coefficient of its noise's regression on theirs; -1
    /// and 0 for a cell that is not a payment, or has none. A payment is taken given them, so that all noises are
    /// independent.
    let partners =
        let shares = posterior.Average(fun draw -> Array.init unknown.Payments draw.CorrelatedShare)

        Array.init unknown.Count (fun c ->
            match Array.tryItem c unknown.Left with
            | Some left when left >= 0 ->
                left, shares[c] * sqrt posterior.Variances[left] / posterior.Means[left] / noises[left]
            | _ -> -1, 0.0)

    /// For each cell of the year, the gradient in the effects of its deviation given its regressor and its partner.
    let observed =
        let scaled weight c = weight * factors[c].Slope, rows.Row c

        inYear
        |> Array.map (fun c ->
            let left, coefficient = partners[c]

            SparseRows.combine [
                scaled 1.0 c
                if left >= 0 then
                    scaled -coefficient left
            ])
        |> SparseRows.create

    /// The Cholesky factor of the effects' precision once the year is known. It is the same for every replicate.
    let cholesky =
        let prior, precision =
            Dense.init size size (fun row column -> posterior.Covariance[row, column]), Dense(size, size)

        Dense.factor prior |> ignore
        Dense.invert prior precision
        inYear |> Array.iteri (fun row c -> observed.AddSquare(row, 1.0 / noises[c], 0.0, precision))
        Dense.factor precision |> ignore
        precision

    /// Each replicate's amount for the unknown case reserve c, in the unit of case reserves.
    member _.CaseReserve(c: int, drawn: DrawnLine) : float array =
        let count = drawn.Deviations.Columns
        let amounts = Array.sub drawn.Paths ((c - unknown.Payments) * count) count
        drawn.Predictive.ApplyFactors(c, drawn.Deviations, Span(Array.zeroCreate (2 * count)), Span amounts)
        amounts

    /// Replaces the line's payments after the year by their updated means. `values` has a row of replicates for each of
    /// the model's future cells.
    member this.Apply(values: float array, drawn: DrawnLine) : unit =
        let count = drawn.Deviations.Columns
        let effects, deviations = Dense(size, count), Array.create unknown.Count [||]

        for c in inYear do
            if c < unknown.Payments then
                deviations[c] <-
                    Array.init count (fun replicate -> values[positions[c] * count + replicate] / means[c] - 1.0)
            else
                deviations[c] <-
                    this.CaseReserve(c, drawn) |> Array.map (fun amount -> amount / posterior.Means[c] - 1.0)

        let innovation (c: int) =
            let innovations, (before, coefficient) = Array.copy deviations[c], regressors[c]

            if before >= 0 then
                Dense.addMultiple (Span innovations) -coefficient (Span deviations[before])

            innovations

        for row, c in Array.indexed inYear do
            let innovations, (left, coefficient) = innovation c, partners[c]

            if left >= 0 then
                Dense.addMultiple (Span innovations) -coefficient (Span(innovation left))

            for entry in observed.Start[row] .. observed.Start[row + 1] - 1 do
                Dense.addMultiple
                    (effects.Row observed.Effect[entry])
                    (observed.Coefficient[entry] / noises[c])
                    (Span innovations)

        // `effects` holds the right-hand side of the normal equations. Solving gives the change in the effects' mean.
        Dense.solveLower cholesky effects
        Dense.solveUpper cholesky effects

        for c in later do
            let slope, (before, coefficient) = factors[c].Slope, regressors[c]
            let row = Span(values, positions[c] * count, count)
            row.Clear()
            rows.AddProduct(c, effects, row)

            if before >= 0 then
                Dense.addMultiple row (coefficient / slope) (Span deviations[before])

            for replicate in 0 .. count - 1 do
                row[replicate] <- means[c] * Math.Max(0.0, 1.0 + slope * row[replicate])
