namespace AutoBalance.Benchmarks;

/// <summary>
/// Back-tests the 200 triangles of Meyers (2019): whole, in part, and in pairs. It fails if the coverage that the product
/// quotes is not what it finds.
/// </summary>
internal sealed class MeyersBacktest : IBenchmark
{
    /// <summary>The first origin is complete, so these are the three oldest that are open.</summary>
    private const int OldestOpen = 3;

    public string Name => "backtest";

    public void Run()
    {
        var (whole, lastSix) = (Cas.Read().Only(Cas.Meyers), Cas.Read(origins: 6).Only(Cas.Meyers));
        var books = whole.Books.ToList();
        var pairs = books.SelectMany((first, k) =>
            books.Skip(k + 1).Where(other => other.Insurer == first.Insurer).Select(other => new[] { first, other }));

        var (board, misquoted) = (new Scoreboard(), new List<string>());
        Scoreboard.Print("Mack, from Meyers", Cas.Published("meyers-2019-paid-results.csv", 5));
        Scoreboard.Print("ODP bootstrap, from Meyers", Cas.Published("meyers-2019-paid-results.csv", 8));
        Scoreboard.Print("CSR, from Meyers", Cas.Published("meyers-2019-csr-paid.csv", 5));
        foreach (var fit in Contender.All)
        {
            var ultimate = fit.Run(whole);
            board.Print(fit, "whole", ultimate);
            board.Print(fit, "three oldest origins, each", ultimate.Lines, line => line.Periods.Take(OldestOpen));
            var year = fit.Run(whole, options => options with { Horizon = ReserveHorizon.OneYear });
            board.Print(fit, "one-year view", year);
            board.Print(
                fit, "last six origins, --tail 4",
                fit.Run(lastSix, options => options with { Fit = options.Fit with { Tail = 4 } }));
            board.Print(fit, "pairs", pairs.Select((pair, k) =>
                (pair[0].Name, k, fit.Run(whole.Only(pair), options => options with { Each = false }).Total!)));

            if (Math.Abs(100 * ultimate.Calibration.Coverage - fit.Quoted.Ultimate) > 1
                || Math.Abs(100 * year.Calibration.Coverage - fit.Quoted.OneYear) > 1)
            {
                misquoted.Add(fit.Name);
            }
        }

        if (misquoted.Count > 0)
            throw new InvalidOperationException($"TrackRecord misquotes {string.Join(" and ", misquoted)}.");
    }
}
