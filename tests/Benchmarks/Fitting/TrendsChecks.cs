using AutoBalance.Core;
using AutoBalance.Tests;
using MathNet.Numerics.Statistics;

namespace AutoBalance.Benchmarks;

/// <summary>
/// How far the trends model agrees with itself: with its prior, across grains and seeds, and a year later.
/// </summary>
internal sealed class TrendsChecks : IBenchmark
{
    public string Name => "trends-checks";

    public void Run()
    {
        var trials = Enumerable.Range(1, 500).Select(TrendTrials.FromPrior).ToList();
        Uniformity("reserves", trials.Select(trial => trial.Reserve));
        Uniformity("log means of the last cell", trials.Select(trial => trial.LogMean));

        Grains("payments", Enumerable.Range(1, 4).Select(TrendTrials.Grains));
        Grains("case reserves", Enumerable.Range(1, 4).Select(seed => TrendTrials.GrainsWithCaseReserves(seed, 40)));

        var seeds = Enumerable.Range(1, 50)
            .Select(seed => MadeClaims.Known(MadeClaims.FromPrior(new Random(seed)).Cells))
            .Select(triangles => (One: Forecast(triangles, 1), Two: Forecast(triangles, 2))).ToList();
        Describe("Reserves of two seeds apart, in prediction errors",
            seeds.Select(x => Math.Abs(x.One.Reserve - x.Two.Reserve) / x.One.PredictionError));
        Describe("Prediction error of one seed over another's",
            seeds.Select(x => x.One.PredictionError / x.Two.PredictionError));

        var example = TriangleFile.Read(
            Repository.File("examples/triangles/claims.csv"), new(Amounts.Cumulative) { Incurred = ["incurred"] })
            .Claims;
        foreach (var line in example.Lines)
        {
            CompareWithRefits($"{line.Name} with case reserves", example.With([line]));
            CompareWithRefits(line.Name, example.With([line.WithCaseReserves([])]));
        }
    }

    private static void Uniformity(string what, IEnumerable<double> percentiles)
    {
        var found = new Calibration(percentiles.Select(u => new ForecastScore("") { Percentile = u }));
        Console.WriteLine($"{found.Count} triangles from the prior, {what}: {found.Below:P1} below the 90% range, "
            + $"{found.Above:P1} above, KS {found.Ks:F3}");
    }

    private static void Grains(string what, IEnumerable<(Prediction Quarters, Prediction Years)> forecasts)
    {
        var grains = forecasts.ToList();
        Describe($"From {what}, the reserve by quarter less by year, in prediction errors",
            grains.Select(x => (x.Quarters.Reserve - x.Years.Reserve) / x.Years.PredictionError));
        Describe("Its prediction error by quarter over by year",
            grains.Select(x => x.Quarters.PredictionError / x.Years.PredictionError));
    }

    private static Prediction Forecast(Triangles triangles, long seed) =>
        triangles.Fit(TrendTrials.Options with { Seed = seed }).Record.Total;

    private static void CompareWithRefits(string name, Claims claims)
    {
        var years = TrendTrials.NextYears(claims, 40);
        var (updated, refitted) = (years.Select(x => x.Updated).ToList(), years.Select(x => x.Refitted).ToList());
        var sd = refitted.StandardDeviation();
        Console.WriteLine(
            $"One-year update against 40 refits, {name}: correlation {Correlation.Pearson(updated, refitted):F3}, "
            + $"SD ratio {updated.StandardDeviation() / sd:F2}, "
            + $"means {(updated.Mean() - refitted.Mean()) / sd:F2} SDs apart");
    }

    private static void Describe(string what, IEnumerable<double> values) =>
        Console.WriteLine($"{what}: median {values.Median():F3}, from {values.Min():F3} to {values.Max():F3}");
}
