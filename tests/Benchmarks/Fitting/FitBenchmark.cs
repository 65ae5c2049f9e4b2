using AutoBalance.Core;
using AutoBalance.Reserving.Futures;

namespace AutoBalance.Benchmarks;

/// <summary>The speed of a large fit, and of the bootstrap of a small one.</summary>
internal sealed class FitBenchmark : IBenchmark
{
    public string Name => "fit";

    public void Run()
    {
        var large = Simulated(lines: 20, size: 40);
        Report("Fit 20 lines of 40 x 40 (target 5,000 ms)", runs: 3, () => large.Fit());

        var small = Simulated(lines: 1, size: 10);
        Report("Fit 10 x 10", runs: 101, () => small.Fit());
        foreach (var (power, target) in new[] { (1, " (target 50 ms)"), (1.5, "") })
        {
            var fit = small.ToClaims().Fit(new FitOptions { Power = power });
            var model = fit.Model;
            Report($"10,000 bootstrap replicates of 10 x 10 at power {power}{target}", runs: 31, () =>
                FutureSource.For(fit).Sample([model.Layout.Future], new(10_000, Seed: 1)));
            var year = new Draws(10_000, Seed: 1) { YearEnd = model.Grid.Valuation + 1 };
            Report($"The same over one year{(power == 1 ? " (target 100 ms)" : "")}", runs: 31, () =>
                FutureSource.For(fit).Sample([model.Layout.Future], year));
        }
    }

    private static Triangles Simulated(int lines, int size) =>
        KnownModel.Create(lines, size).Simulate(1, seed: 1).Single().ToTriangles();

    private static void Report(string what, int runs, Action work) => Console.WriteLine(
        $"{what}: first run {Timing.Once(work).TotalMilliseconds:N1} ms, "
        + $"then a median of {Timing.Median(runs, work).TotalMilliseconds:N1} ms");
}
