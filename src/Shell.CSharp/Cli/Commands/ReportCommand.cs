using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new ModelArgument();
        var output = Options.Out("FILE", "The page to write; report.html by default. - prints it.");
        var title = new Option<string?>("--title")
        {
            HelpName = "TEXT",
            Description = "Its heading; by default the model file's name.",
        };
        var command = new Subcommand(
            "report",
            "Put the verdict, the shares, the correlations and the reserve on one self-contained HTML page.",
            "autobalance report model.yaml",
            "autobalance report fitted.yaml --out motor.html --title 'Motor, December 2025' --seed 1")
        {
            file, output, title,
        };
        var flags = new ReserveFlags(command);
        var results = new ResultFlags(command, terminal);

        command.SetAction(parse =>
        {
            var input = file.Open(parse, terminal);
            var path = parse.GetValue(output) ?? "report.html";
            if (path != "-")
                OutputKind.Report.Check(path, input.Paths);

            var name = input.Paths[0] == "-" ? "Model" : Path.GetFileNameWithoutExtension(input.Paths[0]);
            var options = flags.Read(parse) with { Progress = terminal.Progress("Making the report") };
            var report = input.Model.Report(parse.GetValue(title) ?? name, options, terminal.Cancellation);
            report.Reserve.Warnings.ToList().ForEach(terminal.Warn);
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
