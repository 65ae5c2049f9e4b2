using System.Globalization;
using AutoBalance.Core;
using AutoBalance.Fits;
using AutoBalance.Tests;
using MathNet.Numerics.Statistics;

namespace AutoBalance.Benchmarks;

/// <summary>
/// Fits the 200 paid triangles of Meyers (2019) as they stood in 1997, alone and in pairs from one insurer,
/// and scores the bootstrap's forecasts against what was paid afterwards.
/// </summary>
internal sealed class BackTest : IBenchmark
{
    private const int Replicates = 10_000;
    private const long Seed = 1;

    public string Name => "backtest";

    public void Run()
    {
        if (Repository.Data is not { } data)
        {
            Console.WriteLine("Set AUTOBALANCE_DATA to the folder that holds cas/.");
            return;
        }

        var published = File.ReadLines(Path.Combine(data, "cas", "meyers-2019-paid-results.csv"))
            .Skip(1).Select(row => row.Split(',')).ToList();
        var books = published.GroupBy(row => row[0], row => row[1]).SelectMany(line => Read(data, line)).ToList();
        var pairs = books.SelectMany((first, k) =>
            books.Skip(k + 1).Where(other => other.Insurer == first.Insurer).Select(other => new[] { first, other }));

        Console.WriteLine("forecast                  count  covered  below  above     KS    CRPS  failed refits");
        Compare("triangles", [.. books.Select(book => new[] { book })]);
        Compare("pairs", [.. pairs]);
        foreach (var (name, column) in new[] { ("Mack, from Meyers", 5), ("ODP, from Meyers", 8) })
        {
            var percents = published.Select(row => double.Parse(row[column], CultureInfo.InvariantCulture));
            Console.WriteLine(Calibration(name, [.. percents.Select(x => new Placing(x / 100, x < 5, x > 95))]));
        }
    }

    private static IEnumerable<Book> Read(string data, IGrouping<string, string> insurers)
    {
        var path = Path.Combine(data, "cas", $"{insurers.Key}_pos.csv");
        var options = new TriangleOptions(Amounts.Cumulative)
        {
            Values = ["CumPaidLoss"],
            Arrays = ["GRCODE"],
            Where = [.. insurers.Select(insurer => KeyValuePair.Create("GRCODE", insurer))],
        };
        var (then, later) = (TriangleFile.Read(path, options with { AsOf = "1997" }), TriangleFile.Read(path, options));
        return then.Triangles.Lines.Select((line, n) => new Book(
            line.Name, then.Triangles.Grid, new Triangle(insurers.Key, line.Cells),
            then.Lines[n].LatestTotal, later.Lines[n].LatestTotal - then.Lines[n].LatestTotal));
    }

    private static void Compare(string what, Book[][] cases)
    {
        var without = ScoreAll($"{what}, no shocks", cases, FitShocks.None);
        var with = ScoreAll($"{what}, shocks", cases, null);
        var changes = with.Zip(without, (a, b) => a.Crps - b.Crps).ToList();
        var (mean, sd) = changes.MeanStandardDeviation();
        Console.WriteLine($"  shocks change the CRPS by {mean:F5}, standard error {sd / Math.Sqrt(changes.Count):F5}");
    }

    private static Score[] ScoreAll(string name, Book[][] cases, FitShocks? shocks)
    {
        var scores = Array.ConvertAll(cases, books => ScoreOne(books, shocks));
        Console.WriteLine(
            $"{Calibration(name, [.. scores.Select(score => score.Placing)])} "
            + $"{scores.Average(score => score.Crps),7:F4} {100 * scores.Average(score => score.Failed),13:F2}%");
        return scores;
    }

    /// <summary>The CRPS is E|X - y| - E|X - X'|/2, over the amount paid to date, or large books would rule.</summary>
    private static Score ScoreOne(Book[] books, FitShocks? shocks)
    {
        var model = new Triangles(books[0].Grid, [.. books.Select(book => book.Line)])
            .Fit(new FitOptions { Shocks = shocks }).Model;
        var range = model.Reserve(new() { Levels = [0.05, 0.95], Replicates = Replicates, Seed = Seed }).Total.Levels;

        // The same seed gives the replicates behind that range.
        var totals = new double?[Replicates];
        new Bootstrap(model).Run(model.Simulate(Replicates, Seed), (replicate, future) =>
            totals[replicate - 1] = future.ToArray().Sum());

        var sample = totals.OfType<double>().Order().ToArray();
        var (outcome, count) = (books.Sum(book => book.PaidLater), (double)sample.Length);
        var crps = sample.Select((x, k) => Math.Abs(x - outcome) - x * (2 * k + 1 - count) / count).Average();
        var percentile = sample.Average(x => (Math.Sign(outcome - x) + 1) / 2.0);
        return new(
            new(percentile, outcome < range[0].Var.Value, outcome > range[1].Var.Value),
            crps / books.Sum(book => book.PaidToDate),
            1 - count / Replicates);
    }

    /// <summary>How often the 90% range held, and Kolmogorov and Smirnov's distance from uniform percentiles.</summary>
    private static string Calibration(string name, List<Placing> outcomes)
    {
        double count = outcomes.Count;
        var (below, above) = (outcomes.Count(x => x.IsBelow) / count, outcomes.Count(x => x.IsAbove) / count);
        var distance = outcomes.Select(x => x.Percentile).Order()
            .Select((u, k) => Math.Max((k + 1) / count - u, u - k / count)).Max();
        return $"{name,-24} {count,6} {100 * (1 - below - above),7:F1}% "
            + $"{100 * below,5:F1}% {100 * above,5:F1}% {distance,6:F3}";
    }

    private sealed record Book(string Insurer, Grid Grid, Triangle Line, double PaidToDate, double PaidLater);

    /// <summary>Where an outcome fell in its forecast, and whether outside the 90% range.</summary>
    private sealed record Placing(double Percentile, bool IsBelow, bool IsAbove);

    private sealed record Score(Placing Placing, double Crps, double Failed);
}
