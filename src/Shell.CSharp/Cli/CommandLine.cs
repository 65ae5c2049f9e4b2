using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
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
            var code = Invoke(args is [] ? ["--help"] : args, terminal);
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
        if (parse.Action is not Subcommand.Help && Mistakes(parse) is [_, ..] mistakes)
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

    private static List<string> Mistakes(ParseResult parse)
    {
        var command = parse.CommandResult.Command;
        if (command.Subcommands.Count > 0 && parse.Action is ParseErrorAction)
        {
            var word = parse.UnmatchedTokens is [var first, ..] ? first : "";
            return [$"'{word}' is not a command. {Messages.Suggest(word, command.Subcommands.Select(c => c.Name))}"];
        }

        // The parser takes an unknown option for a file name, and then blames the real one.
        var arguments = parse.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens);
        var unknown = arguments.Select(token => token.Value).Concat(parse.UnmatchedTokens)
            .FirstOrDefault(word => word is ['-', _, ..] && parse.Tokens.All(t => t.Type != TokenType.DoubleDash));
        if (unknown is null)
            return [.. parse.Errors.Select(error => Explain(error, command, parse.UnmatchedTokens)).Distinct()];

        var options = command.Options.Select(option => option.Name).Append("--help");
        return [$"'{command.Name}' has no option {unknown}. {Messages.Suggest(unknown.Split('=')[0], options)}"];
    }

    private static string Explain(ParseError error, Command command, IReadOnlyList<string> unmatched) => error switch
    {
        { SymbolResult: ArgumentResult { Tokens: [], Argument: var missing, Parent: CommandResult } } =>
            $"'{command.Name}' needs a {missing.Name}. {missing.Description}",
        _ when unmatched.FirstOrDefault(word => error.Message.Contains($"argument '{word}'")) is { } extra =>
            $"'{extra}' is one argument too many. Put quotes round a name that has spaces.",
        _ => error.Message,
    };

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
