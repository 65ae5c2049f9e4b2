using System.Text;
using System.Text.Unicode;

namespace AutoBalance.Files;

/// <summary>The one place where users' files are opened and decoded.</summary>
internal static class InputFile
{
    private const int MaxMegabytes = 256;

    private static readonly Encoding[] Marked =
        [Encoding.UTF32, new UTF32Encoding(true, true), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

    static InputFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static string ReadText(string path) => Decode(ReadBytes(path));

    /// <summary>Reads a file or a pipe to its end. The path "-" is standard input.</summary>
    public static byte[] ReadBytes(string path)
    {
        if (Directory.Exists(path))
            throw new InputException("This is a folder. Name a file in it.", path);

        try
        {
            using var file = path == "-"
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var bytes = new MemoryStream();
            var buffer = new byte[1 << 16];
            for (int count; (count = file.Read(buffer)) > 0;)
            {
                if ((file.CanSeek ? Math.Max(file.Length, bytes.Length) : bytes.Length) > MaxMegabytes << 20)
                    throw new InputException($"The file is over the limit of {MaxMegabytes} MB. Split it.", path);
                bytes.Write(buffer, 0, count);
            }

            return bytes.ToArray();
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException("There is no such file. Check its name and folder.", path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The file cannot be read. {e.Message}", path);
        }
    }

    /// <summary>Follows a byte-order mark; without one, tries UTF-16, then UTF-8, then Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in Marked)
        {
            if (bytes.StartsWith(encoding.Preamble))
                return encoding.GetString(bytes[encoding.Preamble.Length..]).TrimStart('\uFEFF');
        }

        var unmarked = bytes switch
        {
            [not 0, 0, _, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.GetEncoding(1252),
        };
        return unmarked.GetString(bytes);
    }
}
