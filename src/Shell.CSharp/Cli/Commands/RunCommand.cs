using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class RunCommand
{
    private static readonly OptionDeclaration<string> Out = ShellOptions.Out(
        "FOLDER", $"The folder for the report, the model and the results; by default 'results', beside the file.");

    public static Subcommand Declare() => new(
        "run",
        "Do a whole valuation from one file: develop, fit, book and reserve, with scenarios and the movement.",
        Operand.Valuation,
        [Out, .. ShellOptions.Printing],
        "autobalance run valuation.yaml --out 2025",
        "autobalance example --valuation > valuation.yaml");

    public static int Run(Request request)
    {
        var (terminal, path) = (request.Terminal, request.Operands[0]);
        var folder = request.Value(Out) ?? Path.Combine(Path.GetDirectoryName(path) ?? "", "results");

        terminal.Progress("Reading");
        var file = ValuationFile.Open(path, request.Cancellation);
        file.CheckOutput(folder);
        request.CheckOutput(
            request.Value(ShellOptions.Results), OutputKind.Results, file.Inputs.Select(input => input.FullPath));
        terminal.Tell(file.ReadingNotes);

        var valuation = file.Run(terminal.Progress("Valuing"), request.Cancellation);
        terminal.WarnBriefly(valuation.Diagnostics);
        terminal.Progress("Writing the report");
        valuation.Save(folder, request.Cancellation);
        terminal.Wrote(folder, "report.html and the other results");
        request.Print(valuation.ToTables());
        return ExitCode.Success;
    }
}
