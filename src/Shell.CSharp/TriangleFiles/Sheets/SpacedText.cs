namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>Text whose fields are separated by spaces. A blank field must not shift those after it.</summary>
internal static class SpacedText
{
    /// <summary>Enough rows to see how the columns are laid out.</summary>
    private const int SampleRows = 1000;

    /// <summary>Whether most lines are words and figures, with no comma but those within numbers.</summary>
    public static bool Suits(IEnumerable<string> lines)
    {
        var rows = lines.Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(words => words is not []).ToList();
        return !rows.Exists(words => words.Any(word => word.TrimEnd(',').Contains(',') && !Numerals.IsNumber(word)))
            && 2 * rows.Count(words => words.Length > 1 && words.Any(IsFigure)
                && words.All(word => word.Trim(',') == word)) > rows.Count;
    }

    public static IEnumerable<SheetRow> Rows(RowScanner scanner, string path)
    {
        var head = Scan(scanner).Take(SampleRows).ToList();
        var used = head.FindAll(row => row.Words is not []);
        var columns = Layout(used, path);

        // R writes no heading over its row names, and no two of them are the same.
        var hasRowNames = used is [var header, _, ..] && header.Words[0].Start == 0
            && columns(header).Last() + 1 == used.Skip(1).Max(row => columns(row).Last())
            && used.Skip(1).CountBy(row => row.Words[0].Cell.Text).All(name => name.Value == 1);
        foreach (var row in head.Concat(Scan(scanner)))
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
    }

    /// <summary>How to find the column of each of a row's words.</summary>
    private static Func<Row, IEnumerable<int>> Layout(List<Row> rows, string path)
    {
        // A program that writes one space after each field leaves two round a blank one.
        if (rows is [var header, var first, ..] && header.Spaces <= header.Words.Count
            && first.Spaces - header.Spaces is 0 or 1 && rows.Skip(1).All(row => row.Spaces == first.Spaces))
        {
            return row => row.Words.Select(word => word.SpacesBefore);
        }

        // The row over the figures may be their header, or a title that runs across the columns.
        var table = rows.FindAll(row => row.Words.Count(word => IsFigure(word.Cell.Text)) > 1);
        var above = rows.TakeWhile(row => row != table.FirstOrDefault()).TakeLast(1);
        if (table is not [] && (Gutters([.. above, .. table]) ?? Gutters(table)) is { } gutters
            && (gutters.Count == table[0].Words.Count || table.Exists(row => row.Words.Count != table[0].Words.Count)))
        {
            return row => row.Words.Select(word => gutters.Count(gutter => gutter <= word.Start));
        }

        return table is [{ Words: [_, var second, ..] } top, _, ..] && !IsFigure(second.Cell.Text)
            && table.Skip(1).All(row => row.Words.Count < top.Words.Count)
            ? throw new InputException("This row has more fields than any below it. Put quotes round a heading that "
                + "holds a space, and write NA for a blank.", path, top.Line)
            : row => Enumerable.Range(0, row.Words.Count);
    }

    /// <summary>Where each column ends, if spaces run down the page between every two figures.</summary>
    private static List<int>? Gutters(List<Row> rows)
    {
        var ends = new List<int>();
        foreach (var word in rows.SelectMany(row => row.Words).OrderBy(word => word.Start))
        {
            if (ends is [] || word.Start > ends[^1])
                ends.Add(word.End);
            ends[^1] = Math.Max(ends[^1], word.End);
        }

        return rows.TrueForAll(row => row.Words.Where(word => IsFigure(word.Cell.Text))
            .CountBy(word => ends.BinarySearch(word.Start)).All(column => column.Value == 1)) ? ends : null;
    }

    /// <summary>A number, a date or a mark for an unknown amount.</summary>
    private static bool IsFigure(string word) => word is [>= '0' and <= '9', ..] || !Numerals.IsWord(word);

    private static IEnumerable<Row> Scan(RowScanner scanner)
    {
        while (scanner.MoveNext())
        {
            var (words, spaces, last) = (new List<Word>(), 0, 0);
            for (var field = 0; field < scanner.Count; field++)
            {
                var (start, end) = scanner.Place(field);
                (spaces, last) = (spaces + start - last, end);
                if (end > start)
                    words.Add(new(scanner.Cell(field), start, end, spaces));
            }

            yield return new(scanner.Line, words, spaces);
        }
    }

    private sealed record Row(int Line, List<Word> Words, int Spaces);

    private readonly record struct Word(SheetCell Cell, int Start, int End, int SpacesBefore);
}
