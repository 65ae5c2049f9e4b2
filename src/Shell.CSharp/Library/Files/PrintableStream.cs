using System.Text;

namespace AutoBalance.Files;

/// <summary>Passes UTF-8 on to a terminal, with every control character but the newline spelt out.</summary>
internal sealed class PrintableStream(Stream terminal) : WriteOnlyStream
{
    /// <summary>It keeps a character that one write leaves unfinished.</summary>
    private readonly Decoder decoder = Encoding.UTF8.GetDecoder();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        var characters = new char[Encoding.UTF8.GetMaxCharCount(buffer.Length)];
        var text = new string(characters, 0, decoder.GetChars(buffer, characters, flush: false));
        terminal.Write(Encoding.UTF8.GetBytes(string.Join('\n', text.Split('\n').Select(Messages.Printable))));
    }
}
