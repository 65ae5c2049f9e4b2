// The marginal likelihood of the hyperparameters. Once the observations of ObservationModel.fs are linearised, the
// model is a Gaussian linear mixed model, so the effects have a Gaussian posterior and integrate out exactly. Mode.fs
// chooses the point about which to linearise.
namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// A weighted linear regression on the effects: Responses = Rows × effects + independent Gaussian errors.
[<NoEquality; NoComparison>]
type internal WorkingObservations = {
    Rows: SparseRows
    /// Each working response, less the prior mean of its linear predictor.
    Responses: float array
    /// The inverse of each error's variance.
    Precisions: float array
    /// The part of the deviance that is not a weighted squared residual.
    Normaliser: float
}

/// The structure of a line's observations, which depends on neither the effects nor the hyperparameters. An
/// observation's mean is a sum of log-linear parts μ (see `CellDesign`), and is linearised in their logs:
///
///     d ln(Σ μ) = Σ (μ / Σ μ) d ln μ
[<Sealed>]
type internal ObservationDesign(line: LineModel, design: TrendDesign) =
    let cells = CellDesign(design, line.Observed)

    /// For each observation: its block, its number within the block, and the position of its first cell.
    let index =
        [|
            for block in line.Blocks do
                for number in 0 .. block.Sums.Length - 1 -> block, number
        |]
        |> Array.mapFold
            (fun first (block, number) -> struct (block, number, first), first + block.Sums[number].Length)
            0
        |> fst

    /// For each cell, its observation's block.
    let blockOf =
        line.Blocks |> Array.collect (fun block -> block.Sums |> Array.concat |> Array.map (fun _ -> block))

    /// For each observation, the parts of all its cells.
    let parts =
        index
        |> Array.map (fun (struct (block, number, first)) ->
            Array.concat cells.PartsOf[first .. first + block.Sums[number].Length - 1])

    /// For each observation, the effects on which it depends. `Linearise` fills in the coefficients.
    let sparsity =
        parts
        |> Array.map (function
            | [| part |] -> cells.Rows.Row part
            | several -> SparseRows.combine [ for part in several -> 1.0, cells.Rows.Row part ])
        |> SparseRows.create

    /// For each entry in the row of a part, the entry of `sparsity` to which it is added.
    let entries = Array.zeroCreate cells.Rows.Effect.Length

    do
        for row in 0 .. parts.Length - 1 do
            for part in parts[row] do
                for entry in cells.Rows.Start[part] .. cells.Rows.Start[part + 1] - 1 do
                    let start, next = sparsity.Start[row], sparsity.Start[row + 1]
                    entries[entry] <- Array.BinarySearch(sparsity.Effect, start, next - start, cells.Rows.Effect[entry])

    member _.Line: LineModel = line
    member _.Design: TrendDesign = design
    member _.Cells: CellDesign = cells

    /// The parts of the cells' means, each with the weight that its block gives it.
    member _.Weighted(given: CellDistribution, unweighted: float array) : float array =
        cells.Weighted(unweighted, fun c -> blockOf[c].Weight given cells.Cells[c])

    /// The observations, linearised about these values of the unweighted parts. `logs` are their logarithms.
    member this.Linearise(given: CellDistribution, unweighted: float array, logs: float array) : WorkingObservations =
        let weighted, rows = this.Weighted(given, unweighted), cells.Rows
        let means, coefficients = cells.Means weighted, Array.zeroCreate sparsity.Effect.Length
        let responses, precisions = Array.zeroCreate parts.Length, Array.zeroCreate parts.Length
        let mutable normaliser = 0.0

        for row in 0 .. parts.Length - 1 do
            let struct (block, number, first) = index[row]
            let observed = block.Linearise given number (ArraySegment(means, first, block.Sums[number].Length))
            let mutable total = 0.0
            responses[row] <- observed.Residual
            precisions[row] <- observed.Precision
            normaliser <- normaliser + observed.Normaliser

            for part in parts[row] do
                total <- total + weighted[part]

            for part in parts[row] do
                let share = weighted[part] / total
                responses[row] <- responses[row] + share * (logs[part] - cells.PriorMeans[part])

                for entry in rows.Start[part] .. rows.Start[part + 1] - 1 do
                    coefficients[entries[entry]] <- coefficients[entries[entry]] + share * rows.Coefficient[entry]

        {
            Rows = { sparsity with Coefficient = coefficients }
            Responses = responses
            Precisions = precisions
            Normaliser = normaliser
        }

/// The observations, always linearised about the same point: `logs`, the log of each unweighted part. The weights and
/// the variances still depend on the hyperparameters.
[<Sealed>]
type internal WorkingModel(observations: ObservationDesign, logs: float array) =
    let unweighted = Array.map exp logs

    member _.Observations: ObservationDesign = observations
    member _.Line: LineModel = observations.Line
    member _.Parts(given: CellDistribution) : float array = observations.Weighted(given, unweighted)
    member _.Linearise(given: CellDistribution) : WorkingObservations = observations.Linearise(given, unweighted, logs)

/// Solves the mixed-model equations for the Gaussian posterior of the effects, given the hyperparameters. With X the
/// rows, W the precisions, Y the responses and K the prior covariance, the posterior has the precision A = K⁻¹ + X'WX
/// and the mean A⁻¹X'WY.
///
/// This is a workspace that is reused from one `Solve` to the next. So it belongs to one caller, and its other members
/// describe the last `Solve`.
[<Sealed>]
type internal EffectsSolver(observations: ObservationDesign) =
    let line, design = observations.Line, observations.Design
    let size = design.Size
    let squares () = design.Sizes |> Array.map (fun n -> Dense(n, n))
    let covariances, precisions = squares (), squares ()

    /// `Solve` fills this with A and, in a last column, X'WY. Factoring turns those into U and U'⁻¹X'WY.
    let cholesky = Dense(size, size + 1)

    /// U, the upper Cholesky factor of the posterior precision: U'U = A.
    member _.Cholesky: Dense = cholesky

    /// Finds the posterior, and returns the log marginal likelihood of the hyperparameters, up to a constant:
    ///
    ///     −2 ln L = Normaliser + ln det K + ln det A + Y'WY − |U'⁻¹X'WY|²
    ///
    /// It returns −∞ if a matrix is not positive definite.
    member _.Solve(working: WorkingModel, given: CellDistribution) : float =
        let observed = working.Linearise given
        let mutable deviance = observed.Normaliser
        Array.Clear cholesky.Values

        // The terms are independent under the prior, so K is block diagonal, and is inverted term by term.
        for term in 0 .. line.Terms.Length - 1 do
            Covariance.write line.Covariances[term] given.Hyperparameters covariances[term]
            deviance <- deviance + Dense.factor covariances[term]
            Dense.invert covariances[term] precisions[term]

            for row in 0 .. design.Sizes[term] - 1 do
                precisions[term].Row(row).CopyTo(cholesky.Row(design.Starts[term] + row).Slice design.Starts[term])

        for row in 0 .. observed.Rows.Count - 1 do
            let precision, response = observed.Precisions[row], observed.Responses[row]
            observed.Rows.AddSquare(row, precision, cholesky)
            observed.Rows.AddToColumn(row, precision * response, cholesky, size)
            deviance <- deviance + precision * response * response

        deviance <- deviance + Dense.factor cholesky

        for row in 0 .. size - 1 do
            deviance <- deviance - cholesky[row, size] * cholesky[row, size]

        if Double.IsFinite deviance then -0.5 * deviance else -infinity

    /// The quadratic form x'K⁻¹x for one term, where x is that term's part of the matrix's first column.
    member _.PriorSquare(term: int, matrix: Dense) : float =
        let start, precision = design.Starts[term], precisions[term]
        let mutable sum = 0.0

        for row in 0 .. precision.Rows - 1 do
            for column in 0 .. precision.Rows - 1 do
                sum <- sum + matrix[start + row, 0] * precision[row, column] * matrix[start + column, 0]

        sum

    /// The posterior mean of the design's effects, by back substitution.
    member _.Effects() : float array =
        let effects = Array.zeroCreate size

        for row in size - 1 .. -1 .. 0 do
            let values = cholesky.Row row
            let mutable rest = values[size]

            for column in row + 1 .. size - 1 do
                rest <- rest - values[column] * effects[column]

            effects[row] <- rest / values[row]

        effects

    /// The posterior mean of all the line's effects, including later ones that the design leaves out. No observation
    /// depends on those, so their mean is the prior's conditional mean (kriging): K(all, seen) K(seen, seen)⁻¹ × the
    /// mean of those seen.
    member this.AllEffects(given: CellDistribution) : float array =
        let effects, all = this.Effects(), Array.zeroCreate line.Design.Size

        for term in 0 .. line.Terms.Length - 1 do
            let prior, seen = line.Covariances[term], design.Sizes[term]
            let target = Span(all, line.Design.Starts[term], line.Design.Sizes[term])
            let solved = Array.zeroCreate seen

            for row in 0 .. seen - 1 do
                Dense.addMultiple (Span solved) effects[design.Starts[term] + row] (precisions[term].Row row)

            for row in 0 .. seen - 1 do
                Dense.addMultiple target solved[row] (prior.Fixed.Row row)

            for name, scaled in prior.Scaled do
                let square = pown given.Hyperparameters[name] 2

                for row in 0 .. seen - 1 do
                    Dense.addMultiple target (solved[row] * square) (scaled.Row row)

        all
