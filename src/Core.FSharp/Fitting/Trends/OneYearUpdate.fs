namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// The one-year view of a line: the best linear estimate of its later payments from the year's payments and case
/// reserves, with the posterior as the prior. Unlike a refit, its average is the opening reserve, and it costs two
/// triangular solves.
///
/// A cell's deviation is its amount over its mean, less 1. That is a multiple of the deviation of the year's last case
/// reserve before it, plus a row times the effects' error, plus noise of its own.
[<Sealed>]
type internal OneYearUpdate(model: Model, array: int, posterior: Posterior, yearEnd: int) =
    let unknown, size = posterior.Unknown, posterior.Line.Design.Size
    let cells = posterior.CellsIn(model, array)
    let means = Array.map (Moments.mean model) cells

    let positions =
        let all = model.Layout.Future
        cells |> Array.map (fun cell -> Array.BinarySearch(all, cell))

    let isNews (c: int) =
        let calendar = model.Grid.CalendarAt(unknown.Place c)
        model.Grid.Valuation < calendar && calendar <= yearEnd

    let news, later =
        Array.init unknown.Count id
        |> Array.filter (fun c -> if c < unknown.Payments then model.Loadings.IsRandom cells[c] else isNews c)
        |> Array.partition isNews

    /// For each cell, that case reserve and that multiple; -1 and 0 if there is none.
    let followed =
        let slopes = posterior.Average _.Slopes

        let rec back (c: int) (before: int) (slope: float) =
            if before < 0 then -1, 0.0
            elif isNews before then before, slope * posterior.Means[before] / posterior.Means[c]
            else back c unknown.Previous[before] (slope * slopes[before])

        unknown.Previous |> Array.mapi (fun c before -> back c before slopes[c])

    let rows =
        let parts = posterior.Average _.Parts
        let row c = unknown.Cells.Row(c, parts)

        followed
        |> Array.mapi (fun c (before, multiple) ->
            if before < 0 then row c else Rows.combine [ 1.0, row c; -multiple, row before ])
        |> Rows.create

    let factors = Array.init unknown.Count (fun c -> unknown.Factor(rows.Variance(c, posterior.Covariance)))

    /// The inverse variance of a cell's own noise, with what is not linear in the effects.
    let precisions =
        factors
        |> Array.mapi (fun c factor ->
            1.0 / (posterior.Variances[c] / pown posterior.Means[c] 2 + factor.Variance - pown factor.Linear 2))

    /// The factor of the effects' precision once the year is known.
    let root =
        let prior, precision = Dense.init size size (fun x y -> posterior.Covariance[x, y]), Dense(size, size)
        Dense.factor prior |> ignore
        Dense.invert prior precision

        for c in news do
            rows.AddSquare(c, precisions[c] * pown factors[c].Slope 2, precision)

        Dense.factor precision |> ignore
        precision

    /// What each replicate drew of one of the unknown case reserves, in their unit.
    member _.CaseReserve(c: int, drawn: DrawnLine) : float array =
        let count = drawn.Deviations.Columns
        let amounts = Array.sub drawn.Paths ((c - unknown.Payments) * count) count
        drawn.Predictive.Scale(c, drawn.Deviations, Span(Array.zeroCreate (2 * count)), Span amounts)
        amounts

    /// Replaces the line's payments after the year by their new means. `values` has a row of replicates for each of
    /// the model's future cells.
    member this.Apply(values: float array, drawn: DrawnLine) : unit =
        let count = drawn.Deviations.Columns
        let effects, deviations = Dense(size, count), Array.create unknown.Count [||]

        for c in news do
            if c < unknown.Payments then
                deviations[c] <- Array.init count (fun i -> values[positions[c] * count + i] / means[c] - 1.0)
            else
                deviations[c] <-
                    this.CaseReserve(c, drawn) |> Array.map (fun amount -> amount / posterior.Means[c] - 1.0)

        for c in news do
            let innovations, (before, multiple) = Array.copy deviations[c], followed[c]

            if before >= 0 then
                Dense.addMultiple (Span innovations) -multiple (Span deviations[before])

            for entry in rows.Start[c] .. rows.Start[c + 1] - 1 do
                let weight = precisions[c] * factors[c].Slope * rows.Multiple[entry]
                Dense.addMultiple (effects.Row rows.Effect[entry]) weight (Span innovations)

        Dense.solveLower root effects
        Dense.solveUpper root effects

        for c in later do
            let slope, (before, multiple) = factors[c].Slope, followed[c]
            let row = Span(values, positions[c] * count, count)
            row.Clear()
            rows.AddProduct(c, effects, row)

            if before >= 0 then
                Dense.addMultiple row (multiple / slope) (Span deviations[before])

            for i in 0 .. count - 1 do
                row[i] <- means[c] * Math.Max(0.0, 1.0 + slope * row[i])
