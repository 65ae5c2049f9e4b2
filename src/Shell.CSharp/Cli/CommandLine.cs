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

    public static Command Create(Terminal terminal)
    {
        var root = new Subcommand(
            "autobalance", "Auto-balanced common shock claim models (Taylor & Vu, 2023).", Operand.None, [],
            "autobalance example data-set-3 > model.yaml",
            "autobalance check model.yaml")
        {
            new HelpOption { Action = new Subcommand.Help(), Description = "Show this help." },
            new VersionOption { Description = "Show the version." },
        };
        void Add(Subcommand command, Func<Request, int> run)
        {
            command.SetAction(parse => run(new(command, parse, terminal)));
            root.Add(command);
        }

        Add(CheckCommand.Declare(), CheckCommand.Run);
        Add(MomentsCommand.Declare(), MomentsCommand.Run);
        Add(SimulateCommand.Declare(), SimulateCommand.Run);
        Add(BalanceCommand.Declare(), BalanceCommand.Run);
        Add(ReserveCommand.Declare(), ReserveCommand.Run);
        Add(DevelopCommand.Declare(), DevelopCommand.Run);
        Add(FitCommand.Declare(), FitCommand.Run);
        Add(RunCommand.Declare(), RunCommand.Run);
        Add(BacktestCommand.Declare(), BacktestCommand.Run);
        Add(ReportCommand.Declare(), ReportCommand.Run);
        Add(ConvertCommand.Declare(), ConvertCommand.Run);
        Add(ExampleCommand.Declare(), ExampleCommand.Run);
        Add(OptionsCommand.Declare(), request => OptionsCommand.Run(request, root.Subcommands.Cast<Subcommand>()));
        return root;
    }

    private static int Invoke(string[] args, Terminal terminal)
    {
        var root = Create(terminal);
        var named = root.Subcommands.Cast<Subcommand>().FirstOrDefault(command => command.Name == args[0]);
        args = Flags.WithLines(args, named?.Declared ?? []);
        var parse = root.Parse(args, new() { ResponseFileTokenReplacer = null });
        terminal.MessagesAsJson =
            Flags.Texts(ShellOptions.Messages, parse).Contains("json", StringComparer.OrdinalIgnoreCase);
        if (parse.Action is not Subcommand.Help && new Mistakes(args, parse).All() is [_, ..] mistakes)
        {
            var help = named is null ? "autobalance --help" : $"autobalance {named.Name} --help";
            terminal.Tell([.. mistakes, Say.Note("see-help", $"See '{help}'.")]);
            return ExitCode.BadInput;
        }

        using var printed = new StringWriter { NewLine = "\n" };
        var code = parse.Invoke(new() { Output = printed, EnableDefaultExceptionHandler = false });
        if (printed.ToString() is [_, ..] text)
            terminal.Print(text);
        return code;
    }

    private static int Report(Exception failure, Terminal terminal)
    {
        switch (failure)
        {
            case InputException input:
                terminal.Tell(input.Diagnostics);
                return ExitCode.BadInput;
            case OverflowException:
                terminal.Tell(Say.Error("overflow", $"{failure.Message}"));
                return ExitCode.BadInput;
            case IOException closed when Terminal.IsClosedPipe(closed):
                return ExitCode.Success;
            case OperationCanceledException:
            case var _ when terminal.Cancellation.IsCancellationRequested:
                return ExitCode.Interrupted;
            case OutOfMemoryException:
                terminal.Tell(Say.Error(
                    "out-of-memory", $"There is not enough memory. Use a smaller model or fewer replicates."));
                return ExitCode.Failure;
            case IOException or UnauthorizedAccessException:
                terminal.Tell(Say.Error("system-failure", $"{failure.Message}"));
                return ExitCode.Failure;
            default:
                terminal.Tell(Say.Error(
                    "internal-fault", $"AutoBalance has a fault; please report it with your input. {failure.Message}"));
                if (Environment.GetEnvironmentVariable("AUTOBALANCE_TRACE") is not null)
                    terminal.Tell($"{failure}".Split(Environment.NewLine).Select(line => Say.Note("trace", $"{line}")));
                return ExitCode.Failure;
        }
    }
}
