namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// A line's payments as Gaussian observations of its effects. About log means η, the working response η + (y - μ)/μ
/// has the variance Var/μ². A payment that sums several cells observes their log means, weighted by their shares.
[<Sealed>]
type internal Working(line: TrendLine, design: Design, logMeans: float array) =
    let payments = line.History.Payments
    let starts = payments |> Array.scan (fun start payment -> start + payment.Places.Length) 0
    let means = Array.map exp logMeans
    let developments = Array.map line.History.Development line.Known
    let cells (payment: int) = [| starts[payment] .. starts[payment + 1] - 1 |]
    let totals = Array.init payments.Length (cells >> Array.sumBy (Array.get means))

    let recoveries = payments |> Array.map (fun payment -> max 0.0 (-payment.Amount / line.Unit))

    let row (payment: int) =
        match cells payment with
        | [| cell |] -> design.Row line.Known[cell]
        | several ->
            [|
                for cell in several do
                    for struct (effect, multiple) in design.Row line.Known[cell] ->
                        effect, multiple * means[cell] / totals[payment]
            |]
            |> Array.groupBy fst
            |> Array.sortBy fst
            |> Array.map (fun (effect, parts) -> struct (effect, Array.sumBy snd parts))

    let response (payment: int) =
        let offCentre cell = means[cell] * (logMeans[cell] - design.Centre line.Known[cell])

        (Array.sumBy offCentre (cells payment) + payments[payment].Amount / line.Unit) / totals[payment]
        - 1.0

    member _.Line: TrendLine = line
    member _.Design: Design = design
    member val Rows: Rows = Rows.create (Array.init payments.Length row)
    /// Each payment's working response, less its prior mean.
    member val Responses: float array = Array.init payments.Length response

    /// The inverse of a working response's variance.
    member _.Weight(noise: Noise, payment: int) : float =
        let mutable variance = 0.0

        for cell in starts[payment] .. starts[payment + 1] - 1 do
            variance <- variance + noise.Variance(developments[cell], means[cell], recoveries[payment])

        totals[payment] * totals[payment] / variance

    /// For each known place: its payment, and how far the weighted response moves when its amount rises by one SD.
    member this.Leverage(noise: Noise, sds: float array) : struct (int * float) array = [|
        for payment in 0 .. payments.Length - 1 do
            for cell in cells payment -> struct (payment, this.Weight(noise, payment) * sds[cell] / totals[payment])
    |]

/// The Gaussian posterior of the effects, given the hyperparameters. It keeps its matrices from one `Solve` to the
/// next, so it belongs to one caller, and its other members describe the last `Solve`.
[<Sealed>]
type internal Solver(line: TrendLine, design: Design) =
    let size = design.Size
    let squares () = design.Sizes |> Array.map (fun n -> Dense(n, n))
    let covariances, precisions = squares (), squares ()

    /// The posterior precision, and in a last column the weighted responses.
    let root = Dense(size, size + 1)

    /// U, where U'U is the precision of the effects.
    member _.Root: Dense = root

    /// The log likelihood of the hyperparameters, with the effects integrated out, up to a constant.
    member _.Solve(working: Working, parameters: float array) : float =
        Array.Clear root.Values
        let mutable deviance = 0.0

        for t in 0 .. line.Terms.Length - 1 do
            Term.covariance line.Terms[t] parameters covariances[t]
            deviance <- deviance + Dense.factor covariances[t]
            Dense.invert covariances[t] precisions[t]

            for row in 0 .. design.Sizes[t] - 1 do
                precisions[t].Row(row).CopyTo(root.Row(design.Starts[t] + row).Slice design.Starts[t])

        let noise, rows, payments = Noise(line, parameters), working.Rows, line.History.Payments

        for payment in 0 .. rows.Count - 1 do
            let weight, response = working.Weight(noise, payment), working.Responses[payment]
            rows.AddSquare(payment, weight, root)
            rows.AddToColumn(payment, weight * response, root, size)

            // The Gaussian density of a zero grows without bound as its variance shrinks. So a zero has the Tweedie's
            // mass, exp(-2 weight), of which the working response already supplies a quarter of the exponent.
            let normaliser = if payments[payment].Amount = 0.0 then 3.0 * weight else -log weight
            deviance <- deviance + weight * response * response + normaliser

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
    member this.AllEffects(parameters: float array) : float array =
        let effects, all = this.Effects(), Array.zeroCreate line.Design.Size

        for t in 0 .. line.Terms.Length - 1 do
            let term, seen = line.Terms[t], design.Sizes[t]
            let target = Span(all, line.Design.Starts[t], term.Size)
            let pull = Array.zeroCreate seen

            for row in 0 .. seen - 1 do
                Dense.addMultiple (Span pull) effects[design.Starts[t] + row] (precisions[t].Row row)

            for row in 0 .. seen - 1 do
                Dense.addMultiple target pull[row] (term.Fixed.Row row)

                for parameter, scaled in term.Scaled do
                    Dense.addMultiple target (pull[row] * pown parameters[int parameter] 2) (scaled.Row row)

        all

/// The log means of a line's known cells at which the effects are most probable.
[<NoEquality; NoComparison>]
type internal Mode = { LogMeans: float array; Converged: bool }

module internal Mode =

    /// A log mean has settled once a step would move it by less than this.
    [<Literal>]
    let private Tolerance = 1e-3

    [<Literal>]
    let private MaxSteps = 100

    /// Each development's mean absolute increment, shrunk a little and kept away from 0.
    let start (line: TrendLine) : float array =
        let sizes = line.History |> History.byDevelopment (fun amount -> abs amount / line.Unit)
        line.Known |> Array.map (fun place -> log (0.7 * sizes[line.History.Development place] + 0.01))

    /// Fisher scoring, by steps of at most 1. They are halved whenever one turns back, as they do around an outlier.
    let find (line: TrendLine) (parameters: float array) (start: float array) : Mode =
        let solver, cells = Solver(line, line.Past), Cells(line.Past, line.Known)

        let rec improve (logMeans: float array) (last: float array) (pace: float) (steps: int) =
            solver.Solve(Working(line, line.Past, logMeans), parameters) |> ignore
            let step = Array.map2 (-) (cells.LogMeans(solver.Effects())) logMeans
            let longest = step |> Array.fold (fun most x -> max most (abs x)) 0.0
            let turned = Array.fold2 (fun sum x y -> sum + x * y) 0.0 step last < 0.0
            let pace = if turned then pace / 2.0 else min 1.0 (pace * 1.25)
            let moved = Array.map2 (fun x dx -> x + pace * dx / max 1.0 longest) logMeans step

            if Double.IsNaN longest then
                { LogMeans = logMeans; Converged = false }
            elif longest < Tolerance || steps = MaxSteps then
                { LogMeans = moved; Converged = longest < Tolerance }
            else
                improve moved step pace (steps + 1)

        improve start (Array.zeroCreate start.Length) 1.0 1
