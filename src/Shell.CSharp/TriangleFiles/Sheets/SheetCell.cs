using System.Globalization;
using System.Text;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>A row and a column of a sheet, counted from 0.</summary>
internal readonly record struct Spot(int Row, int Column);

/// <summary>One row of a sheet. If it is streamed, its cells can be read only until the next row is.</summary>
internal readonly record struct SheetRow(int Index, int Width, Func<int, SheetCell> CellAt)
{
    /// <summary>How to <see cref="Peek"/>. Only a text file's streamed rows have this.</summary>
    public Func<int, ReadOnlySpan<char>>? PeekAt { get; init; }

    public string this[int column] => Cell(column).Text;

    /// <summary>
    /// A cell as it is written, without making a string, and valid until the next call. It is empty if that cannot be
    /// done, and the caller must then use <see cref="Cell"/>. Making strings of a long list's fields, only to look
    /// them up and drop them, would take much of the time to read it.
    /// </summary>
    public ReadOnlySpan<char> Peek(int column) => PeekAt is not null && column < Width ? PeekAt(column) : [];

    public SheetCell Cell(int column) => column < Width ? CellAt(column) : SheetCell.Blank;

    public SheetCell[] ToArray() => [.. Enumerable.Range(0, Width).Select(CellAt)];
}

/// <summary>What a cell holds.</summary>
/// <param name="Text">Its text, trimmed, with Unicode's other spaces, dashes and digits replaced by ASCII ones.</param>
/// <param name="AsWritten">Its text as the file has it.</param>
/// <param name="IsExact">Whether it is stored as a number, so that no decimal mark has to be guessed.</param>
internal readonly record struct SheetCell(string Text, string AsWritten, bool IsExact = false)
{
    /// <summary>The text of a formula that was saved without its value.</summary>
    public const string Unsaved = "=?";

    /// <summary>
    /// Whether it is a lower cell of a merged range. It repeats the top cell's text, which serves as a label, but it is
    /// blank as an amount.
    /// </summary>
    public bool IsCopy { get; init; }

    /// <summary>Whether its text is a placeholder for a nested or encrypted Parquet value, which is not read.</summary>
    public bool IsUnread { get; init; }

    public static SheetCell Blank { get; } = Of("");

    public static SheetCell Of(string text) => new((Ascii.IsValid(text) ? text : LabelText.folded(text)).Trim(), text);

    /// <summary>A value of a workbook or a Parquet file.</summary>
    public static SheetCell Of(object? value) => value switch
    {
        null => Blank,
        DateTime date => Of(DateOnly.FromDateTime(date)),
        DateOnly date => Of(date.ToString("O")),
        IFormattable number => Of(number.ToString(null, CultureInfo.InvariantCulture)) with
        {
            IsExact = true,
        },
        _ => Of($"{value}"),
    };
}
