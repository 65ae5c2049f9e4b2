using AutoBalance.Core.Trends;
using AutoBalance.Sampling;
using AutoBalance.Simulations;

namespace AutoBalance.Fits;

/// <summary>
/// Runs the chains of a trends fit. A chain's random numbers depend on the seed, its number and the round alone, so a
/// line's posterior owes nothing to the threads or to the other lines.
/// </summary>
internal sealed class Chains(long seed, IProgress<double>? progress, CancellationToken cancellation)
{
    /// <summary>The length of a typical chain, against which progress is judged until a line is done.</summary>
    private const double TypicalSteps = 250;

    public SampledLine[] Run(TrendLine[] lines)
    {
        var (cores, done) = (Environment.ProcessorCount, new double[lines.Length]);

        // A few lines may take very different times, so each may use every core.
        var perLine = new Workers(lines.Length > cores ? 1 : Math.Min(cores, Inference.Chains), cancellation);

        SampledLine Sample(int n) => Run(lines[n], perLine, fraction =>
        {
            done[n] = fraction;
            progress?.Report(done.Average());
        });

        var workers = new Workers(Math.Min(cores, lines.Length), cancellation);
        return [.. workers.Map(Enumerable.Range(0, lines.Length), Sample, 0)];
    }

    private SampledLine Run(TrendLine line, Workers workers, Action<double> report)
    {
        var (run, taken) = (Inference.start(line), 0);

        IEnumerable<double[]> Normals(int chain, int round, int steps)
        {
            var (random, normals) = (new RandomStream(), new double[Chain.normalsPerStep(run.Proposals)]);
            random.Start(seed, chain, round);
            for (var step = 0; step < steps; step++)
            {
                cancellation.ThrowIfCancellationRequested();
                report(1 - Math.Exp(-2 * Interlocked.Increment(ref taken) / (TypicalSteps * Inference.Chains)));
                Ziggurat.Fill(random, normals);
                yield return normals;
            }
        }

        for (var round = 0; Inference.nextSteps(run) is > 0 and var steps; round++)
        {
            var chains = Enumerable.Range(0, Inference.Chains);
            run = Inference.extend(
                run, [.. workers.Map(chains, chain => Inference.advance(run, chain, Normals(chain, round, steps)), 0)]);
        }

        var sampled = SampledLine.Of(run);
        report(1);
        return sampled;
    }
}
