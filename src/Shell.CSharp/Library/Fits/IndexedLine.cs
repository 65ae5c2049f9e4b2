using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Fits;

/// <summary>
/// A price index laid on the calendar periods in which one line has cells. Times are in months from January of year 0,
/// or in periods if the claims have no dates.
/// </summary>
internal sealed class IndexedLine
{
    /// <summary>Prices that fall by more than this in one period have probably been given a new base.</summary>
    private const double MostFall = 0.1;

    /// <summary>Likewise if they rise by more than this.</summary>
    private const double MostRise = 0.5;

    /// <summary>Enough digits to move no figure, and few enough that the index's base leaves no trace.</summary>
    private const int SavedDigits = 12;

    private readonly PriceIndex index;
    private readonly Calendar calendar;
    private readonly ClaimLine line;

    /// <summary>When the first calendar period begins, and the length of each.</summary>
    private readonly int start, length;

    /// <summary>The line's first and last calendar periods, counted from 1.</summary>
    private readonly int first, last;

    /// <exception cref="InputException">The index and the claims do not name their periods alike.</exception>
    public IndexedLine(PriceIndex index, Calendar calendar, ClaimLine line)
    {
        (this.index, this.calendar, this.line) = (index, calendar, line);
        var periods = line.Cells.Index().Where(cell => !cell.Item.IsAbsent)
            .Select(cell => calendar.Grid.CalendarAt(cell.Index)).DefaultIfEmpty(calendar.Grid.Valuation).ToList();
        (first, last) = (periods.Min(), periods.Max());
        (start, length) = (calendar, index.Kind) switch
        {
            ({ Names: null }, PeriodKind.Number) => (1, 1),
            ({ Names: null }, _) => throw index.Fault(
                "different-periods",
                $"The claims' calendar periods have no dates, so the index cannot be matched to them. Number its "
                + $"periods from 1, which is the first origin's first development."),
            ({ Periods: [], Names: [var name, ..] }, PeriodKind.FiscalYear) =>
                (PeriodText.parse(name, false, true)!.Value.Month, 12),
            ({ Periods: [var period, ..] }, not (PeriodKind.Number or PeriodKind.FiscalYear)) =>
                (Month(period.First), period.Months),
            _ => throw index.Fault(
                "different-periods",
                $"The index has periods such as {index.Name(0)}, which cannot be matched in time to the claims'. Label "
                + $"them as those are, from {calendar.Names![first - 1]} on."),
        };
    }

    /// <summary>The length of one of the index's periods, in years.</summary>
    private double Years => (index.Kind == PeriodKind.Number ? calendar.Grid.AssumedMonths : index.Length) / 12;

    /// <summary>Whether each of the claims' periods is made of whole periods of the index.</summary>
    private bool IsAligned => length % index.Length == 0 && (start - index.Start) % index.Length == 0;

    /// <summary>The line with its prices, up to the valuation or to its last cell.</summary>
    /// <exception cref="InputException">The index does not reach so far.</exception>
    public ClaimLine Priced(bool withFuture)
    {
        var valuation = Math.Clamp(calendar.Grid.Valuation, first, last);
        var until = withFuture ? last : valuation;
        var logs = Logs(until);

        // The periods before the line began hold no cell, and repeat its first price.
        var prices = Enumerable.Range(1, until).Select(period => Price(logs, Math.Max(period, first))).ToList();
        return line.WithPriceIndex([.. prices.Select(x => Digits.round(SavedDigits, x / prices[valuation - 1]))]);
    }

    /// <summary>How the index was read, where that is not plain, and what is odd in it.</summary>
    public IEnumerable<Message> Warnings()
    {
        if (index.AreRates && Years != 1)
        {
            yield return Warning(
                "yearly-rates",
                $"The rates of {Option("inflation")} are taken as yearly ones, though its periods are "
                + $"{Figures.Plain(12 * Years)} months long. If each is the change over one period, give an index.");
        }

        if (!IsAligned || length > index.Length)
        {
            yield return Warning("index-on-other-periods", IsAligned
                ? Wording.Of($"The price index has shorter periods than the claims, and is averaged over each.")
                : Wording.Of($"The price index does not have the claims' periods. Each level is taken for the middle "
                    + $"of its own period, with steady growth between."));
        }

        var logs = Logs(last);
        var steps = Enumerable.Range(0, Position(End(last) - 1) + 1).Skip(Position(Begin(first)) + 1);
        foreach (var (k, change) in steps.Select(k => (k, Change: Math.Exp(logs[k] - logs[k - 1]) - 1))
            .Where(step => step.Change is < -MostFall or > MostRise).Take(1))
        {
            yield return Warning(
                "jump-in-index",
                $"Prices move by {Figures.Percent(change, 0)} from {index.Name(k - 1)} to {index.Name(k)}. Check that "
                + $"the index keeps one base, and that its heading says whether it holds levels or rates.")
                .About(index.Line, null);
        }
    }

    private static int Month(DateOnly day) => 12 * day.Year + day.Month - 1;

    private int End(int period) => start + period * length;

    /// <summary>With ages such as 3, 15 and 27 months, the first calendar period begins before any origin.</summary>
    private int Begin(int period) =>
        Math.Max(End(period - 1), calendar.Origins is [var oldest, ..] ? Month(oldest.First) : start);

    /// <summary>The period of the index, counted from 0, that holds a time.</summary>
    private int Position(int time) => (int)Math.Floor((double)(time - index.Start) / index.Length);

    /// <summary>The index's log levels, which must cover the line's periods up to this one.</summary>
    private double[] Logs(int until)
    {
        if (Position(Begin(first)) is < 0 and var earliest)
        {
            throw index.Fault(
                "index-too-short",
                $"The index begins at {index.Name(0)}, after the claims of '{line.Name}' do. Give it from "
                + $"{index.Name(earliest)} on.");
        }

        if (Position(End(until) - 1) >= index.Count && !index.RunsOn)
        {
            var (end, needed) = (index.Name(index.Count - 1), index.Name(Position(End(last) - 1)));
            var reach = until < last ? Wording.Of($"to {needed}, and then through its automatic tail")
                : line.Tail > 0 ? Wording.Of($"to {needed}, with its tail of {Figures.Count(line.Tail, "development")}")
                : Wording.Of($"to {needed}");
            throw index.Fault(
                "index-too-short",
                $"The index ends at {end}, and '{line.Name}' runs {reach}. Add the periods that are missing; or give "
                + $"rates, and label the last '{end}+' to carry it on.");
        }

        // Interpolation may look one period further.
        return index.Logs(index.RunsOn ? Math.Max(index.Count, Position(End(until) - 1) + 2) : index.Count, Years);
    }

    /// <summary>
    /// The average of the index's periods that make up a calendar period. If they do not, the log level is linear
    /// between the middles of the index's periods, and is read at the middle of this one.
    /// </summary>
    private double Price(double[] logs, int period)
    {
        var (begin, end) = (Begin(period), End(period));
        if (IsAligned || logs.Length == 1)
            return logs[Position(begin)..(Position(end - 1) + 1)].Average(Math.Exp);

        var middle = ((begin + end) / 2.0 - index.Start) / index.Length - 0.5;
        var before = Math.Clamp((int)Math.Floor(middle), 0, logs.Length - 2);
        return Math.Exp(logs[before] + (middle - before) * (logs[before + 1] - logs[before]));
    }
}
