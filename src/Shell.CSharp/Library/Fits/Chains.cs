using System.Collections.Concurrent;
using AutoBalance.Core.Trends;
using AutoBalance.Sampling;
using AutoBalance.Simulations;

namespace AutoBalance.Fits;

/// <summary>
/// Runs the Markov chains of a trends fit. The core's <see cref="Inference"/> does the mathematics, and this supplies
/// the threads and the random numbers. Those depend only on the seed, the chain's number and the round, so a line's
/// posterior is the same whatever the number of threads, and whatever other lines are fitted.
/// </summary>
internal sealed class Chains(long seed, IProgress<double>? progress, CancellationToken cancellation)
{
    /// <summary>
    /// The length of a typical chain. The true length is not known in advance, so progress is reported as
    /// 1 − exp(−2 × steps / typical steps), which approaches 1 and never passes it.
    /// </summary>
    private const double TypicalSteps = 250;

    /// <summary>
    /// Where several fits keep their finished chains, so that a line that they share is sampled once.
    /// </summary>
    public ConcurrentDictionary<(object Line, long Seed), Run>? Finished { get; init; }

    public SampledLine[] Run(LineModel[] lines)
    {
        var (cores, done) = (Environment.ProcessorCount, new double[lines.Length]);

        // Lines run in parallel, and so do each line's chains, so that the cores stay busy when one line takes much
        // longer than the others.
        var perLine = new Workers(Math.Min(cores, Inference.Chains), cancellation);

        SampledLine Sample(int n)
        {
            void Report(double fraction)
            {
                done[n] = fraction;
                progress?.Report(done.Average());
            }

            Run Anew() => Run(lines[n], perLine, Report);
            var run = Finished?.GetOrAdd((lines[n].Key, seed), _ => Anew()) ?? Anew();
            var sampled = SampledLine.Of(Inference.reuse(lines[n], run));
            Report(1);
            return sampled;
        }

        var workers = new Workers(Math.Min(cores, lines.Length), cancellation);
        return [.. workers.Map(Enumerable.Range(0, lines.Length), Sample, 0)];
    }

    private Run Run(LineModel line, Workers workers, Action<double> report)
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

        return run;
    }
}
