using System.Collections.Concurrent;
using AutoBalance.Core;

namespace AutoBalance.Reserving.Futures;

/// <summary>What a source of futures is to draw.</summary>
internal sealed record Draws(int Count, long Seed)
{
    /// <summary>The most numbers that a sample may hold, which is 320 MB.</summary>
    public const long MaxValues = 40_000_000;

    /// <summary>
    /// At the one-year horizon, the year's last calendar period. A later cell's value is then its mean as it would be
    /// estimated with the year's payments known.
    /// </summary>
    public int? YearEnd { get; init; }

    /// <summary>
    /// For each of the model's cells, the share of its claims that are earned; null if the draws need no
    /// <see cref="Thinning"/>. A cell's value is then its earned amount divided by that share, which keeps its mean.
    /// The question's weights multiply the share back in.
    /// </summary>
    public double[]? Shares { get; init; }

    public IProgress<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>So many replicates of the model as it stands, perhaps given observed cells.</summary>
    public Simulation Simulate(Model model, ConditionalModel? given = null) =>
        new Simulation(model, given, Count, Seed, Cancellation).WithFractionDone(Progress);

    /// <summary>The same draws, with their progress reported between two fractions of a larger job.</summary>
    public Draws Between(double from, double to) =>
        this with { Progress = new Relay(done => Progress?.Report(double.Lerp(from, to, done))) };

    /// <summary>Reports on the caller's thread, where <see cref="Progress{T}"/> would post to another.</summary>
    private sealed class Relay(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}

/// <summary>Consecutive replicates of the future cells, which count from 0 in the model's order.</summary>
/// <param name="First">The first replicate, counted from 0.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Cell">A future cell's value in each replicate. The next call may overwrite it.</param>
internal sealed record FutureBlock(int First, int Count, Func<int, Span<double>> Cell)
{
    /// <summary>From all the first cell's values, then all the second's, and so on.</summary>
    public FutureBlock(int first, int count, double[] values)
        : this(first, count, cell => values.AsSpan(cell * count, count))
    {
    }

    /// <summary>The replicates to leave out, counted from <see cref="First"/>.</summary>
    public IReadOnlyList<int> Failed { get; init; } = [];
}

/// <summary>A sum of future cells.</summary>
/// <param name="Cells">Their positions in the model's cells.</param>
/// <param name="Weights">For each of the model's cells, its weight; 1 by default.</param>
internal sealed record CellSum(int[] Cells, double[]? Weights = null);

/// <summary>What a source drew.</summary>
/// <param name="Values">For each sum, its value in each replicate that did not fail.</param>
/// <param name="Numbers">Those replicates, counted from 1.</param>
/// <param name="SharedDraws">How many consecutive replicates are dependent: the batch size for standard errors.</param>
/// <param name="Warnings">Where the run fell short.</param>
internal sealed record DrawnSums(double[][] Values, int[] Numbers, int SharedDraws, Message[] Warnings)
{
    /// <summary>A cache, keyed by the array of values itself, so that each array is sorted only once.</summary>
    private readonly ConcurrentDictionary<double[], Sample> samples = new();

    public Sample Sample(int sum) => samples.GetOrAdd(Values[sum], values => new(values, SharedDraws));
}

/// <summary>The sample of a sum of future cells, for its source to judge.</summary>
internal sealed record SampledSum(string Name, int[] Cells, double[] Weights, Sample Sample);
