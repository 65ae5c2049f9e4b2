using System.Text.RegularExpressions;

namespace AutoBalance.Benchmarks;

/// <summary>Back-tests the CAS triangles that Meyers left out, and counts the refusals and warnings of all 779.</summary>
internal sealed partial class DatabaseBacktest : IBenchmark
{
    /// <summary>A small book has paid less than this, in thousands of dollars.</summary>
    private const double Small = 2000;

    /// <summary>A small book with fewer positive increments than this is counted apart.</summary>
    private const int FewPayments = 6;

    public string Name => "backtest-all";

    public void Run()
    {
        var cas = Cas.Read();
        var payments = cas.Known.Lines.ToDictionary(
            line => line.Name, line => line.Cells.Count(cell => cell.IsIncrement && cell.amount > 0));
        var (board, meyers) = (new Scoreboard(), Cas.Meyers);
        foreach (var fit in Contender.All)
        {
            var result = fit.Run(cas);
            var others = result.Lines.Where(line => !meyers.Contains(Book.Named(line.Score.Name))).ToLookup(line =>
                line.Score.PaidToDate >= Small ? "large"
                : payments[line.Score.Name] >= FewPayments ? "small"
                : $"under {FewPayments} payments");

            board.Print(fit, "all", result);
            foreach (var kind in others.OrderBy(kind => kind.Key))
                board.Print(fit, $"not Meyers', {kind.Key}", kind, line => [line.Score]);
            foreach (var (cause, count) in result.Refused.CountBy(line => Particulars().Replace(line.Cause, "_")))
                Console.WriteLine($"  {count} refused: {cause}");
            foreach (var (warning, count) in result.Warnings.CountBy(x => Particulars().Replace(x, "_").Split(':')[0]))
                Console.WriteLine($"  {count} warned: {warning[..Math.Min(90, warning.Length)]}");
        }
    }

    /// <summary>The names and numbers in a message.</summary>
    [GeneratedRegex(@"'\w+ \d+'|-?\d[\d,. ]*\d|\d")]
    private static partial Regex Particulars();
}
