using System.Text;
using Microsoft.Win32.SafeHandles;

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
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = Utf8;

        var capable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        var plain = Environment.GetEnvironmentVariable("NO_COLOR") is { Length: > 0 };
        var error = new StreamWriter(Console.OpenStandardError(), Utf8) { AutoFlush = true };
        var status = capable && !Console.IsErrorRedirected ? new ProgressLine(error, TimeProvider.System) : null;
        return new(OutputFile.OpenStandardOutput(), error)
        {
            Status = status,
            Colour = capable && !plain && !Console.IsOutputRedirected ? OutputFile.OpenStandardOutput(raw: true) : null,
            ToFile = status is not null && IsFile(),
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

    private static bool IsFile()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return Console.IsOutputRedirected;

        using var stream = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return stream.CanSeek;
    }
}
