using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// What a table of case estimates had standing in each cell, so that nothing is left to add up or to fill in. Where
/// they were not kept at all, neither a blank nor a zero says that nothing was open.
/// </summary>
internal sealed class Standing(PlacedTable table)
{
    private readonly SortedSet<int> valued = [.. table.Cells.Select(table.Calendar)];
    private readonly bool isIncremental = table.Options.Amounts == Amounts.Incremental;

    private readonly int lastLag = table.Options.Sum ? table.Valuation
        : table.Lines.SelectMany(line => line.Figures.Keys).DefaultIfEmpty().Max(cell => cell.Lag);

    public static PlacedTable Of(PlacedTable table) => table.Each(new Standing(table).Of) with
    {
        Options = table.Options with
        {
            Amounts = Amounts.Cumulative,
            Absent = AbsentCells.Missing,
            CutsPartPeriod = true,
        },
    };

    private PlacedLine Of(PlacedLine line)
    {
        var standing = line with { Figures = [] };
        var kept = line.Amounts.Where(pair => isIncremental || pair.Value.Amount != 0);
        if (kept.Min(pair => (int?)table.Calendar(pair.Key)) is not { } start)
            return standing;

        for (var origin = line.Amounts.Min(pair => pair.Key.Origin); table.IsPast((origin, table.FirstLag)); origin++)
        {
            double? before = 0;
            for (var lag = table.FirstLag; lag <= lastLag && table.IsPast((origin, lag)); lag++)
            {
                var figure = line.Figures.GetValueOrDefault((origin, lag));
                if (!IsKept(figure, table.Calendar((origin, lag)), start))
                {
                    // A claim's first movement is its whole balance. Earlier incurred amounts are lost.
                    before = table.Table.Measure == Measure.Outstanding ? 0 : null;
                    continue;
                }

                before = Next(figure, before);
                if (before is { } amount)
                    standing.Figures[(origin, lag)] = new Figure(Written.Amount, amount, figure.Spot);
            }
        }

        return standing;
    }

    private bool IsKept(Figure figure, int calendar, int start) => isIncremental
        ? calendar >= (figure.Written == Written.NoRow ? valued.Min : start)
        : calendar >= start && valued.Contains(calendar);

    /// <summary>A listing of open claims has no row for an origin that has closed.</summary>
    private double? Next(Figure figure, double? before)
    {
        var absent = table.Absent(figure);
        return isIncremental ? before + figure.Or(0, absent)
            : !table.Table.IsBalance ? figure.Or(before, absent)
            : figure.Or(0, absent ?? (table.Options.Sum && figure.Written == Written.NoRow ? AbsentCells.Zero : null));
    }
}
