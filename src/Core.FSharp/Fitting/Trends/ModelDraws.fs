namespace AutoBalance.Core.Trends

open System
open System.Collections.Generic
open System.Runtime.Intrinsics
open AutoBalance.Core

/// What was drawn of one line, with a column for each model.
[<NoEquality; NoComparison>]
type internal DrawnLine = {
    mutable Predictive: Predictive
    /// Its root is the factor of the effects' precision, given the predictive's hyperparameters.
    Solver: Solver
    /// The effects, less their means.
    Deviations: Dense
    /// A row for each unknown case reserve, at the effects' means: see `Predictive.Step`.
    Paths: float array
}

/// Models of the future cells, drawn from the posterior. Each array has a row of `Count` numbers, one for each model.
/// A cell of a model is its multiple times the sum of the fitted model's loadings on variates with these indices.
/// The arrays are filled again for each batch of models, so they belong to one caller.
[<NoEquality; NoComparison>]
type internal DrawnModels = {
    Count: int
    Lines: DrawnLine array
    /// A row for each of the standard normals that a model uses.
    Normals: float array
    /// A row for each pool: its variance as drawn, which then becomes its stretch.
    Stretches: float array
    /// A row for each pool: the variance that the fitted CVs give the drawn means.
    Fitted: float array
    /// A row for each future cell.
    Multiples: float array
    /// A row for each of `ModelDraws.Variates`.
    Indices: float array
    /// A row for each future cell: see `ModelDraws.Cells`.
    Values: float array
} with

    member inline this.Row(values: float array, row: int) : Span<float> = Span(values, row * this.Count, this.Count)

    member inline this.Vectors(values: float array, row: int) : Span<Vector256<float>> =
        Dense.vectors (this.Row(values, row))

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

    /// For each line, its first row of normals: those of its effects, then of its origins. The shared ones come last.
    let firstNormals =
        lines
        |> Array.scan (fun first line -> first + line.Line.Design.Size + line.Predictives[0].Common.Length) 0

    let correlation = if lines.Length > 1 then posteriors.Correlation else 0.0

    let drawEffects (models: DrawnModels) (n: int) =
        let effects = models.Lines[n].Deviations
        Array.Clear effects.Values

        for k in 0 .. effects.Rows - 1 do
            Dense.addMultiple
                (effects.Row k)
                (sqrt (1.0 - correlation))
                (models.Row(models.Normals, firstNormals[n] + k))

            if correlation > 0.0 then
                let shared = firstNormals[lines.Length] + posteriors.SharedOf[n][k]
                Dense.addMultiple (effects.Row k) (sqrt correlation) (models.Row(models.Normals, shared))

        Dense.solveUpper models.Lines[n].Solver.Root effects

    /// Writes the factors on one line's means, and adds its cells to their pools' two variances.
    let drawMeans (models: DrawnModels) (n: int) =
        let line, given, count = lines[n], models.Lines[n], models.Count
        let predictive, noise = given.Predictive, given.Predictive.Process.Noise Measure.Payment
        let common, scratch = Array.create count 1.0, Array.zeroCreate (2 * count)

        for origin in 0 .. line.Unknown.ByOrigin.Length - 1 do
            if predictive.Common.Length > 0 then
                let ofNormal = { predictive.Common[origin] with Sd = 1.0 }
                Array.Clear common

                ofNormal.AddTo(
                    Span common,
                    1.0,
                    models.Row(models.Normals, firstNormals[n] + given.Deviations.Rows + origin)
                )

            for c in line.Unknown.ByOrigin[origin] do
                let k, j, perMean = positions[n][c], line.Unknown.Developments[c], 1.0 / line.Means[c]

                if squaredCvs[k] > 0.0 then
                    let row = models.Row(models.Multiples, k)
                    predictive.Follow(c, given.Paths, count, row)
                    predictive.Scale(c, given.Deviations, Span scratch, row)
                    Dense.multiply row (Span common)

                    let row = Dense.vectors row
                    let drawn = models.Vectors(models.Stretches, pools[k])
                    let fitted = models.Vectors(models.Fitted, pools[k])

                    for i in 0 .. row.Length - 1 do
                        let mean = row[i]
                        row[i] <- mean * perMean
                        drawn[i] <- drawn[i] + noise.Variance(j, mean, 0.0)
                        fitted[i] <- fitted[i] + squaredCvs[k] * mean * mean

    /// Turns each pool's variance into its stretch, which then multiplies its cells.
    let stretch (models: DrawnModels) =
        for pool in 0 .. poolCount - 1 do
            let stretches = models.Vectors(models.Stretches, pool)
            let fitted = models.Vectors(models.Fitted, pool)

            for i in 0 .. stretches.Length - 1 do
                let isRandom = Vector256.GreaterThan(fitted[i], Vector256.Zero)

                stretches[i] <-
                    Vector256.ConditionalSelect(isRandom, calibrations[pool] * stretches[i] / fitted[i], Vector256.One)

        for k in 0 .. future.Length - 1 do
            Dense.multiply (models.Row(models.Multiples, k)) (models.Row(models.Stretches, pools[k]))

    /// The lines that an umbrella ties.
    let under = [| 0 .. lines.Length - 1 |] |> Array.filter (fun n -> mostTied[n] > 0.0)

    /// What divides the umbrellas' indices. The lines' geometric mean keeps their correlations, unless a line whose
    /// stretch is far above it would be left with no idiosyncratic part.
    let umbrellaStretch (stretches: float array) (count: int) : float array =
        Array.init count (fun i ->
            let typical = exp (Array.sumBy (fun n -> log stretches[n * count + i]) under / float under.Length)

            under
            |> Array.fold (fun most n -> max most (stretches[n * count + i] / (1.0 + MostMoved / mostTied[n]))) typical)

    let writeIndices (models: DrawnModels) =
        let common =
            if under.Length = 0 then
                Array.create models.Count 1.0
            else
                umbrellaStretch models.Stretches models.Count

        let common = Dense.vectors (Span common)

        for row in 0 .. variates.Length - 1 do
            let variate, k = variates[row]
            let index = Vector256.Create loadings.Index[variate]
            let indices = models.Vectors(models.Indices, row)
            let stretches = if isUmbrella[variate] then common else models.Vectors(models.Stretches, pools[k])

            // The idiosyncratic part takes up whatever share of the mean the umbrellas lose.
            let taken = if loadings.Component[variate] = 0 then tied[k] else 0.0

            for i in 0 .. indices.Length - 1 do
                indices[i] <-
                    if taken = 0.0 then
                        index / stretches[i]
                    else
                        (1.0 + taken) * index / stretches[i] - taken * index / common[i]

    /// The model's variates that reach a future cell, in the order of the rows of `Indices`.
    member val Variates: int array = Array.map fst variates

    /// Room for so many models at a time, which must be a multiple of 4.
    member _.Blank(count: int) : DrawnModels =
        let rows (rows: int) : float array = Array.zeroCreate (rows * count)

        let blank (line: Posterior) = {
            Predictive = line.Predictives[0]
            Solver = Solver line.Working.Observer
            Deviations = Dense(line.Line.Design.Size, count)
            Paths = rows (line.Unknown.Count - line.Unknown.Payments)
        }

        {
            Count = count
            Lines = Array.map blank lines
            Normals = rows (firstNormals[lines.Length] + (if lines.Length > 1 then posteriors.Shared else 0))
            Stretches = rows poolCount
            Fitted = rows poolCount
            Multiples = rows future.Length
            Indices = rows variates.Length
            Values = rows future.Length
        }

    /// Chooses the joint draw of the hyperparameters that later `Draw`s share.
    member _.Choose(models: DrawnModels, draw: int) : unit =
        for n, line in Array.indexed models.Lines do
            line.Predictive <- posteriors.Predictive(n, draw)
            line.Solver.Solve(lines[n].Working, line.Predictive.Process) |> ignore

    /// Makes the models from their normals and their lines' paths, which the caller has drawn.
    member _.Draw(models: DrawnModels) : unit =
        Span(models.Multiples).Fill 1.0
        Array.Clear models.Stretches
        Array.Clear models.Fitted

        for n in 0 .. lines.Length - 1 do
            drawEffects models n
            drawMeans models n

        stretch models
        writeIndices models

    /// Writes the cells' values, once the caller has replaced each index by a draw of its variate.
    member _.Cells(models: DrawnModels) : unit =
        for k in 0 .. future.Length - 1 do
            let cell = future[k]
            let row = models.Row(models.Values, k)
            row.Clear()

            for entry in loadings.Start[cell] .. loadings.Start[cell + 1] - 1 do
                Dense.addMultiple
                    row
                    loadings.Loading[entry]
                    (models.Row(models.Indices, rowOf[loadings.Variate[entry]]))

            let row = Dense.vectors row
            let multiples = models.Vectors(models.Multiples, k)

            for i in 0 .. row.Length - 1 do
                row[i] <- Vector256.Create loadings.Fixed[cell] + row[i] * multiples[i]
