namespace AutoBalance.Core.Trends

open System

/// What a line's chains came to.
[<NoEquality; NoComparison>]
type internal SampledLine = {
    Chains: LineChains
    Posterior: Posterior
    /// The posterior mean of each of the line's payments, in its unit.
    Means: float array
    Diagnostics: Diagnostics
    /// Whether the mode about which the observations are linearised was found.
    Converged: bool
} with

    /// Sums up chains that have finished.
    static member Of(run: Run) : SampledLine =
        let line, diagnostics, draws = run.Setup.Past.Line, Inference.diagnose run, Inference.draws run
        let posterior, means = Posterior(run.Setup.Whole, run.Setup.Centre, draws), Inference.means run

        // The chains' many states give the means at the effects' centre, and the few draws what lifts them.
        for place, lift in Seq.zip line.History.Future (posterior.Average _.Lifts) do
            let cell = Array.BinarySearch(line.History.Cells, place)
            means[cell] <- lift * means[cell]

        {
            Chains = {
                Name = line.History.Name
                Parameters = line.Hyperparameters |> Array.map _.Name
                Centre = run.Setup.Centre
                Draws = draws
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
