using System.Text;

namespace AutoBalance.Cli.Output;

/// <summary>Where a command's results, progress, warnings and errors go.</summary>
internal sealed class Terminal(Stream output, TextWriter error)
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>Standard output, which is about to be written to.</summary>
    public Stream Bytes
    {
        get
        {
            EndProgressUnlessToFile();
            return output;
        }
    }

    /// <summary>Standard output with escape codes let through, if it is a terminal that wants colour.</summary>
    public Stream? Colour { get; init; }

    /// <summary>Whether standard output is an ordinary file.</summary>
    public bool ToFile { get; init; }

    /// <summary>The line of progress, if standard error is a terminal.</summary>
    public ProgressLine? Status { get; init; }

    public CancellationToken Cancellation { get; init; }

    public static Terminal OfConsole(CancellationToken cancellation)
    {
        // .NET then gives Windows' console its characters directly. Any other encoding would change its code page.
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = new UnicodeEncoding(bigEndian: false, byteOrderMark: false);

        var encoding = OperatingSystem.IsWindows() && !Console.IsErrorRedirected ? Console.OutputEncoding : Utf8;
        var error = new StreamWriter(Console.OpenStandardError(), encoding) { AutoFlush = true };
        var capable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        var plain = Environment.GetEnvironmentVariable("NO_COLOR") is { Length: > 0 };
        var hasStatus = capable && !Console.IsErrorRedirected && StandardStream.Error.TryAllowEscapes();
        var hasColour = capable && !plain && !Console.IsOutputRedirected && StandardStream.Output.TryAllowEscapes();
        return new(OutputFile.OpenStandardOutput(), error)
        {
            Status = hasStatus ? new ProgressLine(error, TimeProvider.System) : null,
            Colour = hasColour ? OutputFile.OpenStandardOutput(raw: true) : null,
            ToFile = hasStatus && Console.IsOutputRedirected && StandardStream.Output.IsFile(),
            Cancellation = cancellation,
        };
    }

    /// <summary>EPIPE: whoever read the output has gone.</summary>
    public static bool IsClosedPipe(IOException failure) => failure.HResult == 32;

    /// <summary>
    /// Names the work that starts now, such as "Fitting", and gives where to report the fraction that is done. Work
    /// that reports nothing shows the time that it has taken.
    /// </summary>
    public IProgress<double>? Progress(string work) => Status?.Start(work);

    /// <summary>Progress would garble output that reaches the same screen, directly or through a pipe.</summary>
    public void EndProgressUnlessToFile()
    {
        if (!ToFile)
            Status?.Stop();
    }

    public void Print(ResultTables results, ResultFormat format)
    {
        var bytes = Bytes;
        Progress("Writing");
        results.Write(format == ResultFormat.Table ? Colour ?? bytes : bytes, format, Colour is not null);
    }

    /// <summary>Prints a whole file in place of results.</summary>
    public void Print(string text) => Bytes.Write(Utf8.GetBytes(text));

    /// <summary>A remark beside the results, such as the seed that was drawn.</summary>
    public void Note(string text)
    {
        var line = Messages.Printable(text);
        if (Status is null)
            error.WriteLine(line);
        else
            Status.WriteAbove(line);
    }

    public void Warn(string text) => Note($"warning: {text}");

    public void Fail(string text) => Note($"error: {text}");
}
