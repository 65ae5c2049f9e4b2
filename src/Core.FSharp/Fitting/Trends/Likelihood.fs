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
    mutable Normaliser: float
}

/// The structure of a line's observations, which depends on neither the effects nor the hyperparameters. An
/// observation's mean is a sum of log-linear parts μ (see `CellDesign`), and is linearised in their logs:
///
///     d ln(Σ μ) = Σ (μ / Σ μ) d ln μ
///
/// Case reserves are taken given the payment in their cell. That is, their row and their response lose a multiple of
/// the payment's, which leaves the two errors independent.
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

    /// For each cell, whether its block gives its last known case reserve all the weight.
    let isProportional =
        line.Blocks
        |> Array.collect (fun block -> block.Sums |> Array.concat |> Array.map (fun _ -> block.IsProportional))

    /// For each observation, the parts of all its cells.
    let parts =
        index
        |> Array.map (fun (struct (block, number, first)) ->
            Array.concat cells.PartsOf[first .. first + block.Sums[number].Length - 1])

    let pairs = ObservationModel.pairs line.History

    /// For each observation, the effects on which it depends. `Linearise` fills in the coefficients.
    let sparsity =
        let all = Array.copy parts

        for struct (payment, reserve, _) in pairs do
            all[reserve] <- Array.append parts[reserve] parts[payment]

        all
        |> Array.map (function
            | [| part |] -> cells.Rows.Row part
            | several -> SparseRows.combine [ for part in several -> 1.0, cells.Rows.Row part ])
        |> SparseRows.create

    /// For each entry of `source`, the entry of `sparsity` to which it is added. `targets` pairs their rows.
    let entriesOf (source: SparseRows) (targets: (int * int) seq) =
        let entries = Array.zeroCreate source.Effect.Length

        for from, row in targets do
            for entry in source.Start[from] .. source.Start[from + 1] - 1 do
                let start, next = sparsity.Start[row], sparsity.Start[row + 1]
                entries[entry] <- Array.BinarySearch(sparsity.Effect, start, next - start, source.Effect[entry])

        entries

    /// Adds a multiple of the entries of `source` from `first` up to `next` to those of `target` that `entries` names.
    static let scatter
        (entries: int array)
        (multiple: float)
        (source: float array)
        (first: int)
        (next: int)
        (target: float array)
        =
        let entries = ReadOnlySpan(entries, first, next - first)
        let source = ReadOnlySpan(source, first, entries.Length)

        for n in 0 .. entries.Length - 1 do
            let sum = &target[entries[n]]
            sum <- sum + multiple * source[n]

    let ofParts =
        entriesOf cells.Rows [
            for row in 0 .. parts.Length - 1 do
                for part in parts[row] -> part, row
        ]

    let ofPayments = entriesOf sparsity [ for struct (payment, reserve, _) in pairs -> payment, reserve ]

    member _.Line: LineModel = line
    member _.Design: TrendDesign = design
    member _.Cells: CellDesign = cells
    /// The number of observations.
    member _.Count: int = parts.Length

    /// Each observation's mean, which is the sum of its weighted parts.
    member _.Means(weighted: float array) : float array = parts |> Array.map (Array.sumBy (Array.get weighted))

    /// The parts of the cells' means, each with the weight that its block gives it.
    member _.Weighted(given: CellDistribution, unweighted: float array) : float array =
        cells.Weighted(unweighted, fun c -> if isProportional[c] then 1.0 else given.Weight cells.Cells[c])

    /// Room for `Linearise` to write in.
    member _.Allocate() : WorkingObservations = {
        Rows = { sparsity with Coefficient = Array.zeroCreate sparsity.Effect.Length }
        Responses = Array.zeroCreate parts.Length
        Precisions = Array.zeroCreate parts.Length
        Normaliser = 0.0
    }

    /// Writes the observations into `target`, linearised about these values of the unweighted parts. `deviations` are
    /// their logarithms, less the prior means of those, and `lambdas` has each observation's precision λ.
    member this.Linearise
        (
            given: CellDistribution,
            lambdas: float array,
            unweighted: float array,
            deviations: float array,
            target: WorkingObservations
        ) : unit =
        let weighted, rows = this.Weighted(given, unweighted), cells.Rows
        let means, coefficients = cells.Means weighted, target.Rows.Coefficient

        let responses, precisions, starts, ofRows =
            target.Responses, target.Precisions, rows.Start, rows.Coefficient

        Array.Clear coefficients
        let mutable masses = 0.0
        let mutable variances = LogProduct.One

        for row in 0 .. parts.Length - 1 do
            let struct (block, number, first) = index[row]

            let observed =
                block.Linearise.Invoke(
                    given,
                    number,
                    lambdas[row],
                    ArraySegment(means, first, block.Sums[number].Length)
                )

            let mutable response = observed.Residual
            let mutable total = 0.0
            precisions[row] <- observed.Precision
            masses <- masses + observed.Mass
            variances <- variances.Times observed.Variance

            for part in parts[row] do
                total <- total + weighted[part]

            for part in parts[row] do
                let share = weighted[part] / total
                response <- response + share * deviations[part]
                scatter ofParts share ofRows starts[part] starts[part + 1] coefficients

            responses[row] <- response

        for struct (payment, reserve, development) in pairs do
            let rho = given.Correlation development
            let slope = rho * sqrt (precisions[payment] / precisions[reserve])
            responses[reserve] <- responses[reserve] - slope * responses[payment]
            precisions[reserve] <- precisions[reserve] / (1.0 - rho * rho)
            variances <- variances.Times(1.0 - rho * rho)
            scatter ofPayments -slope coefficients sparsity.Start[payment] sparsity.Start[payment + 1] coefficients

        target.Normaliser <- masses + variances.Log

/// The observations, with their precisions `lambdas` held fixed, and always linearised about the same point: `logs`,
/// the log of each unweighted part. The weights and the variances still depend on the hyperparameters.
[<Sealed>]
type internal WorkingModel(observations: ObservationDesign, lambdas: float array, logs: float array) =
    let unweighted, deviations = Array.map exp logs, Array.map2 (-) logs observations.Cells.PriorMeans

    member _.Observations: ObservationDesign = observations
    member _.Line: LineModel = observations.Line
    member _.Lambdas: float array = lambdas
    member _.Logs: float array = logs
    member _.Parts(given: CellDistribution) : float array = observations.Weighted(given, unweighted)

    member _.Linearise(given: CellDistribution, target: WorkingObservations) : unit =
        observations.Linearise(given, lambdas, unweighted, deviations, target)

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
    let covariances, precisions, observed = squares (), squares (), observations.Allocate()

    /// `Solve` fills this with A and, in a last column, X'WY. Factoring turns those into U and U'⁻¹X'WY.
    let cholesky = Dense(size, size + 1)

    /// For each term, the scales at which its precision was last worked out, and the log determinant of its covariance.
    let scales, logDeterminants = Array.create line.Terms.Length [||], Array.zeroCreate line.Terms.Length

    member _.Observed: WorkingObservations = observed

    /// U, the upper Cholesky factor of the posterior precision: U'U = A.
    member _.Cholesky: Dense = cholesky

    /// Finds the posterior, and returns the log marginal likelihood of the hyperparameters, up to a constant:
    ///
    ///     −2 ln L = Normaliser + ln det K + ln det A + Y'WY − |U'⁻¹X'WY|²
    ///
    /// It returns −∞ if a matrix is not positive definite.
    member _.Solve(working: WorkingModel, given: CellDistribution) : float =
        working.Linearise(given, observed)
        let mutable deviance = observed.Normaliser

        for row in 0 .. size - 1 do
            cholesky.Row(row).Slice(row &&& ~~~3).Clear()

        // The terms are independent under the prior, so K is block diagonal, and is inverted term by term.
        for term in 0 .. line.Terms.Length - 1 do
            let now = line.Covariances[term].Scaled |> Array.map (fun (name, _) -> given.Hyperparameters[name])

            if not (now.AsSpan().SequenceEqual(ReadOnlySpan scales[term])) then
                scales[term] <- now
                Covariance.write line.Covariances[term] given.Hyperparameters covariances[term]
                logDeterminants[term] <- Dense.factor covariances[term]
                Dense.invert covariances[term] precisions[term]

            deviance <- deviance + logDeterminants[term]

            for row in 0 .. design.Sizes[term] - 1 do
                precisions[term].Row(row).CopyTo(cholesky.Row(design.Starts[term] + row).Slice design.Starts[term])

        for row in 0 .. observed.Rows.Count - 1 do
            let precision, response = observed.Precisions[row], observed.Responses[row]
            observed.Rows.AddSquare(row, precision, response, cholesky)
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
            let later = Dense.inner (values.Slice(row + 1, size - row - 1)) (Span(effects).Slice(row + 1))
            effects[row] <- (values[size] - later) / values[row]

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
