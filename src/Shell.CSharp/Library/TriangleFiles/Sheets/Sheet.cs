using System.Text;
using AutoBalance.Files;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>A row and a column of a sheet, counted from 0.</summary>
internal readonly record struct Spot(int Row, int Column);

/// <summary>A cell's trimmed text. A workbook's own numbers are exact: no decimal mark has to be guessed.</summary>
internal readonly record struct SheetCell(string Text, bool IsExact = false)
{
    public static SheetCell Of(string text) =>
        new((Ascii.IsValid(text) ? text : string.Concat(text.Select(Fold))).Trim());

    /// <summary>Unicode's own folding would turn a footnote's ¹ into a digit.</summary>
    private static string Fold(char c) => c switch
    {
        >= '！' and <= '～' => $"{(char)(c - '！' + '!')}",
        '\u200B' or '\u200E' or '\u200F' or '\uFEFF' or '\u00AD' => "",
        '−' or '–' or '—' or '‑' => "-",
        _ => char.IsWhiteSpace(c) ? " " : $"{c}",
    };
}

/// <summary>The cells of a text file or of a worksheet.</summary>
internal sealed record Sheet(string File, IReadOnlyList<SheetCell[]> Rows)
{
    public const int MaxCells = 20_000_000;

    /// <summary>A worksheet's name.</summary>
    public string? Name { get; init; }

    /// <summary>A text file's separator.</summary>
    public char? Separator { get; init; }

    /// <summary>The line on which each row of a text file begins.</summary>
    public IReadOnlyList<int>? Lines { get; init; }

    /// <summary>Whether the file is not Unicode, so that its code page is a guess.</summary>
    public bool IsEncodingGuessed { get; init; }

    public string Title => Name is null ? File : $"{File}, sheet {Phrase.Quote(Name)}";

    public string this[int row, int column] =>
        row >= 0 && row < Rows.Count && column >= 0 && column < Rows[row].Length ? Rows[row][column].Text : "";

    public string this[Spot spot] => this[spot.Row, spot.Column];

    /// <summary>The sheets of a workbook, or the one sheet of a text file, whatever the file's extension.</summary>
    public static IReadOnlyList<Sheet> Open(string path, IReadOnlyList<string> names, string? encoding = null)
    {
        var bytes = InputFile.ReadBytes(path);
        return Workbook.Recognises(bytes)
            ? Workbook.Read(path, bytes, names)
            : [DelimitedText.Read(path, bytes, encoding)];
    }

    public bool IsExact(Spot spot) => this[spot] != "" && Rows[spot.Row][spot.Column].IsExact;

    public IEnumerable<int> UsedRows => Enumerable.Range(0, Rows.Count).Where(row => !IsBlank(row));

    public bool IsBlank(int row) => Array.TrueForAll(Rows[row], cell => cell.Text == "");

    public IEnumerable<int> Columns(int row) => Enumerable.Range(0, Rows[row].Length);

    public string Place(int row) => Lines is null ? $"row {row + 1}" : $"line {Lines[row]}";

    public InputException Problem(string message) =>
        new(Name is null ? message : $"Sheet {Phrase.Quote(Name)}: {message}", File);

    public InputException Problem(Spot spot, string message) => Lines is null
        ? new($"Sheet {Phrase.Quote(Name!)}, cell {Letters(spot.Column)}{spot.Row + 1}: {message}", File)
        : new(message, File, Lines[spot.Row], spot.Column + 1);

    /// <summary>An unquoted 1,234 becomes two fields, and shifts every amount after it.</summary>
    public void CheckWidth(int row, int width)
    {
        if (Separator is not null && Rows[row].Skip(width).Any(cell => cell.Text != ""))
        {
            throw Problem(new Spot(row, width), "This row has more fields than the header. Put quotes round any "
                + "number or name that holds the separator, or give the column a heading.");
        }
    }

    public static string Letters(int column) =>
        (column >= 26 ? Letters(column / 26 - 1) : "") + (char)('A' + column % 26);
}
