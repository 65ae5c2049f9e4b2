using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// Converts a table of case estimates into the balance at each valuation: movements are accumulated, and absent cells
/// are filled in or left unknown. Cells from before the first case estimates, or on diagonals without any, are unknown
/// even if they show zero, since the estimates were not kept then. Bulk reserves of zero are always taken as written.
/// </summary>
internal sealed class Balances(PlacedTable table)
{
    /// <summary>The calendar periods in which any line has an amount.</summary>
    private readonly SortedSet<int> valued = [.. table.Cells.Select(table.Calendar)];
    private readonly bool isIncremental = table.Options.Amounts == Amounts.Incremental;

    private readonly int lastLag = table.Options.Sum ? table.Valuation
        : table.Lines.SelectMany(line => line.Values.Keys).DefaultIfEmpty().Max(cell => cell.Lag);

    public static PlacedTable Of(PlacedTable table) => table.Each(new Balances(table).Of) with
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
        var balances = line with { Values = [] };
        var kept = line.Amounts.Where(pair =>
            isIncremental || table.Table.Measure == Measure.Ibnr || pair.Value.Amount != 0);
        if (kept.Min(pair => (int?)table.Calendar(pair.Key)) is not { } start)
            return balances;

        for (var origin = line.Amounts.Min(pair => pair.Key.Origin); table.IsPast((origin, table.FirstLag)); origin++)
        {
            double? before = 0;
            for (var lag = table.FirstLag; lag <= lastLag && table.IsPast((origin, lag)); lag++)
            {
                var value = line.Values.GetValueOrDefault((origin, lag));
                if (!IsKept(value, table.Calendar((origin, lag)), start))
                {
                    // Movements that were worked out from claims' balances start from zero, since a claim's first is
                    // its whole balance. The user's own movements and incurred amounts start from an unknown amount.
                    before = table.Options.IsBalance(table.Table.Measure) ? 0 : null;
                    continue;
                }

                before = Next(value, before);
                if (before is { } amount)
                    balances.Values[(origin, lag)] = new CellValue(Written.Amount, amount, value.Spot);
            }
        }

        return balances;
    }

    private bool IsKept(CellValue value, int calendar, int start) => isIncremental
        ? calendar >= (value.Written == Written.NoRow ? valued.Min : start)
        : calendar >= start && valued.Contains(calendar);

    /// <summary>
    /// The balance after a cell. If a listing of open claims is being added up, an origin without a row has no open
    /// claims, so its balance is zero.
    /// </summary>
    private double? Next(CellValue value, double? before)
    {
        var absent = table.Absent(value);
        return isIncremental ? before + value.Or(0, absent)
            : !table.Table.IsBalance ? value.Or(before, absent)
            : value.Or(0, absent ?? (table.Options.Sum && value.Written == Written.NoRow ? AbsentCells.Zero : null));
    }
}
