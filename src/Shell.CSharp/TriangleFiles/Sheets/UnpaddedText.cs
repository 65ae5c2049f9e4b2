namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>
/// A text file without the padding that old systems leave at its end: NUL characters, and the Ctrl-Z by which MS-DOS
/// marked the end. A NUL anywhere else shows that the file is binary, and it is refused.
/// </summary>
internal sealed class UnpaddedText(TextReader text, string path) : TextReader
{
    private const char ControlZ = '\u001A';

    /// <summary>Padding only fills up a last block, so more than this is a binary file of zeros.</summary>
    private const int MaxPadding = 2_000_000;

    private int line = 1;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        var read = buffer[..text.Read(buffer)];
        var length = read.IndexOf('\0') is >= 0 and var nul ? nul : read.Length;
        line += read[..length].Count('\n');
        if (length < read.Length && (read[length..].ContainsAnyExcept('\0', ControlZ) || !IsRestPadding()))
        {
            throw Refusal("binary-file", $"There is a NUL byte, so this is neither text nor an Excel workbook. Save it "
                + $"as CSV or xlsx.", path, line);
        }

        read.Replace(ControlZ, ' ');
        return length;
    }

    private bool IsRestPadding()
    {
        var rest = new char[MaxPadding];
        var count = text.ReadBlock(rest);
        return count < MaxPadding && !rest.AsSpan(0, count).ContainsAnyExcept('\0', ControlZ);
    }
}
