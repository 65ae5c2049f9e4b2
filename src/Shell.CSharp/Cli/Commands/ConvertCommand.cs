using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class ConvertCommand
{
    private static readonly OptionDeclaration<string> Out =
        ShellOptions.Out("MODEL", $"Save it, as JSON if the name ends in .json. By default YAML is printed.");

    public static Subcommand Declare() => new(
        "convert",
        "Write a model as one YAML or JSON file, which holds any tables that it names.",
        Operand.Model,
        [Out, ShellOptions.Messages],
        "autobalance convert model.yaml --out model.json");

    public static int Run(Request request)
    {
        var (model, path) = (request.OpenModel(), request.Value(Out));
        if (path is null or "-")
        {
            request.Terminal.Print(ModelFile.ToYaml(model));
            return ExitCode.Success;
        }

        request.CheckOutput(path, OutputKind.Model);
        ModelFile.Save(model, path, request.Cancellation);
        request.Terminal.Wrote(path);
        return ExitCode.Success;
    }
}
