namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core
open AutoBalance.Core.Trends.TrendModel

/// Gaussian observations of the effects.
[<NoEquality; NoComparison>]
type internal Observations = {
    Rows: Rows
    /// Each working response, less its prior mean.
    Responses: float array
    Precisions: float array
    /// What they add to the deviance, beside their weighted squares.
    Normaliser: float
}

/// A line's observations of a design's effects. One of a sum of parts observes their logs, weighted by their shares.
[<Sealed>]
type internal Observer(line: TrendLine, design: TrendDesign) =
    let cells = Cells(design, line.Observed)

    /// For each observation: its block, its number there, and its first cell.
    let observations =
        [|
            for block in line.Blocks do
                for k in 0 .. block.Sums.Length - 1 -> block, k
        |]
        |> Array.mapFold (fun first (block, k) -> struct (block, k, first), first + block.Sums[k].Length) 0
        |> fst

    let blockOf =
        line.Blocks |> Array.collect (fun block -> block.Sums |> Array.concat |> Array.map (fun _ -> block))

    let parts =
        observations
        |> Array.map (fun (struct (block, k, first)) ->
            Array.concat cells.PartsOf[first .. first + block.Sums[k].Length - 1])

    /// The effects that each observation reaches.
    let pattern =
        parts
        |> Array.map (function
            | [| part |] -> cells.Rows.Row part
            | several -> Rows.combine [ for part in several -> 1.0, cells.Rows.Row part ])
        |> Rows.create

    /// For each entry of the parts' rows, its entry in the pattern.
    let entries = Array.zeroCreate cells.Rows.Effect.Length

    do
        for row in 0 .. parts.Length - 1 do
            for part in parts[row] do
                for entry in cells.Rows.Start[part] .. cells.Rows.Start[part + 1] - 1 do
                    let start, next = pattern.Start[row], pattern.Start[row + 1]
                    entries[entry] <- Array.BinarySearch(pattern.Effect, start, next - start, cells.Rows.Effect[entry])

    member _.Line: TrendLine = line
    member _.Design: TrendDesign = design
    member _.Cells: Cells = cells

    /// The blended parts.
    member _.Blend(given: Process, unweighted: float array) : float array =
        cells.Blend(unweighted, fun c -> blockOf[c].Weight given cells.Cells[c])

    /// Linearised about these parts, and their logarithms.
    member this.Observe(given: Process, unweighted: float array, logs: float array) : Observations =
        let blended, rows = this.Blend(given, unweighted), cells.Rows
        let means, multiples = cells.Means blended, Array.zeroCreate pattern.Effect.Length
        let responses, precisions = Array.zeroCreate parts.Length, Array.zeroCreate parts.Length
        let mutable normaliser = 0.0

        for row in 0 .. parts.Length - 1 do
            let struct (block, k, first) = observations[row]
            let observed = block.Observe given k (ArraySegment(means, first, block.Sums[k].Length))
            let mutable total = 0.0
            responses[row] <- observed.Residual
            precisions[row] <- observed.Precision
            normaliser <- normaliser + observed.Normaliser

            for part in parts[row] do
                total <- total + blended[part]

            for part in parts[row] do
                let share = blended[part] / total
                responses[row] <- responses[row] + share * (logs[part] - cells.Centres[part])

                for entry in rows.Start[part] .. rows.Start[part + 1] - 1 do
                    multiples[entries[entry]] <- multiples[entries[entry]] + share * rows.Multiple[entry]

        {
            Rows = { pattern with Multiple = multiples }
            Responses = responses
            Precisions = precisions
            Normaliser = normaliser
        }

/// The observations, linearised about the logs of their cells' parts.
[<Sealed>]
type internal Working(observer: Observer, logs: float array) =
    let unweighted = Array.map exp logs

    member _.Observer: Observer = observer
    member _.Line: TrendLine = observer.Line
    member _.Parts(given: Process) : float array = observer.Blend(given, unweighted)
    member _.Observe(given: Process) : Observations = observer.Observe(given, unweighted, logs)

/// The Gaussian posterior of the effects, given the hyperparameters. It keeps its matrices from one `Solve` to the
/// next, so it belongs to one caller, and its other members describe the last `Solve`.
[<Sealed>]
type internal Solver(observer: Observer) =
    let line, design = observer.Line, observer.Design
    let size = design.Size
    let squares () = design.Sizes |> Array.map (fun n -> Dense(n, n))
    let covariances, precisions = squares (), squares ()

    /// The posterior precision, and in a last column the weighted responses.
    let root = Dense(size, size + 1)

    /// U, where U'U is the precision of the effects.
    member _.Root: Dense = root

    /// The log likelihood of the hyperparameters, with the effects integrated out, up to a constant.
    member _.Solve(working: Working, given: Process) : float =
        let observed = working.Observe given
        let mutable deviance = observed.Normaliser
        Array.Clear root.Values

        for t in 0 .. line.Terms.Length - 1 do
            Covariance.write line.Priors[t] given.Values covariances[t]
            deviance <- deviance + Dense.factor covariances[t]
            Dense.invert covariances[t] precisions[t]

            for row in 0 .. design.Sizes[t] - 1 do
                precisions[t].Row(row).CopyTo(root.Row(design.Starts[t] + row).Slice design.Starts[t])

        for row in 0 .. observed.Rows.Count - 1 do
            let precision, response = observed.Precisions[row], observed.Responses[row]
            observed.Rows.AddSquare(row, precision, root)
            observed.Rows.AddToColumn(row, precision * response, root, size)
            deviance <- deviance + precision * response * response

        deviance <- deviance + Dense.factor root

        for row in 0 .. size - 1 do
            deviance <- deviance - root[row, size] * root[row, size]

        if Double.IsFinite deviance then -0.5 * deviance else -infinity

    /// x'K⁻¹x, where K is one term's prior covariance and x is that term's part of a matrix's first column.
    member _.PriorSquare(term: int, matrix: Dense) : float =
        let start, precision = design.Starts[term], precisions[term]
        let mutable sum = 0.0

        for x in 0 .. precision.Rows - 1 do
            for y in 0 .. precision.Rows - 1 do
                sum <- sum + matrix[start + x, 0] * precision[x, y] * matrix[start + y, 0]

        sum

    /// The posterior mean of the design's effects.
    member _.Effects() : float array =
        let effects = Array.zeroCreate size

        for row in size - 1 .. -1 .. 0 do
            let values = root.Row row
            let mutable rest = values[size]

            for column in row + 1 .. size - 1 do
                rest <- rest - values[column] * effects[column]

            effects[row] <- rest / values[row]

        effects

    /// The posterior mean of all the line's effects. Those beyond the design follow from it by their prior alone.
    member this.AllEffects(given: Process) : float array =
        let effects, all = this.Effects(), Array.zeroCreate line.Design.Size

        for t in 0 .. line.Terms.Length - 1 do
            let prior, seen = line.Priors[t], design.Sizes[t]
            let target = Span(all, line.Design.Starts[t], line.Design.Sizes[t])
            let pull = Array.zeroCreate seen

            for row in 0 .. seen - 1 do
                Dense.addMultiple (Span pull) effects[design.Starts[t] + row] (precisions[t].Row row)

            for row in 0 .. seen - 1 do
                Dense.addMultiple target pull[row] (prior.Fixed.Row row)

            for name, scaled in prior.Scaled do
                let square = pown given.Values[name] 2

                for row in 0 .. seen - 1 do
                    Dense.addMultiple target (pull[row] * square) (scaled.Row row)

        all
