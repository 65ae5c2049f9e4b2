using System.Diagnostics;
using AutoBalance.Core;
using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>The speed of a trends fit with 10,000 replicates of its reserve.</summary>
internal sealed class TrendsBenchmark : IBenchmark
{
    private static readonly ReserveOptions Replicates = new() { Replicates = 10_000, Seed = 1 };

    public string Name => "trends";

    public void Run()
    {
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

    private static void Report(string what, int runs, Action work)
    {
        var times = Enumerable.Range(0, runs).Select(_ =>
        {
            var before = Environment.CpuUsage.TotalTime;
            return (Wall: Timing.Once(work), Processor: Environment.CpuUsage.TotalTime - before);
        }).ToList();
        double Median(IEnumerable<TimeSpan> all) => all.Order().ElementAt(runs / 2).TotalMilliseconds;

        Console.WriteLine(
            $"{what}: {Median(times.Select(time => time.Wall)):N0} ms, "
            + $"{Median(times.Select(time => time.Processor)):N0} ms of processor time, "
            + $"peak so far {Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB");
    }
}
