using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>Numbers the rows or the columns of a triangle that does not label them.</summary>
internal static class BareTable
{
    /// <summary>Fewer values than this may count 1, 2, 3 by chance.</summary>
    private const int TellingCount = 3;

    /// <summary>Null unless the numbers form a staircase, which alone shows that they are a triangle.</summary>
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
        var isTriangle = rows.Count >= TellingCount && ends[^1] < ends[0] - 1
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
            remarks.Warnings.Add(
                $"For want of labels, {string.Join(", and ", assumed.OfType<string>())}: 1, 2, 3 and so on."
                + (hasSide || hasHeader || isAcross ? "" : " If the origins run across, pass --transposed."));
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

    /// <summary>Whether they go up one period at a time, as amounts never do.</summary>
    private static bool CountsPeriods(IEnumerable<string> texts)
    {
        var labels = texts.Select(PeriodText.guess).ToList();
        var periods = labels.OfType<PeriodLabel>().ToList();
        var steps = periods.Zip(periods.Skip(1), (a, b) => b.Value - a.Value).ToList();
        return periods.Count >= TellingCount && periods.Count == labels.Count && steps.TrueForAll(step => step > 0)
            && (periods[0].IsDated ? HeaderRun.AreRegular(periods)
                : steps.Distinct().ToList() is [1 or 3 or 6 or 12] && periods[0].Value <= steps[0]);
    }
}
