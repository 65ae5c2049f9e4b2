using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Surfaces;

/// <summary>A surface's wide table, which may have a header row, a label column, both or neither.</summary>
internal sealed class WideSurface
{
    /// <summary>The fewest numbers that are taken for labels. Fewer amounts could run 1, 2, 3 by chance.</summary>
    private const int MinCount = 4;

    private readonly Sheet sheet;
    private readonly ModelAxis origins;
    private readonly ModelAxis developments;

    // The table's extent, without titles, notes, totals and margins.
    private readonly List<int> rows;
    private readonly List<int> columns;

    public WideSurface(Sheet sheet, ModelAxis origins, ModelAxis developments)
    {
        (this.sheet, this.origins, this.developments) = (sheet, origins, developments);
        rows = [.. sheet.UsedRows.Where(BelongsToTable)];
        if (rows.Count == 0)
        {
            throw sheet.Refusal("no-amounts",
                $"There are no numbers in it. Separate the fields with commas, semicolons or tabs.");
        }

        var used = rows.SelectMany(row => sheet.Columns(row).Where(column => sheet[row, column] != "")).ToHashSet();
        var (first, end) = (used.Min(), used.Max() + 1);
        columns = [.. Enumerable.Range(0, end).Skip(end > developments.Count ? first : 0)];
        columns.RemoveAll(column =>
            column > first && RowLabels.IsTotal(sheet[rows[0], column]) && !developments.Has(sheet[rows[0], column]));
    }

    private string Corner => sheet[rows[0], columns[0]];

    /// <summary>Where each cell of the model's grid is, row by row.</summary>
    public Spot[][] Spots() => Transposed() ?? Upright();

    private Spot[][]? Transposed()
    {
        var (top, side) = (Top(columns.Skip(1)), Side(rows.Skip(1)));
        var fitsUpright = Fits(origins, side) && Fits(developments, top) && !Headings.Is(Corner, Role.Time);
        if (fitsUpright || Numerals.IsNumber(Corner) || !Fits(origins, top) || !Fits(developments, side))
            return null;
        side = InOrder(developments, side);
        return [.. InOrder(origins, top).Select(i => side.Select(j => new Spot(j.Row, i.Column)).ToArray())];
    }

    private Spot[][] Upright()
    {
        // Labels such as 1, 2, 3 look like values. They are recognised here, so that a table that lacks a row or a
        // column is refused, and its labels are not read as values instead.
        var hasLabels = columns.Count > developments.Count || Headings.IsOrigin(Corner)
            || AreLabels(origins, Side(rows.Skip(1)));
        var hasHeader = rows.Count > origins.Count
            || hasLabels && Numerals.IsWord(Corner) && !IsOrigin(Corner)
            || AreLabels(developments, Top(columns.Skip(hasLabels || Corner == "" ? 1 : 0)));
        hasLabels |= hasHeader ? Corner == "" : AreLabels(origins, Side(rows));

        var top = Top(hasHeader ? columns.Skip(hasLabels ? 1 : 0) : ColumnsWithAbsent(hasLabels ? 1 : 0));
        var side = Side(hasLabels ? rows.Skip(hasHeader ? 1 : 0) : RowsWithAbsent(hasHeader ? 1 : 0));
        if (side.Count != origins.Count || top.Count != developments.Count
            || hasHeader && AreValues(developments, top) || hasLabels && AreValues(origins, side))
        {
            throw sheet.Refusal("wrong-surface-shape", new Spot(rows[0], columns[0]),
                $"The table has {Phrase.Count(rows.Count, "row")} of {Phrase.Count(columns.Count, "column")}, counting "
                + $"any header and labels. The model needs {origins.Count} origins down and {developments.Count} "
                + $"developments across, not counting them. Give it that shape, with a header such as origin,1,2,3 and "
                + $"NA for absent cells.");
        }

        side = hasLabels ? InOrder(origins, side) : side;
        top = hasHeader ? InOrder(developments, top) : top;
        return [.. side.Select(i => top.Select(j => new Spot(i.Row, j.Column)).ToArray())];
    }

    /// <summary>
    /// The columns of values, including any blank ones at the end, which show only as trailing separators.
    /// </summary>
    private IEnumerable<int> ColumnsWithAbsent(int labels) =>
        columns.Count < labels + developments.Count
            && rows.TrueForAll(row => sheet.Rows[row].Length == labels + developments.Count)
            ? Enumerable.Range(labels, developments.Count)
            : columns.Skip(labels);

    /// <summary>The rows of values, including any blank ones, which show only as a line of separators.</summary>
    private IEnumerable<int> RowsWithAbsent(int headers)
    {
        var written = Enumerable.Range(0, sheet.Rows.Count).Skip(headers == 0 ? 0 : rows[0] + 1)
            .Where(row => rows.BinarySearch(row) >= 0 || sheet.IsBlank(row) && sheet.Rows[row].Length > 1).ToList();
        return rows.Count - headers < origins.Count && written.Count == origins.Count ? written : rows.Skip(headers);
    }

    private bool BelongsToTable(int row)
    {
        var texts = sheet.Rows[row].Select(cell => cell.Text).Where(text => text != "").ToList();
        var isNote = texts.TrueForAll(Numerals.IsWord) && texts.Count < Math.Max(2, developments.Count)
            && !developments.Has(texts[^1]);
        return origins.Has(texts[0]) || !RowLabels.IsTotal(texts[0]) && (!isNote || IsOrigin(texts[0]));
    }

    private bool IsOrigin(string text) => origins.Has(text) || PeriodText.guess(text) is not null;

    private bool Fits(ModelAxis axis, List<Spot> spots) => axis.Positions(Texts(spots)) is not null;

    private bool AreLabels(ModelAxis axis, List<Spot> spots) =>
        spots.Count > 1 && Texts(spots).TrueForAll(Numerals.IsWord)
        || CountPeriods(spots) && (spots.Count >= MinCount || PeriodText.guess(sheet[spots[0]])!.Value.IsDated)
            && (Fits(axis, spots) || Texts(spots).TrueForAll(axis.Has));

    private bool AreValues(ModelAxis axis, List<Spot> spots) =>
        !Fits(axis, spots) && !CountPeriods(spots) && Texts(spots).TrueForAll(Numerals.IsNumber)
        && !Texts(spots).TrueForAll(text => PeriodText.guess(text)?.IsDated == true);

    private bool CountPeriods(List<Spot> spots)
    {
        var periods = Texts(spots).Select(PeriodText.guess).OfType<PeriodLabel>().ToHashSet();
        return periods.Count == spots.Count && HeaderRun.AreRegular(periods);
    }

    private List<Spot> InOrder(ModelAxis axis, List<Spot> spots) =>
        [.. spots.Zip(axis.Match(sheet, spots)).OrderBy(pair => pair.Second).Select(pair => pair.First)];

    private List<Spot> Top(IEnumerable<int> some) => [.. some.Select(column => new Spot(rows[0], column))];

    private List<Spot> Side(IEnumerable<int> some) => [.. some.Select(row => new Spot(row, columns[0]))];

    private List<string> Texts(List<Spot> spots) => spots.ConvertAll(spot => sheet[spot]);
}
