using AutoBalance.TriangleFiles.Placement;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Lines;

/// <summary>Finds the lines whose outlines leave their meaning open.</summary>
internal static class LineRefusals
{
    /// <summary>Fewer periods than this may be evenly spread by chance.</summary>
    private const int TellingCount = 4;

    /// <summary>
    /// The first fault of each table, or else each misspelt name, or else the first fault of each line. Later ones
    /// would only follow from these.
    /// </summary>
    public static List<Diagnostic> Of(List<LineOnGrid> lines, SharedCalendar calendar)
    {
        IEnumerable<Diagnostic>[] stages =
        [
            lines.GroupBy(line => line.Table).SelectMany(table => History(table.Key, [.. table]).Take(1)),
            Spelling(lines),
            lines.SelectMany(line => Of(line, calendar).Take(1)),
        ];
        return stages.Select(stage => stage.ToList()).FirstOrDefault(findings => findings.Count > 0) ?? [];
    }

    private static IEnumerable<Diagnostic> Of(LineOnGrid line, SharedCalendar calendar)
    {
        var options = line.Table.Options;

        // A list of payments leaves out the cells without any, so its outline says little.
        var (isSparse, isOpen) =
            (line.Table.Table.IsLong && options.Amounts == Amounts.Incremental, options.Absent is null);
        var isWholeFileEarly = calendar.Position(line.Table, line.Table.Valuation) < line.Grid.Valuation;
        return
        [
            .. (isWholeFileEarly ? !isSparse || isOpen : !isSparse && isOpen) ? Valuation(line, calendar) : [],
            .. isOpen ? EvenSpacing(line, isSparse) : [],
            .. isOpen && isSparse ? EveryCellHasRow(line) : [],
            .. isOpen && options.AsOf is null ? LatestDiagonal(line) : [],
            .. CaseReserves(line),
        ];
    }

    private static IEnumerable<Diagnostic> CaseReserves(LineOnGrid line) => CaseReserveRules.Fault(line) is { } fault
        ? [line.Table.Sheet.Finding($"In {Phrase.Quote(line.Name)}, the {fault}")]
        : [];

    /// <summary>
    /// Whole calendar periods that are empty by a pattern were not reported, whatever was paid in them.
    /// </summary>
    private static IEnumerable<Diagnostic> History(PlacedTable table, List<LineOnGrid> lines)
    {
        var used = lines.SelectMany(line => line.Known.Select(line.Calendar)).Distinct().Order().ToList();
        if (used.Count >= TellingCount && AxisModule.step(used) is > 1 and var step)
        {
            yield return table.Sheet.Finding($"Only one calendar period in {step} has amounts, so the periods are "
                + "shorter than the valuations are apart. Check the labels, or gather the periods with a longer "
                + "--grain.");
        }

        var empty = used[0] - lines.Min(line => line.Calendar((line.First, 1)));
        if (table.Table.IsList && table.Options.Absent is null && empty >= 2 && !(empty * table.PeriodMonths < 24))
        {
            yield return table.Sheet.Finding($"The list has no payments in its first {empty} calendar periods. Pass "
                + "--absent missing if they were not kept, or --absent zero if there were none.");
        }
    }

    /// <summary>A misspelt name takes a few cells from their line and makes another of them.</summary>
    private static IEnumerable<Diagnostic> Spelling(List<LineOnGrid> lines)
    {
        foreach (var whole in lines.Where(line => line.Holes.Count > 0 && line.Table.Options.Absent is null))
        {
            var rowless = whole.Holes.Where(cell => whole[cell].Written == Written.NoRow).ToHashSet();
            var stray = lines.Find(line => line.Table == whole.Table && line.Known.Count < whole.Known.Count
                && line.Known.TrueForAll(rowless.Contains));
            if (stray is not null)
            {
                yield return stray.Table.Sheet.Finding(stray[stray.Known[0]].Spot, $"{Phrase.Quote(stray.Name)} has "
                    + $"only cells that {Phrase.Quote(whole.Name)} lacks. If they are one line, spell its name one "
                    + "way. If not, pass --absent zero or --absent missing.");
            }
        }
    }

    private static IEnumerable<Diagnostic> Valuation(LineOnGrid line, SharedCalendar calendar)
    {
        var (table, leader) = (line.Table, calendar.Latest);
        var latest = line.Known.Concat(line.Zeros.Where(cell => line[cell].Written == Written.Dash)).Max(line.Calendar);
        if (latest < Math.Min(line.Grid.Valuation, line.Calendar((line.Last, line.Developments))))
        {
            yield return table.Sheet.Finding($"The calendars do not align: {Phrase.Quote(line.Name)} stops at "
                + $"{line.DescribeCalendar(latest)}, but "
                + $"{(leader == table ? "another line" : leader.Sheet.Title)} goes on to "
                + $"{leader.Describe(leader.Valuation)}. Cut them to one valuation with --as-of, or fit them apart.");
        }
    }

    private static IEnumerable<Diagnostic> EveryCellHasRow(LineOnGrid line)
    {
        var rowless = line.Holes.Concat(
            line.SkippedOrigins.Where(_ => !line.Table.Table.IsList).Select(origin => (origin, 1)))
            .Where(cell => line[cell].Written == Written.NoRow).Order().ToList();
        if (rowless.Count > 0)
        {
            yield return line.Table.Sheet.Finding($"{Phrase.Quote(line.Name)} has no row for {line.Describe(rowless)}. "
                + "Pass --absent zero if nothing was paid in absent cells, or --absent missing if they are unknown or "
                + "were not kept.");
        }
    }

    /// <summary>One stray cell in the future would turn a whole diagonal of the reserve into missing past.</summary>
    private static IEnumerable<Diagnostic> LatestDiagonal(LineOnGrid line)
    {
        var latest = line.Known.Max(line.Calendar);
        var present = line.Known.FindAll(cell => line.Calendar(cell) == latest);
        if (line.Holes.Count(cell => line.Calendar(cell) == latest) > present.Count)
        {
            yield return line.Table.Sheet.Finding(line[present[0]].Spot, $"The amount at {line.Describe([present[0]])} "
                + "lies beyond the latest diagonal of most origins. Remove it, or cut it off with --as-of. If the "
                + "other origins have gaps there, pass --absent zero or --absent missing.");
        }
    }

    /// <summary>Uneven periods, such as a last valuation at mid-year, show as empty columns or diagonals.</summary>
    private static IEnumerable<Diagnostic> EvenSpacing(LineOnGrid line, bool isSparse)
    {
        var diagonals = Empty(line.Calendar);
        var developments = Empty(cell => cell.Development).Select(j => line.Grid.Developments[j - 1]).ToList();
        if (diagonals.Count > 1 || developments.Count > 0 && !isSparse)
        {
            var gaps = diagonals.Count > 1
                ? $"{diagonals.Count} calendar periods"
                : $"development {Phrase.List(developments)}";
            yield return line.Table.Sheet.Finding($"{Phrase.Quote(line.Name)} has no amounts at all in {gaps}, so its "
                + "periods are not evenly spaced. Mend any mistyped label, keep only evenly spaced valuations, or "
                + "gather the periods with --grain. Pass --absent zero only if those periods were valued, and nothing "
                + "was paid in them.");
        }

        List<int> Empty(Func<(int Origin, int Development), int> period)
        {
            var used = line.Known.Select(period).ToHashSet();
            var first = used.Min();
            return [.. line.Holes.Where(cell => line[cell].Written is Written.NoRow or Written.Blank).Select(period)
                .Where(each => each > first && !used.Contains(each)).Distinct().Order()];
        }
    }
}
