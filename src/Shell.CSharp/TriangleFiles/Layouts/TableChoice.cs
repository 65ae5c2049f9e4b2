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
        var apart = options.Estimates.Where(name => name == "-" || File.Exists(name)).ToList();
        var within = options.WithEstimates(options.Estimates.Except(apart));
        var tables = Joined(paths, within).Concat(Joined(apart, options.ForEstimates)).ToList();
        if (paths.Concat(apart).GroupBy(Path.GetFullPath).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new InputException("The file is named twice. Name it once"
                + (apart.Count > 0 ? ", and name a column, a sheet or a table within it." : "."), repeated.First());
        }

        if (within.Estimates.Except(tables.SelectMany(table => table.NamedBy)).FirstOrDefault() is { } unknown)
        {
            var others = tables.SelectMany(table => table.Remarks.Unread).Distinct().ToList();
            throw tables[0].Sheet.Problem($"{MeasureNames.Flag(options.EstimatesMeasure)} names {Phrase.Quote(unknown)}, "
                + "but there is no such file, sheet, table, column or measure beside the payments."
                + (others.Count > 0 ? $" Those not read are {Phrase.Names(others)}." : ""));
        }

        var paid = tables.FindAll(table => table.Measure == Measure.Paid);
        foreach (var (value, refusal) in paid[0].Unmatched)
        {
            if (paid.TrueForAll(table => table.Unmatched.ContainsKey(value)))
                throw refusal;
        }

        return paid.Exists(table => table.Entries.Count > 0)
            ? tables.FindAll(table => table.Entries.Count > 0)
            : throw paid[0].Sheet.Problem("No row meets every --where at once. Drop or change one of them.");
    }

    private static List<ClaimTable> Joined(List<string> paths, TriangleOptions options) =>
        LossRuns.Joined([.. paths.SelectMany(path => In(path, options, paths.Count > 1))]);

    private static List<ClaimTable> In(string path, TriangleOptions options, bool isOneOfMany)
    {
        var (isPaid, stated) = (options.Measure == Measure.Paid, options.Sheets);
        using var file = new InputFile(path);
        var all = SheetFile.Read(file, isPaid ? stated : [], options.Encoding).ToList();
        var named = all.FindAll(sheet => stated.Any(name => IsNamed(sheet, name)));
        if (named.Count > 0 && options.Estimates.Count > 0 && path != "-")
        {
            using var again = new InputFile(path);
            all = [.. SheetFile.Read(again, [], null)];
        }

        var estimates = options.Estimates.Select(name => (Name: name, Sheet: all.Find(sheet => IsNamed(sheet, name))))
            .Where(each => each.Sheet is not null).ToList();
        var rest = options.WithEstimates(options.Estimates.Except(estimates.Select(each => each.Name)));
        var others = all.FindAll(sheet => !estimates.Exists(each => ReferenceEquals(each.Sheet, sheet)));
        var sheets = named.Count > 0 ? named : Holders(others, options, path);
        var tables = sheets.SelectMany(sheet => In(sheet, rest, isOneOfMany || sheets.Count > 1)).ToList();
        if (named.Count == 0 && sheets.Count > 1 && LossRuns.Joined(tables).Count == tables.Count)
            throw Several(sheets, path);

        tables[0].Remarks.Unread.AddRange(others.Select(sheet => sheet.Name).Except(sheets.Select(sheet => sheet.Name))!);
        return [.. tables, .. estimates.SelectMany(each => In(each.Sheet!, options.ForEstimates, false),
            (each, table) => table with { Name = each.Sheet!.Name!, NamedBy = [each.Name] })];

        static bool IsNamed(Sheet sheet, string name) => sheet.Name is not null && Phrase.Same(sheet.Name, name);
    }

    /// <summary>The sheet that holds the triangle, or those that each hold one valuation of it.</summary>
    private static List<Sheet> Holders(List<Sheet> sheets, TriangleOptions options, string path)
    {
        if (sheets.Count < 2)
            return sheets.Count == 1 ? sheets : throw new InputException("No other sheet is visible. Name one with --sheet.", path);

        // Numbers without labels count only where no sheet has a labelled triangle.
        var holders = sheets.FindAll(sheet => HoldsTriangle(sheet, options)) is [_, ..] labelled
            ? labelled
            : sheets.FindAll(sheet => BareTable.Labelled(sheet, options, new()) is not null);
        return holders switch
        {
            [] => [sheets.MaxBy(sheet => sheet.UsedRows.Count())!],
            [_] => holders,
            _ when holders.TrueForAll(sheet => LossRuns.Valuation(sheet) is not null) => holders,
            _ => OfMeasure(holders, sheet => sheet.Name!, options) is [var only] ? [only] : throw Several(holders, path),
        };
    }

    /// <summary>Once the user has said where the case estimates are, a name such as Paid is enough for the rest.</summary>
    private static List<T> OfMeasure<T>(List<T> some, Func<T, string> name, TriangleOptions options) =>
        some.FindAll(each => options.ReadsEstimates && MeasureNames.Of(name(each)) == options.Measure);

    private static InputException Several(List<Sheet> sheets, string path) => new(
        $"The sheets {Phrase.Names(sheets.Select(sheet => sheet.Name!))} each hold a triangle. Choose with --sheet; "
        + "repeat it to read several as lines." + MeasureNames.Pointer(sheets.Select(sheet => sheet.Name!)), path);

    private static bool HoldsTriangle(Sheet sheet, TriangleOptions options)
    {
        try
        {
            return LongHeader.Find(sheet, options, LossRuns.Valuation(sheet)) is not null
                || Wide(sheet, options) is not null;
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

    private static IEnumerable<ClaimTable> In(Sheet source, TriangleOptions options, bool isOneOfMany)
    {
        if (LongHeader.Find(source, options, isOneOfMany ? LossRuns.Valuation(source) : null) is { } header)
            return Named(new LongTable(header, options).Read(), null);

        // A long file is held whole only if its head has a wide table.
        var assumed = new Remarks();
        var (sheet, blocks) = (source.IsWhole || Wide(source, options) is not null ? Wide(source.Whole(), options) : null)
            ?? Wide(source.IsWhole ? BareTable.Labelled(source, options, assumed) : null, options)
            ?? throw NoTable(source, options);
        var estimates = options.Estimates.Where(name => blocks.Count > 1 && Find(name) is not null)
            .ToDictionary(name => name, name => Find(name)!.Value);
        var rest = options.WithEstimates(options.Estimates.Except(estimates.Keys));
        var others = Enumerable.Range(0, blocks.Count).Except(estimates.Values).ToList();
        var chosen = Chosen();
        assumed.Unread.AddRange(others.Except(chosen).Select(i => blocks[i].Title).OfType<string>());
        return
        [
            .. chosen.SelectMany(i => Named(Read(i, rest), options.Tables.Count == 0 ? null
                : blocks[i].Title ?? (options.Tables.Count > 1 ? $"table {i + 1}" : null))),
            .. estimates.SelectMany(each => Named(Read(each.Value, options.ForEstimates), blocks[each.Value].Title),
                (each, table) => table with { NamedBy = [each.Key] }),
        ];

        List<int> Chosen()
        {
            if (options.Measure != Measure.Paid && OfMeasure(others, i => blocks[i].Title ?? "", options) is [_] own)
                return own;
            if (options.Tables.Count > 0 && (options.Measure == Measure.Paid || blocks.Count > 1))
            {
                return [.. options.Tables.Select(name => Find(name) ?? throw sheet.Problem(
                    $"--table {Phrase.Quote(name)} does not name one of the triangles: {Listing()}.")).Distinct()];
            }

            if (others.Count == 1 || OfMeasure(others, i => blocks[i].Title ?? "", options) is [_])
                return others.Count == 1 ? others : OfMeasure(others, i => blocks[i].Title ?? "", options);

            // Triangles with titles are different data. Untitled ones under the first are usually its workings.
            var choice = $"There are {blocks.Count} triangles: {Listing()}.";
            const string Mend = "Choose with --table and a number or title; repeat it to read several as lines.";
            if (others.Count == 0 || others.Skip(1).Any(i => blocks[i].Title is not null))
                throw sheet.Problem($"{choice} {Mend}{MeasureNames.Pointer(others.Select(i => blocks[i].Title ?? ""))}");
            assumed.Warnings.Add($"{choice} The first is read. {Mend}");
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

        string Listing() => Phrase.List(blocks.Select(Describe), 20);

        string Describe(WideBlock block, int i) =>
            $"{i + 1} {(block.Title is null ? "" : Phrase.Quote(block.Title) + " ")}from {sheet.Place(block.Rows[0])}";

        int? Find(string name) => int.TryParse(name, out var number) && number >= 1 && number <= blocks.Count
            ? number - 1
            : (new Headings(sheet, 0, blocks.ConvertAll(block => block.Title ?? "")).Matching(name) is [_, ..] titled
                ? titled
                : [.. Enumerable.Range(0, blocks.Count).Where(i => Headings.Key(name) is [_, _, ..] key
                    && blocks[i].Captions.Exists(caption => Headings.Key(caption).Contains(key)))]) is [var only]
                ? only
                : null;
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
            return sheet.Problem("There is only one column. Separate the fields with commas, semicolons, tabs or spaces.");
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
