using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class MomentsCommand
{
    private static readonly OptionDeclaration<string> Covariance =
        new("covariance", Takes.Text("FILE", OptionKind.Output), $"Also save the cells' covariance matrix, as CSV.");

    private static readonly OptionDeclaration<string> Correlation =
        new("correlation", Takes.Text("FILE", OptionKind.Output), $"Also save the cells' correlation matrix, as CSV.");

    public static Subcommand Declare() => new(
        "moments",
        "Print each cell's exact moments, Tweedie parameters, shares and mixture constants.",
        Operand.Model,
        [Covariance, Correlation, .. ShellOptions.Printing],
        "autobalance moments model.yaml --format csv > moments.csv",
        "autobalance moments model.yaml --correlation correlation.csv");

    public static int Run(Request request)
    {
        var (terminal, model) = (request.Terminal, request.OpenModel());
        var (covariances, correlations) = (request.Value(Covariance), request.Value(Correlation));
        var outputs = new[] { covariances, correlations }.OfType<string>().ToList();
        foreach (var (position, output) in outputs.Index())
            OutputKind.Matrix.Check(output, [.. request.Inputs, .. outputs.Take(position)]);

        var printsMatrix = outputs.Any(OutputFile.IsStandardOutput);
        if (printsMatrix)
            terminal.EndProgressUnlessToFile();
        terminal.Progress("Finding the moments");
        if (covariances is not null)
            model.SaveCovariance(covariances, request.Cancellation);
        if (correlations is not null)
            model.SaveCorrelation(correlations, request.Cancellation);
        outputs.ForEach(output => terminal.Wrote(output));

        if (printsMatrix)
            request.Save(model.MomentTables());
        else
            request.Print(model.MomentTables());
        return ExitCode.Success;
    }
}
