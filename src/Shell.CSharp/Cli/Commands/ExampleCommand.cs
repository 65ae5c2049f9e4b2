using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class ExampleCommand
{
    public static Command Create(Terminal terminal)
    {
        var name = new Argument<string?>("NAME")
        {
            Description = "The example to print.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var triangles = new Option<bool>("--triangles")
        {
            Description = "Print cumulative triangles as CSV, for trying fit.",
        };
        var command = new Subcommand(
            "example",
            "List the built-in models, or print one as a model file.",
            "autobalance example",
            "autobalance example data-set-3 > model.yaml",
            "autobalance example --triangles > paid.csv") { name, triangles };
        var results = new ResultFlags(command, terminal);

        command.SetAction(parse =>
        {
            switch (parse.GetValue(name), results.Format(parse) ?? ResultFormat.Table)
            {
                case (null, not ResultFormat.Json) when parse.GetValue(triangles):
                    terminal.Print(Examples.Triangles);
                    break;
                case var _ when parse.GetValue(triangles):
                    throw new InputException("--triangles prints one CSV file. Leave out the name and --format.");
                case (null, _):
                    results.Print(parse, Tabulation.ExampleTables());
                    break;
                case (var example, ResultFormat.Table):
                    terminal.Print(Examples.Text(example));
                    break;
                case (var example, ResultFormat.Json):
                    terminal.Print(ModelFile.ToJson(Examples.Load(example)));
                    break;
                default:
                    throw new InputException("A model file has no CSV form. Leave out --format for YAML, or use json.");
            }
        });
        return command;
    }
}
