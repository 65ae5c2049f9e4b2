using System.Text.RegularExpressions;

namespace AutoBalance.Benchmarks;

/// <summary>Back-tests all 779 CAS triangles: Meyers', Kuo's and the rest. It counts refusals and warnings.</summary>
internal sealed partial class DatabaseBacktest : IBenchmark
{
    /// <summary>A small book has paid less than this, in thousands of dollars.</summary>
    private const double Small = 2000;

    /// <summary>A small book with fewer positive increments than this is counted apart.</summary>
    private const int FewPayments = 6;

    /// <summary>The first origin is complete, so these are the three oldest that are open.</summary>
    private const int OldestOpen = 3;

    public string Name => "backtest";

    public void Run()
    {
        var cas = Cas.Read();
        var payments = cas.Known.Lines.ToDictionary(
            line => line.Name, line => line.Cells.Count(cell => cell.IsIncrement && cell.amount > 0));
        var (board, meyers) = (new Scoreboard(), Cas.Meyers);
        Scoreboard.Print("Mack, from Meyers", Cas.Published("meyers-2019-paid-results.csv", 5));
        Scoreboard.Print("ODP bootstrap, from Meyers", Cas.Published("meyers-2019-paid-results.csv", 8));
        Scoreboard.Print("CSR, from Meyers", Cas.Published("meyers-2019-csr-paid.csv", 5));
        foreach (var fit in Contender.All)
        {
            var result = fit.Run(cas);
            var others = result.Lines.Where(line => !meyers.Contains(Book.Named(line.Score.Name))).ToLookup(line =>
                line.Score.PaidToDate >= Small ? "large"
                : payments[line.Score.Name] >= FewPayments ? "small"
                : $"under {FewPayments} payments");

            var chosen = result.Lines.Where(line => meyers.Contains(Book.Named(line.Score.Name))).ToList();
            board.Print(fit, "Meyers' 200", chosen, line => [line.Score]);
            board.Print(fit, "  three oldest origins, each", chosen, line => line.Periods.Take(OldestOpen));
            fit.Check(fit.Quoted.Ultimate, new(chosen.Select(line => line.Score)));
            PrintKuo(result);
            foreach (var kind in others.OrderBy(kind => kind.Key))
                board.Print(fit, $"not Meyers', {kind.Key}", kind, line => [line.Score]);
            foreach (var (cause, count) in result.Refused.CountBy(line => Particulars().Replace(line.Cause, "_")))
                Console.WriteLine($"  {count} refused: {cause}");
            foreach (var (warning, count) in result.Warnings.CountBy(x => Particulars().Replace(x, "_").Split(':')[0]))
                Console.WriteLine($"  {count} warned: {warning[..Math.Min(90, warning.Length)]}");
        }
    }

    /// <summary>The error of the ultimate as Kuo (2019) defines it, on his companies.</summary>
    private static void PrintKuo(Backtest result)
    {
        var kuo = Cas.Kuo;
        var errors = result.Lines.Select(line => line.Score).Where(score => kuo.Contains(Book.Named(score.Name)))
            .GroupBy(
                score => Book.Named(score.Name).Line,
                score => Math.Abs(score.Forecast - score.Actual) / (score.PaidToDate + score.Actual));
        foreach (var line in errors)
            Console.WriteLine($"  Kuo's error, {line.Key}: {line.Average():F4} of {line.Count()}");
    }

    /// <summary>The names and numbers in a message.</summary>
    [GeneratedRegex(@"'\w+ \d+'|-?\d[\d,. ]*\d|\d")]
    private static partial Regex Particulars();
}
