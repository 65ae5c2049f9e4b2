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
        var percentiles = TrendTrials.Percentiles(500);
        Console.WriteLine(
            $"500 triangles from the prior: {percentiles.Count(u => u < 0.05) / 5.0:F1}% below the 90% range, "
            + $"{percentiles.Count(u => u > 0.95) / 5.0:F1}% above, KS {TrendTrials.Distance(percentiles):F3}");

        var grains = Enumerable.Range(1, 8).Select(TrendTrials.Grains).ToList();
        Describe("Reserve by quarter less by year, in prediction errors",
            grains.Select(x => (x.Quarters.Reserve - x.Years.Reserve) / x.Years.PredictionError));
        Describe("Prediction error by quarter over by year",
            grains.Select(x => x.Quarters.PredictionError / x.Years.PredictionError));

        var seeds = Enumerable.Range(1, 100).Select(seed => MadeClaims.Known(MadeClaims.FromPrior(new Random(seed))))
            .Select(triangles => (One: Forecast(triangles, 1), Two: Forecast(triangles, 2))).ToList();
        Describe("Reserves of two seeds apart, in prediction errors",
            seeds.Select(x => Math.Abs(x.One.Reserve - x.Two.Reserve) / x.One.PredictionError));
        Describe("Prediction error of one seed over another's",
            seeds.Select(x => x.One.PredictionError / x.Two.PredictionError));

        var paid = TriangleFile.Read(Repository.File("examples/triangles/paid.csv"), new(Amounts.Cumulative)).Triangles;
        foreach (var line in paid.Lines)
            CompareWithRefits(line.Name, new(paid.Grid, [line]));
        foreach (var name in Repository.Data is null ? [] : new[] { "RAA", "GenIns", "UKMotor", "ABC", "MW2008" })
        {
            CompareWithRefits(
                name, TriangleFile.Read($"{Repository.Data}/wide/{name}.csv", new(Amounts.Cumulative)).Triangles);
        }
    }

    private static Prediction Forecast(Triangles triangles, long seed) =>
        triangles.Fit(TrendTrials.Options with { Seed = seed }).Record.Total;

    private static void CompareWithRefits(string name, Triangles triangles)
    {
        var years = TrendTrials.NextYears(triangles, 40);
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
