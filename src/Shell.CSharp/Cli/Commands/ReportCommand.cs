using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class ReportCommand
{
    private static readonly OptionDeclaration<string> Out =
        ShellOptions.Out("FILE", $"The page (.html) or workbook (.xlsx) to write. - prints the page.", "report.html");

    private static readonly OptionDeclaration<string> Title =
        new("title", Takes.Text("TEXT"), $"Its heading; by default a fitted model's lines, or else the file's name.");

    public static Subcommand Declare() => new(
        "report",
        "Put the reserve, the fit and the balance on one self-contained HTML page, or in an Excel workbook.",
        Operand.Model,
        [Out, Title, .. ReserveOptions.Declarations, .. ShellOptions.Printing, .. ShellOptions.Given],
        "autobalance report model.yaml",
        "autobalance report fitted.yaml --by origin --out reserve.xlsx",
        "autobalance report fitted.yaml --out motor.html --title 'Motor, December 2025' --seed 1");

    public static int Run(Request request)
    {
        var (terminal, model, path) = (request.Terminal, request.OpenModel(), request.Value(Out) ?? Out.Default!);
        request.CheckOutput(path, OutputKind.Report);
        if (Path.GetExtension(path).ToLowerInvariant() is not ("" or ".html" or ".htm" or ".xlsx"))
        {
            terminal.Tell(
                Say.Warning("wrong-extension", $"{path} will hold HTML. For a workbook, end the name in .xlsx."));
        }

        var name = model.IsFitted() || request.Operands[0] == "-"
            ? model.ReportTitle()
            : Path.GetFileNameWithoutExtension(request.Operands[0]);
        var options = request.Read(ReserveOptions.Declarations) with
        {
            Given = request.ReadGiven(),
            Progress = terminal.Progress("Making the report"),
        };
        var report = model.Report(request.Value(Title) ?? name, options, request.Cancellation);
        if (report.Reserve.Sampling is null && report.Review is null && options.Replicates is not null)
            terminal.Tell(ReserveCommand.ExactIgnores($"{Say.Option("n")}"));
        terminal.Warn(report.Diagnostics);

        if (path == "-")
        {
            request.Save(report.ToTables(path));
            terminal.Print(report.Text);
            return ExitCode.Success;
        }

        report.Save(path, request.Cancellation);
        request.Print(report.ToTables(path));
        return ExitCode.Success;
    }
}
