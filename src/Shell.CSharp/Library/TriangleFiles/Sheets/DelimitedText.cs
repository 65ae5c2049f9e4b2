using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using AutoBalance.Files;
using CsvHelper;
using CsvHelper.Configuration;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>Reads CSV and its relatives into a sheet.</summary>
internal static partial class DelimitedText
{
    /// <summary>The comma is last, because files with other separators have commas in their numbers.</summary>
    private const string Separators = "\t;|,";

    private const int MaxLines = 2_000_000;

    public static Sheet Read(string path, byte[] bytes, string? encoding)
    {
        var isUnicode = Utf8.IsValid(bytes) || bytes.Contains((byte)0);
        var stated = encoding is null ? null : Named(encoding);
        var text = stated is null || isUnicode ? InputFile.Decode(bytes) : stated.GetString(bytes);
        text = text.TrimEnd('\0', '\u001A');
        if (text.IndexOf('\0') is >= 0 and var nul)
        {
            throw new InputException("There is a NUL byte, so this is neither text nor an Excel workbook. Save it as "
                + "CSV or xlsx.", path, text.AsSpan(0, nul).Count('\n') + 1);
        }

        var separator = FindSeparator(text);
        var lineCount = Math.Max(text.AsSpan().Count('\n'), text.AsSpan().Count('\r'));
        if (lineCount > MaxLines || text.AsSpan().Count(separator) + lineCount > Sheet.MaxCells)
        {
            throw new InputException("The file is over the limit of 20 million cells or 2 million lines. Remove the "
                + "columns and rows that are not needed.", path);
        }

        var (rows, lines) = (new List<SheetCell[]>(), new List<int>());
        var line = 1;
        using var parser = new CsvParser(new StringReader(text), new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = bad =>
            {
                // A stray quote within a line harms nothing, but one that stays open swallows fields and rows.
                if (bad.Field.AsSpan().ContainsAny('\r', '\n') || bad.Field.TrimStart().LastIndexOf('"') == 0)
                    throw new InputException("A quote opens here and does not close. Close or remove it.", path, line);
            },
        });
        for (; parser.Read(); line = parser.RawRow + 1)
        {
            if (rows.Count == 0 && Declaration().IsMatch(parser.RawRecord))
                continue;
            rows.Add(Array.ConvertAll(parser.Record!, SheetCell.Of));
            lines.Add(line);
        }

        return new Sheet(path, rows)
        {
            Separator = separator,
            Lines = lines,
            IsEncodingGuessed = encoding is null && !isUnicode,
        };
    }

    private static Encoding Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw new InputException(
                $"--encoding {Phrase.Quote(name)} is not known. Use a name such as windows-1251, gbk or shift_jis.");
        }
    }

    private static char FindSeparator(string text)
    {
        if (Declaration().Match(text) is { Success: true } declared)
            return declared.Groups[1].Value[0];

        var lines = Quoted().Replace(text[..Math.Min(text.Length, 1 << 16)], "").Split('\r', '\n');
        var counts = Separators.ToDictionary(c => c, c => lines.Count(line => line.Trim(' ').Contains(c)));
        var most = counts.Values.Max();
        return most == 0 ? ',' : Separators.First(c => 2 * counts[c] > most);
    }

    /// <summary>Excel's way to state the separator.</summary>
    [GeneratedRegex("""^"?sep=([\t;|,])"?[\t;|,]*[\r\n]""", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();
}
