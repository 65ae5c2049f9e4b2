namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>
/// Splits delimited text into rows, as RFC 4180 does, but lets spaces and stray quotes pass. It makes a string only of
/// a field that is asked for. CsvHelper's parser took over a third of the time that a list of payments is allowed.
/// </summary>
internal sealed class RowScanner(TextReader text, char separator, string path)
{
    private const int MaxRowLength = 2_000_000;

    private char[] buffer = new char[1 << 16];
    private (int Start, int Close, int End)[] fields = new (int, int, int)[64];
    private int rowStart, start, end, nextLine = 1;
    private bool hasEnded, isPadding;

    /// <summary>The line on which the row begins.</summary>
    public int Line { get; private set; }

    public int Count { get; private set; }

    public bool MoveNext()
    {
        while (start == end || !Scan())
        {
            if (hasEnded)
                return false;
            Fill();
        }

        return true;
    }

    public SheetCell Cell(int column)
    {
        var (first, close, last) = fields[column];
        return SheetCell.Of(close < 0
            ? new string(buffer.AsSpan(first..last).TrimEnd(' '))
            : string.Concat(buffer.AsSpan((first + 1)..close), buffer.AsSpan((close + 1)..last).TrimEnd(' '))
                .Replace("\"\"", "\""));
    }

    /// <summary>Where a field starts and ends, in characters from the start of its row.</summary>
    public (int Start, int End) Place(int column) => (fields[column].Start - rowStart, fields[column].End - rowStart);

    /// <summary>Finds the next row's fields, unless the buffer stops within it.</summary>
    private bool Scan()
    {
        var span = buffer.AsSpan(0, end);
        var (at, lines) = (start, 1);
        for (Count = 0; ; at++)
        {
            while (at < end && span[at] == ' ')
                at++;
            var (first, close) = (at, at < end && span[at] == '"' ? Close(at) : -1);
            at = Math.Max(at, close);
            at = span[at..].IndexOfAny(separator, '\r', '\n') is >= 0 and var length ? at + length : end;

            // The next character may be the second half of a line's end.
            if (at + 1 >= end && !hasEnded)
                return false;
            if (close >= 0)
                lines += QuotedLines(first, close, at);
            if (Count == fields.Length)
                Array.Resize(ref fields, 2 * Count);
            fields[Count++] = (first, close, at);
            if (at == end || span[at] != separator)
                break;
        }

        (rowStart, start) = (start, Math.Min(end, at + (span[at..] is ['\r', '\n', ..] ? 2 : 1)));
        (Line, nextLine) = (nextLine, nextLine + lines);
        return true;
    }

    /// <summary>The quote that closes this one, or the buffer's end.</summary>
    private int Close(int open)
    {
        var at = open + 1;
        while (buffer.AsSpan(at..end).IndexOf('"') is >= 0 and var length)
        {
            at += length + 1;
            if (at == end || buffer[at] != '"')
                return at - 1;
            at++;
        }

        return end;
    }

    /// <summary>A stray quote within a line harms nothing, but one that stays open swallows rows.</summary>
    private int QuotedLines(int open, int close, int stop)
    {
        var quoted = buffer.AsSpan(open..close);
        var lines = Math.Max(quoted.Count('\n'), quoted.Count('\r'));
        return close == end || lines > 0 && buffer.AsSpan((close + 1)..stop).ContainsAnyExcept(' ')
            ? throw new InputException("A quote opens here and does not close. Close or remove it.", path, nextLine)
            : lines;
    }

    /// <summary>Refuses a binary file and a row without end. Padding at the end of a file is let pass.</summary>
    private void Fill()
    {
        var rest = buffer.AsSpan(start..end);
        buffer = 2 * rest.Length > buffer.Length ? new char[2 * buffer.Length] : buffer;
        rest.CopyTo(buffer);
        var read = buffer.AsSpan(rest.Length, text.ReadBlock(buffer.AsSpan(rest.Length)));
        (start, end, hasEnded) = (0, rest.Length + read.Length, read.IsEmpty);

        var padding = isPadding ? 0 : read.IndexOf('\0') is >= 0 and var nul ? nul : read.Length;
        isPadding |= padding < read.Length;
        if (read[padding..].ContainsAnyExcept('\0', '\u001A') || isPadding && rest.Length > MaxRowLength)
        {
            throw new InputException("There is a NUL byte, so this is neither text nor an Excel workbook. Save it as "
                + "CSV or xlsx.", path, nextLine + buffer.AsSpan(0, rest.Length + padding).Count('\n'));
        }

        if (rest.Length > MaxRowLength)
        {
            throw new InputException(
                "This row is over the limit of 2 million characters. Close any quote in it.", path, nextLine);
        }

        read.Replace('\0', ' ');
        read.Replace('\u001A', ' ');
    }
}
