using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>
/// Neighbouring cells of a row that label evenly spaced periods, as the header of a wide triangle does: 1 2 3, or 12 24
/// 36, or dates.
/// </summary>
internal readonly record struct HeaderRun(int Row, int First, int Count)
{
    public int End => First + Count;

    public IEnumerable<int> Columns => Enumerable.Range(First, Count);

    public bool HasNumbers(Sheet sheet, int row) => Columns.Any(column => Numerals.IsNumber(sheet[row, column]));

    public static IEnumerable<HeaderRun> In(Sheet sheet, int row)
    {
        var labels = new List<PeriodLabel>();
        var seen = new HashSet<PeriodLabel>();
        for (var column = 0; column <= sheet.Rows[row].Length; column++)
        {
            // In a row of age ranges such as 9-10, the label 10-11 is another range, and not the fiscal year 2010/11.
            var next = labels is [{ IsDated: false, Mark: Mark.Range }, ..]
                ? Dates.Parse(sheet[row, column], default, fiscal: false)
                : PeriodText.guess(sheet[row, column]);
            if (labels.Count > 0 && (next is not { } other || !GoesOn(labels[0], other) || seen.Contains(other)))
            {
                if (AreRegular(labels))
                    yield return new HeaderRun(row, column - labels.Count, labels.Count);
                labels.Clear();
                seen.Clear();
            }

            if (next is { } label && seen.Add(label))
                labels.Add(label);
        }
    }

    /// <summary>
    /// Whether at least half of the gaps between the sorted labels are a usual length for a period, which amounts
    /// seldom are. Gaps of 9 and 11 months arise where 202204 is followed by 202301, or 202202 by 202301.
    /// </summary>
    public static bool AreRegular(IReadOnlyCollection<PeriodLabel> labels)
    {
        var values = labels.Select(label => label.Value).Distinct().Order().ToList();
        var steps = values.Skip(1).Zip(values, (a, b) => a - b).Count(gap => gap is 0.25 or 0.5 or 1 or 3 or 6 or 12
            || gap is 9 or 11 && labels.First().Mark == Mark.Numbered);
        return values.Count > 1 && 2 * steps >= values.Count - 1;
    }

    private static bool GoesOn(PeriodLabel first, PeriodLabel next) =>
        Style(first) == Style(next) || next.Mark == Mark.Open && !first.IsDated;

    private static (bool, bool) Style(PeriodLabel label) =>
        (label.IsDated, label is { IsDated: false, Mark: Mark.Range or Mark.Relative });
}
