using AutoBalance.Files;
using AutoBalance.TriangleFiles.Sheets.ParquetFiles;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>Tells a file's format from its first bytes, whatever its extension.</summary>
internal static class SheetFile
{
    /// <summary>A workbook's named sheets, or else its visible ones. Any other file is one sheet.</summary>
    public static IReadOnlyList<Sheet> Read(InputFile file, IReadOnlyList<string> names, string? encoding) =>
        file.Head switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => Workbook.Read(file, names, XlsxFile.Sheets),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => Workbook.Read(file, names, XlsFile.Sheets),
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1' or (byte)'E', < 32, ..] => [ParquetFile.Read(file)],
            _ => [DelimitedText.Read(file, encoding)],
        };

    /// <summary>The sheets that are not empty, with all their rows in memory.</summary>
    public static List<Sheet> InUse(string path)
    {
        using var file = new InputFile(path);
        return Read(file, [], null).Select(sheet => sheet.Whole()).Where(sheet => sheet.UsedRows.Any()).ToList()
            is [_, ..] sheets
            ? sheets
            : throw InputException.Of(Sheet.Empty.At(path, null, null));
    }
}
