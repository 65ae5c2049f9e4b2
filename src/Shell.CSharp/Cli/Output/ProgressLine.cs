using System.Text.Json.Nodes;

namespace AutoBalance.Cli.Output;

/// <summary>
/// One line of a terminal that says what is being done, and how long it has taken or has left. A timer redraws it, so
/// every command shows that it is alive, whether or not its work reports.
/// </summary>
internal sealed class ProgressLine(TextWriter screen, TimeProvider clock) : IProgress<double>
{
    private const int BarWidth = 20;
    private const string EraseToEnd = "\e[K";

    /// <summary>A command that ends sooner shows nothing.</summary>
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.25);

    private readonly Lock gate = new();
    private ITimer? timer;
    private string work = "";
    private long start;
    private double done;
    private bool shown, stopped;

    /// <summary>Whether each drawing is a line of JSON, which another program draws.</summary>
    public bool AsJson { get; init; }

    /// <summary>Moves on to the next piece of work.</summary>
    public ProgressLine Start(string next)
    {
        lock (gate)
        {
            (work, start, done) = (next, clock.GetTimestamp(), 0);
            timer ??= clock.CreateTimer(_ => Draw(), null, Delay, Interval);
            return this;
        }
    }

    /// <summary>Takes the fraction done, from any thread.</summary>
    public void Report(double value) => Volatile.Write(ref done, Math.Clamp(value, 0, 1));

    public void WriteAbove(string line)
    {
        lock (gate)
        {
            Erase();
            screen.WriteLine(line);
        }
    }

    /// <summary>Erases the line for good.</summary>
    public void Stop()
    {
        lock (gate)
        {
            stopped = true;
            timer?.Dispose();
            Erase();
        }
    }

    private void Draw()
    {
        lock (gate)
        {
            if (stopped)
                return;

            var (seconds, fraction) = (clock.GetElapsedTime(start).TotalSeconds, Volatile.Read(ref done));
            var bar = AsJson ? "" : " " + new string('█', (int)(BarWidth * fraction)).PadRight(BarWidth, '░');
            var isKnown = fraction is > 0 and < 1;
            var state = isKnown
                ? $"{bar} {(int)(100 * fraction),2}%, {Duration(seconds * (1 / fraction - 1))} left"
                : $", {Duration(seconds)} so far";
            screen.Write(AsJson ? ToJson(state, isKnown ? fraction : null) : $"\r{work}{state}{EraseToEnd}");
            shown = !AsJson;
        }
    }

    /// <summary>A line with the keys of any other message, and with the work and the fraction that is done.</summary>
    private string ToJson(string state, double? fraction)
    {
        var line = JsonNode.Parse(Messages.ToJson(Say.Note("progress", $"{work}{state}")))!;
        (line["work"], line["fraction"]) = (work, fraction);
        return line.ToJsonString() + screen.NewLine;
    }

    private void Erase()
    {
        if (shown)
            screen.Write($"\r{EraseToEnd}");
        shown = false;
    }

    private static string Duration(double time) => (long)Math.Ceiling(time) switch
    {
        < 60 and var seconds => $"{seconds} s",
        < 3600 and var seconds => $"{seconds / 60} min {seconds % 60} s",
        < 172_800 and var seconds => $"{seconds / 3600} h {seconds / 60 % 60} min",
        var seconds => $"{seconds / 86_400} days",
    };
}
