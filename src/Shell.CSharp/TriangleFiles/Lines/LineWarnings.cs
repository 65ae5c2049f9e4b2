using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Lines;

/// <summary>What in a line may not be as the user meant.</summary>
internal static class LineWarnings
{
    public static IEnumerable<string> Of(LineOnGrid line, TriangleOptions options) =>
        Gaps(line, options).Concat(Outline(line)).Concat(Basis(line, options.Amounts))
            .Select(warning => $"{Phrase.Quote(line.Name)} {warning}");

    /// <summary>A total may have any name, but its cells give it away.</summary>
    public static IEnumerable<string> Totals(List<LineOnGrid> lines)
    {
        if (lines.Count < 3)
            return [];

        var amounts = lines.ConvertAll(line => line.Triangle.Cells.Select(c => c.IsIncrement ? c.amount : 0).ToArray());
        var sums = amounts[0].Select((_, place) => amounts.Sum(line => line[place])).ToArray();
        bool IsHalfOfAll(double[] line) =>
            line.Zip(sums, (own, all) => Math.Abs(2 * own - all)).Sum() < 1e-4 * line.Sum(Math.Abs);

        return lines.Where((_, n) => IsHalfOfAll(amounts[n])).Select(line =>
            $"{Phrase.Quote(line.Name)} is the sum of the other lines, so the total counts them twice. Leave it out.");
    }

    /// <summary>Paid and incurred amounts are two views of the same claims.</summary>
    public static IEnumerable<string> Measures(List<LineOnGrid> lines, TriangleOptions options) =>
        options.Values.Count < 2 && lines.Find(line => Headings.Measure(line.Name) == "paid") is { } paid
        && lines.Find(line => Headings.Measure(line.Name) is "incurred" or "reported") is { } incurred
            ? [$"{Phrase.Quote(paid.Name)} and {Phrase.Quote(incurred.Name)} are read as lines, so the total may "
                + "count the same claims twice. Choose one with --where."]
            : [];

    private static IEnumerable<string> Gaps(LineOnGrid line, TriangleOptions options)
    {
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

    private static IEnumerable<string> Basis(LineOnGrid line, Amounts amounts)
    {
        var looks = Looks(line.Rows);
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

    /// <summary>Cumulative amounts end near their peak and seldom drop by a tenth. Null if it is unclear.</summary>
    private static Amounts? Looks(IReadOnlyList<double[]> rows)
    {
        var steps = rows.SelectMany(row => row.Zip(row.Skip(1))).Where(step => step.First > 0).ToList();
        if (steps.Count < 3)
            return null;

        var drops = steps.Count(step => step.Second < 0.9 * step.First) / (double)steps.Count;
        var mature = rows.Where(row => row.Length > 1).ToList();
        var ofPeak = mature.Sum(row => row[^1]) / mature.Sum(row => Math.Max(0, row.Max()));
        return ofPeak > 0.8 && drops < 0.1 ? Amounts.Cumulative
            : ofPeak < 0.5 || ofPeak < 0.8 && drops > 0.25 ? Amounts.Incremental
            : null;
    }
}
