using AutoBalance.Files;
using ExcelDataReader;
using OpenMcdf;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>Reads a workbook in the format of Excel 97 to 2003 ([MS-XLS]).</summary>
internal static class XlsFile
{
    private const int Formula = 0x06, EndOfFile = 0x0A, DateMode = 0x22, FilePass = 0x2F, BoundSheet = 0x85;
    private const int RecalcId = 0x1C1, BoolErr = 0x205;

    public static IEnumerable<Worksheet> Sheets(InputFile file)
    {
        var bytes = file.ReadAll();
        using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
        var book = Book(bytes);
        var (errors, is1904) = (Errors(book), Records(book, 0).Any(record => record is (DateMode, [1, ..])));
        var index = 0;
        do
        {
            var merged = (reader.MergeCells ?? []).Select(range =>
                (new Spot(range.FromRow, range.FromColumn), new Spot(range.ToRow, range.ToColumn)));
            var cells = Cells(reader).Concat(errors.ElementAtOrDefault(index++) ?? []);
            yield return new Worksheet(reader.Name, reader.VisibleState == "visible", cells, merged, is1904);
        }
        while (reader.NextResult());
    }

    private static IEnumerable<(Spot, SheetCell)> Cells(IExcelDataReader reader)
    {
        for (var row = 0; reader.Read(); row++)
        {
            for (var column = 0; column < reader.FieldCount; column++)
            {
                var value = reader.GetValue(column);
                yield return (new Spot(row, column), value is double number
                    && reader.GetNumberFormatString(column)?.EndsWith("0%") == true
                    ? Workbook.Percentage(number)
                    : SheetCell.Of(value));
            }
        }
    }

    /// <summary>
    /// Each worksheet's error values, and its formulas that were saved without values, read from the raw records.
    /// ExcelDataReader gives both as blanks, which could be mistaken for nothing paid.
    /// </summary>
    private static List<List<(Spot, SheetCell)>> Errors(byte[] book)
    {
        var globals = Records(book, 0).ToList();
        var sheets = globals.Exists(record => record.Type == FilePass) ? [] : globals
            .FindAll(record => record is (BoundSheet, [_, _, _, _, _, 0, ..]))
            .ConvertAll(sheet => Records(book, BitConverter.ToInt32(sheet.Data)).ToList());

        // A script that writes a workbook cannot calculate its formulas. It saves empty text as the result of every
        // one, and writes no RecalcId record, as Excel does after a calculation.
        var isUnsaved = sheets.SelectMany(sheet => sheet).Where(record => record.Type == Formula)
            .All(formula => formula.Data is [_, _, _, _, _, _, 3, _, _, _, _, _, 0xFF, 0xFF, ..])
            && !globals.Exists(record => record.Type == RecalcId);
        return sheets.ConvertAll(sheet => sheet.SelectMany(Error).ToList());

        IEnumerable<(Spot, SheetCell)> Error((int Type, byte[] Data) record) => record switch
        {
            (BoolErr, [_, _, _, _, _, _, var code, 1]) => [At(record.Data, Spell(code))],
            (Formula, [_, _, _, _, _, _, 2, _, var code, _, _, _, 0xFF, 0xFF, ..]) => [At(record.Data, Spell(code))],
            (Formula, _) when isUnsaved => [At(record.Data, SheetCell.Unsaved)],
            _ => [],
        };

        static (Spot, SheetCell) At(byte[] data, string text) =>
            (new Spot(BitConverter.ToUInt16(data, 0), BitConverter.ToUInt16(data, 2)), SheetCell.Of(text));
    }

    /// <summary>The workbook's stream of records.</summary>
    private static byte[] Book(byte[] bytes)
    {
        using var storage = RootStorage.Open(new MemoryStream(bytes));
        if (!storage.TryOpenStream("Workbook", out var stream) && !storage.TryOpenStream("Book", out stream))
            return [];

        var book = new byte[stream.Length];
        stream.ReadExactly(book);
        return book;
    }

    /// <summary>The records from an offset to the next end-of-file record.</summary>
    private static IEnumerable<(int Type, byte[] Data)> Records(byte[] book, int offset)
    {
        while (offset + 4 <= book.Length && BitConverter.ToUInt16(book, offset) is var type and not EndOfFile)
        {
            var end = offset + 4 + BitConverter.ToUInt16(book, offset + 2);
            yield return (type, book[(offset + 4)..end]);
            offset = end;
        }
    }

    private static string Spell(byte error) => error switch
    {
        0x07 => "#DIV/0!",
        0x0F => "#VALUE!",
        0x17 => "#REF!",
        0x1D => "#NAME?",
        0x24 => "#NUM!",
        0x2A => "#N/A",
        _ => "#NULL!",
    };
}
