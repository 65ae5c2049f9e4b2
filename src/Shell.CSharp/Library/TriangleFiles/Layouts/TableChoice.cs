using AutoBalance.Files;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>Chooses the tables to read from a file's sheets, and from a sheet's triangles.</summary>
internal static class TableChoice
{
    public static List<ClaimTable> In(string path, TriangleOptions options)
    {
        using var file = new InputFile(path);
        var sheets = SheetFile.Read(file, options.Sheets, options.Encoding)
            .Select(sheet => WideTable.WithCorner(sheet.Whole())).ToList();
        if (options.Sheets.Count == 0 && sheets.Count > 1)
        {
            sheets = sheets.FindAll(sheet => HoldsTriangle(sheet, options)) switch
            {
                [var only] => [only],
                [] => [sheets.MaxBy(sheet => sheet.Rows.Count)!],
                var several => throw new InputException(
                    $"The sheets {Phrase.Names(several.Select(sheet => sheet.Name!))} each hold a triangle. "
                    + "Choose with --sheet; repeat it to read several as lines.", path),
            };
        }

        return sheets.Count == 0
            ? throw new InputException("Every sheet is hidden. Name one with --sheet.", path)
            : [.. sheets.SelectMany(sheet => In(sheet, options))];
    }

    private static bool HoldsTriangle(Sheet sheet, TriangleOptions options)
    {
        try
        {
            return LongTable.Find(sheet, options) is not null || WideBlock.In(sheet, options).Count > 0;
        }
        catch (InputException)
        {
            // A table with a fault is still a table, and passing over it would choose another sheet silently.
            return true;
        }
    }

    private static IEnumerable<ClaimTable> In(Sheet sheet, TriangleOptions options)
    {
        if (LongTable.Find(sheet, options) is { } table)
            return [Named(table, null)];

        var blocks = WideBlock.In(sheet, options);
        if (blocks.Count == 0)
            throw NoTable(sheet, options);
        if (options.Tables.Count > 0)
        {
            return options.Tables.Select(Find).Distinct().Select(i => Named(
                WideTable.Read(sheet, blocks[i], options),
                blocks[i].Title ?? (options.Tables.Count > 1 ? $"table {i + 1}" : null)));
        }

        // Triangles with titles are different data. Untitled ones under the first are usually its workings.
        var choice = $"There are {blocks.Count} triangles: {Listing()}.";
        const string Mend = "Choose with --table and a number or title; repeat it to read several as lines.";
        if (blocks.Skip(1).Any(block => block.Title is not null))
            throw sheet.Problem($"{choice} {Mend}");
        var first = Named(WideTable.Read(sheet, blocks[0], options), null);
        return blocks.Count == 1
            ? [first]
            : [first with { Warnings = [$"{choice} The first is read. {Mend}", .. first.Warnings] }];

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
        var rows = sheet.UsedRows.Take(50).ToList();
        if (rows.Count == 0)
            return sheet.Problem("There is nothing in it. Check that the export finished.");

        var row = rows.MaxBy(Width);
        var headings = new Headings(sheet, row, [.. sheet.Rows[row].Select(cell => cell.Text)]);
        if (Width(row) == 1)
            return sheet.Problem("There is only one column. Separate the fields with commas, semicolons or tabs.");
        if (HeaderRun.In(sheet, row).Any(run => run.Count > 2 && run.First > 0) && !Numerals.IsNumber(sheet[row, 0]))
        {
            return headings.Problem("Under this header there are no rows with an origin and amounts. Put the origins "
                + "to the left of the amounts, as numbers or like 2020, 2020/21, 2020Q3 or 2020-07.");
        }

        if (options.Origin is not null)
            headings.Find(options.Origin, "--origin");
        if (options.Development is not null)
            headings.Find(options.Development, "--development");
        return headings.Problem("No triangle was found. A wide table needs a header such as origin,1,2,3 and a column "
            + $"of origins. For a long table, name its columns with --origin and --development. {headings.Listing()}");

        int Width(int row) => sheet.Rows[row].Count(cell => cell.Text != "");
    }
}
