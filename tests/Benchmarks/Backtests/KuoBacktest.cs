namespace AutoBalance.Benchmarks;

/// <summary>The error of the ultimate as Kuo (2019) defines it, on his companies.</summary>
internal sealed class KuoBacktest : IBenchmark
{
    public string Name => "backtest-kuo";

    public void Run()
    {
        var books = Cas.Read().Only(Cas.Kuo);
        foreach (var fit in Contender.All)
        {
            var errors = fit.Run(books).Lines.Select(line => line.Score).GroupBy(
                score => Book.Named(score.Name).Line,
                score => Math.Abs(score.Forecast - score.Actual) / (score.PaidToDate + score.Actual));
            Console.WriteLine(
                $"{fit.Name}: {string.Join(", ", errors.Select(x => $"{x.Key} {x.Average():F4} of {x.Count()}"))}");
        }
    }
}
