using AutoBalance.Files;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>Chooses the files and sheets to read, for payments and for case estimates.</summary>
internal static class SheetChoice
{
    /// <summary>The tables of all the files. A table whose rows are all filtered out is left out.</summary>
    public static List<ClaimTable> In(List<string> paths, TriangleOptions options)
    {
        var apart = FilesOfEstimates(options);
        var within = options.Without(apart);
        var tables = (options.Parts ? PartFiles.Read(paths, within) : Joined(paths, within)).Concat(
            apart.GroupBy(options.MeasureOf).SelectMany(same => Joined([.. same], options.For(same.Key)))).ToList();
        if (paths.Concat(apart).GroupBy(Path.GetFullPath).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            var mend = Phrase.If(apart.Count > 0, $", and name a column, a sheet or a table within it");
            throw Refusal("repeated-file", $"The file is named twice. Name it once{mend}.", repeated.First());
        }

        if (options.AreLargeClaims)
            return tables;

        if (within.Estimates.Except(tables.SelectMany(table => table.NamedBy)).FirstOrDefault() is { } unknown)
        {
            var others = tables.SelectMany(table => table.Remarks.Unread).Distinct().ToList();
            var unread = Phrase.If(others.Count > 0, $" Those not read are {Phrase.Names(others)}.");
            throw tables[0].Sheet.Refusal("unknown-case-estimates",
                $"{options.Flag(options.MeasureOf(unknown))} names {Phrase.Quote(unknown)}, but there is no such "
                + $"file, sheet, table, column or measure beside the payments.{unread}");
        }

        var paid = tables.FindAll(table => table.Measure == Measure.Paid);
        foreach (var (value, refusal) in paid[0].Unmatched)
        {
            if (paid.TrueForAll(table => table.Unmatched.ContainsKey(value)))
                throw refusal;
        }

        return paid.Exists(table => table.Entries.Count > 0)
            ? tables.FindAll(table => table.Entries.Count > 0)
            : throw paid[0].Sheet.Refusal("conflicting-filters",
                $"No row meets every {Option("where")} at once. Drop or change one of them.");
    }

    /// <summary>The names of case estimates that are files of their own.</summary>
    public static List<string> FilesOfEstimates(TriangleOptions options) => options.Estimates
        .Where(name => name == "-" || File.Exists(name) || options.Parts && Directory.Exists(name)).ToList();

    private static List<ClaimTable> Joined(List<string> paths, TriangleOptions options) =>
        LossRuns.Joined([.. paths.SelectMany(path => In(path, options, paths.Count > 1))]);

    private static List<ClaimTable> In(string path, TriangleOptions options, bool isOneOfMany)
    {
        if (Directory.Exists(path))
        {
            return options.Parts ? PartFiles.Read([path], options) : throw Refusal("folder-for-file",
                $"This is a folder. Name a file in it, or pass {Option("parts")} if its files make one table.", path);
        }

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
        var rest = options.Without(estimates.Select(each => each.Name));
        var others = all.FindAll(sheet => !estimates.Exists(each => ReferenceEquals(each.Sheet, sheet)));
        var sheets = named.Count > 0 ? named : WithTriangles(others, options, path);
        var tables = sheets.SelectMany(sheet => TableChoice.In(sheet, rest, isOneOfMany || sheets.Count > 1)).ToList();
        if (named.Count == 0 && sheets.Count > 1 && LossRuns.Joined(tables).Count == tables.Count)
            throw Several(sheets, path);

        var unread = others.ExceptBy(sheets.Select(sheet => sheet.Name), sheet => sheet.Name);
        tables[0].Remarks.Unread.AddRange(unread.Select(sheet => sheet.Name!));
        return [.. tables, .. estimates.SelectMany(
            each => TableChoice.In(each.Sheet!, options.For(options.MeasureOf(each.Name)), false),
            (each, table) => table with { Name = each.Sheet!.Name!, NamedBy = [each.Name] })];

        static bool IsNamed(Sheet sheet, string name) => sheet.Name is not null && Phrase.Same(sheet.Name, name);
    }

    /// <summary>The sheet that holds the triangle, or those that each hold one valuation of it.</summary>
    private static List<Sheet> WithTriangles(List<Sheet> sheets, TriangleOptions options, string path)
    {
        if (sheets.Count == 0)
        {
            throw Refusal("no-visible-sheet",
                $"No sheet for the payments is visible. Name one with {Option("sheet")}.", path);
        }

        // Sheets with a labelled triangle come first. Only if there are none are loss runs dated by their names
        // considered, and then triangles without labels.
        Predicate<Sheet>[] tests =
        [
            sheet => sheets.Count == 1 || TableChoice.HoldsTriangle(sheet, options),
            sheet => LossRuns.Valuation(sheet) is { } date && LongHeader.Find(sheet, options, date) is not null,
            sheet => BareTable.Labelled(sheet, options, new()) is not null,
        ];
        return tests.Select(sheets.FindAll).FirstOrDefault(found => found.Count > 0) switch
        {
            null => [sheets.MaxBy(sheet => sheet.UsedRows.Count())!],
            var some when some.Count == 1 || some.TrueForAll(sheet => LossRuns.Valuation(sheet) is not null) => some,
            var some when some.FindAll(sheet => MeasureNames.IsWanted(sheet.Name!, options)) is [var only] => [only],
            var some => throw Several(some, path),
        };
    }

    private static InputException Several(List<Sheet> sheets, string path)
    {
        var names = sheets.ConvertAll(sheet => sheet.Name!);
        return Refusal("ambiguous-sheet", $"The sheets {Phrase.Names(names)} each hold a triangle. Choose with "
            + $"{Option("sheet")}; repeat it to read several as lines.{MeasureNames.CaseReserveHint(names)}", path);
    }
}
