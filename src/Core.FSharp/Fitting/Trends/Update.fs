namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// The one-year view of a line: the best linear estimate of its later cells' means from the year's payments, with the
/// posterior as the prior. Unlike a refit, its average is the opening reserve, and it costs two triangular solves.
[<Sealed>]
type internal Update(model: Model, array: int, posterior: Posterior, yearEnd: int) =
    let future, size = posterior.Future, posterior.Line.Design.Size
    let cells = Posteriors.cellsOf model array posterior
    let means = Array.map (Moments.mean model) cells

    let positions =
        let all = model.Layout.Future
        cells |> Array.map (fun cell -> Array.BinarySearch(all, cell))

    let news, later =
        Array.init cells.Length id
        |> Array.filter (fun c -> model.Loadings.IsRandom cells[c])
        |> Array.partition (fun c -> model.Layout.Calendar cells[c] <= yearEnd)

    let spreads = Array.init cells.Length posterior.Spread

    /// How a cell's relative mean follows its log mean.
    let slopes = spreads |> Array.map (fun spread -> spread.Linear / spread.Sd)

    /// The inverse variance of a relative payment about that line.
    let weights =
        spreads
        |> Array.mapi (fun c spread ->
            1.0 / (posterior.Variances[c] / pown posterior.Means[c] 2 + spread.Variance - pown spread.Linear 2))

    /// The factor of the effects' precision once the year is known.
    let root =
        let prior, precision = Dense.init size size (fun x y -> posterior.Covariance[x, y]), Dense(size, size)
        Dense.factor prior |> ignore
        Dense.invert prior precision

        for c in news do
            future.Rows.AddSquare(c, weights[c] * slopes[c] * slopes[c], precision)

        Dense.factor precision |> ignore
        precision

    /// Replaces the line's payments after the year by their new means. `values` has a row of `count` replicates for
    /// each of the model's future cells.
    member _.Apply(values: float array, count: int) : unit =
        let effects, surprises, rows = Dense(size, count), Array.zeroCreate count, future.Rows

        for c in news do
            for i in 0 .. count - 1 do
                surprises[i] <- weights[c] * slopes[c] * (values[positions[c] * count + i] / means[c] - 1.0)

            for entry in rows.Start[c] .. rows.Start[c + 1] - 1 do
                Dense.addMultiple (effects.Row rows.Effect[entry]) rows.Multiple[entry] (Span surprises)

        Dense.solveLower root effects
        Dense.solveUpper root effects

        for c in later do
            let row = Span(values, positions[c] * count, count)
            row.Clear()
            rows.AddProduct(c, effects, row)

            for i in 0 .. count - 1 do
                row[i] <- means[c] * Math.Max(0.0, 1.0 + slopes[c] * row[i])
