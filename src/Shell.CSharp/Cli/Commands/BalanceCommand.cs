using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class BalanceCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new ModelArgument();
        var output = Options.Out("MODEL", "Save the balanced model, as JSON if the name ends in .json; - prints it.");
        var command = new Subcommand(
            "balance",
            "Find the nearest balanced model with the same partitions and cell means, and say what moved.",
            "autobalance balance model.yaml --out balanced.yaml") { file, output };
        var results = new ResultFlags(command, terminal);

        command.SetAction(parse =>
        {
            var input = file.Open(parse, terminal);
            var path = parse.GetValue(output);
            if (path is not (null or "-"))
                OutputKind.Model.Check(path, input.Paths);

            terminal.Progress("Balancing");
            var balancing = input.Model.Balance();
            balancing.Warnings.ToList().ForEach(terminal.Warn);
            if (path == "-")
            {
                results.Save(parse, balancing.ToTables());
                var json = results.Format(parse) == ResultFormat.Json;
                terminal.Print(json ? ModelFile.ToJson(balancing.Model) : ModelFile.ToYaml(balancing.Model));
                return;
            }

            if (path is not null)
                ModelFile.Save(balancing.Model, path, terminal.Cancellation);
            terminal.Note(path is null ? "Nothing is saved without --out MODEL." : $"Wrote {path}.");
            results.Print(parse, balancing.ToTables());
        });
        return command;
    }
}
