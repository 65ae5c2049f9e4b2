using AutoBalance.Core;
using AutoBalance.Core.Conditional;
using AutoBalance.Sampling;

namespace AutoBalance.Simulations.Given;

/// <summary>
/// A posterior for a power above 1, by Markov chain Monte Carlo. A pilot run of several chains, on a fixed seed, gives
/// the moments and measures how well the chains mix. Each block of replicates then starts a chain of its own from one
/// of the pilot's states, and so needs no burn-in.
/// </summary>
internal sealed class SampledPosterior : SetPosterior
{
    private const int Chains = 4;

    /// <summary>
    /// The fewest draws in a pilot chain. Four chains of this length are worth 200 independent draws, at an
    /// autocorrelation time of <see cref="Thinning"/>.
    /// </summary>
    private const int Shortest = 500;

    /// <summary>How many draws of each chain are kept for blocks to start from.</summary>
    private const int Starts = 32;

    /// <summary>
    /// If the autocorrelation time is above this, the pilot is run again, and keeps only one sweep in so many.
    /// </summary>
    private const int Thinning = 10;

    private readonly Direction[] directions;
    private readonly double[][] starts;
    private readonly int sweepsPerDraw;

    private SampledPosterior(ConnectedSet set, Direction[] directions, int sweepsPerDraw, Run[] runs)
        : base(set)
    {
        (this.directions, this.sweepsPerDraw) = (directions, sweepsPerDraw);
        starts = [.. runs.SelectMany(run => run.Starts)];
        double[][][] draws = [.. Enumerable.Range(0, set.Shocks).Select(k => Array.ConvertAll(runs, x => x.Draws[k]))];
        Mixing = Array.ConvertAll(draws, MixingModule.ofChains);
        Moments = SetMomentsModule.ofDraws(set, Array.ConvertAll(draws, chains => chains.SelectMany(x => x).ToArray()));
        Autocorrelation = Chains * runs[0].Draws[0].Length / Mixing.Min(each => each.EffectiveSize);
    }

    public override SetMoments Moments { get; }

    public override double[] Typical => starts[^1];

    /// <summary>Each shock variate's R-hat and effective sample size.</summary>
    public Mixing[] Mixing { get; }

    /// <summary>The longest autocorrelation time: how many draws are worth one independent draw.</summary>
    public double Autocorrelation { get; }

    /// <param name="set">The set.</param>
    /// <param name="directions">Its directions.</param>
    /// <param name="length">The draws of each chain that can be afforded.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="density">Gives the calling thread's densities.</param>
    /// <param name="cancellation">Stops the chains.</param>
    public static SampledPosterior Of(
        ConnectedSet set, Direction[] directions, int length, Workers workers, Func<VariateDensity> density,
        CancellationToken cancellation)
    {
        if (set.Reaching.Length > LinearPosterior.MaxShocks)
            throw LinearPosterior.TooLarge(set.Reaching.Length);

        Run RunChain(int number, int length, int sweeps)
        {
            var random = new RandomStream();
            random.Start(0, set.Variates[0], -1 - number);
            var densities = density();
            var run = new Run([.. set.Indices.Take(set.Shocks).Select(_ => new double[length])]);
            var chain = new Chain(set, directions, Dispersed(set, random), densities, random);
            for (var draw = -length / 4; draw < length; draw++)
            {
                cancellation.ThrowIfCancellationRequested();
                chain.Advance(sweeps);
                for (var k = 0; k < set.Shocks && draw >= 0; k++)
                    run.Draws[k][draw] = Reported(chain.Values[k], densities);
                if (draw >= 0 && (length - 1 - draw) % (length / Starts) == 0)
                    run.Starts.Add([.. chain.Values]);
            }

            return run;
        }

        SampledPosterior With(int draws, int sweeps) => new(
            set, directions, sweeps, [.. workers.Map(Enumerable.Range(0, Chains), k => RunChain(k, draws, sweeps), 0)]);
        return With(Math.Max(length, Shortest), 1) is { Autocorrelation: <= Thinning } quick
            ? quick
            : With(Math.Max(length / 4, Shortest), Thinning);
    }

    public override void Draw(RandomStream random, VariateDensity density, Span<double> rows)
    {
        var chain = new Chain(Set, directions, starts[(int)(random.Uniform() * starts.Length)], density, random);
        var count = rows.Length / chain.Values.Length;
        for (var draw = 0; draw < count; draw++)
        {
            chain.Advance(sweepsPerDraw);
            for (var k = 0; k < chain.Values.Length; k++)
                rows[k * count + draw] = Reported(chain.Values[k], density);
        }
    }

    /// <summary>A chain holds the atom at 0 as a value up to the resolution. This turns it back into 0.</summary>
    private static double Reported(double value, VariateDensity density) =>
        density.Power < 2 && value <= VariateDensity.Resolution ? 0 : value;

    /// <summary>
    /// A random start that gives the observed amounts. Each shock variate is uniform up to the value at which it takes
    /// its expected share of one of its cells' amounts, so that no cell's own variate is negative.
    /// </summary>
    private static double[] Dispersed(ConnectedSet set, RandomStream random)
    {
        var shocks = new double[set.Shocks];
        Array.Fill(shocks, double.PositiveInfinity);
        foreach (var (k, equation) in set.Equations.Index())
        {
            var mean = set.Indices[set.Shocks + k]
                + equation.Shocks.Zip(equation.Ratios, (shock, ratio) => ratio * set.Indices[shock]).Sum();
            foreach (var shock in equation.Shocks)
                shocks[shock] = Math.Min(shocks[shock], equation.Total / mean * set.Indices[shock]);
        }

        var values = set.Complete(Array.ConvertAll(shocks, most => most * random.Uniform()));
        return Array.ConvertAll(values, value => Math.Max(0, value));
    }

    /// <summary>One chain's draws of each shock variate, and some of its states.</summary>
    private sealed record Run(double[][] Draws)
    {
        public List<double[]> Starts { get; } = [];
    }
}
