using System.Globalization;
using System.IO.Compression;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>Reads the values, not the formulas, of an Excel workbook.</summary>
internal static class Workbook
{
    private const int MaxUnpackedMegabytes = 512;

    public static bool Recognises(byte[] bytes) => IsZip(bytes) || bytes is [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The named sheets, or all visible ones if none is named.</summary>
    public static IReadOnlyList<Sheet> Read(string path, byte[] bytes, IReadOnlyList<string> names)
    {
        var (sheets, all) = (new List<Sheet>(), new List<string>());
        try
        {
            using var stream = IsZip(bytes) ? WithErrorsAsText(path, bytes) : new MemoryStream(bytes);
            using var reader = ExcelReaderFactory.CreateReader(stream);
            do
            {
                all.Add(reader.Name);
                if (names.Count == 0 ? reader.VisibleState == "visible" : names.Any(n => Phrase.Same(n, reader.Name)))
                    sheets.Add(ReadSheet(path, reader));
            }
            while (reader.NextResult());
        }
        catch (InvalidPasswordException)
        {
            throw new InputException("The workbook has a password. Save a copy without one.", path);
        }
        catch (Exception e) when (e is not (InputException or OutOfMemoryException))
        {
            // A damaged workbook fails in the zip, XML or number parser, each with exceptions of its own.
            throw new InputException("This is not an Excel workbook, or it is damaged. Save it as xlsx or CSV.", path);
        }

        return names.FirstOrDefault(name => !all.Any(sheet => Phrase.Same(name, sheet))) is { } unknown
            ? throw new InputException(
                $"There is no sheet {Phrase.Quote(unknown)}. Give --sheet one of {Phrase.Names(all)}.", path)
            : sheets;
    }

    private static bool IsZip(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <summary>
    /// The reader gives an error value as a blank, which may mean that nothing was paid. Stripped of its type, it comes
    /// through as text such as #N/A, as it does in a CSV file.
    /// </summary>
    private static MemoryStream WithErrorsAsText(string path, byte[] bytes)
    {
        var copy = new MemoryStream();
        copy.Write(bytes);
        using (var zip = new ZipArchive(copy, ZipArchiveMode.Update, leaveOpen: true))
        {
            if (zip.Entries.Sum(entry => entry.Length) > MaxUnpackedMegabytes << 20)
            {
                throw new InputException($"The workbook unpacks to over the limit of {MaxUnpackedMegabytes} MB. "
                    + "Save the triangles in a file of their own.", path);
            }

            foreach (var entry in zip.Entries.Where(entry => entry.FullName.StartsWith("xl/worksheets/")))
            {
                using var sheet = entry.Open();
                var xml = new byte[sheet.Length];
                sheet.ReadExactly(xml);
                for (var rest = xml.AsSpan(); rest.IndexOf(" t=\"e\""u8) is >= 0 and var at; rest = rest[(at + 1)..])
                {
                    sheet.Position = xml.Length - rest.Length + at;
                    sheet.Write("      "u8);
                }
            }
        }

        copy.Position = 0;
        return copy;
    }

    private static Sheet ReadSheet(string path, IExcelDataReader reader)
    {
        var rows = new List<SheetCell[]>();
        var sheet = new Sheet(path, rows) { Name = reader.Name };
        if ((long)reader.RowCount * reader.FieldCount > Sheet.MaxCells)
            throw sheet.Problem("It is over the limit of 20 million cells. Delete its unused rows and columns.");

        while (reader.Read())
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(column => Cell(reader.GetValue(column)))]);

        // A label that is merged down several rows belongs to each of them.
        foreach (var range in reader.MergeCells ?? [])
        {
            for (var row = range.FromRow + 1; row <= range.ToRow && row < rows.Count; row++)
            {
                if (range.FromColumn < reader.FieldCount)
                    rows[row][range.FromColumn] = rows[range.FromRow][range.FromColumn];
            }
        }

        return sheet;
    }

    private static SheetCell Cell(object? value) => value switch
    {
        null => new SheetCell(""),
        double or int => new SheetCell(Convert.ToString(value, CultureInfo.InvariantCulture)!, IsExact: true),
        DateTime date => new SheetCell(date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)),
        _ => SheetCell.Of(Convert.ToString(value, CultureInfo.InvariantCulture)!),
    };
}
