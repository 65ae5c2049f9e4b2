using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>Checks a table's developments against a second column that tells the time.</summary>
internal static class CrossCheck
{
    /// <summary>A whole period lacks payments at its end by chance less often than this.</summary>
    private const double Chance = 0.02;

    /// <summary>The months in a long weekend, on which nothing is paid or valued.</summary>
    private const double Holiday = 0.17;

    /// <summary>
    /// How many months short of a whole period the valuations fall, where dates beside the lags tell.
    /// </summary>
    public static int? Shortfall(PlacedTable table)
    {
        var dates = CellTimes(table, int.MaxValue);
        return table.KnowsMonths && table.Table.CheckColumn?.IsNamed == true && !table.Table.IsList && dates.Count > 0
            && dates.TrueForAll(date => date.Period.Day >= 28)
            && Usual(dates.ConvertAll(date => table.Timeline.EndOf(date.Calendar) - date.Label.End)) is { } months
            && Math.Abs(months) < table.PeriodMonths
                ? months
                : null;
    }

    /// <summary>
    /// Refuses a column that contradicts the developments, unless it shows only that the last is cut short.
    /// </summary>
    public static (PlacedTable, PartPeriod?) Last(PlacedTable table)
    {
        var seen = CellTimes(table, table.Valuation);
        var (earlier, last) = (seen.FindAll(s => s.Calendar < table.Valuation),
            seen.FindAll(s => s.Calendar == table.Valuation));
        if (earlier.Count == 0 || last.Count == 0 || seen.Exists(each => each.Period.IsDated != seen[0].Period.IsDated))
            return (table, null);
        if (!seen[0].Period.IsDated)
            return (table, Ages(table, earlier, last));
        if (seen.TrueForAll(each => each.Label.Text == seen[0].Label.Text))
            return (table, OneDate(table, seen[0]));

        var ends = earlier.GroupBy(each => each.Calendar).OrderBy(diagonal => diagonal.Key).Select(d => d.First())
            .ToList();
        var months = table.PeriodMonths
            ?? Usual([.. ends.Zip(ends.Skip(1), (a, b) => (b.Label.End - a.Label.End) / (b.Calendar - a.Calendar))]);

        // A label longer than a period cannot show its end, and 202203 may not be a month.
        if (months is not > 0 || seen[0].Period.Months > months
            || seen.TrueForAll(
                each => each.Period is { Mark: Mark.Numbered, Ordinal: <= 4 } or { Kind: PeriodKind.FiscalYear }))
        {
            return (table, null);
        }

        double Phase(CellTime each) => each.Label.End - each.Calendar * months.Value;
        return table.Table.Grains.Development is null && Usual(earlier.ConvertAll(Phase)) is { } phase
            ? Valuations(table, seen, each => Phase(each) - phase)
            : Payments(table, earlier, last, Phase, months.Value);
    }

    /// <summary>The first payment of a list, if it comes later in its period than chance would explain.</summary>
    public static Label? LateStart(PlacedTable table, int first)
    {
        var seen = CellTimes(table, table.Valuation).FindAll(each => each.Period.IsDated);
        var (own, months) = (seen.FindAll(each => each.Calendar == first), table.PeriodMonths!.Value);
        if (own.Count == 0 || own.Count == seen.Count || own[0].Period.Months >= months)
            return null;

        double Phase(CellTime each) => each.Label.End - each.Calendar * months;
        var earliest = own.MinBy(Phase)!;
        var lacking = Phase(earliest) - seen.Min(Phase);

        // The first origin's payments build up through its first period.
        var share = Math.Pow(lacking / months, first == table.FirstLag ? 3 : 1);
        return lacking > Math.Max(Holiday, months / 12.0)
            && Math.Pow(1 - share, own.Sum(each => (long)each.Rows)) < Chance
            ? earliest.Label
            : null;
    }

    /// <summary>Every valuation must fall at one point of its period.</summary>
    private static (PlacedTable, PartPeriod?) Valuations(
        PlacedTable table, List<CellTime> seen, Func<CellTime, double> lateness)
    {
        var odd = seen.FindAll(each => Math.Abs(lateness(each)) > 0.5 || each.Period.Mark == Mark.Part);
        if (odd.Find(each => each.Calendar < table.Valuation || lateness(each) > 0.5) is { } stray)
            return Disagree(table, stray);
        return (table, odd is [var early, ..] ? Early(table, early) : null);
    }

    /// <summary>The payments of the last period must reach as far into it as those of earlier ones did.</summary>
    private static (PlacedTable, PartPeriod?) Payments(
        PlacedTable table, List<CellTime> earlier, List<CellTime> last, Func<CellTime, double> phase, int months)
    {
        var (start, reach, final) = (earlier.Concat(last).Min(phase), earlier.Max(phase), last.MaxBy(phase)!);
        if (Math.Max(reach, phase(final)) - start >= months && table.Table.Grains.Development is null)
        {
            var middle = earlier.Select(phase).Order().ElementAt(earlier.Count / 2);
            return Disagree(table, earlier.Concat(last).MaxBy(each => Math.Abs(phase(each) - middle))!);
        }

        var lacking = reach - phase(final);
        if (lacking <= Math.Max(Holiday, months / 12.0))
            return (table, null);

        var rows = earlier.Concat(last).Where(each => each.Calendar >= table.Valuation - 1)
            .GroupBy(each => each.Calendar).Max(diagonal => diagonal.Sum(each => (long)each.Rows));
        var cause = $"The last payment is at {final.Label}, well before {table.Describe(table.Valuation)}.";
        if (Math.Pow(1 - lacking / (reach - start), rows) >= Chance)
        {
            var advice = $"{cause} If the list stops there, pass --as-of {AsOf.Naming(table, table.Valuation - 1)}.";
            return (table.Options.AsOf is null ? table.Warned(advice) : table, null);
        }

        var end = (int)Math.Round(final.Label.End);
        var endsMonth = table.Table.Grains.Development > (end % 3 == 0 ? 3 : 1)
            && end - final.Label.End is >= 0 and <= Holiday;
        return (table,
            new(table.Valuation - 1, final.Label.Spot, cause) { IsInferred = true, End = endsMonth ? end : null });
    }

    /// <summary>Each lag has had one age until the last diagonal.</summary>
    private static PartPeriod? Ages(PlacedTable table, List<CellTime> earlier, List<CellTime> last)
    {
        var ages = earlier.GroupBy(each => each.Lag)
            .ToDictionary(lag => lag.Key, lag => lag.Select(each => each.Label.End).ToHashSet());
        var younger = last.FindAll(each => each.Label.End < ages.GetValueOrDefault(each.Lag)?.Min());
        return table.Table.CheckColumn!.IsNamed && ages.Values.All(each => each.Count == 1)
            && 2 * younger.Count > last.Count
            ? Early(table, younger[0])
            : null;
    }

    /// <summary>One date on every row may be the valuation, or only the day of the export.</summary>
    private static PartPeriod? OneDate(PlacedTable table, CellTime date) =>
        table.KnowsMonths && table.Table.CheckColumn!.IsNamed && table.Developments.Shortfall is null or 0
        && table.Timeline.EndOf(table.Valuation) - date.Label.End is > 0.5 and var early && early < table.PeriodMonths
            ? Early(table, date) with { IsInferred = true }
            : null;

    private static PartPeriod Early(PlacedTable table, CellTime early) => new(table.Valuation - 1, early.Label.Spot,
        $"{early.Label} under {table.Table.CheckColumn!.Heading} shows that the last valuation comes early.");

    private static (PlacedTable, PartPeriod?) Disagree(PlacedTable table, CellTime stray)
    {
        var cause = $"{stray.Label} under {table.Table.CheckColumn!.Heading} is out of step with development "
            + $"{table.Developments.Label(stray.Lag)} of origin "
            + $"{table.Origins.Label((stray.Calendar - stray.Lag) / table.PerOrigin)}.";
        if (table.Table.CheckColumn.IsNamed && table.Options.DevelopmentColumns.Count == 0)
        {
            throw table.Sheet.Problem(stray.Spot, $"{cause} Mend the row, or name the column to go by with "
                + "--development. Dates of payments need --grain too.");
        }

        return (table.Table.CheckColumn.IsNamed ? table.Warned(cause) : table, null);
    }

    /// <summary>The whole number that most of the values round to, if there is one.</summary>
    private static int? Usual(List<double> values) => values.CountBy(value => (int)Math.Round(value))
        .Where(pair => 3 * pair.Value >= 2 * values.Count).Select(pair => (int?)pair.Key).FirstOrDefault();

    private static List<CellTime> CellTimes(PlacedTable table, int upTo) =>
    [
        .. from entry in table.Table.Entries
           where entry.Times is not null
           let cell = table.Cell(entry)
           where cell.Lag >= 0 && table.Calendar(cell) <= upTo
           let range = entry.Times!.Value
           from label in new[] { range.Latest, range.Earliest }.Distinct()
           select new CellTime(label, table.Calendar(cell), cell.Lag, entry.Figure.Spot,
               label == range.Latest ? entry.Figure.Parts : 0),
    ];

    /// <summary>What the second column says of a cell.</summary>
    private sealed record CellTime(Label Label, int Calendar, int Lag, Spot Spot, int Rows)
    {
        public PeriodLabel Period => Label.Period!.Value;
    }
}
