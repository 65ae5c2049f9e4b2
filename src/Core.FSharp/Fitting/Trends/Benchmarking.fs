// A benchmark is the fitted model of a similar book. A line borrows its patterns as the means of its own prior: see
// LinearPredictor.fs. This file takes the patterns from a fit, and compares a line's data with them.
namespace AutoBalance.Core.Trends

open AutoBalance.Core

module internal Benchmarking =

    /// A term's position in a line's model, if the line has that term.
    let private find (line: LineModel) (name: TermName) : int option =
        line.Terms |> Array.tryFindIndex (fun term -> term.Name = name)

    /// The posterior means of a fitted line's b and g.
    let patterns (posterior: Posterior) : BenchmarkPatterns =
        let line, history = posterior.Line, posterior.History
        let b, g = LinearPredictor.patternMeans line.Priors history

        let meansOf (name: TermName) (prior: int -> float) = [
            for term in Option.toList (find line name) do
                for j in 0 .. history.Line.LastDevelopment history.Grid - 1 ->
                    Digits.round 6 (prior j + posterior.Effects[line.Design.Starts[term] + j])
        ]

        {
            Name = history.Name
            Pattern = meansOf TermName.Pattern b
            ReservePattern = meansOf TermName.ReservePattern g
        }

    /// For each of a line's developments: the share that is paid by its end, in the line's fitted pattern and in its
    /// benchmark's. Empty if it has no benchmark.
    let shares (posterior: Posterior) : (float * float) array =
        let paid (logs: float list) =
            let sums = logs |> List.scan (fun sum x -> sum + exp x) 0.0 |> List.tail |> List.toArray
            let total = Array.last sums
            sums |> Array.map (fun sum -> sum / total)

        if posterior.Line.Priors.Benchmark.IsNone then
            [||]
        else
            let own, b =
                (patterns posterior).Pattern, fst (LinearPredictor.patternMeans posterior.Line.Priors posterior.History)

            Array.zip (paid own) (paid (List.init own.Length b))

    /// How far the data have moved a borrowed pattern from the benchmark's, as a Mahalanobis distance under its prior:
    /// √(x'K⁻¹x), for the posterior mean x of the term's effects. It is the larger of b's and g's.
    let distance (posterior: Posterior) : float =
        let line, solver = posterior.Line, EffectsSolver posterior.Working.Observations
        solver.Solve(posterior.Working, posterior.Central) |> ignore
        let effects = solver.Effects()
        let column = Dense.init effects.Length 1 (fun row _ -> effects[row])

        [
            0.0

            for benchmark in Option.toList line.Priors.Benchmark do
                for name, means in
                    [ TermName.Pattern, benchmark.Pattern; TermName.ReservePattern, benchmark.ReservePattern ] do
                    for term in Option.toList (find line name) |> List.filter (fun _ -> not means.IsEmpty) do
                        sqrt (solver.PriorSquare(term, column))
        ]
        |> List.max
