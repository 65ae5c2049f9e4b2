using AutoBalance.Core;
using AutoBalance.Reserving.Futures;

namespace AutoBalance.Tests;

/// <summary>Experiments on the trends model, which the tests run small and the benchmark runs large.</summary>
internal static class TrendTrials
{
    public static FitOptions Options { get; } = new() { Means = FitMeans.Trends };

    /// <summary>Where the outcomes of triangles from the prior fall in their forecasts, in ascending order.</summary>
    public static double[] Percentiles(int triangles)
    {
        double Percentile(int seed)
        {
            var cells = MadeClaims.FromPrior(new Random(seed));
            var (model, outcome) = (MadeClaims.Known(cells).Fit(Options).Model, MadeClaims.Outcome(cells));
            return FutureSource.For(model.Fitted()!).Sample([model.Layout.Future], new(1000, seed)).Values[0]
                .Average(total => (Math.Sign(outcome - total) + 1) / 2.0);
        }

        return [.. Enumerable.Range(1, triangles).Select(Percentile).Order()];
    }

    /// <summary>Kolmogorov and Smirnov's distance of sorted percentiles from the uniform.</summary>
    public static double Distance(double[] percentiles) => percentiles
        .Select((u, k) => Math.Max((k + 1.0) / percentiles.Length - u, u - (double)k / percentiles.Length)).Max();

    /// <summary>The forecasts of the same claims by quarter and by year.</summary>
    public static (Prediction Quarters, Prediction Years) Grains(int seed)
    {
        var random = new Random(seed);
        var cells = MadeClaims.Smooth(
            random, 40, faster: 0.06 * (random.NextDouble() - 0.5), inflation: 0.2 * (random.NextDouble() - 0.5),
            noise: 0.05 + 0.15 * random.NextDouble());
        return (Forecast(cells), Forecast(MadeClaims.ByYear(cells)));

        static Prediction Forecast(double[,] cells) => MadeClaims.Known(cells).Fit(Options).Record.Total;
    }

    /// <summary>
    /// For simulated years of one yearly line: the year's payments plus the closing reserve, found both ways.
    /// </summary>
    public static (double Updated, double Refitted)[] NextYears(Triangles triangles, int years)
    {
        var (model, grid) = (triangles.Fit(Options).Model, triangles.Grid);
        var (future, next) =
            (model.Layout.Future, new Grid(grid.Origins, grid.Developments, 1, grid.Valuation + 1, 12));
        var values = FutureSource.For(model.Fitted()!)
            .Sample([.. future.Select(cell => new[] { cell })], new(years, 1) { YearEnd = next.Valuation }).Values;

        (double, double) Close(int year)
        {
            var (cells, paid) = (triangles.Lines[0].Cells.ToArray(), 0.0);
            foreach (var (k, cell) in future.Index().Where(x => model.Layout.Calendar(x.Item) == next.Valuation))
            {
                cells[model.Layout.PlaceOf(cell)] = Observation.NewIncrement(values[k][year]);
                paid += values[k][year];
            }

            var refit = new Triangles(next, [new("line", cells)]).Fit(Options);
            return (values.Sum(cell => cell[year]), paid + refit.Record.Total.Reserve);
        }

        return [.. Enumerable.Range(0, years).Select(Close)];
    }
}
