using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance;

/// <summary>Forecasts from what was known at a valuation, beside what happened afterwards.</summary>
public sealed record Backtest
{
    internal Backtest(BacktestOptions options) => Options = options;

    /// <summary>What was asked.</summary>
    public BacktestOptions Options { get; }

    /// <summary>The lines that were scored.</summary>
    public IReadOnlyList<BacktestLine> Lines { get; internal init; } = [];

    /// <summary>The sum of several lines that were fitted together; otherwise null.</summary>
    public ForecastScore? Total { get; internal init; }

    /// <summary>The lines that could not be scored.</summary>
    public IReadOnlyList<RefusedLine> Refused { get; internal init; } = [];

    /// <summary>How the lines' forecasts did as a set.</summary>
    public Calibration Calibration => new(Lines.Select(line => line.Score));

    /// <summary>What was read, in sentences. It is empty if each line was read alone.</summary>
    public IReadOnlyList<Message> Notes { get; internal init; } = [];

    /// <summary>The same as text.</summary>
    public IReadOnlyList<string> Statement => Notes.Texts(Severity.Note);

    /// <summary>
    /// What the reader, the fits and the forecasts warned of. Then, as errors, why each refused line was not scored.
    /// </summary>
    public IReadOnlyList<Message> Diagnostics { get; internal init; } = [];

    /// <summary>The warnings among those, as text.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Texts(Severity.Warning);
}

/// <summary>One line's forecasts and outcomes.</summary>
public sealed record BacktestLine
{
    internal BacktestLine(ForecastScore score) => Score = score;

    /// <summary>The score of the sum of the line's later cells that were both forecast and known.</summary>
    public ForecastScore Score { get; }

    /// <summary>The scores of those cells in each calendar period or origin.</summary>
    public IReadOnlyList<ForecastScore> Periods { get; internal init; } = [];

    /// <summary>How many later cells lie beyond the developments that were forecast, and so are not scored.</summary>
    public int CellsBeyond { get; internal init; }
}

/// <summary>A line that could not be scored.</summary>
public sealed record RefusedLine
{
    internal RefusedLine(string name, params IEnumerable<Message> causes) =>
        (Name, Diagnostics) = (name, [.. causes.Select(cause => cause.About(name, cause.Origin))]);

    /// <summary>The line's name.</summary>
    public string Name { get; }

    /// <summary>Why not, and the mend if there is one.</summary>
    public IReadOnlyList<Message> Diagnostics { get; }

    /// <summary>The same as one line of text.</summary>
    public string Cause => string.Join(' ', Diagnostics).Replace('\n', ' ');

    /// <summary>The cause, after the line's name unless it gives the name itself.</summary>
    internal string Description => Diagnostics.Any(cause => cause.Names(Name)) ? Cause : $"'{Name}': {Cause}";
}

/// <summary>The forecast of a sum of cells, and where the outcome fell in it.</summary>
public sealed record ForecastScore
{
    internal ForecastScore(string name) => Name = name;

    /// <summary>The line or the period.</summary>
    public string Name { get; }

    /// <summary>How many cells the sum has.</summary>
    public int Cells { get; internal init; }

    /// <summary>The forecast's mean.</summary>
    public double Forecast { get; internal init; }

    /// <summary>The forecast's standard deviation, estimation error included.</summary>
    public double Sd { get; internal init; }

    /// <summary>The forecast's 5% quantile.</summary>
    public double Lower { get; internal init; }

    /// <summary>The forecast's 95% quantile.</summary>
    public double Upper { get; internal init; }

    /// <summary>The outcome.</summary>
    public double Actual { get; internal init; }

    /// <summary>The share of the forecast below the outcome, from 0 to 1. Ties count half.</summary>
    public double Percentile { get; internal init; }

    /// <summary>What the line, or all the lines for a total, had paid by the valuation.</summary>
    public double PaidToDate { get; internal init; }

    /// <summary>The continuous ranked probability score over <see cref="PaidToDate"/>, if that is positive.</summary>
    public double? Crps { get; internal init; }

    /// <summary>The position of the period, by which several lines' periods are put in order.</summary>
    internal int Position { get; init; }
}

/// <summary>How a set of forecasts did. If they are calibrated, the outcomes' percentiles are uniform.</summary>
public sealed class Calibration
{
    /// <summary>Sums up one score or more.</summary>
    /// <exception cref="ArgumentException">There is no score.</exception>
    public Calibration(IEnumerable<ForecastScore> scores)
    {
        var all = scores.ToList();
        if (all.Count == 0)
            throw new ArgumentException("There is no score to sum up.", nameof(scores));

        double Share(Func<double, bool> holds) => (double)all.Count(score => holds(score.Percentile)) / all.Count;
        Count = all.Count;
        Coverage = Share(u => u is >= Scores.Lower and <= Scores.Upper);
        Below = Share(u => u < Scores.Lower);
        Above = Share(u => u > Scores.Upper);
        Ks = Scores.ks(all.Select(score => score.Percentile));
        Crps = all.Average(score => score.Crps);
    }

    /// <summary>The number of forecasts.</summary>
    public int Count { get; }

    /// <summary>The share of outcomes whose percentile lies from 5% to 95%.</summary>
    public double Coverage { get; }

    /// <summary>The share of outcomes below that range.</summary>
    public double Below { get; }

    /// <summary>The share of outcomes above it.</summary>
    public double Above { get; }

    /// <summary>The Kolmogorov-Smirnov distance of the percentiles from uniform.</summary>
    public double Ks { get; }

    /// <summary>The mean of the forecasts' scores; lower is better. Null if none has one.</summary>
    public double? Crps { get; }
}
