using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>A line may go on past its last amount: a tail must not forecast what is known to be nothing.</summary>
internal static class KnownZeros
{
    /// <summary>After more months of origins without a payment or a row, a line is taken to be in run-off.</summary>
    private const int MaxQuietMonths = 12;

    /// <summary>The last origin and the last lag of a line with these past amounts.</summary>
    public static (int Origin, int Lag) Extent(PlacedTable table, PlacedLine line, List<(int Origin, int Lag)> known)
    {
        var (first, last) = (known.Min(cell => cell.Origin), known.Max(cell => cell.Origin));
        var blanks = line.Figures.Where(pair => table.Options.Absent == AbsentCells.Zero && pair.Key.Origin >= first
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

    /// <summary>A table of lags that is still full at its last one may have had the later ones removed.</summary>
    private static bool MayBeCutOff(PlacedTable table, PlacedLine line, List<(int Origin, int Lag)> known)
    {
        var last = known.Max(cell => cell.Lag);
        var rows = known.Select(cell => (cell.Origin, Lag: last)).Distinct().Where(table.IsPast).Select(cell =>
            (First: Rows((cell.Origin, table.FirstLag)), Last: Rows(cell))).ToList();
        return !table.Developments.IsValuation && !table.Table.NumbersClaims && rows.TrueForAll(each => each.Last > 0)
            && 2 * rows.Sum(each => each.Last) > rows.Sum(each => each.First);

        long Rows((int, int) cell) => line.Figures.GetValueOrDefault(cell).Parts;
    }
}
