using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using AutoBalance.Files;
using CsvHelper;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>Reads CSV, and text separated by tabs, semicolons, bars or spaces, into a sheet.</summary>
internal static partial class DelimitedText
{
    /// <summary>
    /// In order of preference. The comma is last, because files with other separators may have commas in their numbers.
    /// </summary>
    private const string Separators = "\t;|,";

    /// <summary>
    /// The longest row, in bytes. Without a limit, a quote that is never closed would take the rest of the file into
    /// memory.
    /// </summary>
    private const int MaxRowLength = 2_000_000;

    /// <summary>Long enough for any date or amount, and for most names of lines.</summary>
    private const int MaxPeekLength = 64;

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
        var records = Records(new UnpaddedText(text, file.Path), separator, file.Path);
        var rows = separator == ' '
            ? SpacedText.Rows(records, file.Path)
            : Rows(records, Declaration().IsMatch(opening));
        return Sheet.Streamed(file.Path, rows) with
        {
            Separator = separator,
            IsEncodingGuessed = encoding is null && !isUnicode,
        };
    }

    private static IEnumerable<SheetRow> Rows(IEnumerable<CsvReader> records, bool isDeclared)
    {
        var (current, peeked) = ((CsvReader)null!, new char[MaxPeekLength]);
        Func<int, SheetCell> cell = column => SheetCell.Of(current.GetString(column));
        Func<int, ReadOnlySpan<char>> peek = column => Plain(current.GetRawSpan(column), peeked);

        // CsvHelper passes over a plain declaration itself, so the first record may be the header.
        foreach (var csv in records.SkipWhile(csv => isDeclared && csv.LineNumber == 1))
        {
            current = csv;
            yield return new SheetRow((int)csv.LineNumber, csv.FieldCount, cell) { PeekAt = peek };
        }
    }

    /// <summary>
    /// A raw field's text, copied into the buffer, if it needs no decoding: it is ASCII, has no space at either end,
    /// and has no quotes but a pair round it. Otherwise it is empty.
    /// </summary>
    private static ReadOnlySpan<char> Plain(ReadOnlySpan<byte> raw, Span<char> buffer)
    {
        var field = raw is [(byte)'"', .. var quoted, (byte)'"'] ? quoted : raw;
        if (field.Length > buffer.Length || field is [(byte)' ', ..] or [.., (byte)' '])
            return [];

        for (var i = 0; i < field.Length; i++)
        {
            if ((buffer[i] = (char)field[i]) is '"' or > '~')
                return [];
        }

        return buffer[..field.Length];
    }

    /// <summary>Yields the same CsvHelper reader once for each row, when it is positioned on that row.</summary>
    private static IEnumerable<CsvReader> Records(TextReader text, char separator, string path)
    {
        var isMalformed = false;
        using var csv = CsvReader.Create(text, new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            SkipEmptyLines = false,
            TrimWhitespace = separator != ' ',
            WhitespaceCharacters = " ",
            TrackLineNumbers = true,
            MaxRecordSize = MaxRowLength,
            OnMalformedRecord = _ => isMalformed = true,
        });
        for (; Next(csv, path); isMalformed = false)
        {
            if (isMalformed && HasOpenQuote(csv))
            {
                throw Refusal("unclosed-quote",
                    $"A quote opens here and does not close. Close or remove it.", path, (int)csv.LineNumber);
            }

            if (csv.RawRecord.TrimEnd("\r\n"u8).ContainsAny((byte)'\r', (byte)'\n') && HoldsRows(csv, separator))
            {
                throw Refusal("rows-within-quotes", $"A quote opens here and closes on a later line, so the rows "
                    + $"between would be read as one note. Remove the two quotes.", path, (int)csv.LineNumber);
            }

            yield return csv;
        }
    }

    private static bool Next(CsvReader csv, string path)
    {
        try
        {
            // CsvHelper checks MaxRecordSize only when its buffer must grow, so a slightly longer row can get through.
            var hasRow = csv.Read();
            return csv.RawRecord.Length <= MaxRowLength ? hasRow : throw TooLong(csv.LineNumber);
        }
        catch (CsvFormatException e)
        {
            // CsvHelper recovers from bad quotes, so the only fault that it throws for is MaxRecordSize.
            throw TooLong(e.LineNumber);
        }

        InputException TooLong(long line) => Refusal("row-too-long",
            $"This row is over the limit of 2 million characters. Close any quote in it.", path, (int)line);
    }

    /// <summary>
    /// Whether a field's opening quote has swallowed later rows. A stray quote within one line, as in <c>5" pipe</c>,
    /// does no harm. CsvHelper reports only a row's first fault, so every field is examined here.
    /// </summary>
    private static bool HasOpenQuote(CsvReader csv) => Enumerable.Range(0, csv.FieldCount).Any(column =>
        QuotedField().Match(Encoding.UTF8.GetString(csv.GetRawSpan(column))) is { Success: true, Groups: var parts }
        && (!parts["after"].Success
            || parts["inside"].ValueSpan.ContainsAny('\r', '\n') && parts["after"].ValueSpan.ContainsAnyExcept(' ')));

    /// <summary>
    /// Whether a record of several lines is really several rows, joined by two stray quotes. That is so if, with the
    /// quotes ignored, a later line has a whole row's fields, and has digits in two of the same fields as the first
    /// line. A real note of several lines has neither.
    /// </summary>
    private static bool HoldsRows(CsvReader csv, char separator)
    {
        var lines = Encoding.UTF8.GetString(csv.RawRecord).Split('\r', '\n')
            .Select(line => Array.ConvertAll(line.Split(separator), field => field.Any(char.IsAsciiDigit))).ToList();
        return lines.Skip(1).Any(hasDigits =>
            hasDigits.Length >= csv.FieldCount && hasDigits.Zip(lines[0]).Count(both => both == (true, true)) >= 2);
    }

    private static Encoding Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw Refusal("unknown-encoding", $"{Option("encoding")} {Phrase.Quote(name)} is not known. Use a name "
                + $"such as windows-1251, gbk or shift_jis.");
        }
    }

    /// <summary>
    /// The first of the separators that is on more than half as many lines as the commonest is. Quoted text is ignored,
    /// and so is a separator that is only in notes.
    /// </summary>
    private static char FindSeparator(string text)
    {
        if (Declaration().Match(text) is { Success: true } declared)
            return declared.Groups[1].Value[0];

        var lines = Quoted().Replace(text, "0").Split('\r', '\n');
        var counts = Separators.ToDictionary(
            c => c, c => IsOnlyInNotes(c, lines) ? 0 : lines.Count(line => line.Trim(' ').Contains(c)));
        var most = counts.Values.Max();
        var found = most == 0 ? ',' : Separators.First(c => 2 * counts[c] > most);
        return found == ',' && SpacedText.Suits(lines) ? ' ' : found;
    }

    /// <summary>
    /// Whether a character first appears within a table that has another separator. The line above its first use, such
    /// as the header, then has three or more fields without it, and every line that has it has as many. The last line
    /// is not examined, because it may have been cut short.
    /// </summary>
    private static bool IsOnlyInNotes(char character, string[] lines)
    {
        var above = lines.TakeWhile(line => !line.Contains(character)).LastOrDefault(line => line != "", "");
        var holding = lines.SkipLast(1).Where(line => line.Contains(character)).ToList();
        return Separators.Any(other => above.Count(other.Equals) is >= 2 and var count
            && holding.TrueForAll(line => line.Count(other.Equals) >= count));
    }

    /// <summary>A first line such as <c>sep=;</c>, by which a file tells Excel its separator.</summary>
    [GeneratedRegex("""^"?sep=([\t;|,])"?[\t;|,]*[\r\n]""", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    /// <summary>
    /// A field that begins with a quote: the text inside, and any text after the closing quote if there is one.
    /// </summary>
    [GeneratedRegex("""^ *"(?<inside>(?>(?:[^"]+|"")*))(?:"(?<after>.*))?""", RegexOptions.Singleline)]
    private static partial Regex QuotedField();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();
}
