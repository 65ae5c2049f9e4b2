using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;
using AutoBalance.Core;

namespace AutoBalance.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new ModelArgument();
        var tolerance = Options.Number(
            "--tolerance", "X", "A share is constant when max - min <= X * max; 1e-9 by default.",
            "a number from 0 up to 1, such as 1e-6", x => x is >= 0 and < 1);
        var command = new Subcommand(
            "check",
            "Say whether a model is balanced, and if not, why. The exit code is 1 if it is not.",
            "autobalance check model.yaml",
            "autobalance check model.yaml --tolerance 1e-6 --format json") { file, tolerance };
        var results = new ResultFlags(command, terminal);

        command.SetAction(parse =>
        {
            var model = file.Open(parse, terminal).Model;
            terminal.Progress("Checking");
            var verdict = model.Check(parse.GetValue(tolerance) ?? Balance.DefaultTolerance);
            results.Print(parse, verdict.ToTables(model));
            return verdict.Balanced ? ExitCode.Success : ExitCode.Unbalanced;
        });
        return command;
    }
}
