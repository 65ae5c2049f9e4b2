using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>Finds the calendar period of a table that <see cref="TriangleOptions.AsOf"/> refers to.</summary>
internal static class AsOf
{
    /// <summary>
    /// The period whose label in the table is exactly this text, or else the last period that has ended by that date.
    /// </summary>
    public static int Calendar(PlacedTable table, string asOf)
    {
        asOf = asOf.Trim();
        var calendar = Labelled(table, asOf) ?? Ended(table, table.Origins.Labels.AsMeant(asOf, Parse(table, asOf)));
        return calendar >= table.Cells.Min(table.Calendar)
            ? calendar
            : throw table.Sheet.Refusal("as-of-too-early", $"{Option("as_of", asOf)} leaves no amounts: the first "
                + $"origin is {table.Origins.Label(0)}. Give a later one.");
    }

    /// <summary>
    /// The value of <see cref="TriangleOptions.AsOf"/> that would keep the calendar periods up to this one.
    /// </summary>
    public static string Naming(PlacedTable table, int calendar)
    {
        if (!table.KnowsMonths)
            return table.Origins.Label((calendar + 1) / table.PerOrigin - 1);

        var day = table.Timeline.LastDay(calendar);
        return day.Month == 12 ? $"{day.Year}" : day.ToString("O");
    }

    private static int? Labelled(PlacedTable table, string asOf)
    {
        var (origins, developments) = (table.Origins, table.Developments);
        var valuations = table.Table.Entries
            .Where(entry => developments.IsValuation && entry.Development.Text == asOf)
            .Select(entry => (Origin: origins[entry.Origin], Lag: developments.Lag(entry)));
        var ends = Enumerable.Range(0, origins.Count).Where(i => !table.KnowsMonths && origins.Label(i) == asOf)
            .Select(i => (Origin: i, Lag: table.PerOrigin - 1));
        return valuations.Concat(ends).Where(cell => cell.Lag >= 0).Select(cell => (int?)table.Calendar(cell))
            .FirstOrDefault();
    }

    private static PeriodLabel Parse(PlacedTable table, string asOf)
    {
        var origins = table.Origins;
        var readings = Enum.GetValues<DateOrder>().Where(each => each == (table.Order ?? each))
            .Select(each => Dates.Parse(asOf, each, fiscal: origins.Kind == PeriodKind.FiscalYear))
            .OfType<PeriodLabel>().Distinct()
            .Where(label => table.KnowsMonths
                ? label.Kind is not (PeriodKind.Number or PeriodKind.FiscalYear)
                : label.Kind == origins.Kind);
        var mend = table.KnowsMonths
            ? Wording.Of($"Give a year, a quarter such as 2020Q3, or a date such as 2020-12-31.")
            : $"Give the origin at whose end the past stops, such as {origins.Label(origins.Count - 1)}.";
        return readings.ToList() is [var only]
            ? only
            : throw table.Sheet.Refusal("invalid-as-of",
                $"{Option("as_of")} {Phrase.Quote(asOf)} does not name one period among these origins. {mend}");
    }

    private static int Ended(PlacedTable table, PeriodLabel date)
    {
        if (!table.KnowsMonths)
            return table.Calendar(((date.Month - table.Origins.Start) / table.Origins.Step, table.PerOrigin - 1));

        var isPartMonth = date.Day > 0 && date.Day < DateTime.DaysInMonth(date.Month / 12, date.Month % 12 + 1);
        return table.Timeline.EndedBefore(date.Month + (isPartMonth ? 0 : date.Months));
    }
}
