using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class ExampleCommand
{
    private static readonly OptionDeclaration<bool> Triangles =
        new("triangles", Takes.Switch, $"Print cumulative triangles as CSV, for trying fit.");

    private static readonly OptionDeclaration<bool> Incurred =
        new("incurred", Takes.Switch, $"Print them with incurred amounts too.");

    private static readonly OptionDeclaration<bool> Valuation =
        new("valuation", Takes.Switch, $"Print a valuation file for those, to start from.");

    public static Subcommand Declare() => new(
        "example",
        "List the built-in models, or print one as a model file.",
        Operand.Name,
        [Triangles, Incurred, Valuation, .. ShellOptions.Printing],
        "autobalance example",
        "autobalance example data-set-3 > model.yaml",
        "autobalance example --triangles --incurred > claims.csv",
        "autobalance example --valuation > valuation.yaml");

    public static int Run(Request request)
    {
        var (terminal, format) = (request.Terminal, Say.Option("format"));
        var isTriangles = request.Has(Triangles) || request.Has(Incurred);
        switch (request.Operands, request.Format ?? ResultFormat.Table)
        {
            case ([], ResultFormat.Table) when request.Has(Valuation) && !isTriangles:
                terminal.Print(Examples.Valuation);
                break;
            case var _ when request.Has(Valuation):
                throw Say.Refusal("conflicting-options", $"{Say.Option("valuation")} prints one file. Give it alone.");
            case ([], not ResultFormat.Json) when isTriangles:
                terminal.Print(request.Has(Incurred) ? Examples.TrianglesWithIncurred : Examples.Triangles);
                break;
            case var _ when isTriangles:
                throw Say.Refusal(
                    "conflicting-options",
                    $"{Say.Option("triangles")} prints one CSV file. Leave out the name and {format}.");
            case ([], _):
                request.Print(Tabulation.ExampleTables());
                break;
            case ([var example], ResultFormat.Table):
                terminal.Print(Examples.Text(example));
                break;
            case ([var example], ResultFormat.Json):
                terminal.Print(ModelFile.ToJson(Examples.Load(example)));
                break;
            default:
                throw Say.Refusal(
                    "conflicting-options", $"A model file has no CSV form. Leave out {format} for YAML, or use json.");
        }

        return ExitCode.Success;
    }
}
