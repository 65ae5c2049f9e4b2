// Simulation from the posterior. Each replicate of a reserve first draws a whole balanced model of the future cells,
// and then draws the cells from it. This file does the arithmetic for a batch of replicates at once, and the library's
// PosteriorSource supplies the random numbers.
namespace AutoBalance.Core.Trends

open System
open System.Collections.Generic
open System.Runtime.Intrinsics
open AutoBalance.Core

/// What has been drawn for one line, with a column for each replicate in the batch.
[<NoEquality; NoComparison>]
type internal DrawnLine = {
    /// The predictive distribution at the draw of the hyperparameters that the batch shares.
    mutable Predictive: Predictive
    /// Holds the Cholesky factor of the effects' precision at that draw.
    Solver: EffectsSolver
    /// A row for each effect: its drawn value, less its posterior mean.
    Deviations: Dense
    /// A row for each unknown case reserve, before the effects' error: see `Predictive.PrepareCaseReserve`.
    Paths: float array
    /// A row for each of them too: its error, in SDs.
    Errors: float array
}

/// A batch of `Count` drawn models. Each array is a matrix, held row by row, with a column for each model. A drawn
/// model keeps the fitted model's loadings, and has its own multiples and indices:
///
///     cell = fixed part + multiple × Σ loading × (a standard Tweedie variate with the drawn index)
///
/// The arrays are filled again for each batch, so they belong to one caller.
[<NoEquality; NoComparison>]
type internal DrawnModels = {
    Count: int
    Lines: DrawnLine array
    /// A row for each of the standard normals that a model uses.
    Normals: float array
    /// A row for each pool. It first adds up the variances that the draw gives the pool's cells, and `scaleDispersions`
    /// then turns that sum into the pool's dispersion factor.
    DispersionFactors: float array
    /// A row for each pool: the sum of the variances that the fitted CVs would give its cells at their drawn means.
    FittedVariances: float array
    /// A row for each future cell.
    Multiples: float array
    /// A row for each of `ModelDraws.Variates`: its index, which the caller then replaces by a draw of the variate.
    Indices: float array
    /// A row for each future cell: its simulated amount.
    Values: float array
} with

    member inline this.Row(values: float array, row: int) : Span<float> = Span(values, row * this.Count, this.Count)

    member inline this.Vectors(values: float array, row: int) : Span<Vector256<float>> =
        Dense.vectors (this.Row(values, row))

/// Draws models from the posterior. A draw changes the fitted model in two ways, neither of which upsets its balance:
///
/// 1. Each cell is multiplied by its drawn mean over its posterior mean.
/// 2. The cells' squared CVs are multiplied by a *dispersion factor*, so that their total variance is what the variance
/// function gives at the drawn means and hyperparameters.
///
/// Balance ties together the CVs of cells that share shocks, so those form a *pool* with one dispersion factor. A pool
/// is an equivalence class of one line, or the whole line if it has an umbrella: a shock that hits several lines.
[<Sealed>]
type internal ModelDraws(model: Model, posteriors: Posteriors) =
    let layout, loadings, lines = model.Layout, model.Loadings, posteriors.Lines
    let future = layout.Future
    let entries cell = [| loadings.Start[cell] .. loadings.Start[cell + 1] - 1 |]

    /// For each variate, whether it belongs to a shock that hits more than one line.
    let isUmbrella =
        let reach = model.Hits |> Array.concat |> Array.countBy id |> dict
        loadings.Component |> Array.map (fun part -> part > 0 && snd (reach.TryGetValue(part - 1)) > 1)

    /// For each future cell, the part of its mean that comes from umbrellas, over the idiosyncratic part.
    let umbrellaRatios =
        future
        |> Array.map (fun cell ->
            let part entry = loadings.Loading[entry] * loadings.Index[loadings.Variate[entry]]
            let shared = entries cell |> Array.filter (fun entry -> isUmbrella[loadings.Variate[entry]])
            if shared.Length = 0 then 0.0 else Array.sumBy part shared / part loadings.Start[cell])

    /// For each line, the largest of those ratios. It is 0 if the line is under no umbrella.
    let maxUmbrellaRatios = Array.zeroCreate<float> layout.ArrayNames.Length

    do
        future
        |> Array.iteri (fun position cell ->
            maxUmbrellaRatios[layout.ArrayOf cell] <-
                max umbrellaRatios[position] maxUmbrellaRatios[layout.ArrayOf cell])

    /// For each future cell, the number of its pool. Pool n is the whole of line n, and the classes come after those.
    let pools =
        let classes, numbers = Classes.ofCells model, Dictionary<struct (int * int), int>()

        future
        |> Array.map (fun cell ->
            let line = layout.ArrayOf cell
            let key = struct (line, classes[cell])
            numbers.TryAdd(key, layout.ArrayNames.Length + numbers.Count) |> ignore
            if maxUmbrellaRatios[line] > 0.0 then line else numbers[key])

    let poolCount = Array.fold max lines.Length pools + 1

    /// For each line and each of its future payments, that cell's position among the model's future cells.
    let positions = lines |> Array.mapi (fun n line -> line.FutureCellsIn(model, n))

    let squaredCvs =
        future
        |> Array.map (fun cell -> if loadings.IsRandom cell then pown (Moments.ofCell model cell).Cv.Value 2 else 0.0)

    /// For each pool, the total variance that the model's CVs give at the posterior means, over the total that the
    /// posterior expects. It multiplies the dispersion factor, so that the draws keep the model's own level of
    /// variance, even if its CVs have been edited.
    let calibrations =
        let fitted, expected = Array.zeroCreate poolCount, Array.zeroCreate poolCount

        for line, positions in Array.zip lines positions do
            for c, position in Array.indexed positions do
                if squaredCvs[position] > 0.0 then
                    fitted[pools[position]] <- fitted[pools[position]] + squaredCvs[position] * pown line.Means[c] 2
                    expected[pools[position]] <- expected[pools[position]] + line.Variances[c]

        Array.map2 (/) fitted expected

    /// The variates that the future cells load on, each with the position of the first such cell.
    let variates =
        [|
            for position in 0 .. future.Length - 1 do
                for entry in entries future[position] -> loadings.Variate[entry], position
        |]
        |> Array.distinctBy fst

    /// For each of those variates, its row of `Indices`.
    let rowOf = Array.zeroCreate loadings.Index.Length
    do variates |> Array.iteri (fun row (variate, _) -> rowOf[variate] <- row)

    /// For each line, its first row of `Normals`. A line has a row for each effect, and then one for each origin's
    /// factor. The rows that the lines share come last.
    let firstNormals =
        lines
        |> Array.scan (fun first line -> first + line.Line.Design.Size + line.Predictives[0].OriginFactors.Length) 0

    let correlation = if lines.Length > 1 then posteriors.Correlation else 0.0

    /// Draws the deviations of line n's effects as U⁻¹z, where U is the Cholesky factor of their precision, and
    ///
    ///     z = √(1 − correlation) × the line's own normals + √correlation × the shared normals
    let drawEffects (models: DrawnModels) (n: int) =
        let effects = models.Lines[n].Deviations
        Array.Clear effects.Values

        for effect in 0 .. effects.Rows - 1 do
            Dense.addMultiple
                (effects.Row effect)
                (sqrt (1.0 - correlation))
                (models.Row(models.Normals, firstNormals[n] + effect))

            if correlation > 0.0 then
                let shared = firstNormals[lines.Length] + posteriors.SharedOf[n][effect]
                Dense.addMultiple (effects.Row effect) (sqrt correlation) (models.Row(models.Normals, shared))

        Dense.solveUpper models.Lines[n].Solver.Cholesky effects

    /// Writes each of line n's drawn means over its posterior mean into `Multiples`, and adds each cell's variance to
    /// its pool's two sums.
    let drawMeans (models: DrawnModels) (n: int) =
        let line, given, count = lines[n], models.Lines[n], models.Count
        let predictive, noise = given.Predictive, given.Predictive.PaymentNoise
        let originFactor, scratch = Array.create count 1.0, Array.zeroCreate (2 * count)

        for origin in 0 .. line.Unknown.ByOrigin.Length - 1 do
            if predictive.OriginFactors.Length > 0 then
                // With an SD of 1, `AddTo` takes standard normals as its deviations.
                let ofNormal = { predictive.OriginFactors[origin] with Sd = 1.0 }
                Array.Clear originFactor

                ofNormal.AddTo(
                    Span originFactor,
                    1.0,
                    models.Row(models.Normals, firstNormals[n] + given.Deviations.Rows + origin)
                )

            for c in line.Unknown.ByOrigin[origin] do
                let position, j, perMean = positions[n][c], line.Unknown.Developments[c], 1.0 / line.Means[c]

                if squaredCvs[position] > 0.0 then
                    let row = models.Row(models.Multiples, position)
                    predictive.ConditionalMean(c, given.Paths, count, row)
                    predictive.ApplyFactors(c, given.Deviations, Span scratch, row)
                    Dense.multiply row (Span originFactor)

                    let row = Dense.vectors row
                    let drawn = models.Vectors(models.DispersionFactors, pools[position])
                    let fitted = models.Vectors(models.FittedVariances, pools[position])

                    // Without case reserves the share is 0, and any row will do for their errors.
                    let left, share = line.Unknown.Left[c] - line.Unknown.Payments, predictive.CorrelatedShare c
                    let errors = if left < 0 then row else models.Vectors(given.Errors, left)
                    let unexplained = 1.0 - pown (predictive.Correlation c) 2

                    for at in 0 .. row.Length - 1 do
                        let least = Vector256.Create TrendModel.minCorrelatedShare
                        let mean = row[at] * Vector256.MaxNative(Vector256.One + share * errors[at], least)
                        drawn[at] <- drawn[at] + unexplained * noise.At(j, row[at], 0.0)
                        row[at] <- mean * perMean
                        fitted[at] <- fitted[at] + squaredCvs[position] * mean * mean

    /// Works out each pool's dispersion factor, and multiplies its cells by it. `writeIndices` divides their indices by
    /// the same factor, which restores each mean and leaves each variance multiplied by the factor.
    let scaleDispersions (models: DrawnModels) =
        for pool in 0 .. poolCount - 1 do
            let factors = models.Vectors(models.DispersionFactors, pool)
            let fitted = models.Vectors(models.FittedVariances, pool)

            for at in 0 .. factors.Length - 1 do
                let isRandom = Vector256.GreaterThan(fitted[at], Vector256.Zero)

                factors[at] <-
                    Vector256.ConditionalSelect(isRandom, calibrations[pool] * factors[at] / fitted[at], Vector256.One)

        for position in 0 .. future.Length - 1 do
            Dense.multiply
                (models.Row(models.Multiples, position))
                (models.Row(models.DispersionFactors, pools[position]))

    /// The lines that are under an umbrella.
    let underUmbrella = [| 0 .. lines.Length - 1 |] |> Array.filter (fun n -> maxUmbrellaRatios[n] > 0.0)

    /// An umbrella's variates are shared between lines, so they need one dispersion factor for all. It is the geometric
    /// mean of the lines' factors, which keeps their correlations. It is raised where a line's own factor is so much
    /// larger that `writeIndices` would leave a cell with too little of its idiosyncratic part.
    let umbrellaFactor (factors: float array) (count: int) : float array =
        Array.init count (fun at ->
            let geometricMean =
                exp (Array.sumBy (fun n -> log factors[n * count + at]) underUmbrella / float underUmbrella.Length)

            underUmbrella
            |> Array.fold
                (fun most n ->
                    max most (factors[n * count + at] / (1.0 + TrendModel.maxShareToUmbrella / maxUmbrellaRatios[n])))
                geometricMean)

    /// Divides each variate's index by its dispersion factor.
    let writeIndices (models: DrawnModels) =
        let ofUmbrellas =
            if underUmbrella.Length = 0 then
                Array.create models.Count 1.0
            else
                umbrellaFactor models.DispersionFactors models.Count

        let ofUmbrellas = Dense.vectors (Span ofUmbrellas)

        for row in 0 .. variates.Length - 1 do
            let variate, position = variates[row]
            let index = Vector256.Create loadings.Index[variate]
            let indices = models.Vectors(models.Indices, row)

            let factors =
                if isUmbrella[variate] then
                    ofUmbrellas
                else
                    models.Vectors(models.DispersionFactors, pools[position])

            // The cell is multiplied by its pool's factor, but its umbrellas' indices are divided by theirs, which
            // changes their part of its mean. The idiosyncratic index makes up the difference, so that the cell's mean
            // stays as it was drawn.
            let ratio = if loadings.Component[variate] = 0 then umbrellaRatios[position] else 0.0

            for at in 0 .. indices.Length - 1 do
                indices[at] <-
                    if ratio = 0.0 then
                        index / factors[at]
                    else
                        (1.0 + ratio) * index / factors[at] - ratio * index / ofUmbrellas[at]

    /// The model's variates that reach a future cell, in the order of the rows of `Indices`.
    member val Variates: int array = Array.map fst variates

    /// The arrays for a batch of `count` models, which must be a multiple of 4, the length of a SIMD vector.
    member _.Allocate(count: int) : DrawnModels =
        let rows (rows: int) : float array = Array.zeroCreate (rows * count)

        let blank (line: Posterior) = {
            Predictive = line.Predictives[0]
            Solver = EffectsSolver line.Working.Observations
            Deviations = Dense(line.Line.Design.Size, count)
            Paths = rows (line.Unknown.Count - line.Unknown.Payments)
            Errors = rows (line.Unknown.Count - line.Unknown.Payments)
        }

        {
            Count = count
            Lines = Array.map blank lines
            Normals = rows (firstNormals[lines.Length] + (if lines.Length > 1 then posteriors.Shared else 0))
            DispersionFactors = rows poolCount
            FittedVariances = rows poolCount
            Multiples = rows future.Length
            Indices = rows variates.Length
            Values = rows future.Length
        }

    /// Selects the joint draw of the hyperparameters that later calls of `Draw` use.
    member _.SetHyperparameters(models: DrawnModels, draw: int) : unit =
        for n, line in Array.indexed models.Lines do
            line.Predictive <- posteriors.Predictive(n, draw)
            line.Solver.Solve(lines[n].Working, line.Predictive.Distribution) |> ignore

    /// Makes the models' multiples and indices. The caller must first fill `Normals` and each line's `Paths`.
    member _.Draw(models: DrawnModels) : unit =
        Span(models.Multiples).Fill 1.0
        Array.Clear models.DispersionFactors
        Array.Clear models.FittedVariances

        for n in 0 .. lines.Length - 1 do
            drawEffects models n
            drawMeans models n

        scaleDispersions models
        writeIndices models

    /// Writes the cells' amounts, once the caller has replaced each index by a draw of its variate.
    member _.WriteValues(models: DrawnModels) : unit =
        for position in 0 .. future.Length - 1 do
            let cell = future[position]
            let row = models.Row(models.Values, position)
            row.Clear()

            for entry in loadings.Start[cell] .. loadings.Start[cell + 1] - 1 do
                Dense.addMultiple
                    row
                    loadings.Loading[entry]
                    (models.Row(models.Indices, rowOf[loadings.Variate[entry]]))

            let row = Dense.vectors row
            let multiples = models.Vectors(models.Multiples, position)

            for at in 0 .. row.Length - 1 do
                row[at] <- Vector256.Create loadings.Fixed[cell] + row[at] * multiples[at]
