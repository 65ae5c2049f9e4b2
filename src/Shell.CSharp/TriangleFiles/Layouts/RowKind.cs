using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>What a row of a table is.</summary>
internal enum RowKind
{
    /// <summary>Amounts of the triangle. If the row's origin or development is not a period, it is refused.</summary>
    Data,

    /// <summary>A total, or other numbers about the triangle. It is left out, with a note.</summary>
    Summary,

    /// <summary>The early origins lumped together, as in "2014 and prior". It is left out, with a warning.</summary>
    Prior,

    /// <summary>Anything else, such as a footnote or a repeated header. It is left out.</summary>
    Other,
}

/// <summary>Decides what each row is. A row that may hold claims is data, so none is lost silently.</summary>
internal static class RowKinds
{
    /// <summary>The kind of a long table's row, whose amounts are in the columns <paramref name="values"/>.</summary>
    public static RowKind InLongTable(
        LongHeader header, SheetRow row, Label origin, Label development, List<int> values, TriangleOptions options)
    {
        if (origin.IsPeriod && development.IsPeriod)
            return RowKind.Data;

        var (texts, first) = (Array.ConvertAll(row.ToArray(), cell => cell.Text), header.Origin.Columns[0]);
        if (texts.Any(RowLabels.IsTotal) && row[first] != header.Headings.Name(first))
            return RowKind.Summary;
        if (RowLabels.IsPrior(origin.Text) && development.IsPeriod)
            return RowKind.Prior;

        var isData = texts.Any(Numerals.IsNumber) && texts.Count(text => text != "") > 1
            || origin.IsPeriod && development.Text != "";
        return isData && !(options.Sum && IsUnpaidClaim(row, development, values)) ? RowKind.Data : RowKind.Other;
    }

    /// <summary>The kind of a row in or just under a wide triangle that has numbers but no period.</summary>
    public static RowKind InWideTable(Sheet sheet, WideBlock block, int row)
    {
        var (label, last) = (sheet[row, block.SideColumn], block.Rows[^1]);
        if (RowLabels.IsPrior(label))
            return RowKind.Prior;

        var under = block.Rows.SkipWhile(each => each < row).TakeWhile((each, i) => each == row + 1 + i);
        if (sheet.Rows[row].Take(block.Header.First).Any(cell => RowLabels.IsSummary(cell.Text))
            || label == "" && Totals.AddsUp(sheet, block.Header, row, [.. under]))
        {
            return RowKind.Summary;
        }

        // The row just under the triangle may be its next origin if it is no longer than the last one, or if the
        // origins run from newest to oldest, so that the rows get longer.
        var continuesShape = row == last + 1 && (Filled(row) <= Filled(last) || Filled(block.Rows[0]) < Filled(last));
        return row < last || continuesShape ? RowKind.Data : RowKind.Other;

        int Filled(int each) => block.Header.Columns.Count(column => Numerals.IsNumber(sheet[each, column]));
    }

    /// <summary>Whether a row lists a claim with no payment yet: it has no date of payment, and no amount.</summary>
    private static bool IsUnpaidClaim(SheetRow row, Label development, List<int> values) =>
        Numerals.Placeholder(development.Text) is not null && values.Select(column => row[column])
            .All(text => text != SheetCell.Unsaved && !text.AsSpan().ContainsAnyInRange('1', '9'));
}
