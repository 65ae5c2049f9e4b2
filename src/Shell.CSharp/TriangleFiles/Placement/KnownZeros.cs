using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// Finds how far a line extends. It may go beyond the last origin or lag that has an amount, where nothing is known to
/// have been paid. Those zeros are data: without them, a tail would forecast payments in their place.
/// </summary>
internal static class KnownZeros
{
    /// <summary>
    /// If a list's last origins have no rows for up to this many months, they are taken to have paid nothing yet. After
    /// longer, the line is taken to be in run-off.
    /// </summary>
    private const int MaxQuietMonths = 12;

    /// <summary>The last origin and the last lag of a line with these past amounts.</summary>
    public static (int Origin, int Lag) Extent(PlacedTable table, PlacedLine line, List<(int Origin, int Lag)> known)
    {
        var (first, last) = (known.Min(cell => cell.Origin), known.Max(cell => cell.Origin));
        var blanks = line.Values.Where(pair => table.Options.Absent == AbsentCells.Zero && pair.Key.Origin >= first
            && pair.Value.Written is Written.Blank or Written.Dash).Select(pair => pair.Key);
        var inForce = line.Exposure.Where(pair => pair.Value > 0).Select(pair => pair.Key)
            .Concat(line.Estimates?.Where(pair => pair.Value > 0).Select(pair => pair.Key.Origin) ?? []);
        var cells = known.Concat(blanks).Concat(inForce.Select(origin => (Origin: origin, Lag: table.FirstLag)))
            .Where(table.IsPast).ToList();
        if (table.Table is { IsLong: true, Amounts: Amounts.Incremental } && table.Absent(default) == AbsentCells.Zero)
        {
            var latest = (table.Valuation - table.FirstLag) / table.PerOrigin;
            if (latest - last <= MaxQuietMonths / (table.Origins.Months ?? 12))
                cells.Add((latest, table.FirstLag));
            if (!MayBeCutOff(table, line, known))
                cells.Add((first, table.Valuation - first * table.PerOrigin));
        }

        return (cells.Max(cell => cell.Origin), cells.Max(cell => cell.Lag));
    }

    /// <summary>
    /// Whether the later lags may have been removed from the table, so that their absence does not mean zero. The sign
    /// is that the last lag still has rows for every origin, and over half as many as the first lag has.
    /// </summary>
    private static bool MayBeCutOff(PlacedTable table, PlacedLine line, List<(int Origin, int Lag)> known)
    {
        var last = known.Max(cell => cell.Lag);
        var rows = known.Select(cell => (cell.Origin, Lag: last)).Distinct().Where(table.IsPast).Select(cell =>
            (First: Rows((cell.Origin, table.FirstLag)), Last: Rows(cell))).ToList();
        return !table.Developments.IsValuation && !table.Table.NumbersClaims && rows.TrueForAll(each => each.Last > 0)
            && 2 * rows.Sum(each => each.Last) > rows.Sum(each => each.First);

        long Rows((int, int) cell) => line.Values.GetValueOrDefault(cell).Parts;
    }
}
