using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class ConvertCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new ModelArgument();
        var output = Options.Out("MODEL", "Save it, as JSON if the name ends in .json. By default YAML is printed.");
        var command = new Subcommand(
            "convert",
            "Write a model as one YAML or JSON file, which holds any tables that it names.",
            "autobalance convert model.yaml --out model.json") { file, output };

        command.SetAction(parse =>
        {
            var input = file.Open(parse, terminal);
            var path = parse.GetValue(output);
            if (path is null or "-")
            {
                terminal.Print(ModelFile.ToYaml(input.Model));
                return;
            }

            OutputKind.Model.Check(path, input.Paths);
            ModelFile.Save(input.Model, path, terminal.Cancellation);
            terminal.Note($"Wrote {path}.");
        });
        return command;
    }
}
