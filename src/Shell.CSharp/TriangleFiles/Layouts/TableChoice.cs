using AutoBalance.Files;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>Chooses the tables to read from a file's sheets, and from a sheet's triangles.</summary>
internal static class TableChoice
{
    /// <summary>The tables of several files. One in which <c>--where</c> chooses no row is left out.</summary>
    public static List<ClaimTable> In(List<string> paths, TriangleOptions options)
    {
        var tables = paths.SelectMany(path => In(path, options)).ToList();
        if (paths.GroupBy(Path.GetFullPath).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw new InputException("The file is named twice. Name it once.", repeated.First());
        foreach (var (value, refusal) in tables[0].Unmatched)
        {
            if (tables.TrueForAll(table => table.Unmatched.ContainsKey(value)))
                throw refusal;
        }

        return tables.FindAll(table => table.Entries.Count > 0) is [_, ..] chosen
            ? chosen
            : throw tables[0].Sheet.Problem("No row meets every --where at once. Drop or change one of them.");
    }

    private static List<ClaimTable> In(string path, TriangleOptions options)
    {
        using var file = new InputFile(path);
        var sheets = SheetFile.Read(file, options.Sheets, options.Encoding).ToList();
        if (options.Sheets.Count == 0 && sheets.Count > 1)
        {
            sheets = Holders(sheets, options) switch
            {
                [var only] => [only],
                [] => [sheets.MaxBy(sheet => sheet.UsedRows.Count())!],
                var several => throw new InputException(
                    $"The sheets {Phrase.Names(several.Select(sheet => sheet.Name!))} each hold a triangle. "
                    + "Choose with --sheet; repeat it to read several as lines.", path),
            };
        }

        return sheets.Count == 0
            ? throw new InputException("Every sheet is hidden. Name one with --sheet.", path)
            : [.. sheets.SelectMany(sheet => In(sheet, options))];
    }

    /// <summary>Numbers without labels count only where no sheet has a labelled triangle.</summary>
    private static List<Sheet> Holders(List<Sheet> sheets, TriangleOptions options) =>
        sheets.FindAll(sheet => HoldsTriangle(sheet, options)) is [_, ..] labelled
            ? labelled
            : sheets.FindAll(sheet => BareTable.Labelled(sheet, options, new()) is not null);

    private static bool HoldsTriangle(Sheet sheet, TriangleOptions options)
    {
        try
        {
            return LongHeader.Find(sheet, options) is not null || Wide(sheet, options) is not null;
        }
        catch (InputException)
        {
            // A table with a fault is still a table, and passing over it would choose another sheet silently.
            return true;
        }
    }

    /// <summary>The sheet with each label whole, and its wide triangles. Null if it has none.</summary>
    private static (Sheet, List<WideBlock>)? Wide(Sheet? sheet, TriangleOptions options)
    {
        return sheet is null ? null : Blocks(WideTable.WithCorner(sheet))
            ?? Blocks(WideTable.WithoutSpacers(sheet)) ?? Blocks(WideTable.WithLabelsFirst(sheet));

        (Sheet, List<WideBlock>)? Blocks(Sheet some) =>
            NestedLabels.Flattened(some, options) is var flat && WideBlock.In(flat, options) is [_, ..] blocks
                ? (flat, blocks)
                : null;
    }

    private static IEnumerable<ClaimTable> In(Sheet source, TriangleOptions options)
    {
        var (sheet, blocks, assumed) = (source, new List<WideBlock>(), new Remarks());
        if (LongHeader.Find(sheet, options) is { } header)
            return [Named(new LongTable(header, options).Read(), null)];

        // A long file is held whole only if its head has a wide table.
        (sheet, blocks) = (source.IsWhole || Wide(source, options) is not null ? Wide(source.Whole(), options) : null)
            ?? Wide(source.IsWhole ? BareTable.Labelled(source, options, assumed) : null, options)
            ?? throw NoTable(source, options);
        if (options.Tables.Count > 0)
        {
            return options.Tables.Select(Find).Distinct().Select(i => Named(
                Read(i), blocks[i].Title ?? (options.Tables.Count > 1 ? $"table {i + 1}" : null)));
        }

        // Triangles with titles are different data. Untitled ones under the first are usually its workings.
        var choice = $"There are {blocks.Count} triangles: {Listing()}.";
        const string Mend = "Choose with --table and a number or title; repeat it to read several as lines.";
        if (blocks.Skip(1).Any(block => block.Title is not null))
            throw sheet.Problem($"{choice} {Mend}");
        if (blocks.Count > 1)
            assumed.Warnings.Add($"{choice} The first is read. {Mend}");
        return [Named(Read(0), null)];

        ClaimTable Read(int i) => WideTable.Read(sheet, blocks[i], options, new Remarks([], [.. assumed.Warnings]));

        ClaimTable Named(ClaimTable found, string? title) => found with
        {
            Name = Phrase.OneLine((options.Sheets.Count, sheet.Name, title) switch
            {
                ( > 1, { } name, not null) => $"{name} / {title}",
                (_, _, not null) => title,
                ( > 0, { } name, _) => name,
                _ => found.Name,
            }),
        };

        string Listing() => Phrase.List(blocks.Select(Describe), 20);

        string Describe(WideBlock block, int i) =>
            $"{i + 1} {(block.Title is null ? "" : Phrase.Quote(block.Title) + " ")}from {sheet.Place(block.Rows[0])}";

        int Find(string name)
        {
            if (int.TryParse(name, out var number) && number >= 1 && number <= blocks.Count)
                return number - 1;
            var titles = new Headings(sheet, 0, blocks.ConvertAll(block => block.Title ?? ""));
            return titles.Matching(name) is [var only]
                ? only
                : throw sheet.Problem(
                    $"--table {Phrase.Quote(name)} does not name one of the triangles: {Listing()}.");
        }
    }

    private static InputException NoTable(Sheet sheet, TriangleOptions options)
    {
        if (Path.GetExtension(sheet.File).ToLowerInvariant() is ".yaml" or ".yml" or ".json" or ".html")
        {
            return sheet.Problem("This looks like a model or a report, and not like claims. Give triangles or payments "
                + "in a CSV, Excel or Parquet file.");
        }

        var rows = sheet.UsedRows.Take(50).ToList();
        if (rows.Count == 0)
            return sheet.Problem("There is nothing in it. Check that the export finished.");

        var row = rows.MaxBy(Width);
        var headings = Headings.Of(sheet, row);
        if (Width(row) == 1)
            return sheet.Problem("There is only one column. Separate the fields with commas, semicolons or tabs.");
        if (HeaderRun.In(sheet, row).Any(run => run.Count > 2 && run.First > 0) && !Numerals.IsNumber(sheet[row, 0]))
        {
            return headings.Problem("Under this header there are no rows with an origin and amounts. Put the origins "
                + "to the left of the amounts, as numbers or like 2020, 2020/21, 2020Q3 or 2020-07.");
        }

        foreach (var name in options.OriginColumns)
            headings.Find(name, "--origin");
        foreach (var name in options.DevelopmentColumns)
            headings.Find(name, "--development");
        return headings.Problem("No triangle was found. A wide table needs a header such as origin,1,2,3 and a column "
            + $"of origins. For a long table, name its columns with --origin and --development. {headings.Listing()}");

        int Width(int row) => sheet.Rows[row].Count(cell => cell.Text != "");
    }
}
