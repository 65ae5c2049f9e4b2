using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new ModelArgument();
        var output = Options.Out(
            "FILE", "The page (.html) or workbook (.xlsx) to write; report.html by default. - prints the page.");
        var title = new Option<string?>("--title")
        {
            HelpName = "TEXT",
            Description = "Its heading; by default a fitted model's lines, or else the file's name.",
        };
        var command = new Subcommand(
            "report",
            "Put the reserve, the fit and the balance on one self-contained HTML page, or in an Excel workbook.",
            "autobalance report model.yaml",
            "autobalance report fitted.yaml --by origin --out reserve.xlsx",
            "autobalance report fitted.yaml --out motor.html --title 'Motor, December 2025' --seed 1")
        {
            file, output, title,
        };
        var flags = new ReserveFlags(command);
        var results = new ResultFlags(command, terminal);
        var given = new GivenFlags(command);

        command.SetAction(parse =>
        {
            var input = file.Open(parse, terminal);
            var path = parse.GetValue(output) ?? "report.html";
            if (path != "-")
                OutputKind.Report.Check(path, [.. input.Paths, .. flags.Inputs(parse), .. given.Inputs(parse)]);

            if (Path.GetExtension(path).ToLowerInvariant() is not ("" or ".html" or ".htm" or ".xlsx"))
                terminal.Warn($"{path} will hold HTML. For a workbook, end the name in .xlsx.");

            var name = input.Model.IsFitted() || input.Paths[0] == "-"
                ? input.Model.ReportTitle()
                : Path.GetFileNameWithoutExtension(input.Paths[0]);
            var options = flags.Read(parse) with
            {
                Given = given.Read(parse, terminal),
                Progress = terminal.Progress("Making the report"),
            };
            var report = input.Model.Report(parse.GetValue(title) ?? name, options, terminal.Cancellation);
            if (report.Reserve.Sampling is null && report.Review is null && options.Replicates is not null)
                terminal.Warn("The exact method ignores -n. For a sample, add --method simulation.");
            report.Warnings.ToList().ForEach(terminal.Warn);
            if (path == "-")
            {
                results.Save(parse, report.ToTables(path));
                terminal.Print(report.Text);
                return;
            }

            report.Save(path, terminal.Cancellation);
            results.Print(parse, report.ToTables(path));
        });
        return command;
    }
}
