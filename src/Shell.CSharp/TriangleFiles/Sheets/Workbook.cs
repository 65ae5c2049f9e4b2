using AutoBalance.Files;
using ExcelDataReader.Exceptions;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>A worksheet that has not been read yet.</summary>
/// <param name="Name">Its name.</param>
/// <param name="IsVisible">Whether its tab shows.</param>
/// <param name="Cells">Its cells that hold something.</param>
/// <param name="Merged">The first and last cells of each merged range. They are known once the cells are read.</param>
/// <param name="Is1904">Whether its workbook counts days from 1904, and not from 1900.</param>
internal sealed record Worksheet(
    string Name, bool IsVisible, IEnumerable<(Spot Spot, SheetCell Cell)> Cells, IEnumerable<(Spot, Spot)> Merged,
    bool Is1904);

/// <summary>
/// Reads the values, not the formulas, of an Excel workbook. Only cells that hold something count towards the limit on
/// its size.
/// </summary>
internal static class Workbook
{
    /// <summary>The days from the epoch of 1900 to that of 1904.</summary>
    public const int Shift1904 = 1462;

    /// <summary>
    /// A longer run of blank rows is shortened to this, so that one stray cell far down a sheet does not make a million
    /// rows.
    /// </summary>
    private const int MaxGap = 1000;

    /// <summary>The named sheets, or all visible ones if none is named.</summary>
    public static IReadOnlyList<Sheet> Read(
        InputFile file, IReadOnlyList<string> names, Func<InputFile, IEnumerable<Worksheet>> format)
    {
        var (sheets, all, room) = (new List<Sheet>(), new List<string>(), Sheet.MaxCells);
        try
        {
            foreach (var sheet in format(file))
            {
                all.Add(sheet.Name);
                if (names.Count == 0 ? sheet.IsVisible : names.Any(name => Phrase.Same(name, sheet.Name)))
                    sheets.Add(Read(file.Path, sheet, ref room));
            }
        }
        catch (InvalidPasswordException)
        {
            throw Refusal("workbook-password", $"The workbook has a password. Save a copy without one.", file.Path);
        }
        catch (Exception e) when (e is not (InputException or OutOfMemoryException))
        {
            // A damaged workbook fails in the zip, XML or number parser, each with exceptions of its own.
            throw Refusal("damaged-workbook",
                $"This is not an Excel workbook, or it is damaged. Save it as xlsx or CSV.", file.Path);
        }

        return names.FirstOrDefault(name => !all.Any(sheet => Phrase.Same(name, sheet))) is { } unknown
            ? throw Refusal("unknown-sheet", $"There is no sheet {Phrase.Quote(unknown)}. Give {Option("sheet")} one "
                + $"of {Phrase.Names(all)}.", file.Path)
            : sheets;
    }

    /// <summary>
    /// A number that is formatted as a percentage becomes text such as 12.5%, as it would in a CSV file.
    /// </summary>
    public static SheetCell Percentage(double number) =>
        SheetCell.Of(Math.Abs(number) < 1e9 ? $"{SheetCell.Of((decimal)number * 100).Text}%" : number) with
        {
            IsExact = true,
        };

    private static Sheet Read(string path, Worksheet worksheet, ref int room)
    {
        var (used, unsaved) = (new SortedList<int, List<SheetCell>>(), (Spot?)null);
        foreach (var (spot, cell) in worksheet.Cells.Where(each => each.Cell.Text != ""))
        {
            if (!used.TryGetValue(spot.Row, out var row))
                used[spot.Row] = row = [];
            if ((room -= Math.Max(0, spot.Column + 1 - row.Count)) < 0)
                throw InputException.Of(new Sheet(path, [], []) { Name = worksheet.Name }.Located(Sheet.TooLarge));
            Put(row, spot.Column, cell);
            unsaved ??= cell.Text == SheetCell.Unsaved ? spot : null;
        }

        // Copy each merged cell down its rows. A label belongs to each of them; IsCopy stops an amount counting twice.
        foreach (var (first, last) in worksheet.Merged)
        {
            if (used.TryGetValue(first.Row, out var top) && first.Column < top.Count)
            {
                for (var i = used.IndexOfKey(first.Row) + 1; i < used.Count && used.Keys[i] <= last.Row; i++)
                    Put(used.Values[i], first.Column, top[first.Column] with { IsCopy = true });
            }
        }

        var (rows, lines) = (new List<SheetCell[]>(), new List<int>());
        foreach (var (index, row) in used)
        {
            var gap = Math.Min(index - lines.LastOrDefault(), MaxGap);
            rows.AddRange([.. Enumerable.Repeat<SheetCell[]>([], gap), [.. row]]);
            lines.AddRange(Enumerable.Range(index + 1 - gap, gap + 1));
        }

        return new Sheet(path, rows, lines)
        {
            Name = worksheet.Name,
            Unsaved = unsaved,
            DateShift = worksheet.Is1904 ? Shift1904 : 0,
        };
    }

    private static void Put(List<SheetCell> row, int column, SheetCell cell)
    {
        while (row.Count <= column)
            row.Add(SheetCell.Blank);
        row[column] = cell;
    }
}
