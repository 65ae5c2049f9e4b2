using AutoBalance.Cli.Output;

namespace AutoBalance.Tests;

public sealed class ProgressTests
{
    private const string Erased = "\r\e[K";

    private readonly StringWriter screen = new() { NewLine = "\n" };
    private readonly ManualClock clock = new();
    private readonly Terminal terminal;

    public ProgressTests() => terminal = new(Stream.Null, screen) { Status = new(screen, clock) };

    [Fact]
    public void Work_that_reports_shows_the_time_left()
    {
        terminal.Progress("Simulating")!.Report(0.25);
        clock.Tick(seconds: 30);

        Assert.Equal("\rSimulating █████░░░░░░░░░░░░░░░ 25%, 1 min 30 s left\e[K", screen.ToString());
    }

    [Fact]
    public void Silent_work_shows_the_time_taken_and_makes_way_for_warnings_and_results()
    {
        terminal.Progress("Fitting");
        clock.Tick(seconds: 2);
        terminal.Tell(Say.Warning("doubt", $"thin"));
        clock.Tick(seconds: 3);
        terminal.Print("results");
        clock.Tick(seconds: 4);

        Assert.Equal(
            $"\rFitting, 2 s so far\e[K{Erased}warning: thin\n\rFitting, 3 s so far\e[K{Erased}", screen.ToString());
    }

    [Fact]
    public void A_program_that_asks_gets_lines_of_JSON()
    {
        var asked = new Terminal(Stream.Null, screen) { Status = new(screen, clock) { AsJson = true } };
        asked.Progress("Valuing")!.Report(0.25);
        clock.Tick(seconds: 2);
        asked.Print("results");

        Assert.StartsWith("""{"code":"progress","severity":"note","message":"Valuing 25%, 6 s left",""", $"{screen}");
        Assert.EndsWith("\"work\":\"Valuing\",\"fraction\":0.25}\n", $"{screen}");
    }

    /// <summary>The timer draws the line from then on, whatever the command is doing.</summary>
    [Theory]
    [InlineData("check")]
    [InlineData("moments")]
    [InlineData("simulate")]
    [InlineData("balance")]
    [InlineData("reserve")]
    [InlineData("convert")]
    [InlineData("report", "--out", "-")]
    [InlineData("fit", "--cumulative")]
    [InlineData("backtest", "--cumulative", "--as-of", "2023", "-n", "200")]
    public void A_command_starts_the_timer_before_it_reads(string command, params string[] options)
    {
        Assert.Equal(ExitCode.BadInput, Cli.CommandLine.Run([command, "missing", .. options], terminal));
        Assert.Contains("missing: There is no such file", screen.ToString());
        Assert.True(clock.HasTimer);
    }

    private sealed class ManualClock : TimeProvider
    {
        private TimerCallback? due;
        private long now;

        public bool HasTimer => due is not null;

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => now;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            due = callback;
            return base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }

        public void Tick(long seconds)
        {
            now = seconds;
            due!(null);
        }
    }
}
