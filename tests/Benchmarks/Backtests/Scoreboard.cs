namespace AutoBalance.Benchmarks;

/// <summary>The fits that are back-tested, and the table of how they did.</summary>
internal static class Scoreboard
{
    public const string Header =
        "forecast                                     count  covered   below   above     KS    CRPS  "
        + "mean/actual  held out: covered    CRPS";

    public static (string Name, BacktestOptions Options)[] Fits { get; } =
    [
        ("trends", Alone(new() { Means = FitMeans.Trends })),
        ("chain ladder", Alone(new())),
    ];

    public static void Print(string name, Calibration calibration) => Console.WriteLine(Row(name, calibration));

    public static void Print(string name, Backtest result) => Print(name, result.Lines);

    public static void Print(string name, IEnumerable<BacktestLine> lines) => Print(name, lines, line => [line.Score]);

    /// <summary>Some of each line's scores, and then those of the insurers that were kept out of the tuning.</summary>
    public static void Print(
        string name, IEnumerable<BacktestLine> lines, Func<BacktestLine, IEnumerable<ForecastScore>> scores)
    {
        var all = lines.SelectMany(scores).ToList();
        var heldOut = new Calibration(lines.Where(line => Book.Named(line.Score.Name).IsHeldOut).SelectMany(scores));
        var ratio = all.Sum(score => score.Forecast) / all.Sum(score => score.Actual);
        Console.WriteLine($"{Row(name, new(all))} {ratio,12:F2} {100 * heldOut.Coverage,17:F1}% {heldOut.Crps,7:F4}");
    }

    private static BacktestOptions Alone(FitOptions fit) =>
        new() { Fit = fit, Each = true, By = ReserveGrouping.Origin };

    private static string Row(string name, Calibration of) =>
        $"{name,-44} {of.Count,5} {100 * of.Coverage,7:F1}% {100 * of.Below,6:F1}% {100 * of.Above,6:F1}% "
        + $"{of.Ks,6:F3} {of.Crps,7:F4}";
}
