using System.Text;

namespace AutoBalance.Cli.Output;

/// <summary>Where a command's results, progress, warnings and errors go.</summary>
internal sealed class Terminal(Stream output, TextWriter error)
{
    /// <summary>About a screenful.</summary>
    private const int MaxWarnings = 20;

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    private readonly List<Message> told = [];

    /// <summary>Whether each message is a line of JSON, for a program to read.</summary>
    public bool MessagesAsJson { get; set; }

    /// <summary>The warnings and caveats that have been printed, which the results' JSON lists too.</summary>
    public IReadOnlyList<Message> Told => told;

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

    /// <summary>The line of progress, if standard error is a terminal or a program has asked for it.</summary>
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
        var isAsked = Environment.GetEnvironmentVariable("AUTOBALANCE_PROGRESS") == "json";
        var hasStatus = capable && !Console.IsErrorRedirected && StandardStream.Error.TryAllowEscapes();
        var hasColour = capable && !plain && !Console.IsOutputRedirected && StandardStream.Output.TryAllowEscapes();
        return new(OutputFile.OpenStandardOutput(), error)
        {
            Status = hasStatus || isAsked ? new(error, TimeProvider.System) { AsJson = isAsked } : null,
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

    /// <summary>Prints messages beside the results, with options spelt as flags.</summary>
    public void Tell(params IEnumerable<Message> messages)
    {
        foreach (var message in messages)
        {
            if (message.Severity != Severity.Note)
                told.Add(message);
            Show(message);
        }
    }

    /// <summary>Prints the warnings among a result's diagnostics. Its tables hold the caveats.</summary>
    public void Warn(IEnumerable<Message> diagnostics) =>
        Tell(diagnostics.Where(message => message.Severity == Severity.Warning));

    /// <summary>
    /// Prints the first few warnings of a result that may have hundreds, which would bury its figures.
    /// </summary>
    public void WarnBriefly(IEnumerable<Message> diagnostics)
    {
        var warnings = diagnostics.Where(message => message.Severity == Severity.Warning).ToList();
        Tell(warnings.Take(MaxWarnings));
        if (warnings.Count - MaxWarnings is > 0 and var more)
        {
            Show(Say.Warning(
                "more-warnings", $"There are {more} more warnings. {Say.Option("format", "json")} has them all."));
        }
    }

    /// <summary>Says that a file has been written, such as "the model".</summary>
    public void Wrote(string path, string? what = null) =>
        Tell(Say.Note("wrote-file", $"Wrote {(what is null ? null : $"{what} to ")}{path}."));

    private void Show(Message message)
    {
        var line = MessagesAsJson ? Messages.ToJson(message) : Messages.Printable(message.Severity switch
        {
            Severity.Error => $"error: {message}",
            Severity.Warning => $"warning: {message}",
            _ => $"{message}",
        });
        if (Status is null)
            error.WriteLine(line);
        else
            Status.WriteAbove(line);
    }
}
