namespace AutoBalance.Benchmarks;

/// <summary>Back-tests the 200 paid triangles of Meyers (2019): whole, in part, and in pairs.</summary>
internal sealed class MeyersBacktest : IBenchmark
{
    /// <summary>The first origin is complete, so these are the three oldest that are open.</summary>
    private const int OldestOpen = 3;

    public string Name => "backtest";

    public void Run()
    {
        var (whole, lastSix) = (Cas.Read().OfMeyers, Cas.Read(firstOrigin: 1992).OfMeyers);
        var books = whole.Books.ToList();
        var pairs = books.SelectMany((first, k) =>
            books.Skip(k + 1).Where(other => other.Insurer == first.Insurer).Select(other => new[] { first, other }));

        Console.WriteLine(Scoreboard.Header);
        Scoreboard.Print("Mack, from Meyers", Cas.Published("meyers-2019-paid-results.csv", 5));
        Scoreboard.Print("ODP bootstrap, from Meyers", Cas.Published("meyers-2019-paid-results.csv", 8));
        Scoreboard.Print("CSR, from Meyers", Cas.Published("meyers-2019-csr-paid.csv", 5));
        foreach (var (name, options) in Scoreboard.Fits)
        {
            var result = whole.Backtest(options);
            Scoreboard.Print(name, result);
            Scoreboard.Print("  three oldest origins, each", result.Lines, line => line.Periods.Take(OldestOpen));
            Scoreboard.Print("  three oldest origins, summed", whole.OutcomesOfFirst(1 + OldestOpen).Backtest(options));
            var byCalendar = whole.Backtest(options with { By = ReserveGrouping.Calendar });
            Scoreboard.Print("  next year's payments", byCalendar.Lines, line => line.Periods.Take(1));
            Scoreboard.Print("  one-year view", whole.Backtest(options with { Horizon = ReserveHorizon.OneYear }));
            Scoreboard.Print(
                "  last six origins, --tail 4", lastSix.Backtest(options with { Fit = options.Fit with { Tail = 4 } }));
            Scoreboard.Print("  pairs", new Calibration(
                pairs.Select(pair => whole.Only(pair).Backtest(options with { Each = false }).Total!)));
        }
    }
}
