namespace AutoBalance.Core.Trends

open System
open System.Collections.Generic
open AutoBalance.Core

/// What was drawn of one line, with a column for each model.
[<NoEquality; NoComparison>]
type internal DrawnLine = {
    Predictive: Predictive
    /// The effects, less their means.
    Deviations: Dense
    /// A row for each unknown case reserve, at the effects' means.
    Paths: float array
}

/// Models of the future cells, drawn from the posterior. Each array has a row of `Count` numbers, one for each model.
/// A cell of a model is its multiple times the sum of the fitted model's loadings on variates with these indices.
[<NoEquality; NoComparison>]
type internal DrawnModels = {
    Count: int
    Lines: DrawnLine array
    /// A row for each future cell.
    Multiples: float array
    /// A row for each of `ModelDraws.Variates`.
    Indices: float array
}

/// Draws models from the posterior. A draw multiplies each mean of the fitted model by a factor, and the squared CVs of
/// each pool of cells by a stretch that gives the pool the variance which the drawn means and hyperparameters imply.
/// A pool is an equivalence class, or a whole line where an umbrella ties its CVs to other lines'.
/// Neither change upsets balance.
[<Sealed>]
type internal ModelDraws(model: Model, posteriors: Posteriors) =
    /// A stretch may move at most this much of a cell's idiosyncratic share into its umbrella's.
    [<Literal>]
    let MostMoved = 0.95

    let layout, loadings, lines = model.Layout, model.Loadings, posteriors.Lines
    let future = layout.Future
    let entries cell = [| loadings.Start[cell] .. loadings.Start[cell + 1] - 1 |]

    let isUmbrella =
        let reach = model.Hits |> Array.concat |> Array.countBy id |> dict
        loadings.Component |> Array.map (fun part -> part > 0 && snd (reach.TryGetValue(part - 1)) > 1)

    /// For each future cell, its umbrellas' part of its mean over its idiosyncratic part.
    let tied =
        future
        |> Array.map (fun cell ->
            let part entry = loadings.Loading[entry] * loadings.Index[loadings.Variate[entry]]
            let shared = entries cell |> Array.filter (fun entry -> isUmbrella[loadings.Variate[entry]])
            if shared.Length = 0 then 0.0 else Array.sumBy part shared / part loadings.Start[cell])

    let mostTied = Array.zeroCreate<float> lines.Length

    do
        future
        |> Array.iteri (fun k cell -> mostTied[layout.ArrayOf cell] <- max tied[k] mostTied[layout.ArrayOf cell])

    /// For each future cell, its pool. The first pools are the whole lines.
    let pools =
        let classes, numbers = Classes.ofCells model, Dictionary<struct (int * int), int>()

        future
        |> Array.map (fun cell ->
            let line = layout.ArrayOf cell
            let key = struct (line, classes[cell])
            numbers.TryAdd(key, lines.Length + numbers.Count) |> ignore
            if mostTied[line] > 0.0 then line else numbers[key])

    let poolCount = Array.fold max lines.Length pools + 1

    /// For each line, the positions among the future cells of its posterior's cells.
    let positions =
        lines
        |> Array.mapi (fun n line -> line.CellsIn(model, n) |> Array.map (fun cell -> Array.BinarySearch(future, cell)))

    let squaredCvs =
        future
        |> Array.map (fun cell -> if loadings.IsRandom cell then pown (Moments.ofCell model cell).Cv.Value 2 else 0.0)

    /// For each pool, the variance that the fitted CVs give the posterior's means, over the variance that it expects.
    let calibrations =
        let fitted, expected = Array.zeroCreate poolCount, Array.zeroCreate poolCount

        for line, positions in Array.zip lines positions do
            for c, k in Array.indexed positions do
                if squaredCvs[k] > 0.0 then
                    fitted[pools[k]] <- fitted[pools[k]] + squaredCvs[k] * pown line.Means[c] 2
                    expected[pools[k]] <- expected[pools[k]] + line.Variances[c]

        Array.map2 (/) fitted expected

    /// The future cells' variates, each with the first future cell that it reaches.
    let variates =
        [|
            for k in 0 .. future.Length - 1 do
                for entry in entries future[k] -> loadings.Variate[entry], k
        |]
        |> Array.distinctBy fst

    let rowOf = Array.zeroCreate loadings.Index.Length
    do variates |> Array.iteri (fun row (variate, _) -> rowOf[variate] <- row)

    /// Writes the factors on one line's means, given a row of normals for each origin. It adds each cell's variance to
    /// its pool's row of `drawn`, and what the fitted CV would give it to that of `fitted`.
    let drawMeans
        (n: int)
        (given: DrawnLine)
        (origins: Span<float>)
        (factors: float array)
        (drawn: float array, fitted: float array)
        =
        let line, predictive, count = lines[n], given.Predictive, given.Deviations.Columns

        let noise, common, scratch =
            predictive.Process.Noise Measure.Payment, Array.zeroCreate count, Array.zeroCreate (2 * count)

        for origin in 0 .. line.Unknown.ByOrigin.Length - 1 do
            if predictive.Common.Length > 0 then
                let ofNormal = { predictive.Common[origin] with Sd = 1.0 }
                Array.Clear common
                ofNormal.AddTo(Span common, 1.0, origins.Slice(origin * count, count))
            else
                Array.Fill(common, 1.0)

            for c in line.Unknown.ByOrigin[origin] do
                let k, j, perMean = positions[n][c], line.Unknown.Developments[c], 1.0 / line.Means[c]
                let squaredCv, pool = squaredCvs[k], pools[k] * count

                if squaredCv > 0.0 then
                    let row = Span(factors, k * count, count)
                    predictive.Follow(c, given.Paths, count, row)
                    predictive.Scale(c, given.Deviations, Span scratch, row)

                    for i in 0 .. count - 1 do
                        let mean = common[i] * row[i]
                        row[i] <- mean * perMean
                        drawn[pool + i] <- drawn[pool + i] + noise.Variance(j, mean)
                        fitted[pool + i] <- fitted[pool + i] + squaredCv * mean * mean

    /// What divides the umbrellas' indices. The lines' geometric mean keeps their correlations, unless a line whose
    /// stretch is far above it would be left with no idiosyncratic part.
    let umbrellaStretch (stretches: float array) (count: int) : float array =
        let under = [| 0 .. lines.Length - 1 |] |> Array.filter (fun n -> mostTied[n] > 0.0)

        Array.init count (fun i ->
            let typical =
                exp (Array.sumBy (fun n -> log stretches[n * count + i]) under / float (max 1 under.Length))

            under
            |> Array.fold (fun most n -> max most (stretches[n * count + i] / (1.0 + MostMoved / mostTied[n]))) typical)

    /// The model's variates that reach a future cell, in the order of the rows of `Indices`.
    member val Variates: int array = Array.map fst variates

    /// The standard normals that one model uses.
    member val Normals: int =
        (if lines.Length > 1 then posteriors.Shared else 0)
        + Array.sumBy (fun (line: Posterior) -> line.Line.Design.Size + line.Predictives[0].Common.Length) lines

    /// For each line, the factor of its effects' precision at a joint draw. Any number of `Draw`s may share them.
    member _.Roots(draw: int) : Dense array =
        lines
        |> Array.mapi (fun n line -> line.Root(Solver line.Working.Observer, posteriors.DrawOf(n, draw)))

    /// Models that share a joint draw of the hyperparameters. The normals have a row of `count` for each of `Normals`,
    /// and each line's paths one for each of its unknown case reserves: see `Predictive.Step`.
    member this.Draw(draw: int, roots: Dense array, normals: float array, paths: float array array) : DrawnModels =
        let count = normals.Length / this.Normals
        let multiples = Array.create (future.Length * count) 1.0
        let stretches, fitted = Array.zeroCreate (poolCount * count), Array.zeroCreate (poolCount * count)
        let correlation = if lines.Length > 1 then posteriors.Correlation else 0.0

        let drawLine (next: int) (n: int) =
            let effects = Dense(roots[n].Rows, count)

            for k in 0 .. effects.Rows - 1 do
                Dense.addMultiple (effects.Row k) (sqrt (1.0 - correlation)) (Span(normals, (next + k) * count, count))

                if correlation > 0.0 then
                    let shared = this.Normals - posteriors.Shared + posteriors.SharedOf[n][k]
                    Dense.addMultiple (effects.Row k) (sqrt correlation) (Span(normals, shared * count, count))

            Dense.solveUpper roots[n] effects

            let given = {
                Predictive = posteriors.Predictive(n, draw)
                Deviations = effects
                Paths = paths[n]
            }

            drawMeans n given (Span(normals).Slice((next + effects.Rows) * count)) multiples (stretches, fitted)
            given, next + effects.Rows + given.Predictive.Common.Length

        let drawnLines = Array.mapFold drawLine 0 (Array.init lines.Length id) |> fst

        for pool in 0 .. poolCount - 1 do
            for at in pool * count .. (pool + 1) * count - 1 do
                stretches[at] <- if fitted[at] > 0.0 then calibrations[pool] * stretches[at] / fitted[at] else 1.0

        for k in 0 .. future.Length - 1 do
            for i in 0 .. count - 1 do
                multiples[k * count + i] <- multiples[k * count + i] * stretches[pools[k] * count + i]

        let common, indices = umbrellaStretch stretches count, Array.zeroCreate (variates.Length * count)

        for row in 0 .. variates.Length - 1 do
            let variate, k = variates[row]
            let index, pool = loadings.Index[variate], pools[k] * count

            // The idiosyncratic part takes up whatever share of the mean the umbrellas lose.
            let taken = if loadings.Component[variate] = 0 then tied[k] else 0.0

            for i in 0 .. count - 1 do
                indices[row * count + i] <-
                    if isUmbrella[variate] then index / common[i]
                    elif taken = 0.0 then index / stretches[pool + i]
                    else index * ((1.0 + taken) / stretches[pool + i] - taken / common[i])

        { Count = count; Lines = drawnLines; Multiples = multiples; Indices = indices }

    /// A row for each future cell, from a row for each variate: a draw of it in each model.
    member _.Cells(models: DrawnModels, draws: float array) : float array =
        let count = models.Count
        let values = Array.zeroCreate (future.Length * count)

        for k in 0 .. future.Length - 1 do
            let cell = future[k]
            let row = Span(values, k * count, count)

            for entry in loadings.Start[cell] .. loadings.Start[cell + 1] - 1 do
                Dense.addMultiple
                    row
                    loadings.Loading[entry]
                    (Span(draws, rowOf[loadings.Variate[entry]] * count, count))

            for i in 0 .. count - 1 do
                row[i] <- loadings.Fixed[cell] + row[i] * models.Multiples[k * count + i]

        values
