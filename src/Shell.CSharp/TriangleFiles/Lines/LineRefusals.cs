using AutoBalance.TriangleFiles.Placement;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Lines;

/// <summary>Refuses lines whose pattern of present and absent cells could mean more than one thing.</summary>
internal static class LineRefusals
{
    /// <summary>The fewest calendar periods that count as evidence. Fewer could be evenly spaced by chance.</summary>
    private const int MinCount = 4;

    /// <summary>
    /// Looks for faults in three stages: in whole tables, in the spelling of names, and in single lines. It stops after
    /// the first stage that finds any, since later faults would probably be consequences of those.
    /// </summary>
    public static List<Message> Of(List<LineOnGrid> lines, SharedCalendar calendar)
    {
        IEnumerable<Message>[] stages =
        [
            lines.GroupBy(line => line.Table).SelectMany(table => History(table.Key, [.. table]).Take(1)),
            Spelling(lines),
            lines.SelectMany(line => Of(line, calendar).Take(1), (line, error) => error.About(line.Name, null)),
        ];
        return stages.Select(stage => stage.ToList()).FirstOrDefault(findings => findings.Count > 0) ?? [];
    }

    private static IEnumerable<Message> Of(LineOnGrid line, SharedCalendar calendar)
    {
        var options = line.Table.Options;

        // A long table of increments may simply omit the cells in which nothing was paid, so its gaps show less. Most
        // checks also stop once the user has said what absent cells mean.
        var isSparse = line.Table.Table.IsLong && options.Amounts == Amounts.Incremental;
        var isUnstated = options.Absent is null;
        var isWholeFileEarly = calendar.Position(line.Table, line.Table.Valuation) < line.Grid.Valuation;
        return
        [
            .. (isWholeFileEarly ? !isSparse || isUnstated : !isSparse && isUnstated) ? Valuation(line, calendar) : [],
            .. isUnstated ? EvenSpacing(line, isSparse) : [],
            .. isUnstated && isSparse ? EveryCellHasRow(line) : [],
            .. isUnstated && options.AsOf is null ? LatestDiagonal(line) : [],
            .. CaseReserveRules.Fault(line) is { } fault ? new[] { fault } : [],
        ];
    }

    /// <summary>
    /// Finds calendar periods that are empty for the whole table, at regular intervals or at the start of a list. That
    /// suggests that they were not recorded, and not that nothing was paid.
    /// </summary>
    private static IEnumerable<Message> History(PlacedTable table, List<LineOnGrid> lines)
    {
        var used = lines.SelectMany(line => line.Known.Select(line.Calendar)).Distinct().Order().ToList();
        if (used.Count >= MinCount && AxisModule.step(used) is > 1 and var step)
        {
            yield return table.Sheet.Error("periods-shorter-than-valuations",
                $"Only one calendar period in {step} has amounts, so the periods are shorter than the valuations are "
                + $"apart. Check the labels, or gather the periods with a longer {Option("grain")}.");
        }

        var empty = used[0] - lines.Min(line => line.Calendar((line.First, 1)));
        if (table.Table.IsList && table.Options.Absent is null && empty >= 2 && !(empty * table.PeriodMonths < 24))
        {
            yield return table.Sheet.Error("late-first-payment",
                $"The list has no payments in its first {empty} calendar periods. Pass {Option("absent", "missing")} "
                + $"if they were not kept, or {Option("absent", "zero")} if there were none.");
        }
    }

    /// <summary>
    /// Finds a misspelt name. It shows as a small line whose cells are all ones that a larger line has no rows for.
    /// </summary>
    private static IEnumerable<Message> Spelling(List<LineOnGrid> lines)
    {
        foreach (var whole in lines.Where(line => line.Holes.Count > 0 && line.Table.Options.Absent is null))
        {
            var rowless = whole.Holes.Where(cell => whole[cell].Written == Written.NoRow).ToHashSet();
            var stray = lines.Find(line => line.Table == whole.Table && line.Known.Count < whole.Known.Count
                && line.Known.TrueForAll(rowless.Contains));
            if (stray is not null)
            {
                yield return stray.Table.Sheet.Error("misspelt-line", stray[stray.Known[0]].Spot,
                    $"{Phrase.Quote(stray.Name)} has only cells that {Phrase.Quote(whole.Name)} lacks. If they are one "
                    + $"line, spell its name one way. If not, pass {Option("absent", "zero")} or "
                    + $"{Option("absent", "missing")}.").About(stray.Name, null);
            }
        }
    }

    private static IEnumerable<Message> Valuation(LineOnGrid line, SharedCalendar calendar)
    {
        var (table, leader) = (line.Table, calendar.Latest);
        var latest = line.Known.Concat(line.Zeros.Where(cell => line[cell].Written == Written.Dash)).Max(line.Calendar);
        if (latest < Math.Min(line.Grid.Valuation, line.Calendar((line.Last, line.Developments))))
        {
            yield return table.Sheet.Error("valuations-differ",
                $"The calendars do not align: {Phrase.Quote(line.Name)} stops at {line.DescribeCalendar(latest)}, but "
                + $"{(leader == table ? "another line" : leader.Sheet.Title)} goes on to "
                + $"{leader.Describe(leader.Valuation)}. Cut them to one valuation with {Option("as_of")}, or fit them "
                + $"apart.");
        }
    }

    private static IEnumerable<Message> EveryCellHasRow(LineOnGrid line)
    {
        var rowless = line.Holes.Concat(
            line.SkippedOrigins.Where(_ => !line.Table.Table.IsList).Select(origin => (origin, 1)))
            .Where(cell => line[cell].Written == Written.NoRow).Order().ToList();
        if (rowless.Count > 0)
        {
            yield return line.Table.Sheet.Error("absent-rows", $"{Phrase.Quote(line.Name)} has no row for "
                + $"{line.Describe(rowless)}. Pass {Option("absent", "zero")} if nothing was paid in absent cells, or "
                + $"{Option("absent", "missing")} if they are unknown or were not kept.");
        }
    }

    /// <summary>
    /// Finds a stray amount beyond the latest diagonal. It would move the valuation on by a period, so that the rest of
    /// that diagonal would be read as missing, and left out of the reserve.
    /// </summary>
    private static IEnumerable<Message> LatestDiagonal(LineOnGrid line)
    {
        var latest = line.Known.Max(line.Calendar);
        var present = line.Known.FindAll(cell => line.Calendar(cell) == latest);
        if (line.Holes.Count(cell => line.Calendar(cell) == latest) > present.Count)
        {
            yield return line.Table.Sheet.Error("beyond-latest-diagonal", line[present[0]].Spot,
                $"The amount at {line.Describe([present[0]])} lies beyond the latest diagonal of most origins. Remove "
                + $"it, or cut it off with {Option("as_of")}. If the other origins have gaps there, pass "
                + $"{Option("absent", "zero")} or {Option("absent", "missing")}.");
        }
    }

    /// <summary>
    /// Finds developments or diagonals with no amounts at all, which is how uneven periods show. One valuation at
    /// mid-year, for example, makes the periods half-years, and every other one is then empty.
    /// </summary>
    private static IEnumerable<Message> EvenSpacing(LineOnGrid line, bool isSparse)
    {
        var diagonals = Empty(line.Calendar);
        var developments = Empty(cell => cell.Development).Select(j => line.Grid.Developments[j - 1]).ToList();
        if (diagonals.Count > 1 || developments.Count > 0 && !isSparse)
        {
            var gaps = diagonals.Count > 1
                ? $"{diagonals.Count} calendar periods"
                : $"development {Phrase.List(developments)}";
            yield return line.Table.Sheet.Error("uneven-periods", $"{Phrase.Quote(line.Name)} has no amounts at all in "
                + $"{gaps}, so its periods are not evenly spaced. Mend any mistyped label, keep only evenly spaced "
                + $"valuations, or gather the periods with {Option("grain")}. Pass {Option("absent", "zero")} only if "
                + $"those periods were valued, and nothing was paid in them.");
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
