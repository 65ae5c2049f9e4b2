using System.Text;
using CsvHelper;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>
/// Reads text whose fields are separated by spaces. A blank field leaves no mark of its own, so the columns are worked
/// out from the spacing. Here 10 belongs to development 3, and not to 2:
/// <code>
/// origin    1    2    3
/// 2020     50        10
/// </code>
/// </summary>
internal static class SpacedText
{
    /// <summary>Enough rows to see how the columns are laid out.</summary>
    private const int SampleRows = 1000;

    /// <summary>
    /// Whether the text is separated by spaces: most lines have several words, one of them a number or a date, and
    /// commas appear only within numbers.
    /// </summary>
    public static bool Suits(IEnumerable<string> lines)
    {
        var rows = lines.Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(words => words is not []).ToList();
        return !rows.Exists(words => words.Any(word => word.TrimEnd(',').Contains(',') && !Numerals.IsNumber(word)))
            && 2 * rows.Count(words => words.Length > 1 && words.Any(IsValue)
                && words.All(word => word.Trim(',') == word)) > rows.Count;
    }

    public static IEnumerable<SheetRow> Rows(IEnumerable<CsvReader> records, string path)
    {
        using var rows = records.Select(Split).GetEnumerator();
        var head = Remaining().Take(SampleRows).ToList();
        var used = head.FindAll(row => row.Words is not []);
        var columns = Layout(used, path);

        // R writes no heading over its row names. So if the header is one field short and the first column never
        // repeats, the header is moved one column to the right.
        var hasRowNames = used is [var header, _, ..] && header.Words[0].Start == 0
            && columns(header).Last() + 1 == used.Skip(1).Max(row => columns(row).Last())
            && used.Skip(1).CountBy(row => row.Words[0].Cell.Text).All(name => name.Value == 1);
        foreach (var row in head.Concat(Remaining()))
        {
            var (cells, shift) = (new List<SheetCell>(), hasRowNames && row.Line == used[0].Line ? 1 : 0);
            foreach (var (word, column) in row.Words.Zip(columns(row)))
            {
                if (column + shift < cells.Count)
                    cells[^1] = SheetCell.Of($"{cells[^1].AsWritten} {word.Cell.AsWritten}");
                else
                    cells.AddRange([.. Enumerable.Repeat(SheetCell.Blank, column + shift - cells.Count), word.Cell]);
            }

            yield return new SheetRow(row.Line, cells.Count, column => cells[column]);
        }

        IEnumerable<Row> Remaining()
        {
            while (rows.MoveNext())
                yield return rows.Current;
        }
    }

    /// <summary>How to find the column of each of a row's words.</summary>
    private static Func<Row, IEnumerable<int>> Layout(List<Row> rows, string path)
    {
        // If every row has the same number of spaces, a program wrote exactly one between fields, and two together
        // enclose a blank. A word's column is then the number of spaces before it.
        if (rows is [var header, var first, ..] && header.Spaces <= header.Words.Count
            && first.Spaces - header.Spaces is 0 or 1 && rows.Skip(1).All(row => row.Spaces == first.Spaces))
        {
            return row => row.Words.Select(word => word.SpacesBefore);
        }

        // Otherwise the columns may be aligned down the page. The row above the numbers is tried with them first, as
        // their header, and then left out, since it may be a title that runs across the columns.
        var table = rows.FindAll(row => row.Words.Count(word => IsValue(word.Cell.Text)) > 1);
        var above = rows.TakeWhile(row => row != table.FirstOrDefault()).TakeLast(1);
        if (table is not [] && (Gutters([.. above, .. table]) ?? Gutters(table)) is { } gutters
            && (gutters.Count == table[0].Words.Count || table.Exists(row => row.Words.Count != table[0].Words.Count)))
        {
            return row => row.Words.Select(word => gutters.Count(gutter => gutter <= word.Start));
        }

        // Otherwise each word is a column. A heading such as "Accident year" would then shift the rest of the header.
        return table is [{ Words: [_, var second, ..] } top, _, ..] && !IsValue(second.Cell.Text)
            && table.Skip(1).All(row => row.Words.Count < top.Words.Count)
            ? throw Refusal("unquoted-heading", $"This row has more fields than any below it. Put quotes round a "
                + $"heading that holds a space, and write NA for a blank.", path, top.Line)
            : row => Enumerable.Range(0, row.Words.Count);
    }

    /// <summary>
    /// The position at which each column ends, where a gutter is a strip of spaces down all the rows. Null if two
    /// numbers of one row would share a column, so that the text is not aligned.
    /// </summary>
    private static List<int>? Gutters(List<Row> rows)
    {
        var ends = new List<int>();
        foreach (var word in rows.SelectMany(row => row.Words).OrderBy(word => word.Start))
        {
            if (ends is [] || word.Start > ends[^1])
                ends.Add(word.End);
            ends[^1] = Math.Max(ends[^1], word.End);
        }

        return rows.TrueForAll(row => row.Words.Where(word => IsValue(word.Cell.Text))
            .CountBy(word => ends.BinarySearch(word.Start)).All(column => column.Value == 1)) ? ends : null;
    }

    /// <summary>A number, a date or a mark for an unknown amount.</summary>
    private static bool IsValue(string word) => word is [>= '0' and <= '9', ..] || !Numerals.IsWord(word);

    /// <summary>
    /// A row's words and their positions. CsvHelper splits at every space, so a field's index is the number of spaces
    /// before it.
    /// </summary>
    private static Row Split(CsvReader csv)
    {
        var words = new List<Word>();
        for (int field = 0, start = 0; field < csv.FieldCount; field++)
        {
            var end = start + Encoding.UTF8.GetCharCount(csv.GetRawSpan(field));
            if (end > start)
                words.Add(new(SheetCell.Of(csv.GetString(field)), start, end, field));
            start = end + 1;
        }

        return new((int)csv.LineNumber, words, csv.FieldCount - 1);
    }

    private sealed record Row(int Line, List<Word> Words, int Spaces);

    private readonly record struct Word(SheetCell Cell, int Start, int End, int SpacesBefore);
}
