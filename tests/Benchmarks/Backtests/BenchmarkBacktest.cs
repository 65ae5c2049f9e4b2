using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>
/// Back-tests the last three origins of the larger CAS triangles to their tenth development, alone and then with a
/// benchmark: the sum of the other half of the insurers in their line.
/// </summary>
internal sealed class BenchmarkBacktest : IBenchmark
{
    private const int Origins = 3;

    /// <summary>A larger book paid at least this in each origin's first year, in thousands of dollars.</summary>
    private const double LeastFirstPayment = 50;

    public string Name => "backtest-benchmark";

    public void Run()
    {
        var halves = PublicClaims.CasLines.SelectMany(PublicClaims.Cas).Where(IsLarger)
            .ToLookup(book => (Book.Named(book.Name).Line, Book.Named(book.Name).IsOdd));
        var (young, board) = (Cas.Read(Origins), new Scoreboard());
        foreach (var fit in new[] { Contender.PaymentsAlone, Contender.CaseReserves })
        {
            IEnumerable<BacktestLine> Lines(Func<PublicClaims, FitOptions> given) =>
                from half in halves
                let others = halves[(half.Key.Line, !half.Key.IsOdd)].ToList()
                where others.Count > 0
                from line in fit.Run(
                    young.Only([.. half.Select(book => Book.Named(book.Name))]),
                    options => options with { Fit = given(Sum(others)) }).Lines
                select line;
            FitOptions Borrowing(PublicClaims market) => fit.Options.Fit with
            {
                Benchmarks = [new(fit.Sees(new(market.Known(), market.Known())).Known.Fit(fit.Options.Fit))],
            };

            var alone = Lines(_ => fit.Options.Fit with { Tail = 10 - Origins });
            board.Print(fit with { Name = "alone" }, fit.Name, alone, line => [line.Score]);
            board.Print(fit with { Name = "with a benchmark" }, fit.Name, Lines(Borrowing), line => [line.Score]);
        }
    }

    private static bool IsLarger(PublicClaims book) => book.Amounts
        .Where(cell => cell.Key.Origin + cell.Key.Development <= 11)
        .All(cell => cell.Value.Paid > 0 && (cell.Key.Development > 1 || cell.Value.Paid >= LeastFirstPayment));

    private static PublicClaims Sum(List<PublicClaims> books) => (books[0] with { Name = "market" }).With(
        (i, j, _, _) => (books.Sum(x => x.Amounts[(i, j)].Paid), books.Sum(x => x.Amounts[(i, j)].Incurred)));
}
