using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>
/// R's write.table writes a name before each row, but no heading over those names, so its header is one field short.
/// </summary>
internal static class RowNames
{
    /// <summary>The sheet with a blank heading added over the row names. It is unchanged if it has none.</summary>
    public static Sheet Headed(Sheet sheet)
    {
        if (sheet.Separator is null || sheet.Rows is not [var header, var next, ..] || next.Length != header.Length + 1)
            return sheet;

        var periods = HeaderRun.In(sheet, 0).ToList();
        return (periods is [var run] ? run.Count == header.Length : periods is [] && AreNumbered(sheet))
            ? sheet with { Rows = [[SheetCell.Blank, .. header], .. sheet.Rows.Skip(1)] }
            : sheet;
    }

    /// <summary>
    /// Whether the extra field of each row is a row number: all digits, and different in every row. That rules out the
    /// other causes of a long row, which are an unquoted 1,234 and a separator at the end.
    /// </summary>
    private static bool AreNumbered(Sheet sheet)
    {
        var rows = sheet.UsedRows.Skip(1).Select(row => sheet.Rows[row]).ToList();
        return sheet.Separator != ',' && rows.Exists(row => row[^1].Text != "")
            && rows.TrueForAll(row => row.Length == sheet.Rows[1].Length && row[0].Text.All(char.IsAsciiDigit))
            && rows.DistinctBy(row => row[0].Text).Count() == rows.Count;
    }
}
