using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Simulations;

namespace AutoBalance.Reserving;

/// <summary>A reserve's figures from a simulation or a bootstrap.</summary>
internal static class SampledReserve
{
    /// <summary>With fewer replicates than this beyond a level, even the standard errors cannot be trusted.</summary>
    private const int FewInTail = 20;

    public static Reserve Of(ReserveSample sample, IReadOnlyList<double> levels, CancellationToken cancellation)
    {
        var (future, values) = (sample.Future, sample.Values);
        var workers = new Workers(Environment.ProcessorCount, cancellation);
        var described = workers.Map(future.Sums, sum => SampleEstimates.Describe(sum.Name, values[sum], levels), 0);
        var figures = future.Sums.Zip(described).ToDictionary();
        var (total, step) = (values[future.Total], sample.Step);

        ReserveAllocation Allocate(RiskMeasures measures, int level)
        {
            cancellation.ThrowIfCancellationRequested();
            var parts = future.Groups.Select(group => (values[group], figures[group].Levels[level]));
            return SampleEstimates.Allocate(total, measures, [.. parts]);
        }

        return new()
        {
            Sampling = sample.Sampling,
            Total = figures[future.Total],
            Arrays = [.. future.Arrays.Select(array => figures[array])],
            Groups = [.. future.Groups.Select(group => figures[group])],
            Allocations = [.. figures[future.Total].Levels.Select(Allocate)],
            Correlations = future.Correlations(
                (a, b) => SampleEstimates.Correlation(values[a], figures[a], values[b], figures[b]), cancellation),
            Warnings = [.. sample.Warnings, .. Shortfalls(sample, total.Length, levels)],
            Bins = bins => Histogram(SampleEstimates.Sorted(total), bins, step),
        };
    }

    private static Bin[] Histogram(double[] sorted, int bins, double step) => Core.Histogram.ofSample(
        bins, step, SampleEstimates.Quantile(sorted, Core.Histogram.Margin),
        SampleEstimates.Quantile(sorted, 1 - Core.Histogram.Margin), sorted);

    private static IEnumerable<string> Shortfalls(ReserveSample sample, int kept, IReadOnlyList<double> levels)
    {
        var thinnest = levels.MinBy(level => Math.Min(level, 1 - level));
        var needed = Math.Ceiling(FewInTail / Math.Min(thinnest, 1 - thinnest) * (1 - 1e-9));
        if (kept < needed)
        {
            yield return $"Fewer than {FewInTail} replicates lie beyond the level {Figures.Plain(thinnest)}, so its "
                + $"figures and their standard errors are unreliable. It takes {Figures.Count(needed)} replicates"
                + (sample.Sampling.FailedRefits > 0 ? " whose refit succeeds." : ".");
        }
    }
}
