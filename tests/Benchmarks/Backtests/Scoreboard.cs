using AutoBalance.Reserving.Futures;

namespace AutoBalance.Benchmarks;

/// <summary>A way of fitting that is back-tested, and what the product says of its record.</summary>
internal sealed record Contender(string Name, FitMeans Means, bool HasCaseReserves, TrackRecord Quoted)
{
    public static Contender PaymentsAlone { get; } =
        new("payments alone", FitMeans.Trends, false, TrackRecord.Payments);

    public static Contender CaseReserves { get; } =
        new("case reserves", FitMeans.Trends, true, TrackRecord.CaseReserves);

    /// <summary>Payments alone come first, since the others are scored against them.</summary>
    public static Contender[] All { get; } =
        [PaymentsAlone, CaseReserves, new("chain ladder", FitMeans.Glm, false, TrackRecord.ChainLadder)];

    public BacktestOptions Options => new() { Fit = new() { Means = Means }, Each = true, By = ReserveGrouping.Origin };

    public Cas Sees(Cas cas) => HasCaseReserves ? cas : cas.PaymentsAlone;

    public Backtest Run(Cas cas, Func<BacktestOptions, BacktestOptions>? change = null) =>
        Sees(cas).Backtest(change?.Invoke(Options) ?? Options);

    /// <summary>Fails the run, once it is over, if the product quotes a coverage that was not found.</summary>
    public void Check(int quoted, Calibration found)
    {
        if (Math.Abs(100 * found.Coverage - quoted) <= 0.5 + 1e-9)
            return;

        Console.Error.WriteLine($"TrackRecord quotes {quoted}% for {Name}, and this run finds {found.Coverage:P1}.");
        Environment.ExitCode = 1;
    }
}

/// <summary>Prints how forecasts did. A ratio is the geometric mean of the CRPS over the first fit's.</summary>
internal sealed class Scoreboard
{
    private readonly Dictionary<(string Row, string Line, int Part), double> first = [];

    public Scoreboard() =>
        Console.WriteLine($"{"forecast",-50} count  covered   below   above     KS    CRPS  ratio  mean/actual");

    public static void Print(string name, Calibration calibration) => Console.WriteLine(Row(name, calibration));

    public void Print(Contender by, string row, Backtest result) => Print(by, row, result.Lines, line => [line.Score]);

    public void Print(
        Contender by, string row, IEnumerable<BacktestLine> lines, Func<BacktestLine, IEnumerable<ForecastScore>> of) =>
        Print(by, row, lines.SelectMany(line => of(line).Select((score, k) => (line.Score.Name, k, score))));

    public void Print(Contender by, string row, IEnumerable<(string Line, int Part, ForecastScore Score)> scores)
    {
        var all = scores.ToList();
        foreach (var (line, part, score) in all.Where(x => x.Score.Crps > 0))
            first.TryAdd((row, line, part), score.Crps!.Value);

        var ratio = Math.Exp(all.Where(x => x.Score.Crps > 0)
            .Select(x => Math.Log(x.Score.Crps!.Value / first[(row, x.Line, x.Part)])).DefaultIfEmpty().Average());
        var bias = all.Sum(x => x.Score.Forecast) / all.Sum(x => x.Score.Actual);
        Console.WriteLine($"{Row($"{by.Name}: {row}", new(all.Select(x => x.Score)))} {ratio,6:F3} {bias,12:F2}");
    }

    private static string Row(string name, Calibration of) =>
        $"{name,-50} {of.Count,5} {100 * of.Coverage,7:F1}% {100 * of.Below,6:F1}% {100 * of.Above,6:F1}% "
        + $"{of.Ks,6:F3} {of.Crps,7:F5}";
}
