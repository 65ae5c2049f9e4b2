using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>A table with origins down its side and developments across its top, or the other way round.</summary>
internal static class WideTable
{
    private const int MaxCells = 2_000_000;

    public static ClaimTable Read(Sheet sheet, WideBlock block, TriangleOptions options)
    {
        var (header, stub) = (block.Header, block.Stub);
        if ((long)block.Rows.Count * header.Count > MaxCells)
            throw sheet.Problem("The table is over the limit of 2 million cells. Use fewer lines, or longer periods.");

        var headings = WideBlock.LabelHeadings(sheet, header, block.Left);
        var transposed = IsTransposed(sheet, block, headings, options);
        if ((transposed ? options.Development : options.Origin) is { } stated)
            headings.Find(stated, transposed ? "--development" : "--origin");

        var (down, across) = transposed ? ("developments", "origins") : ("origins", "developments");
        List<string> notes = [$"wide table, {down} down {headings[stub]}, {across} across {sheet.Place(header.Row)}"];
        var warnings = new List<string>();
        block.Rows.ForEach(row => sheet.CheckWidth(sheet.Row(row), sheet.Rows[header.Row].Length));
        WideMargins.LeaveOutColumns(sheet, block, notes, warnings);
        WideMargins.LeaveOutRows(sheet, block, notes, warnings);

        var lines = new LineColumns(sheet, headings, options, [stub]);
        var filled = new Dictionary<int, Dictionary<int, string>>();
        var entries =
            from row in lines.Select(block.Rows, FilledDown, notes, warnings)
            from column in header.Columns
            let side = new Spot(row.Row, stub)
            let top = new Spot(header.Row, column)
            select new TableEntry(row.Line, transposed ? top : side, transposed ? side : top, new(row.Row, column));
        return new ClaimTable(sheet, [.. entries], string.Join(", ", notes))
        {
            DevelopmentHeading = transposed ? headings.Name(stub) : Caption(sheet, header),
            Unused = [.. headings.Columns.Except([stub, .. lines.Columns]).Select(c => (c, headings.Name(c)))],
            Warnings = warnings,
        };

        // A pivot table names a line in its first row only.
        string FilledDown(int row, int column)
        {
            if (!filled.TryGetValue(column, out var texts))
            {
                var last = "";
                filled[column] = texts = block.Rows.ToDictionary(
                    each => each, each => last = sheet[each, column] == "" ? last : sheet[each, column]);
            }

            return texts[row];
        }
    }

    /// <summary>R's write.table has no heading over its row names, so that its header is one field short.</summary>
    public static Sheet WithCorner(Sheet sheet) =>
        sheet is { Separator: not null, Rows: [var header, var first, ..] } && first.Length == header.Length + 1
            && HeaderRun.In(sheet, 0).Any(run => run.First == 0 && run.Count == header.Length)
            ? sheet with { Rows = [[SheetCell.Blank, .. header], .. sheet.Rows.Skip(1)] }
            : sheet;

    private static string Caption(Sheet sheet, HeaderRun header) =>
        header.Columns.Select(column => sheet[header.Row - 1, column]).FirstOrDefault(Headings.IsDevelopment)
        ?? sheet[header.Row, header.First];

    private static bool IsTransposed(Sheet sheet, WideBlock block, Headings headings, TriangleOptions options)
    {
        var corner = headings.Name(block.Stub);
        if (options.Transposed || options.Development is { } name && headings.Matching(name).Contains(block.Stub))
            return true;
        if (options.Origin is not null || Headings.IsOrigin(corner))
            return false;

        var side = block.Rows.ConvertAll(row => PeriodLabel.Guess(sheet[row, block.Stub])!.Value);
        var top = block.Header.Columns.Select(column => PeriodLabel.Guess(sheet[block.Header.Row, column])!.Value)
            .ToList();
        if (side[0].IsDated != top[0].IsDated)
            return top[0].IsDated;
        if (!side[0].IsDated)
        {
            return Headings.IsDevelopment(corner) || Headings.IsOrigin(sheet[block.Header.Row - 1, block.Header.First])
                || Headings.IsDevelopment(string.Concat(sheet[block.Rows[0], block.Stub].Where(char.IsLetter)))
                || PeriodLabels.Step(side.ConvertAll(label => (int)label.Value)) is 3 or 6 or 12;
        }

        // No amount is valued before its origin.
        return block.Rows.SelectMany((row, i) => block.Header.Columns.Select((column, j) =>
            sheet[row, column].AsSpan().ContainsAnyInRange('1', '9') ? Math.Sign(side[i].Value - top[j].Value) : 0))
            .Sum() > 0;
    }
}
