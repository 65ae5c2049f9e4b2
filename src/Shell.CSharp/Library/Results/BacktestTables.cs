using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>A back-test's tables.</summary>
internal sealed class BacktestTables(Backtest backtest)
{
    /// <summary>People see the periods of so many lines one by one. Those of more are summed up.</summary>
    private const int FewLines = 5;

    /// <summary>Right ranges cover 90% of so many outcomes to within about 10 points. Fewer say little.</summary>
    private const int ManyLines = 30;

    /// <summary>Uniform percentiles pass this over the root of their number once in 20 times.</summary>
    private const double KsLimit = 1.358;

    private readonly Calibration calibration = backtest.Calibration;
    private readonly bool isOneYear = backtest.Options.Horizon == ReserveHorizon.OneYear;
    private readonly string by = Figures.Name(backtest.Options.By);

    public ResultTables All() => new(Blocks(), Json, Csv);

    private IEnumerable<IBlock> Blocks()
    {
        yield return new Prose("What was forecast at the valuation, beside " + (isOneYear
            ? "the next year's payments plus the reserve after them:"
            : "what was then paid in the same cells:"));
        yield return Lines();
        if (backtest.Options.By != ReserveGrouping.Array)
            yield return backtest.Lines.Count > FewLines ? PeriodSummary() : Periods();
        if (backtest.Lines.Count > 1)
            yield return new ResultTable("calibration", "Calibration", [Summary(calibration)]);
        if (backtest.Refused.Count > 0)
        {
            yield return new Prose($"{Figures.Count(backtest.Refused.Count, "line")} could not be scored:");
            yield return Prose.List(backtest.Refused.Select(line => line.Description));
        }

        yield return Prose.List(Notes());
    }

    private Record Json() => new()
    {
        { "lines", backtest.Lines.Select(line => Record.Of(Row(line))) },
        Summary(calibration),
        { "total", backtest.Total is { } total ? Record.Of(Row(total)) : null },
        { "means", Figures.Name(backtest.Options.Fit.Means) },
        { "horizon", Figures.Name(backtest.Options.Horizon) },
        { "by", by },
        { "periods", PeriodRows().Select(Record.Of) },
        { "refused", RefusedRows().Select(Record.Of) },
        { "replicates", backtest.Options.Replicates },
        { "seed", backtest.Options.Seed },
        { "warnings", backtest.Warnings },
    };

    private Tidy Csv() => Tidy.Stacked(
        ["name", "period", .. Numbers(backtest.Lines[0].Score, 0).Select(entry => entry.Key!), "cause"],
        [
            .. backtest.Lines.Select(line => ("line", Row(line))),
            .. TotalRows().Select(row => ("total", row)),
            .. PeriodRows().Select(row => (by, row)),
            .. RefusedRows().Select(row => ("refused", row)),
        ]);

    private ResultTable Lines() =>
        new("lines", "By line", backtest.Lines.Select(Row)) { Foot = TotalRows() };

    private ResultTable Periods() => new("periods", $"By {by}", PeriodRows());

    private ResultTable PeriodSummary()
    {
        var periods = backtest.Lines.SelectMany(line => line.Periods).GroupBy(period => period.Name)
            .OrderBy(same => same.Max(period => period.Position));
        var scale = backtest.Lines.Sum(line => line.Score.Sd);
        return new("periods", $"By {by}", periods.Select(same => (Entry[])
        [
            Entry.Label(null, by, same.Key),
            Entry.Amount(null, "forecast", same.Sum(period => period.Forecast), scale),
            Entry.Amount(null, "actual", same.Sum(period => period.Actual), scale),
            .. Summary(new(same)),
        ]));
    }

    private Entry[][] TotalRows() => backtest.Total is { } total ? [Row(total)] : [];

    private IEnumerable<Entry[]> PeriodRows() => backtest.Lines.SelectMany(line => line.Periods.Select(
        (period, row) => (Entry[])
        [
            Entry.Label("name", "line", line.Score.Name) with { Display = row == 0 ? null : "" },
            Entry.Label("period", by, period.Name),
            .. Numbers(period, Scale(line.Score)),
        ]));

    private IEnumerable<Entry[]> RefusedRows() =>
        backtest.Refused.Select(line => new[] { Entry.Data("name", line.Name), Entry.Data("cause", line.Cause) });

    private static Entry[] Row(BacktestLine line) => [.. Row(line.Score), Entry.Data("cells_beyond", line.CellsBeyond)];

    private static Entry[] Row(ForecastScore score) =>
        [Entry.Label("name", "line", score.Name), .. Numbers(score, Scale(score))];

    private static double Scale(ForecastScore score) => Math.Max(Math.Abs(score.Actual), Math.Abs(score.Upper));

    private static Entry[] Numbers(ForecastScore score, double scale) =>
    [
        Entry.Amount("forecast", "forecast", score.Forecast, scale),
        Entry.Amount("sd", "SD", score.Sd, scale),
        Entry.Amount("lower", "5%", score.Lower, scale),
        Entry.Amount("upper", "95%", score.Upper, scale),
        Entry.Amount("actual", "actual", score.Actual, scale),
        Entry.Percent("percentile", "percentile", score.Percentile),
        Entry.Fixed("crps", "CRPS", score.Crps, 4),
        Entry.Data("paid_to_date", score.PaidToDate),
        Entry.Data("cells", score.Cells),
    ];

    private static Entry[] Summary(Calibration of) =>
    [
        new("count", "lines", of.Count),
        Entry.Percent("coverage", "in the 90% range", of.Coverage),
        Entry.Percent("below", "below", of.Below),
        Entry.Percent("above", "above", of.Above),
        Entry.Fixed("ks", "KS", of.Ks),
        Entry.Fixed("crps", "CRPS", of.Crps, 4),
    ];

    private IEnumerable<string> Notes()
    {
        yield return "The percentile is the share of the forecast below the outcome. 9 in 10 should be 5% to 95%.";
        yield return "CRPS is the forecast's error as a share of the amount paid to date. Lower is better.";
        yield return calibration.Count < ManyLines
            ? "So few outcomes can expose a bad forecast, but cannot prove a good one. A line's periods share one fit, "
                + "and so tend to miss together."
            : "KS is the percentiles' distance from uniform. Right forecasts of so many independent lines keep it "
                + $"under {Figures.Fixed(KsLimit / Math.Sqrt(calibration.Count))}, 19 times in 20.";
        if (backtest.Lines.Sum(line => line.CellsBeyond) is > 0 and var beyond)
        {
            yield return $"The scores leave out {Figures.Count(beyond, "later cell")} beyond the last development "
                + $"that was forecast. {Option("tail")} forecasts further.";
        }
    }
}
