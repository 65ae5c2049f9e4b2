namespace AutoBalance.Benchmarks;

/// <summary>Back-tests the 200 triangles of Meyers (2019) over one year, with a tail, and in pairs.</summary>
internal sealed class MeyersBacktest : IBenchmark
{
    public string Name => "backtest-parts";

    public void Run()
    {
        var (whole, lastSix) = (Cas.Read().Only(Cas.Meyers), Cas.Read(origins: 6).Only(Cas.Meyers));
        var books = whole.Books.ToList();
        var pairs = books.SelectMany((first, k) =>
            books.Skip(k + 1).Where(other => other.Insurer == first.Insurer).Select(other => new[] { first, other }));

        var board = new Scoreboard();
        foreach (var fit in Contender.All)
        {
            var year = fit.Run(whole, options => options with { Horizon = ReserveHorizon.OneYear });
            board.Print(fit, "one-year view", year);
            fit.Check(fit.Quoted.OneYear, year.Calibration);
            board.Print(
                fit, "last six origins, --tail 4",
                fit.Run(lastSix, options => options with { Fit = options.Fit with { Tail = 4 } }));
            board.Print(fit, "pairs", pairs.Select((pair, k) =>
                (pair[0].Name, k, fit.Run(whole.Only(pair), options => options with { Each = false }).Total!)));
        }
    }
}
