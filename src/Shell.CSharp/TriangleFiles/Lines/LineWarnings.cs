using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Placement;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Lines;

/// <summary>What in a line may not be as the user meant.</summary>
internal static class LineWarnings
{
    public static IEnumerable<string> Of(LineOnGrid line) =>
        Gaps(line).Concat(Outline(line)).Concat(Basis(line))
            .Concat(line.Table.Options.ReadsEstimates ? CaseReserveRules.Warnings(line) : [])
            .Select(warning => $"{Phrase.Quote(line.Name)} {warning}");

    public static IEnumerable<string> Of(PlacedTable table, SharedCalendar calendar) =>
        calendar.Grid.Origins.Count - calendar.Offset(table) is var next && next < table.Origins.Count
            && table is { Options: { AsOf: null, CutsPartPeriod: false }, Table.Measure: Measure.Paid }
            && table.Cells.All(cell => cell.Origin < next)
            ? [$"There are no amounts from origin {table.Origins.Label(next)} on, so those origins are left out. "
                + "If they have only paid nothing yet, pass --absent zero."]
            : [];

    /// <summary>
    /// The lines that do not add up others, or that <c>--where</c> asks for, and what to say of the rest.
    /// </summary>
    public static (List<LineOnGrid>, List<string>) WithoutTotals(List<LineOnGrid> lines, TriangleOptions options)
    {
        var series = lines.ConvertAll(line => Series.Named(line.Name, line.Increments));
        var (found, asked) = (Totals.Among(series), new List<string>());
        foreach (var n in found.Keys.Where(IsAsked).ToList())
        {
            found.Remove(n);
            series[n] = series[n] with { Hint = Hint.None };
            asked.Add($"{series[n].Title} is the sum of other lines, so the total counts them twice.");
        }

        return ([.. lines.Where((_, n) => !found.ContainsKey(n))], [.. asked, .. Totals.Warnings(series, found)]);

        bool IsAsked(int n) => options.Where.Any(pair => Phrase.Same(pair.Value, lines[n].Name));
    }

    /// <summary>Paid and incurred amounts are two views of the same claims.</summary>
    public static IEnumerable<string> Measures(List<LineOnGrid> lines, TriangleOptions options) =>
        options.Values.Count < 2 && lines.Find(line => MeasureNames.Of(line.Name) == Measure.Paid) is { } paid
        && lines.Find(line => MeasureNames.Of(line.Name) == Measure.Incurred) is { } incurred
            ? [$"{Phrase.Quote(paid.Name)} and {Phrase.Quote(incurred.Name)} are read as lines, so the total may "
                + "count the same claims twice. Choose one with --where." + MeasureNames.Pointer([incurred.Name])]
            : [];

    private static IEnumerable<string> Gaps(LineOnGrid line)
    {
        var options = line.Table.Options;
        var isCumulative = options.Amounts == Amounts.Cumulative;
        var unkept = line.Holes.Concat(line.Zeros)
            .Where(cell => line.Calendar(cell) < line.FirstCalendar && line[cell].Written != Written.Dash).ToHashSet();

        // One cell before the first amount may well be a slow start.
        if (unkept.Count > 1 && (isCumulative || options.Absent == AbsentCells.Zero))
        {
            yield return $"has no amounts before {line.DescribeCalendar(line.FirstCalendar)}. "
                + (line.Zeros.Exists(unkept.Contains)
                ? "They are read as nothing paid. If those periods were not kept, that is wrong: pass --absent missing."
                : "Each origin's first cumulative amount stands for the sum of its cells until then.");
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
            yield return $"has no amount for {line.Describe(holes)}. "
                + (isCumulative ? "The increments on both sides of a gap" : "Such cells") + " are read as missing."
                + (isUncounted ? " What was paid there is in neither the latest total nor the reserve." : "")
                + (mayBeZero ? " If nothing was paid there, pass --absent zero." : "");
        }

        foreach (var zeros in line.Zeros.Where(_ => options.Absent is null)
            .GroupBy(cell => line[cell].Written == Written.Dash))
        {
            yield return (zeros.Key
                    ? $"has a dash for {line.Describe(zeros)}. Dashes are read as zero."
                    : $"has no payments for {line.Describe(zeros)}, which is read as nothing paid.")
                + " If the amounts are unknown, pass --absent missing.";
        }

        if (line.HasUnknownTail)
        {
            yield return $"has no amounts after development {line.Grid.Developments[line.Developments - 1]}, so it "
                + "ends there, and later developments have no reserve.";
        }

        if (line.SkippedOrigins.Count > 0)
        {
            var origins = Phrase.List(line.SkippedOrigins.Select(origin => line.Grid.Origins[origin - 1]));
            yield return $"has no amounts for origin {origins}. The calendar keeps the gap, which has no reserve.";
        }
    }

    private static IEnumerable<string> Outline(LineOnGrid line)
    {
        if (line.Grid.IsObserved(line.Last, line.Developments))
        {
            yield return "has amounts up to its last origin's last development, so it has no future cells. To cut it "
                + "back to a triangle, pass --as-of.";
        }
        else if (line.Grid.IsObserved(line.Last + 1, 1))
        {
            yield return $"has no origin after {line.Grid.Origins[line.Last - 1]}, though its data go on. It is read "
                + "as a line in run-off. If its latest diagonals are projections, cut them off with --as-of.";
        }
    }

    private static IEnumerable<string> Basis(LineOnGrid line)
    {
        var (amounts, looks) = (line.Table.Options.Amounts, line.Looks);
        if (looks == Amounts.Cumulative && amounts != looks)
            yield return "looks cumulative: its amounts hardly ever fall with development. If so, pass --cumulative.";
        if (amounts != Amounts.Cumulative)
            yield break;

        if (looks == Amounts.Incremental)
            yield return "looks incremental: its amounts fall with development. If so, pass --incremental.";
        var falls = line.Known.FindAll(cell =>
            line[cell].Amount == 0 && line[(cell.Origin, cell.Development - 1)].Amount != 0);
        if (falls.Count > 0)
        {
            yield return $"falls to zero at {line.Describe(falls.Order())}, which is read as a recovery of all that "
                + "was paid. If the amount is unknown, leave it blank.";
        }
    }
}
