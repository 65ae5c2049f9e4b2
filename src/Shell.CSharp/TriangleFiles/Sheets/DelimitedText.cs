using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using AutoBalance.Files;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>Reads CSV and its relatives into a sheet.</summary>
internal static partial class DelimitedText
{
    /// <summary>The comma is last, because files with other separators have commas in their numbers.</summary>
    private const string Separators = "\t;|,";

    public static Sheet Read(InputFile file, string? encoding)
    {
        var head = file.TextHead;
        var hasNul = head.Contains((byte)0);
        var isUnicode = hasNul || Utf8.IsValid(head);
        var chosen = encoding is not null && Named(encoding) is var stated && !hasNul
            && (!isUnicode || Ascii.IsValid(head)) ? stated : InputFile.EncodingOf(head);
        var opening = chosen.GetString(head[..Math.Min(head.Length, 1 << 16)]).TrimStart('\uFEFF');
        var separator = FindSeparator(opening);
        var text = new StreamReader(file, chosen, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16);
        var scanner = new RowScanner(text, separator, file.Path);
        var rows = separator == ' '
            ? SpacedText.Rows(scanner, file.Path)
            : Rows(scanner, Declaration().IsMatch(opening));
        return Sheet.Streamed(file.Path, rows) with
        {
            Separator = separator,
            IsEncodingGuessed = encoding is null && !isUnicode,
        };
    }

    private static IEnumerable<SheetRow> Rows(RowScanner scanner, bool isDeclared)
    {
        Func<int, SheetCell> cell = scanner.Cell;
        while (scanner.MoveNext())
        {
            if (scanner.Line > 1 || !isDeclared)
                yield return new SheetRow(scanner.Line, scanner.Count, cell);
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

        var lines = Quoted().Replace(text, "0").Split('\r', '\n');
        var counts = Separators.ToDictionary(c => c, c => lines.Count(line => line.Trim(' ').Contains(c)));
        var most = counts.Values.Max();
        var found = most == 0 ? ',' : Separators.First(c => 2 * counts[c] > most);
        return found == ',' && SpacedText.Suits(lines) ? ' ' : found;
    }

    /// <summary>Excel's way to state the separator.</summary>
    [GeneratedRegex("""^"?sep=([\t;|,])"?[\t;|,]*[\r\n]""", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();
}
