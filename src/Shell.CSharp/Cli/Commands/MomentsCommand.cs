using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class MomentsCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new ModelArgument();
        var covariance = Options.Text("--covariance", "FILE", "Also save the cells' covariance matrix, as CSV.");
        var correlation = Options.Text("--correlation", "FILE", "Also save the cells' correlation matrix, as CSV.");
        var command = new Subcommand(
            "moments",
            "Print each cell's exact moments, Tweedie parameters, shares and mixture constants.",
            "autobalance moments model.yaml --format csv > moments.csv",
            "autobalance moments model.yaml --correlation correlation.csv") { file, covariance, correlation };
        var results = new ResultFlags(command, terminal);

        command.SetAction(parse =>
        {
            var input = file.Open(parse, terminal);
            var outputs = new[] { parse.GetValue(covariance), parse.GetValue(correlation) }.OfType<string>().ToList();
            foreach (var (position, output) in outputs.Index())
                OutputKind.Matrix.Check(output, [.. input.Paths, .. outputs.Take(position)]);

            var printsMatrix = outputs.Any(OutputFile.IsStandardOutput);
            if (printsMatrix)
                terminal.EndProgressUnlessToFile();
            terminal.Progress("Finding the moments");
            if (parse.GetValue(covariance) is { } covariances)
                input.Model.SaveCovariance(covariances, terminal.Cancellation);
            if (parse.GetValue(correlation) is { } correlations)
                input.Model.SaveCorrelation(correlations, terminal.Cancellation);
            outputs.ForEach(output => terminal.Note($"Wrote {output}."));
            if (printsMatrix)
                results.Save(parse, input.Model.MomentTables());
            else
                results.Print(parse, input.Model.MomentTables());
        });
        return command;
    }
}
