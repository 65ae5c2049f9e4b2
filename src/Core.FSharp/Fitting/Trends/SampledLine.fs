// The result of one line's finished chains. The library makes one for each line, and TrendMeans.fs turns them into a
// fit.
namespace AutoBalance.Core.Trends

open System

/// One line's posterior, with what the chains say beyond the draws that are kept.
[<NoEquality; NoComparison>]
type internal SampledLine = {
    /// What the model file keeps.
    Chains: LineChains
    Posterior: Posterior
    /// The posterior mean of each of the line's payments, in the order of `History.Cells` and in the line's unit.
    Means: float array
    Diagnostics: ChainDiagnostics
    /// Whether the search for the mode, about which the likelihood is linearised, converged.
    Converged: bool
} with

    /// Summarises chains that have finished.
    static member Of(run: Run) : SampledLine =
        let line, diagnostics, draws = run.Setup.Line, run.Diagnostics.Value, Inference.draws run
        let lambdas, precisions = run.Setup.Past.Lambdas, CellPrecision.all run.Setup.Past
        let multiples = DrawMultiples.Of(line.History, precisions |> Seq.map _.Lambda)
        let posterior, means = Posterior(line, lambdas, multiples, run.Setup.Centre, draws), Inference.means run

        // `means` is averaged over all the states, so it has little Monte Carlo error, but it is taken at the effects'
        // posterior mean. The ratio of a future payment's predictive mean to that needs the effects' covariance, which
        // is worked out only for the kept draws.
        for place, ratio in Seq.zip line.History.Future (posterior.Average _.MeanOverMedian) do
            let cell = Array.BinarySearch(line.History.Cells, place)
            means[cell] <- ratio * means[cell]

        {
            Chains = {
                Name = line.History.Name
                Parameters = line.Hyperparameters |> Array.map _.Name
                Centre = run.Setup.Centre
                Draws = draws
                GrowthMean = line.Design.Predictor.GrowthMean
                Multiples = Some multiples
                Precisions = precisions |> Array.filter (fun cell -> cell.Lambda < 1.0)
                Steps = diagnostics.Steps
                RHat = Math.Round(diagnostics.Mixing.RHat, 3)
                EffectiveSize = Math.Round diagnostics.Mixing.EffectiveSize
                PaymentsAlone = None
            }
            Posterior = posterior
            Means = means
            Diagnostics = diagnostics
            Converged = run.Setup.Converged
        }

    member this.IsFinite: bool = this.Posterior.IsFinite && Double.IsFinite(Array.sum this.Means)
