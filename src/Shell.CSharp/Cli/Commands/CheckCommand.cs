using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class CheckCommand
{
    public static Subcommand Declare() => new(
        "check",
        "Say whether a model is balanced, and if not, why. The exit code is 1 if it is not.",
        Operand.Model,
        [.. CheckOptions.Declarations, .. ShellOptions.Printing],
        "autobalance check model.yaml",
        "autobalance check model.yaml --tolerance 1e-6 --format json");

    public static int Run(Request request)
    {
        var model = request.OpenModel();
        request.Terminal.Progress("Checking");
        var verdict = model.Check(request.Read(CheckOptions.Declarations).Tolerance);
        request.Print(verdict.ToTables(model));
        return verdict.Balanced ? ExitCode.Success : ExitCode.Unbalanced;
    }
}
