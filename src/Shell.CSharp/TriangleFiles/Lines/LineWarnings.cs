using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Placement;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Lines;

/// <summary>What in a line may not be as the user meant.</summary>
internal static class LineWarnings
{
    /// <summary>A line's warnings. The rules below word each to follow the line's name, which is added here.</summary>
    public static IEnumerable<Message> Of(LineOnGrid line) =>
        Gaps(line).Concat(Shape(line)).Concat(Basis(line))
            .Concat(line.Table.Options.ReadsEstimates ? CaseReserveRules.Warnings(line) : [])
            .Select(warning => Named(line, warning));

    public static Message Empty(LineOnGrid line) =>
        Named(line, Warning("empty-line", $"has no amounts up to the valuation, and is left out."));

    /// <summary>Warns if a table's last origins are not on the grid, because they have no amounts.</summary>
    public static IEnumerable<Message> Of(PlacedTable table, SharedCalendar calendar)
    {
        var next = calendar.Grid.Origins.Count - calendar.Offset(table);
        if (next < table.Origins.Count && table.Cells.All(cell => cell.Origin < next)
            && table is { Options: { AsOf: null, CutsPartPeriod: false }, Table.Measure: Measure.Paid })
        {
            yield return Warning("empty-last-origins",
                $"There are no amounts from origin {table.Origins.Label(next)} on, so those origins are left out. If "
                + $"they have only paid nothing yet, pass {Option("absent", "zero")}.");
        }
    }

    /// <summary>
    /// The lines without those that are the sum of others, and warnings about those. A total is kept if <see
    /// cref="TriangleOptions.Where"/> asks for it by name.
    /// </summary>
    public static (List<LineOnGrid>, List<Message>) WithoutTotals(List<LineOnGrid> lines, TriangleOptions options)
    {
        var series = lines.ConvertAll(line => Series.Named(line.Name, line.Increments));
        var (found, asked) = (Totals.Among(series), new List<Message>());
        foreach (var n in found.Keys.Where(IsAsked).ToList())
        {
            found.Remove(n);
            series[n] = series[n] with { Hint = Hint.None };
            asked.Add(Warning("total-counted-twice", $"{series[n].Title} is the sum of other lines, so the total "
                + $"counts them twice.").About(lines[n].Name, null));
        }

        return ([.. lines.Where((_, n) => !found.ContainsKey(n))], [.. asked, .. Totals.Warnings(series, found)]);

        bool IsAsked(int n) => options.Where.Any(pair => Phrase.Same(pair.Value, lines[n].Name));
    }

    /// <summary>Warns if one line is named paid and another incurred, since both measure the same claims.</summary>
    public static IEnumerable<Message> Measures(List<LineOnGrid> lines, TriangleOptions options)
    {
        if (options.Values.Count < 2 && lines.Find(line => MeasureNames.Of(line.Name) == Measure.Paid) is { } paid
            && lines.Find(line => MeasureNames.Of(line.Name) == Measure.Incurred) is { } incurred)
        {
            yield return Warning("measures-as-lines", $"{Phrase.Quote(paid.Name)} and {Phrase.Quote(incurred.Name)} "
                + $"are read as lines, so the total may count the same claims twice. Choose one with "
                + $"{Option("where")}.{MeasureNames.CaseReserveHint([incurred.Name])}");
        }
    }

    private static Message Named(LineOnGrid line, Message warning) =>
        warning.Reworded($"{Phrase.Quote(line.Name)} {warning}").About(line.Name, warning.Origin);

    private static IEnumerable<Message> Gaps(LineOnGrid line)
    {
        var options = line.Table.Options;
        var isCumulative = options.Amounts == Amounts.Cumulative;
        var unkept = line.Holes.Concat(line.Zeros)
            .Where(cell => line.Calendar(cell) < line.FirstCalendar && line[cell].Written != Written.Dash).ToHashSet();

        // Several empty cells before the first diagonal with amounts suggest that the early valuations were not kept. A
        // single one may be just an origin that paid nothing at first.
        if (unkept.Count > 1 && (isCumulative || options.Absent == AbsentCells.Zero))
        {
            var meaning = line.Zeros.Exists(unkept.Contains)
                ? $"They are read as nothing paid. If those periods were not kept, that is wrong: pass "
                    + $"{Option("absent", "missing")}."
                : Wording.Of($"Each origin's first cumulative amount stands for the sum of its cells until then.");
            yield return Warning("amounts-start-late",
                $"has no amounts before {line.DescribeCalendar(line.FirstCalendar)}. {meaning}");
        }
        else
        {
            unkept.Clear();
        }

        if (line.Holes.FindAll(cell => !unkept.Contains(cell)) is [_, ..] holes)
        {
            var mayBeZero = options.Absent is null && line.FirstCalendar <= line.Calendar((line.First, 2))
                && holes.Exists(cell => line[cell].Written != Written.Unknown);
            var isUncounted = !isCumulative || holes.Exists(cell => line.Calendar(cell) == line.Grid.Valuation);
            var cells = isCumulative ? "The increments on both sides of a gap" : "Such cells";
            var loss = Phrase.If(isUncounted, $" What was paid there is in neither the latest total nor the reserve.");
            var mend = Phrase.If(mayBeZero, $" If nothing was paid there, pass {Option("absent", "zero")}.");
            yield return Warning("missing-amounts",
                $"has no amount for {line.Describe(holes)}. {cells} are read as missing.{loss}{mend}");
        }

        foreach (var zeros in line.Zeros.Where(_ => options.Absent is null)
            .GroupBy(cell => line[cell].Written == Written.Dash))
        {
            Wording mend = $"If the amounts are unknown, pass {Option("absent", "missing")}.";
            yield return zeros.Key
                ? Warning("dashes-as-zero", $"has a dash for {line.Describe(zeros)}. Dashes are read as zero. {mend}")
                : Warning("absent-as-zero",
                    $"has no payments for {line.Describe(zeros)}, which is read as nothing paid. {mend}");
        }

        if (line.HasUnknownTail)
        {
            yield return Warning("empty-last-developments",
                $"has no amounts after development {line.Grid.Developments[line.Developments - 1]}, so it ends there, "
                + $"and later developments have no reserve.");
        }

        if (line.SkippedOrigins.Count > 0)
        {
            var origins = Phrase.List(line.SkippedOrigins.Select(origin => line.Grid.Origins[origin - 1]));
            yield return Warning("skipped-origins",
                $"has no amounts for origin {origins}. The calendar keeps the gap, which has no reserve.");
        }
    }

    private static IEnumerable<Message> Shape(LineOnGrid line)
    {
        // A line of one cell is a young one, whose future a benchmark can give.
        if (line.Grid.IsObserved(line.Last, line.Developments) && (line.Developments > 1 || line.Last > line.First))
        {
            yield return Warning("no-future-cells", $"has amounts up to its last origin's last development, so it has "
                + $"no future cells. To cut it back to a triangle, pass {Option("as_of")}.");
        }
        else if (line.Grid.IsObserved(line.Last + 1, 1))
        {
            yield return Warning("line-in-run-off",
                $"has no origin after {line.Grid.Origins[line.Last - 1]}, though its data go on. It is read as a line "
                + $"in run-off. If its latest diagonals are projections, cut them off with {Option("as_of")}.");
        }
    }

    private static IEnumerable<Message> Basis(LineOnGrid line)
    {
        var (amounts, looks) = (line.Table.Options.Amounts, line.Looks);
        if (looks == Amounts.Cumulative && amounts != looks)
        {
            yield return Warning("looks-cumulative", $"looks cumulative: its amounts hardly ever fall with "
                + $"development. If so, pass {Option("cumulative")}.");
        }

        if (amounts != Amounts.Cumulative)
            yield break;

        if (looks == Amounts.Incremental)
        {
            yield return Warning("looks-incremental",
                $"looks incremental: its amounts fall with development. If so, pass {Option("incremental")}.");
        }

        var falls = line.Known.FindAll(cell =>
            line[cell].Amount == 0 && line[(cell.Origin, cell.Development - 1)].Amount != 0);
        if (falls.Count > 0)
        {
            yield return Warning("falls-to-zero", $"falls to zero at {line.Describe(falls.Order())}, which is read as "
                + $"a recovery of all that was paid. If the amount is unknown, leave it blank.");
        }
    }
}
