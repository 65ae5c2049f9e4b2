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
        var incurred = new Option<bool>("--incurred") { Description = "Print them with incurred amounts too." };
        var command = new Subcommand(
            "example",
            "List the built-in models, or print one as a model file.",
            "autobalance example",
            "autobalance example data-set-3 > model.yaml",
            "autobalance example --triangles --incurred > claims.csv") { name, triangles, incurred };
        var results = new ResultFlags(command, terminal);

        command.SetAction(parse =>
        {
            var isTriangles = parse.GetValue(triangles) || parse.GetValue(incurred);
            switch (parse.GetValue(name), results.Format(parse) ?? ResultFormat.Table)
            {
                case (null, not ResultFormat.Json) when isTriangles:
                    terminal.Print(parse.GetValue(incurred) ? Examples.TrianglesWithIncurred : Examples.Triangles);
                    break;
                case var _ when isTriangles:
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
