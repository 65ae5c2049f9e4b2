using System.Drawing;
using System.IO.Compression;
using System.Text.RegularExpressions;
using AutoBalance.Files;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace AutoBalance.Tables;

/// <summary>A table, and the name of its sheet in a workbook.</summary>
internal sealed record Worksheet(string Name, ResultTable Table);

/// <summary>
/// Writes tables as an Excel workbook, one to a sheet, with the header in the first row. Numbers keep full precision
/// and are formatted as the text shows them. No cell is ever a formula.
/// </summary>
internal sealed partial class WorkbookFormat(Spreadsheet book)
{
    /// <summary>Excel's limits.</summary>
    private const int MaxRows = 1 << 20, MaxColumns = 1 << 14, MaxCharacters = 32_767, MaxName = 31;

    /// <summary>In characters. Longer text is wrapped.</summary>
    private const int MinWidth = 9, MaxWidth = 100, Padding = 4;

    /// <summary>In points. The second is Excel's limit.</summary>
    private const int LineHeight = 15, MaxHeight = 409;

    /// <summary>The rows that settle the columns' widths.</summary>
    private const int MeasuredRows = 1000;

    private readonly Dictionary<Look, StyleId> styles = [];

    /// <exception cref="InputException">A table is larger than a sheet.</exception>
    public static void Write(Stream stream, IEnumerable<Worksheet> sheets)
    {
        using var bytes = new MemoryStream();
        Fill(bytes, sheets);

        // A zip file dates its parts, and the same tables must give the same bytes.
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true))
        {
            foreach (var part in zip.Entries)
                part.LastWriteTime = new DateTime(2000, 1, 1);
        }

        bytes.WriteTo(stream);
    }

    private static void Fill(Stream stream, IEnumerable<Worksheet> sheets) =>
        Task.Run(async () =>
        {
            var options = new SpreadCheetahOptions
            {
                WriteCellReferenceAttributes = true,
                PreserveStringWhitespace = true,
                DocumentProperties = null,
            };
            await using var book = await Spreadsheet.CreateNewAsync(stream, options);
            var format = new WorkbookFormat(book);
            foreach (var (name, table) in sheets.Where(sheet => sheet.Table.Header.Length > 0))
                await format.Write(name[..Math.Min(name.Length, MaxName)], table);
            await book.FinishAsync();
        }).GetAwaiter().GetResult();

    /// <summary>Standard errors go in columns at the right, so that a column of figures can be summed.</summary>
    private static Entry[] WithErrors(Entry[] row, int[] sampled) =>
    [
        .. row,
        .. sampled.Select(column => row[column] with
        {
            Heading = $"standard error of {row[column].Heading}",
            Value = row[column].Error,
            Display = null,
        }),
    ];

    /// <summary>Excel's code for the way that a number is spelt in text.</summary>
    private static string NumberCode(Entry entry)
    {
        var text = (entry with { Display = null }).Text;
        var decimals = new string('0', text.SkipWhile(c => c != '.').Skip(1).TakeWhile(char.IsAsciiDigit).Count());
        var fraction = decimals == "" ? "" : $".{decimals}";
        return entry.Spell is null ? "General"
            : text.Contains('e') ? $"0{fraction}E+00"
            : text.EndsWith('%') ? $"0{fraction}%"
            : $"#,##0{fraction}";
    }

    /// <summary>XML cannot hold control characters, U+FFFE or U+FFFF, and Excel would read _x0041_ as A.</summary>
    private static string Literal(string text)
    {
        var literal = Escape().Replace(Messages.Printable(text), "_x005F_")
            .Replace('\ufffe', '\ufffd').Replace('\uffff', '\ufffd');
        return literal.Length > MaxCharacters ? literal[..(MaxCharacters - 1)] + "…" : literal;
    }

    [GeneratedRegex("_(?=x[0-9A-Fa-f]{4}_)")]
    private static partial Regex Escape();

    private async Task Write(string name, ResultTable table)
    {
        var sampled = table.Foot.Select(ResultTable.Shown).Prepend(table.Header).SelectMany(row => row.Index())
            .Where(column => column.Item.ErrorKind == ErrorKind.StandardError)
            .Select(column => column.Index).Distinct().Order().ToArray();
        Entry[] Columns(Entry[] row) => WithErrors(ResultTable.Shown(row), sampled);
        var header = Columns(table.Header);
        var rows = table.Body.Select(row => (Row: Columns(row), IsFoot: false))
            .Concat(table.Foot.Select(row => (Row: Columns(row), IsFoot: true)));

        if (header.Length > MaxColumns)
            throw TooLarge(name, $"{MaxColumns} columns");

        var sample = rows.Take(MeasuredRows).Select(each => each.Row).ToList();
        int[] widths = [.. header.Select((column, k) => Width(column.Heading!, sample.Select(row => row[k].Text)))];
        await book.StartWorksheetAsync(name, Layout(header, widths));
        await book.AddRowAsync(
            Array.ConvertAll(header, entry =>
                new Cell(Literal(entry.Heading!), Style(new("@", entry.IsLabel, Bold: true, IsHeader: true)))),
            Height(header.Select(entry => entry.Heading), widths));
        foreach (var (row, isFoot) in rows)
        {
            if (book.NextRowNumber > MaxRows)
                throw TooLarge(name, $"{MaxRows} rows");
            await book.AddRowAsync(
                Array.ConvertAll(row, entry => ToCell(entry, isFoot)),
                Height(row.Select(entry => entry.Value as string), widths));
        }
    }

    /// <summary>A long heading is wrapped between its words.</summary>
    private static int Width(string heading, IEnumerable<string> texts)
    {
        var widest = texts.Concat(heading.Split(' ')).Max(text => text.Length);
        return Math.Clamp(Math.Max(widest, Math.Min(heading.Length, 2 * MinWidth)), MinWidth, MaxWidth);
    }

    /// <summary>Not every spreadsheet program makes room for wrapped text by itself.</summary>
    private static RowOptions? Height(IEnumerable<string?> texts, int[] widths) =>
        texts.Zip(widths, (text, width) => ((text?.Length ?? 0) + width - 1) / width).Max() is > 1 and var lines
            ? new() { Height = Math.Min(LineHeight * lines, MaxHeight) }
            : null;

    private static WorksheetOptions Layout(Entry[] header, int[] widths)
    {
        var labels = Math.Max(1, header.TakeWhile(entry => entry.IsLabel).Count());
        var layout = new WorksheetOptions { FrozenRows = 1, FrozenColumns = labels < header.Length ? labels : null };
        foreach (var (k, width) in widths.Index())
            layout.Column(k + 1).Width = width + Padding;
        return layout;
    }

    private static InputException TooLarge(string sheet, string limit) =>
        new($"The sheet '{sheet}' would pass Excel's limit of {limit}. Write the report as HTML.");

    private Cell ToCell(Entry entry, bool bold) => entry.Value switch
    {
        null when string.IsNullOrEmpty(entry.Display) => default,
        double number => new(Figures.Finite(number), Style(new(NumberCode(entry), entry.IsLabel, bold))),
        int or long => new(Convert.ToInt64(entry.Value), Style(new("0", entry.IsLabel, bold))),
        _ => new(Literal(entry.Value as string ?? entry.Text), Style(new("@", entry.IsLabel, bold))),
    };

    private StyleId Style(Look look)
    {
        if (styles.TryGetValue(look, out var known))
            return known;

        var style = new Style { Format = NumberFormat.Custom(look.Code) };
        style.Font.Bold = look.Bold;
        style.Alignment.Horizontal = look.IsLabel ? HorizontalAlignment.Left : HorizontalAlignment.Right;
        style.Alignment.Vertical = look.IsHeader ? VerticalAlignment.Bottom : VerticalAlignment.Top;
        style.Alignment.WrapText = look.Code == "@";
        if (look.IsHeader)
            style.Fill.Color = Color.FromArgb(0xe0, 0xed, 0xf7);
        return styles[look] = book.AddStyle(style);
    }

    private readonly record struct Look(string Code, bool IsLabel, bool Bold, bool IsHeader = false);
}
