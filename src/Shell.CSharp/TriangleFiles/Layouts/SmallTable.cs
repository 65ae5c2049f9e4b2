using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>A table with a column of keys and a column of numbers, such as a yield curve's terms and rates.</summary>
/// <param name="Sheet">The sheet that holds it.</param>
/// <param name="Headings">Its header.</param>
/// <param name="Key">The column of terms or names.</param>
/// <param name="Value">The column of numbers.</param>
/// <param name="Rows">Its rows, without titles and notes.</param>
internal sealed record SmallTable(Sheet Sheet, Headings Headings, int Key, int Value, List<int> Rows)
{
    /// <summary>
    /// The one such table in a file. <paramref name="keys"/> and <paramref name="values"/> are the headings that each
    /// column may have, in order of preference.
    /// </summary>
    public static SmallTable Read(string path, string[] keys, string[] values) =>
        SheetFile.InUse(path).Select(sheet => Find(sheet, keys, values)).OfType<SmallTable>().ToList() switch
        {
            [{ Rows: [] } empty] => throw empty.Headings.Refusal("no-rows",
                $"There are no rows of data under this header."),
            [var only] => only,
            [] => throw Refusal("missing-columns",
                $"No header has the columns '{keys[0]}' and '{values[0]}'. Head the columns so.", path),
            var several => throw Refusal("several-sheets",
                $"The sheets {Phrase.Names(several.Select(t => t.Sheet.Name!))} each hold such a table. Save one in a "
                + $"file of its own.", path),
        };

    /// <summary>The numbers in these cells, which share a decimal mark.</summary>
    public List<double> Numbers(IEnumerable<Spot> spots) =>
        new AmountReader(Sheet).Read(spots).ConvertAll(value => value.Written == Written.Amount
            ? value.Amount
            : throw Sheet.Refusal("missing-number", value.Spot,
                $"There is no number here. Fill it in, or remove the row."));

    private static SmallTable? Find(Sheet sheet, string[] keys, string[] values)
    {
        foreach (var header in sheet.UsedRows)
        {
            var headings = Headings.Of(sheet, header);
            if (Column(keys) is not [var key, ..] keyColumns || Column(values) is not [var value, ..] valueColumns)
                continue;
            if (new[] { keyColumns, valueColumns }.FirstOrDefault(columns => columns.Count > 1) is { } several)
            {
                throw headings.Refusal("ambiguous-column",
                    $"It is unclear which of {headings.List(several)} to read. Keep one.");
            }

            var rows = sheet.UsedRows.Where(row => row > header && sheet[row, value] != sheet[header, value]
                && !sheet.IsNote(row)).ToList();
            rows.ForEach(row => sheet.CheckWidth(sheet.Row(row), sheet.Rows[header].Length));
            return new SmallTable(sheet, headings, key, value, rows);

            List<int>? Column(string[] names) =>
                names.Select(headings.Matching).FirstOrDefault(found => found.Count > 0);
        }

        return null;
    }
}
