using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Lines;

/// <summary>What a line's case reserves show when they are set beside its payments.</summary>
internal static class CaseReserveRules
{
    /// <summary>Fewer cells than this may lie any way by chance.</summary>
    private const int TellingCount = 3;

    /// <summary>The cause, if the amounts cannot be what their flag says.</summary>
    public static string? Fault(LineOnGrid line)
    {
        var grid = line.Grid;
        var cells = Enumerable.Range(0, line.CaseReserves.Length)
            .Select(place => (Development: grid.DevelopmentAt(place), Paid: line.Paid[place], Open: line.CaseReserves[place]))
            .Where(cell => double.IsFinite(cell.Paid + cell.Open) && (cell.Paid, cell.Open) != (0, 0)).ToList();
        var late = cells.FindAll(cell => 2 * cell.Development > line.Developments);
        var (negative, positive) = (cells.Count(cell => cell.Open < 0), cells.Count(cell => cell.Open > 0));
        if (cells.Count < TellingCount)
            return null;

        // Over the last third of the developments, the oldest origin's payments hardly grow.
        var oldest = line.Paid.AsSpan(grid.Place(line.First, 1), line.Developments);
        var hasRunOff = oldest.Length >= 4 && oldest[^1] < 1.2 * oldest[2 * oldest.Length / 3 - 1];
        var staysOpen = hasRunOff && late.Count >= TellingCount && cells.TrueForAll(cell => cell.Open >= 0.9 * cell.Paid);
        if (line.Table.Options.EstimatesMeasure == Measure.Incurred)
        {
            return negative > positive && cells.TrueForAll(cell => cell.Paid + cell.Open < 0.05 * cell.Paid)
                    || staysOpen && cells.TrueForAll(cell => cell.Open > 20 * cell.Paid)
                ? "incurred amounts and payments are of quite different sizes. Give them in one unit, and for one line."
                : late.Count >= TellingCount && 2 * late.Count(cell => cell.Open < -cell.Paid / 2) > late.Count
                ? "incurred amounts fall far below its payments as they develop. If they are case reserves, pass "
                    + "--outstanding in place of --incurred. Incurred amounts must be "
                    + $"{line.Table.Options.Amounts.ToString().ToLowerInvariant()}, as the payments are."
                : negative > 2 * positive && cells.Sum(cell => cell.Open) < 0
                ? $"incurred amounts are below its payments in {negative} of {cells.Count} cells. If the two are "
                    + "swapped, exchange them."
                : null;
        }

        return 2 * negative > positive && negative >= TellingCount
                ? $"case reserves are negative in {negative} of {cells.Count} cells, as their movements would be. "
                    + "Give --outstanding the balances."
            : line.Table.Options.Amounts == Amounts.Cumulative && line.Looks == Amounts.Incremental
                && late.Sum(cell => cell.Open) > late.Sum(cell => cell.Paid)
                ? "payments fall as they develop, and its case reserves do not. If the two are swapped, exchange them."
            : staysOpen
                ? "case reserves stay as large as its payments, which have run off. If they include the payments, pass "
                    + "--incurred in place of --outstanding."
            : null;
    }

    public static IEnumerable<string> Warnings(LineOnGrid line)
    {
        if (line.CaseReserves.Length == 0)
        {
            yield return "has no case reserves, and is read as payments alone.";
            yield break;
        }

        var unknown = line.Known.Where(cell => double.IsNaN(line.CaseReserves[line.Grid.Place(cell.Origin, cell.Development)]))
            .Order().ToList();
        var start = line.Known.Except(unknown).Select(line.Calendar).DefaultIfEmpty().Min();
        if (unknown.RemoveAll(cell => line.Calendar(cell) < start) > 0)
            yield return $"has no case reserves before {line.DescribeCalendar(start)}.";
        if (unknown.Count > 0)
        {
            yield return $"has no case reserve for {line.Describe(unknown)}. Such cells are read as unknown."
                + (line.Table.Options is { Absent: null, EstimatesMeasure: Measure.Outstanding }
                    ? " If nothing was open there, pass --absent zero."
                    : "");
        }
    }
}
