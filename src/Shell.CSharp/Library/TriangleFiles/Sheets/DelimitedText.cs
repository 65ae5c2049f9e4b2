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

    private const int MaxRowLength = 2_000_000;

    public static Sheet Read(InputFile file, string? encoding)
    {
        var head = file.TextHead;
        var hasNul = head.Contains((byte)0);
        var isUnicode = hasNul || Utf8.IsValid(head);
        var chosen = encoding is not null && Named(encoding) is var stated && !hasNul
            && (!isUnicode || Ascii.IsValid(head)) ? stated : InputFile.EncodingOf(head);
        var separator = FindSeparator(chosen.GetString(head[..Math.Min(head.Length, 1 << 16)]).TrimStart('\uFEFF'));
        return Sheet.Streamed(file.Path, Rows(new CheckedText(file, chosen), file.Path, separator)) with
        {
            Separator = separator,
            IsEncodingGuessed = encoding is null && !isUnicode,
        };
    }

    private static IEnumerable<SheetRow> Rows(CheckedText text, string path, char separator)
    {
        var line = 1;
        using var parser = new CsvParser(text, new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BufferSize = 1 << 16,
            BadDataFound = bad =>
            {
                // A stray quote within a line harms nothing, but one that stays open swallows fields and rows.
                if (bad.Field.AsSpan().ContainsAny('\r', '\n') || bad.Field.TrimStart().LastIndexOf('"') == 0)
                    throw new InputException("A quote opens here and does not close. Close or remove it.", path, line);
            },
        });
        Func<int, SheetCell> cell = column => SheetCell.Of(parser[column]);
        for (var width = 0; parser.Read(); (line, width, text.RowLength) = (parser.RawRow + 1, parser.Count, 0))
        {
            // Only a field that is asked for is checked, so all are where a row has an odd shape.
            if ((parser.Count != width || parser.RawRow > line || text.HasEnded))
                _ = parser.Record;
            if (line > 1 || !Declaration().IsMatch(parser.RawRecord))
                yield return new SheetRow(line, parser.Count, cell);
        }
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

        var lines = Quoted().Replace(text, "").Split('\r', '\n');
        var counts = Separators.ToDictionary(c => c, c => lines.Count(line => line.Trim(' ').Contains(c)));
        var most = counts.Values.Max();
        return most == 0 ? ',' : Separators.First(c => 2 * counts[c] > most);
    }

    /// <summary>Excel's way to state the separator.</summary>
    [GeneratedRegex("""^"?sep=([\t;|,])"?[\t;|,]*[\r\n]""", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    /// <summary>Refuses a binary file and a row without end. Padding at the end of a file is let pass.</summary>
    private sealed class CheckedText(InputFile file, Encoding encoding)
        : StreamReader(file, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16)
    {
        private int line = 1;
        private bool isPadding;

        /// <summary>The characters that were read since the last row.</summary>
        public int RowLength { get; set; }

        public bool HasEnded { get; private set; }

        public override int Read(char[] buffer, int index, int count)
        {
            var text = buffer.AsSpan(index, base.Read(buffer, index, count));
            HasEnded = text.IsEmpty;
            var end = isPadding ? 0 : text.IndexOf('\0') is >= 0 and var nul ? nul : text.Length;
            line += text[..end].Count('\n');
            isPadding |= end < text.Length;
            if (text[end..].ContainsAnyExcept('\0', '\u001A') || isPadding && RowLength > MaxRowLength)
            {
                throw new InputException("There is a NUL byte, so this is neither text nor an Excel workbook. Save it "
                    + "as CSV or xlsx.", file.Path, line);
            }

            if ((RowLength += text.Length) > MaxRowLength && !isPadding)
            {
                throw new InputException("A row is over the limit of 2 million characters. Close its quotes.",
                    file.Path);
            }

            text.Replace('\0', ' ');
            text.Replace('\u001A', ' ');
            return text.Length;
        }
    }
}
