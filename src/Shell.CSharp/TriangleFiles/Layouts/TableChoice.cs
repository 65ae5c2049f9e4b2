using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>Finds a sheet's long table, or chooses among its wide ones.</summary>
internal static class TableChoice
{
    public static bool HoldsTriangle(Sheet sheet, TriangleOptions options)
    {
        try
        {
            return LongHeader.Find(sheet, options) is not null || Wide(sheet, options) is not null;
        }
        catch (InputException)
        {
            // A sheet with a faulty table still counts. Otherwise another sheet would be chosen silently, and the fault
            // never shown.
            return true;
        }
    }

    /// <summary>
    /// The sheet with its nested labels flattened, and its wide triangles. If none is found at first, it tries again
    /// without spacer columns, and then with the labels moved to the left. Null if it has none.
    /// </summary>
    private static (Sheet, List<WideBlock>)? Wide(Sheet? sheet, TriangleOptions options)
    {
        return sheet is null ? null : Blocks(sheet) ?? Blocks(WideTable.WithoutSpacers(sheet))
            ?? Blocks(WideTable.WithLabelsFirst(sheet));

        (Sheet, List<WideBlock>)? Blocks(Sheet some) =>
            NestedLabels.Flattened(some, options) is var flat && WideBlock.In(flat, options) is [_, ..] blocks
                ? (flat, blocks)
                : null;
    }

    public static IEnumerable<ClaimTable> In(Sheet source, TriangleOptions options, bool isOneOfMany)
    {
        source = RowNames.Headed(source);

        // A long table is streamed. The whole file is read into memory only if its first rows show a wide table.
        var (header, assumed) = (LongHeader.Find(source, options), new Remarks());
        var wide = header is null && (source.IsWhole || Wide(source, options) is not null)
            ? Wide(source.Whole(), options)
            : null;
        if (header is null && wide is null && isOneOfMany && LossRuns.Valuation(source) is { } valuation)
            header = LongHeader.Find(source, options, valuation);
        if (header is not null)
            return Named(new LongTable(header, options).Read(), null);

        var (sheet, blocks) = wide
            ?? Wide(source.IsWhole ? BareTable.Labelled(source, options, assumed) : null, options)
            ?? throw NoTable(source, options);
        var estimates = options.Estimates.Where(name => blocks.Count > 1 && Find(name) is not null)
            .ToDictionary(name => name, name => Find(name)!.Value);
        var rest = options.Without(estimates.Keys);
        var others = Enumerable.Range(0, blocks.Count).Except(estimates.Values).ToList();
        var chosen = Chosen();
        assumed.Unread.AddRange(others.Except(chosen).Select(i => blocks[i].Title).OfType<string>());
        return
        [
            .. chosen.SelectMany(i => Named(Read(i, rest), options.Tables.Count == 0 ? null
                : blocks[i].Title ?? (options.Tables.Count > 1 ? $"table {i + 1}" : null))),
            .. estimates.SelectMany(
                each => Named(Read(each.Value, options.For(options.MeasureOf(each.Key))), blocks[each.Value].Title),
                (each, table) => table with { NamedBy = [each.Key] }),
        ];

        List<int> Chosen()
        {
            var wanted = others.FindAll(i => MeasureNames.IsWanted(blocks[i].Title ?? "", options));
            if (wanted.Count == 1 && (options.Measure != Measure.Paid || options.Tables.Count == 0))
                return wanted;
            if (options.Tables.Count > 0 && (options.Measure == Measure.Paid || blocks.Count > 1))
            {
                return [.. options.Tables.Select(name => Find(name) ?? throw sheet.Refusal("unknown-table",
                    $"{Option("table")} {Phrase.Quote(name)} does not name one of the triangles: "
                    + $"{Listing()}.")).Distinct()];
            }

            if (others.Count == 1)
                return others;

            // If the later triangles have titles, they are different data, and the user must choose. If they have none,
            // they are usually calculations from the first.
            Wording choice = $"There are {blocks.Count} triangles: {Listing()}.";
            Wording mend = $"Choose with {Option("table")} and a number or title; repeat it to read several as lines.";
            var titles = others.ConvertAll(i => blocks[i].Title ?? "");
            if (others.Count == 0 || titles.Skip(1).Any(title => title != ""))
                throw sheet.Refusal("ambiguous-table", $"{choice} {mend}{MeasureNames.CaseReserveHint(titles)}");
            assumed.Warnings.Add(Warning("first-table-read", $"{choice} The first is read. {mend}"));
            return [others[0]];
        }

        List<ClaimTable> Read(int i, TriangleOptions how) =>
            WideTable.Read(sheet, blocks[i], how, new Remarks([], [.. assumed.Warnings], [.. assumed.Unread]));

        IEnumerable<ClaimTable> Named(List<ClaimTable> found, string? title) => found.Select(table => table with
        {
            Name = Phrase.OneLine((options.Sheets.Count, source.Name, title) switch
            {
                ( > 1, { } name, not null) => $"{name} / {title}",
                (_, _, not null) => title,
                ( > 0, { } name, _) => name,
                _ => table.Name,
            }),
        });

        Wording Listing() => Phrase.Join(blocks.Select(Describe), 20);

        Wording Describe(WideBlock block, int i) =>
            $"{i + 1} {(block.Title is null ? "" : Phrase.Quote(block.Title) + " ")}from {sheet.Place(block.Rows[0])}";

        int? Find(string name) => Titled(blocks, name, sheet);
    }

    /// <summary>
    /// The position of the triangle with this number or title, or else of the only one whose title contains the name,
    /// or else of the only one with any caption that does.
    /// </summary>
    private static int? Titled(List<WideBlock> blocks, string name, Sheet sheet)
    {
        if (int.TryParse(name, out var number) && number >= 1 && number <= blocks.Count)
            return number - 1;

        var found = new Headings(sheet, 0, blocks.ConvertAll(block => block.Title ?? "")).Matching(name);
        var key = Headings.Key(name);
        return new[] { found, Mentioning(1), Mentioning(int.MaxValue) }.FirstOrDefault(some => some.Count > 0)
            is [var only] ? only : null;

        List<int> Mentioning(int captions) => [.. Enumerable.Range(0, blocks.Count).Where(i =>
            key.Length > 1 && blocks[i].Captions.Take(captions).Any(text => Headings.Key(text).Contains(key)))];
    }

    private static InputException NoTable(Sheet sheet, TriangleOptions options)
    {
        if (Path.GetExtension(sheet.File).ToLowerInvariant() is ".yaml" or ".yml" or ".json" or ".html")
        {
            return sheet.Refusal("not-a-claims-file", $"This looks like a model or a report, and not like claims. Give "
                + $"triangles or payments in a CSV, Excel or Parquet file.");
        }

        var rows = sheet.UsedRows.Take(50).ToList();
        if (rows.Count == 0)
            return InputException.Of(sheet.Located(Sheet.Empty));

        var row = rows.MaxBy(Width);
        var headings = Headings.Of(sheet, row);
        if (Width(row) == 1)
        {
            return sheet.Refusal("only-one-column",
                $"There is only one column. Separate fields with commas, semicolons, tabs or spaces.");
        }

        if (HeaderRun.In(sheet, row).Any(run => run.Count > 2 && run.First > 0) && !Numerals.IsNumber(sheet[row, 0]))
        {
            return headings.Refusal("no-origin-rows",
                $"Under this header there are no rows with an origin and amounts. Put the origins to the left of the "
                + $"amounts, as numbers or like 2020, 2020/21, 2020Q3 or 2020-07.");
        }

        if (options.Measure != Measure.Paid && headings.With(Role.Origin).Count > 0)
        {
            return headings.Refusal("undated-case-estimates",
                $"Nothing says when these amounts stood. Add a column of dates headed 'valuation'.");
        }

        foreach (var name in options.OriginColumns)
            headings.Find(name, Option("origin"));
        foreach (var name in options.DevelopmentColumns)
            headings.Find(name, Option("development"));
        return headings.Refusal("no-triangle", $"No triangle was found. A wide table needs a header such as "
            + $"origin,1,2,3 and a column of origins. For a long table, name its columns with {Option("origin")} and "
            + $"{Option("development")}. {headings.Listing()}");

        int Width(int row) => sheet.Rows[row].Count(cell => cell.Text != "");
    }
}
