using System.Text.RegularExpressions;
using AutoBalance.Core;

namespace AutoBalance.Benchmarks;

/// <summary>Back-tests the CAS triangles that Meyers left out, and looks among all 779 for wild figures.</summary>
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
        foreach (var (name, options) in Scoreboard.Fits)
        {
            var result = cas.Backtest(options);
            var others = result.Lines.Where(line => !cas.Meyers.Contains(Book.Named(line.Score.Name))).ToLookup(line =>
                line.Score.PaidToDate >= Small ? "large"
                : payments[line.Score.Name] >= FewPayments ? "small"
                : $"under {FewPayments} payments");

            Console.WriteLine(Scoreboard.Header);
            Scoreboard.Print(name, result);
            foreach (var kind in others.OrderBy(kind => kind.Key))
                Scoreboard.Print($"  not Meyers', {kind.Key}", kind);
            foreach (var (cause, count) in result.Refused.CountBy(line => Particulars().Replace(line.Cause, "_")))
                Console.WriteLine($"  {count} refused: {cause}");
            Wildest(cas.Only([.. result.Lines.Select(line => Book.Named(line.Score.Name))]).Known, options);
        }
    }

    /// <summary>A figure that rests on a few wild draws has a large standard error.</summary>
    private static void Wildest(Triangles books, BacktestOptions options)
    {
        var asked = new ReserveOptions { Levels = [0.995], Replicates = options.Replicates, Seed = options.Seed };
        var totals = books.Lines
            .Select(line => (line.Name, new Triangles(books.Grid, [line]).Fit(options.Fit).Model.Reserve(asked).Total))
            .ToList();
        Report("mean", total => total.Mean);
        Report("99.5% TVaR", total => total.Levels[0].Tvar);

        void Report(string figure, Func<ReserveFigures, Estimate> of)
        {
            var errors = totals.Where(book => of(book.Total).Value != 0)
                .Select(book => (Share: Math.Abs(of(book.Total).Error / of(book.Total).Value), book.Name))
                .Order().ToList();
            Console.WriteLine($"  standard error of the {figure}: median {100 * errors[errors.Count / 2].Share:F1}%, "
                + $"over 25% in {errors.Count(book => book.Share > 0.25)}, "
                + $"at most {100 * errors[^1].Share:F1}% ({errors[^1].Name})");
        }
    }

    /// <summary>The names and numbers in a message.</summary>
    [GeneratedRegex(@"'\w+ \d+'|-?\d[\d,. ]*\d|\d")]
    private static partial Regex Particulars();
}
