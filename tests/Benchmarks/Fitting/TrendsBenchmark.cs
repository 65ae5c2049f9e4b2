using System.Diagnostics;
using AutoBalance.Core;
using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>The speed of a trends fit with 10,000 replicates of its reserve, and of the replicates alone.</summary>
internal sealed class TrendsBenchmark : IBenchmark
{
    private static readonly ReserveOptions Replicates = new() { Replicates = 10_000, Seed = 1 };

    public string Name => "trends";

    public void Run()
    {
        foreach (var (size, runs) in new[] { (10, 41), (40, 3) })
        {
            var claims = Made(1, size).ToClaims();
            ReportDraws($"{size} x {size}, payments alone (target 40 ns)", runs, claims);
            ReportDraws($"{size} x {size}, with case reserves", runs, WithCaseReserves(claims));
        }

        var small = Made(1, 10).Fit(TrendTrials.Options).Model;
        Report("10 x 10 (target 150 ms)", runs: 41, FitAndReserve(1, 10));
        Report("10,000 one-year replicates of 10 x 10 (target 1,000 ms)", runs: 21, () =>
            small.Reserve(Replicates with { Horizon = ReserveHorizon.OneYear }));
        Report("40 x 40 (target 5,000 ms)", runs: 3, FitAndReserve(1, 40));
        Report("20 lines of 40 x 40 (target 60,000 ms and 1,000 MB)", runs: 1, FitAndReserve(20, 40));
        Report("120 x 120", runs: 1, FitAndReserve(1, 120));
    }

    private static Triangles Made(int lines, int size) =>
        MadeClaims.Known([.. Enumerable.Range(1, lines).Select(seed => MadeClaims.Smooth(new Random(seed), size))]);

    private static Action FitAndReserve(int lines, int size)
    {
        var triangles = Made(lines, size);
        return () => triangles.Fit(TrendTrials.Options).Model.Reserve(Replicates);
    }

    /// <summary>Gives the one line case reserves that are a noisy 80% of what its square has still to pay.</summary>
    private static Claims WithCaseReserves(Claims claims)
    {
        var (size, random) = (claims.Grid.Origins.Count, new Random(1));
        var paid = MadeClaims.Smooth(random, size);
        var open = MadeClaims.Square(size, (i, j) => i + j >= size
            ? double.NaN
            : (0.7 + 0.2 * random.NextDouble()) * Enumerable.Range(j + 1, size - j - 1).Sum(later => paid[i, later]));
        return claims.With([claims.Lines[0].WithCaseReserves(open.Cast<double>())]);
    }

    /// <summary>Times a whole reserve, with its quantiles, from a fit that is already made.</summary>
    private static void ReportDraws(string what, int runs, Claims claims)
    {
        var fit = claims.Fit(TrendTrials.Options);
        string PerCell(int count)
        {
            // Shorter runs are repeated more, so that the median lies past the compiler's work.
            var options = Replicates with { Replicates = count };
            var time = Medians(runs * 100_000 / count, () => fit.Reserve(options)).Processor;
            return $"{time.TotalNanoseconds / count / fit.Model.Layout.Future.Length:N0} ns in {count:N0} replicates";
        }

        Console.WriteLine($"Processor time a future cell, {what}: {PerCell(100_000)}, {PerCell(10_000)}");
    }

    private static void Report(string what, int runs, Action work)
    {
        var (wall, processor) = Medians(runs, work);
        Console.WriteLine(
            $"{what}: {wall.TotalMilliseconds:N0} ms, {processor.TotalMilliseconds:N0} ms of processor time, "
            + $"peak so far {Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB");
    }

    private static (TimeSpan Wall, TimeSpan Processor) Medians(int runs, Action work)
    {
        var times = Enumerable.Range(0, runs).Select(_ =>
        {
            var before = Environment.CpuUsage.TotalTime;
            return (Wall: Timing.Once(work), Processor: Environment.CpuUsage.TotalTime - before);
        }).ToList();
        TimeSpan Median(IEnumerable<TimeSpan> all) => all.Order().ElementAt(runs / 2);

        return (Median(times.Select(time => time.Wall)), Median(times.Select(time => time.Processor)));
    }
}
