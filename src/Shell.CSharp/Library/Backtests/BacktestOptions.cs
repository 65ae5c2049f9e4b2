namespace AutoBalance;

/// <summary>What to back-test, and how.</summary>
public sealed record BacktestOptions
{
    /// <summary>
    /// The options as front ends offer them. Reading them reads those of <see cref="FitOptions"/> too.
    /// </summary>
    public static OptionSet<BacktestOptions> Declarations { get; } = new OptionSet<BacktestOptions>(new())
        .Add("each", Takes.Switch, $"Fit every line alone, and list those that cannot be fitted.",
            (options, _) => options with { Each = true })
        .Add("by", Takes.Choice<ReserveGrouping>(), $"Also score each line by these periods, or with array by none.",
            (options, by) => options with { By = by }, options => options.By)
        .Add("horizon", Takes.Choice<ReserveHorizon>(),
            $"one-year scores against next year's payments plus the reserve after them.",
            (options, horizon) => options with { Horizon = horizon }, options => options.Horizon)
        .Add("n",
            Takes.Integer<long>("N", 2, int.MaxValue) with { Expected = "at least 2 replicates, and fewer than 2^31" },
            $"The replicates of each forecast.",
            (options, n) => options with { Replicates = n }, options => options.Replicates)
        .Then((options, given) => options with { Fit = FitOptions.Declarations.Read(given) })
        .Then((options, _) => options with { Seed = options.Fit.Seed });

    /// <summary>What to fit. The forecast comes from the method that a reserve uses by default for that fit.</summary>
    public FitOptions Fit { get; init; } = new();

    /// <summary>Whether each line is fitted alone. A line that cannot be fitted is then listed and left out.</summary>
    public bool Each { get; init; }

    /// <summary>The periods by which each line is also scored. Grouping by array means none.</summary>
    public ReserveGrouping By { get; init; } = ReserveGrouping.Calendar;

    /// <summary>
    /// At one year, the outcome is the next 12 months' payments plus the reserve of a new fit that knows them.
    /// </summary>
    public ReserveHorizon Horizon { get; init; }

    /// <summary>The replicates of each forecast.</summary>
    public long Replicates { get; init; } = 10_000;

    /// <summary>The seed of the replicates.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Is told what fraction of the work is done.</summary>
    public IProgress<double>? Progress { get; init; }
}
