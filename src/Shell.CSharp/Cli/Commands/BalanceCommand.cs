using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class BalanceCommand
{
    private static readonly OptionDeclaration<string> Out =
        ShellOptions.Out("MODEL", $"Save the balanced model, as JSON if the name ends in .json; - prints it.");

    public static Subcommand Declare() => new(
        "balance",
        "Find the nearest balanced model with the same partitions and cell means, and say what moved.",
        Operand.Model,
        [Out, .. ShellOptions.Printing],
        "autobalance balance model.yaml --out balanced.yaml");

    public static int Run(Request request)
    {
        var (terminal, model, path) = (request.Terminal, request.OpenModel(), request.Value(Out));
        request.CheckOutput(path, OutputKind.Model);

        terminal.Progress("Balancing");
        var balancing = model.Balance();
        terminal.Warn(balancing.Diagnostics);
        if (path == "-")
        {
            request.Save(balancing.ToTables());
            var isJson = request.Format == ResultFormat.Json;
            terminal.Print(isJson ? ModelFile.ToJson(balancing.Model) : ModelFile.ToYaml(balancing.Model));
            return ExitCode.Success;
        }

        if (path is null)
        {
            terminal.Tell(Say.Note("nothing-saved", $"Nothing is saved without {Say.Option("out", "MODEL")}."));
        }
        else
        {
            ModelFile.Save(balancing.Model, path, request.Cancellation);
            terminal.Wrote(path);
        }

        request.Print(balancing.ToTables());
        return ExitCode.Success;
    }
}
