using AutoBalance.Core;
using AutoBalance.Reserving.Sources;
using AutoBalance.TriangleFiles.Calendar;

namespace AutoBalance.Backtests;

/// <summary>One fit of what was known, and the scores of its forecasts.</summary>
internal static class Trial
{
    /// <summary>The most numbers that the sample may hold, which is 320 MB.</summary>
    private const long MaxValues = 40_000_000;

    /// <summary>A sum of later cells, each with its outcome.</summary>
    private sealed record Sum(string Name, KeyValuePair<Cell, double>[] Cells, double PaidToDate, int Position = 0);

    private sealed record Line(Sum Whole, Sum[] Periods, int CellsBeyond);

    /// <exception cref="InputException">The lines cannot be fitted, or no later cell is known.</exception>
    public static Backtest Run(Hindsight hindsight, BacktestOptions options, CancellationToken cancellation)
    {
        var known = hindsight.Known;
        var later = known.Lines.Select(hindsight.PaidLater).ToList();
        if (later.TrueForAll(paid => paid.Count == 0))
        {
            throw new InputException("No amount is known after the valuation for the origins up to it, so there is "
                + "nothing to score. Give an earlier --as-of.");
        }

        var fit = known.Fit(options.Fit);
        var all = known.Lines.Zip(later, (line, paid) => Sums(hindsight, line, paid, fit.Model, options.By)).ToList();
        var lines = all.FindAll(line => line.Whole.Cells.Length > 0);
        if (lines.Count == 0)
        {
            throw new InputException("Every later amount lies beyond the last development that was known at the "
                + "valuation, so there is nothing to score. Forecast further with --tail.");
        }

        var total = lines.Count < 2 ? null : new Sum(
            "total", [.. lines.SelectMany(line => line.Whole.Cells)], lines.Sum(line => line.Whole.PaidToDate));
        Sum[] sums = [.. lines.SelectMany(line => line.Periods.Append(line.Whole)).Append(total).OfType<Sum>()];
        var (values, warnings) = Sample(fit.Model, sums, options, cancellation);

        var isRounded = known.Lines.SelectMany(line => line.Cells).Where(cell => cell.IsIncrement)
            .Select(cell => cell.amount).Concat(later.SelectMany(paid => paid.Values)).All(double.IsInteger);
        var scores = sums.Zip(values, (sum, sample) => (sum, Score(sum, sample, isRounded))).ToDictionary();
        return new(options)
        {
            Lines = lines.ConvertAll(line => new BacktestLine(scores[line.Whole])
            {
                Periods = Array.ConvertAll(line.Periods, period => scores[period]),
                CellsBeyond = line.CellsBeyond,
            }),
            Total = total is null ? null : scores[total],
            Refused =
            [
                .. all.Except(lines)
                    .Select(line => new RefusedLine(line.Whole.Name, "None of the cells that were forecast is known.")),
            ],
            Warnings = [.. fit.Warnings, .. warnings],
        };
    }

    /// <summary>A future cell that the model leaves out is forecast as 0, and a tail's cells are scored too.</summary>
    private static Line Sums(
        Hindsight hindsight, Triangle line, Dictionary<Cell, double> later, Model model, ReserveGrouping by)
    {
        bool IsForecast(Cell cell) =>
            hindsight.At(line, cell.Origin, cell.Development).IsFuture || model.IndexOf(cell) >= 0;

        var (grid, paid) = (model.Grid, hindsight.PaidToDate(line));
        var cells = later.Where(cell => IsForecast(cell.Key)).ToArray();
        var names = PeriodNames.Calendars(grid);
        var periods = by switch
        {
            ReserveGrouping.Origin => cells.GroupBy(cell => cell.Key.Origin)
                .Select(origin => new Sum(grid.Origins[origin.Key - 1], [.. origin], paid, origin.Key)),
            ReserveGrouping.Calendar => cells.GroupBy(cell => grid.Calendar(cell.Key.Origin, cell.Key.Development))
                .Select(period => new Sum(names?[period.Key - 1] ?? $"{period.Key}", [.. period], paid, period.Key)),
            _ => [],
        };
        return new(new(line.Name, cells, paid), [.. periods.OrderBy(sum => sum.Position)], later.Count - cells.Length);
    }

    private static (double[][] Values, string[] Warnings) Sample(
        Model model, Sum[] sums, BacktestOptions options, CancellationToken cancellation)
    {
        if (options.Replicates > MaxValues / sums.Length)
        {
            throw new InputException($"This back-test keeps {sums.Length} sums for every replicate, and so is limited "
                + $"to {MaxValues / sums.Length} replicates. Ask for fewer with -n, or use --each.");
        }

        var sets = Array.ConvertAll(sums, sum => sum.Cells.Select(cell => model.IndexOf(cell.Key)).Where(cell => cell >= 0).ToArray());
        var futures = FutureSource.For(model).Sample(sets, new((int)options.Replicates, options.Seed) { Cancellation = cancellation });
        return (futures.Values, futures.Warnings);
    }

    private static ForecastScore Score(Sum sum, double[] sample, bool isRounded)
    {
        Array.Sort(sample);
        var moments = new Sample(sample, shared: 1);
        var actual = sum.Cells.Sum(cell => cell.Value);
        return new(sum.Name)
        {
            Position = sum.Position,
            Cells = sum.Cells.Length,
            Forecast = moments.Mean.Value,
            Sd = moments.Sd.Value,
            Lower = sample[(int)Math.Ceiling(Scores.Lower * sample.Length) - 1],
            Upper = sample[(int)Math.Ceiling(Scores.Upper * sample.Length) - 1],
            Actual = actual,
            Percentile = Scores.percentile(sample, actual, isRounded),
            PaidToDate = sum.PaidToDate,
            Crps = sum.PaidToDate > 0 ? Scores.crps(sample, actual) / sum.PaidToDate : null,
        };
    }
}
