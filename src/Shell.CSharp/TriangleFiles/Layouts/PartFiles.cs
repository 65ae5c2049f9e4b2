using AutoBalance.Files;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>
/// Reads several files as one table, as Spark and DuckDB write a large one. Each part repeats the header. If the table
/// is partitioned in Hive's way, a part's folders give its other columns: lob=motor/year=2024/part-0.parquet.
/// </summary>
internal sealed class PartFiles(List<string> files, TriangleOptions options) : IDisposable
{
    private readonly List<(string File, int LinesBefore)> starts = [];
    private readonly Dictionary<int, Message> warnings = [];
    private readonly HashSet<string> withRows = [];
    private InputFile? open;
    private Sheet? first;

    /// <summary>The table that these files, and those in these folders, make together.</summary>
    public static List<ClaimTable> Read(List<string> paths, TriangleOptions options)
    {
        var files = paths.SelectMany(Files).ToList();
        if (files.GroupBy(Path.GetFullPath).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw Refusal("repeated-file", $"The file is named twice. Name it once.", repeated.First());

        using var parts = new PartFiles(files, options);
        var tables = TableChoice.In(parts.Joined(Path.TrimEndingDirectorySeparator(paths[0])), options, false).ToList();
        tables[0].Remarks.Notes.Insert(0, $"{Phrase.Count(files.Count, "part")}");
        if (files.FindAll(file => !parts.withRows.Contains(file)) is [_, ..] empty)
        {
            tables[0].Remarks.Warnings.Add(Warning("empty-parts",
                $"There are no rows in {Names(empty)}. Check that the export finished."));
        }

        var ends = new[] { paths[0], paths[^1] }.Select(Path.GetFullPath).Select(Path.TrimEndingDirectorySeparator);
        return tables.ConvertAll(table => table.Name == Path.GetFileNameWithoutExtension(table.Sheet.File)
            ? table with { Name = LossRuns.SharedName(ends.First(), ends.Last()) }
            : table);
    }

    /// <summary>
    /// A warning if tables that are read as separate lines may be parts of one: they are long, have the same headings,
    /// and their files are numbered alike. Unless rows are added up, parts cannot share a cell.
    /// </summary>
    public static Message? Suspicion(IEnumerable<ClaimTable> tables, TriangleOptions options) => tables
        .Where(table => table is { IsLong: true, Measure: Measure.Paid })
        .GroupBy(table => (Prefix: BeforeNumber(table.Sheet.File), table.Headings, table.Caption))
        .Where(same => same.Key.Prefix is not null && (options.Sum || same.SelectMany(table => table.Entries)
            .CountBy(entry => (entry.Line, entry.Origin.Text, entry.Development.Text)).All(cell => cell.Value == 1)))
        .Select(same => same.Select(table => table.Sheet.File).Distinct().ToList())
        .FirstOrDefault(alike => alike.Count > 1) is { } files
            ? Warning("parts-as-lines",
                $"{Names(files)} are read as separate lines. If they are parts of one table, pass {Option("parts")}.")
            : null;

    public void Dispose() => open?.Dispose();

    private static string Names(List<string> files) =>
        Phrase.List(files.Select(file => Phrase.Quote(Path.GetFileName(file))), 3);

    private static string? BeforeNumber(string file) =>
        Path.GetFileNameWithoutExtension(file) is var name && name.IndexOfAny([.. "0123456789"]) is >= 0 and var digit
            ? name[..digit]
            : null;

    /// <summary>
    /// The file, or the files in the folder and below it. Those whose names begin with _ or a dot are skipped, since
    /// they are markers and checksums, such as _SUCCESS and .part-0.crc.
    /// </summary>
    private static IEnumerable<string> Files(string path)
    {
        if (!Directory.Exists(path))
            return IsData(path) ? [path] : [];
        if (Directory.Exists(Path.Combine(path, "_delta_log")))
        {
            throw Refusal("delta-table", $"This is a Delta table, whose folder keeps rows that were since replaced. "
                + $"Export it as plain Parquet.", path);
        }

        return InputFile.Entries(path).Where(IsData).SelectMany(Files);

        static bool IsData(string entry) => Path.GetFileName(entry) is var name
            && (name is not ['_' or '.', ..] || name.Contains('=')) && Path.GetExtension(name) != ".crc";
    }

    /// <summary>The columns and values that a file's nearest folders state, as lob=motor does.</summary>
    private static List<(string Column, string Value)> Partition(string file) =>
    [
        .. Path.GetFullPath(file).Split(Path.DirectorySeparatorChar).SkipLast(1).Reverse()
            .Select(folder => Array.ConvertAll(folder.Split('=', 2), Uri.UnescapeDataString))
            .TakeWhile(pair => pair.Length == 2).Reverse()
            .Select(pair => (pair[0], pair[1] == "__HIVE_DEFAULT_PARTITION__" ? "" : pair[1])),
    ];

    private static List<string> Texts(Sheet sheet, int row) =>
        [.. sheet.Rows[row].Select(cell => cell.Text).Reverse().SkipWhile("".Equals).Reverse()];

    private Sheet Joined(string title) => Sheet.Streamed(title, Rows()) with
    {
        Parts = starts,
        ColumnWarnings = warnings,
        Separator = (first ?? throw InputException.Of(Sheet.Empty.At(title, null, null))).Separator,
        IsEncodingGuessed = first.IsEncodingGuessed,
        DateShift = first.DateShift,
    };

    /// <summary>The first part's rows, and then the others' without their headers. The lines are numbered on.</summary>
    private IEnumerable<SheetRow> Rows()
    {
        var (header, line) = ((List<string>?)null, 0);
        foreach (var part in files.Select(Open).OfType<Sheet>())
        {
            var (partition, before) = (Partition(part.File), line);
            List<string> Headings(int row) =>
                [.. Texts(part, row), .. partition.Select(each => each.Column).Except(Texts(part, row))];

            // A later part's header is its row with the same headings as the first part's, in any order.
            var top = header is null ? HeaderRow(part)
                : part.UsedRows.FirstOrDefault(row => Headings(row).Order().SequenceEqual(header.Order()), -1);
            first ??= part;
            if (top < 0 || (part.Separator, part.DateShift) != (first.Separator, first.DateShift))
            {
                throw part.Refusal("parts-differ", $"This part does not have the format and the headings of "
                    + $"{first.File}: {Phrase.Names(header!)}. Give every part the same, or move it away.");
            }

            var (own, width) = (Headings(top), Texts(part, top).Count);
            var isFirst = header is null;
            header ??= own;
            var sources = header.Select((name, i) => own[i] == name ? i : own.IndexOf(name)).ToArray();
            var values = own[width..].ConvertAll(name => SheetCell.Of(partition.Last(x => x.Column == name).Value));
            var isAsWritten = values is [] && own.SequenceEqual(header);
            starts.Add((part.File, before));
            if (part.UsedRows.Any(row => row > top))
                withRows.Add(part.File);
            foreach (var (column, warning) in part.ColumnWarnings)
                warnings.TryAdd(Array.IndexOf(sources, column), warning);

            foreach (var row in part.From(isFirst ? 0 : top + 1))
            {
                var whole = row.Index == top ? new SheetRow(0, own.Count, column => SheetCell.Of(own[column]))
                    : isAsWritten || row.Index < top ? row
                    : Arranged(row, sources, width, values);
                yield return whole with { Index = line = before + part.Line(row.Index) };
            }
        }
    }

    /// <summary>
    /// A row with its columns in the first part's order. <paramref name="sources"/> gives each column's position among
    /// the row's own <paramref name="width"/> cells followed by the folders' <paramref name="values"/>. Any cells
    /// beyond the header stay beyond it, so that the row is still refused.
    /// </summary>
    private static SheetRow Arranged(SheetRow row, int[] sources, int width, List<SheetCell> values) =>
        new(0, Math.Max(row.Width, width) + values.Count, column =>
            column >= sources.Length ? row.Cell(column - values.Count)
            : sources[column] < width ? row.Cell(sources[column])
            : values[sources[column] - width]);

    private int HeaderRow(Sheet sheet) => LongHeader.Find(sheet, options)?.Headings.Row
        ?? sheet.UsedRows.Take(1).Where(row => Texts(sheet, row).Count > 1)
            .Concat(sheet.UsedRows.Where(row => HeaderRun.In(sheet, row).Any())).FirstOrDefault();

    /// <summary>A part's sheet, or null if it is empty. The part before it is closed.</summary>
    private Sheet? Open(string file)
    {
        open?.Dispose();
        open = new InputFile(file);
        var sheets = SheetFile.Read(open, options.Measure == Measure.Paid ? options.Sheets : [], options.Encoding)
            .Where(sheet => sheet.UsedRows.Any()).ToList();
        return sheets.Count < 2 ? sheets.FirstOrDefault() : throw Refusal("ambiguous-sheet",
            $"{Option("parts")} reads one sheet of each workbook. Choose it with {Option("sheet")}.", file);
    }
}
