using System.Text;
using System.Text.Unicode;

namespace AutoBalance.Files;

/// <summary>
/// The one place where users' files are opened and decoded. A file or a pipe is read once, from its start. Its first
/// megabyte is kept in <see cref="Head"/>, so that the format can be told before the stream is read. The path "-" is
/// standard input.
/// </summary>
internal sealed class InputFile : Stream
{
    private const int MaxHeldMegabytes = 256;
    private const long MaxStreamedGigabytes = 16;
    private const int HeadBytes = 1 << 20;

    private static readonly Encoding[] WithByteOrderMark =
        [Encoding.UTF32, new UTF32Encoding(true, true), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

    private readonly Stream source;
    private long position;

    static InputFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public InputFile(string path)
    {
        Path = path;
        if (Directory.Exists(path))
            throw Refusal("folder-for-file", $"This is a folder. Name a file in it.", path);

        source = Guarded(path, () => path == "-"
            ? Console.OpenStandardInput()
            : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        var head = new byte[HeadBytes];
        Head = head[..Guarded(path, () => source.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false))];
    }

    public string Path { get; }

    /// <summary>The first megabyte, which shows the format.</summary>
    public byte[] Head { get; }

    /// <summary>
    /// The head up to its last ASCII byte, so that it does not end in the middle of a UTF-8 character.
    /// </summary>
    public ReadOnlySpan<byte> TextHead =>
        Head.AsSpan(0, Head.Length < HeadBytes ? Head.Length : Head.AsSpan().LastIndexOfAnyInRange<byte>(0, 127) + 1);

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    /// <summary>The file's length. For a pipe, it is the number of bytes read so far.</summary>
    public override long Length => source.CanSeek ? Math.Max(source.Length, position) : position;

    public override long Position { get => position; set => throw new NotSupportedException(); }

    public static string ReadText(string path)
    {
        using var file = new InputFile(path);
        return Decode(file.ReadAll());
    }

    /// <summary>The paths of a folder's files and folders, in an order that is the same on every machine.</summary>
    public static string[] Entries(string folder) =>
        [.. Guarded(folder, () => Directory.GetFileSystemEntries(folder)).Order(StringComparer.Ordinal)];

    public static string Decode(ReadOnlySpan<byte> bytes) => EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF');

    /// <summary>Follows a byte-order mark; without one, tries UTF-16, then UTF-8, then Windows-1252.</summary>
    public static Encoding EncodingOf(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in WithByteOrderMark)
        {
            if (bytes.StartsWith(encoding.Preamble))
                return encoding;
        }

        return bytes switch
        {
            [not 0, 0, _, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, ..] => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(bytes) =>
                Encoding.GetEncoding(65001, EncoderFallback.ReplacementFallback, new Windows1252Fallback()),
            _ => Encoding.GetEncoding(1252),
        };
    }

    public byte[] ReadAll()
    {
        using var bytes = new MemoryStream();
        var buffer = new byte[1 << 16];
        for (int count; (count = Read(buffer, 0, buffer.Length)) > 0;)
        {
            if (Length > MaxHeldMegabytes << 20)
            {
                throw Refusal("file-too-large",
                    $"The file is over the limit of {MaxHeldMegabytes} MB. Split it.", Path);
            }

            bytes.Write(buffer, 0, count);
        }

        return bytes.ToArray();
    }

    /// <summary>
    /// A stream that can seek, for a format such as Parquet whose index is at its end. A pipe cannot seek, so it is
    /// read into memory.
    /// </summary>
    public Stream Seekable() => source.CanSeek ? source : new MemoryStream(ReadAll());

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (Length > MaxStreamedGigabytes << 30)
        {
            throw Refusal("file-too-large",
                $"The file is over the limit of {MaxStreamedGigabytes} GB. Split it.", Path);
        }

        if (position < Head.Length)
            Array.Copy(Head, position, buffer, offset, count = (int)Math.Min(count, Head.Length - position));
        else
            count = Head.Length < HeadBytes ? 0 : Guarded(Path, () => source.Read(buffer, offset, count));
        position += count;
        return count;
    }

    public override void Flush() => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing) => source.Dispose();

    private static T Guarded<T>(string path, Func<T> access)
    {
        try
        {
            return access();
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw Refusal("no-such-file", $"There is no such file. Check its name and folder.", path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Refusal("unreadable-file", $"The file cannot be read. {e.Message}", path);
        }
    }

    /// <summary>
    /// Decodes as Windows-1252 any bytes that are not valid UTF-8. The encoding is chosen from the file's head, and a
    /// file in Windows-1252 whose first accent comes later is taken for UTF-8.
    /// </summary>
    private sealed class Windows1252Fallback : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Letters();

        private sealed class Letters : DecoderFallbackBuffer
        {
            private Queue<char> letters = [];

            public override int Remaining => letters.Count;

            public override bool Fallback(byte[] bytesUnknown, int index) =>
                (letters = new(Encoding.GetEncoding(1252).GetString(bytesUnknown))).Count > 0;

            public override char GetNextChar() => letters.TryDequeue(out var letter) ? letter : '\0';

            public override bool MovePrevious() => false;
        }
    }
}
