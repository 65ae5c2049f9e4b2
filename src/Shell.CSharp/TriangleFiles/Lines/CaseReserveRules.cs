namespace AutoBalance.TriangleFiles.Lines;

/// <summary>What a line's case reserves show when they are set beside its payments.</summary>
internal static class CaseReserveRules
{
    /// <summary>Fewer cells than this may lie any way by chance.</summary>
    private const int TellingCount = 3;

    private const string IfIncurred = "If they include the payments, pass --incurred in place of --outstanding.";

    /// <summary>The cause, if the amounts cannot be what their flag says.</summary>
    public static string? Fault(LineOnGrid line)
    {
        var cells = Cells(line);
        var late = cells.FindAll(cell => 2 * cell.Development > line.Developments);
        var (negative, positive) = (cells.Count(cell => cell.Open < 0), cells.Count(cell => cell.Open > 0));
        if (line.Table.Options.EstimatesMeasure == Measure.Incurred)
        {
            if (AreMost(cells, cell => cell.Open < -0.95 * cell.Paid, 0.9)
                || HasRunOff(line) && AreMost(cells, cell => cell.Paid > 0 && cell.Open > 20 * cell.Paid, 0.9))
            {
                return "incurred amounts and payments are of quite different sizes. Give them in one unit.";
            }

            if (AreMost(late, cell => cell.Open < -cell.Paid / 2, 0.5))
            {
                return "incurred amounts fall far below the payments as they develop. If they are case reserves, pass "
                    + "--outstanding in place of --incurred. Incurred amounts must be "
                    + $"{line.Table.Options.Amounts.ToString().ToLowerInvariant()}, as the payments are.";
            }

            return negative >= TellingCount && negative > 2 * positive && cells.Sum(cell => cell.Open) < 0
                ? $"incurred amounts are below the payments in {negative} of {cells.Count} cells. If the two are "
                    + "swapped, exchange them."
                : null;
        }

        if (negative >= TellingCount && 2 * negative > positive)
        {
            return $"case reserves are negative in {negative} of {cells.Count} cells, as their movements would be. "
                + "Give --outstanding the balances.";
        }

        if (line is { Table.Options.Amounts: Amounts.Cumulative, Looks: Amounts.Incremental }
            && late.Sum(cell => cell.Open) > late.Sum(cell => cell.Paid))
        {
            return "payments fall as they develop, and the case reserves do not. If they are swapped, exchange them.";
        }

        return HasRunOff(line) && HoldPayments(line)
            ? $"case reserves stay as large as the payments, which have run off. {IfIncurred}"
            : null;
    }

    public static IEnumerable<string> Warnings(LineOnGrid line)
    {
        if (line.CaseReserves.Length == 0)
        {
            yield return "has no case reserves, and is read as payments alone.";
            yield break;
        }

        if (line.Table.Options.EstimatesMeasure == Measure.Outstanding && HoldPayments(line))
            yield return $"has case reserves as large as its payments throughout. {IfIncurred}";

        var unknown = line.Known.Order()
            .Where(cell => double.IsNaN(line.CaseReserves[line.Grid.Place(cell.Origin, cell.Development)])).ToList();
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

    private static List<Cell> Cells(LineOnGrid line) =>
    [
        .. line.CaseReserves.Select((open, place) => new Cell(line.Grid.DevelopmentAt(place), line.Paid[place], open))
            .Where(cell => double.IsFinite(cell.Paid + cell.Open) && (cell.Paid, cell.Open) != (0, 0)),
    ];

    private static bool AreMost(List<Cell> cells, Func<Cell, bool> test, double share) =>
        cells.Count >= TellingCount && cells.Count(test) > share * cells.Count;

    /// <summary>Whether what is said to be open is as much as has been paid, at the last developments too.</summary>
    private static bool HoldPayments(LineOnGrid line) => Cells(line) is var cells
        && AreMost(cells, cell => cell.Open >= 0.9 * cell.Paid, 0.95)
        && AreMost(cells.FindAll(cell => 2 * cell.Development > line.Developments && cell.Paid > 0),
            cell => cell.Open >= 0.9 * cell.Paid, 0.9);

    /// <summary>Whether the oldest origin's payments grow little over the last third of the developments.</summary>
    private static bool HasRunOff(LineOnGrid line) =>
        line.Paid.AsSpan(line.Grid.Place(line.First, 1), line.Developments) is { Length: >= 4 } oldest
        && oldest[^1] < 1.25 * oldest[2 * oldest.Length / 3 - 1];

    private sealed record Cell(int Development, double Paid, double Open);
}
