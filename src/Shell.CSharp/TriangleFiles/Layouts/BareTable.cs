using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>
/// Adds the labels 1, 2, 3 to a triangle that has no header, no column of origins, or neither:
/// <code>
/// 50, 80, 90
/// 60, 100
/// 70
/// </code>
/// </summary>
internal static class BareTable
{
    /// <summary>The fewest rows or labels that count as evidence. Fewer could run 1, 2, 3 by chance.</summary>
    private const int MinCount = 3;

    /// <summary>
    /// The sheet with labels added. Null unless the rows get shorter down the table, since without labels only that
    /// shape shows that the numbers are a triangle.
    /// </summary>
    public static Sheet? Labelled(Sheet sheet, TriangleOptions options, Remarks remarks)
    {
        var rows = sheet.UsedRows.SkipWhile(row => Used(row).Count() < 2 || !Used(row).Any(c => IsEntry(row, c))
            || Headings.Is(sheet[row, Used(row).First()], Role.Time) || IsTitle(row)).ToList();
        if (rows is not [var top, _, ..] || Used(top - 1).Count() >= Math.Max(3, Used(top).Count() - 1))
            return null;

        var left = Used(top).First();
        var across = sheet.Columns(top).Skip(left)
            .TakeWhile(column => PeriodText.guess(sheet[top, column]) is not null).ToList();
        var hasHeader = CountsPeriods(across.Select(column => sheet[top, column]));
        rows = [.. rows.Skip(hasHeader ? 1 : 0).TakeWhile(row => Used(row).All(column => IsEntry(row, column)
            || hasHeader && column > across[^1]))];
        var hasSide = CountsPeriods(rows.Select(row => sheet[row, left]));
        var columns = (hasHeader ? across : sheet.Columns(top).Skip(left).Where(c => c <= Used(top).Last()))
            .Skip(hasSide ? 1 : 0).ToList();

        var ends = rows.ConvertAll(
            row => columns.FindLastIndex(column => sheet[row, column].Any(c => c is >= '1' and <= '9')));
        var isTriangle = rows.Count >= MinCount && ends[^1] < ends[0] - 1
            && rows.TrueForAll(row => sheet[row, columns[0]] != "")
            && 4 * ends.Zip(ends.Skip(1)).Count(pair => pair.Second > pair.First) < rows.Count
            && ends[^1] == ends.Min();
        if (!isTriangle)
            return null;

        var isAcross = options.Transposed
            || hasHeader && PeriodText.guess(sheet[top, columns[0]])!.Value.IsDated && !hasSide;
        var (down, along) = isAcross ? ("developments", "origins") : ("origins", "developments");
        string?[] assumed = [hasSide ? null : $"its rows are read as {down}",
            hasHeader ? null : $"its columns are read as {along}"];
        if (!hasSide || !hasHeader)
        {
            var readings = string.Join(", and ", assumed.OfType<string>());
            var mend = Phrase.If(!hasSide && !hasHeader && !isAcross,
                $" If the origins run across, pass {Option("transposed")}.");
            remarks.Warnings.Add(Warning("assumed-labels",
                $"For want of labels, {readings}: 1, 2, 3 and so on.{mend}"));
        }

        var edits = rows.Index().Where(_ => !hasSide)
            .ToDictionary(each => new Spot(each.Item, left), each => $"{each.Index + 1}");
        var widened = hasSide ? sheet : sheet.WithColumns(Enumerable.Range(0, sheet.Width).Append(left).Order());
        var labelled = widened.With(edits);
        if (hasHeader)
            return labelled.With(new() { [new(top, left)] = "" });
        return labelled.WithRow(top, Enumerable.Repeat("", left + 1).Concat(columns.Select((_, j) => $"{j + 1}")));

        IEnumerable<int> Used(int row) => row < 0 ? [] : sheet.Columns(row).Where(column => sheet[row, column] != "");

        bool IsEntry(int row, int column) =>
            !Numerals.IsWord(sheet[row, column]) || PeriodText.guess(sheet[row, column]) is not null;

        bool IsTitle(int row) => Used(row).Count() == 2 && !IsEntry(row, Used(row).First());
    }

    /// <summary>
    /// Whether the texts are periods that rise in even steps, such as 1, 2, 3 or 12, 24, 36. Amounts do not.
    /// </summary>
    private static bool CountsPeriods(IEnumerable<string> texts)
    {
        var labels = texts.Select(PeriodText.guess).ToList();
        var periods = labels.OfType<PeriodLabel>().ToList();
        var steps = periods.Zip(periods.Skip(1), (a, b) => b.Value - a.Value).ToList();
        return periods.Count >= MinCount && periods.Count == labels.Count && steps.TrueForAll(step => step > 0)
            && (periods[0].IsDated ? HeaderRun.AreRegular(periods)
                : steps.Distinct().ToList() is [1 or 3 or 6 or 12] && periods[0].Value <= steps[0]);
    }
}
