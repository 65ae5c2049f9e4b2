using System.CommandLine;
using System.CommandLine.Help;
using AutoBalance.Cli.Commands;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli;

/// <summary>
/// Parses the arguments, runs a command, and turns whatever goes wrong into a message and an exit code.
/// </summary>
internal static class CommandLine
{
    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            string[] meant = args switch
            {
                [] => ["--help"],
                ["help", .. var topic] => [.. topic, "--help"],
                ["version"] => ["--version"],
                ["develop", ..] => SelectionFlags.Respelt(args),
                _ => args,
            };
            var code = Invoke(meant, terminal);
            return args is [] ? ExitCode.BadInput : code;
        }
        catch (Exception e)
        {
            return Report(e is AggregateException many ? many.Flatten().InnerExceptions[0] : e, terminal);
        }
        finally
        {
            terminal.Status?.Stop();
        }
    }

    public static Command Create(Terminal terminal) => new Subcommand(
        "autobalance",
        "Auto-balanced common shock claim models (Taylor & Vu, 2023).",
        "autobalance example data-set-3 > model.yaml",
        "autobalance check model.yaml")
    {
        CheckCommand.Create(terminal),
        MomentsCommand.Create(terminal),
        SimulateCommand.Create(terminal),
        BalanceCommand.Create(terminal),
        ReserveCommand.Create(terminal),
        DevelopCommand.Create(terminal),
        FitCommand.Create(terminal),
        BacktestCommand.Create(terminal),
        ReportCommand.Create(terminal),
        ConvertCommand.Create(terminal),
        ExampleCommand.Create(terminal),
        new HelpOption { Action = new Subcommand.Help(), Description = "Show this help." },
        new VersionOption { Description = "Show the version." },
    };

    private static int Invoke(string[] args, Terminal terminal)
    {
        var parse = Create(terminal).Parse(args, new() { ResponseFileTokenReplacer = null });
        if (parse.Action is not Subcommand.Help && new Mistakes(args, parse).All() is [_, ..] mistakes)
        {
            var command = parse.CommandResult.Parent is null ? "" : $" {parse.CommandResult.Command.Name}";
            mistakes.ForEach(terminal.Fail);
            terminal.Note($"See 'autobalance{command} --help'.");
            return ExitCode.BadInput;
        }

        using var help = new StringWriter { NewLine = "\n" };
        var code = parse.Invoke(new() { Output = help, EnableDefaultExceptionHandler = false });
        if (help.ToString() is [_, ..] text)
            terminal.Print(text);
        return code;
    }

    private static int Report(Exception failure, Terminal terminal)
    {
        switch (failure)
        {
            case InputException input:
                input.Problems.ToList().ForEach(problem => terminal.Fail(problem.ToString()));
                return ExitCode.BadInput;
            case OverflowException:
                terminal.Fail(failure.Message);
                return ExitCode.BadInput;
            case IOException closed when Terminal.IsClosedPipe(closed):
                return ExitCode.Success;
            case OperationCanceledException:
            case var _ when terminal.Cancellation.IsCancellationRequested:
                return ExitCode.Interrupted;
            case OutOfMemoryException:
                terminal.Fail("There is not enough memory. Use a smaller model or fewer replicates.");
                return ExitCode.Failure;
            case IOException or UnauthorizedAccessException:
                terminal.Fail(failure.Message);
                return ExitCode.Failure;
            default:
                terminal.Fail($"AutoBalance has a fault; please report it with your input. {failure.Message}");
                if (Environment.GetEnvironmentVariable("AUTOBALANCE_TRACE") is not null)
                    Array.ForEach(failure.ToString().Split(Environment.NewLine), terminal.Note);
                return ExitCode.Failure;
        }
    }
}
