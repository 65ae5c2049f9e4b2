using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class FitCommand
{
    private static readonly OptionDeclaration<string> Out =
        ShellOptions.Out("MODEL", $"Write the model here: YAML, or JSON for .json. With -, print it and no results.");

    private static readonly OptionDeclaration<Breakdown> By =
        new("by", Takes.Choice<Breakdown>(), $"With origin, add each origin's reserve to the table and the CSV.");

    private static readonly OptionDeclaration<bool> Residuals = new(
        "residuals", Takes.Switch, $"Add each past cell's fitted value and residual. As CSV, print only them.");

    public static Subcommand Declare() => new(
        "fit",
        "Fit an auto-balanced model to claim triangles, and give its reserves and prediction errors.",
        Operand.Claims,
        [Out, .. FitOptions.Declarations, By, Residuals, .. ShellOptions.Printing, .. TriangleOptions.Declarations],
        "autobalance fit claims.csv --cumulative --incurred incurred --tail auto --out fitted.yaml",
        "autobalance fit paid.csv --cumulative --means trends",
        "autobalance fit motor.csv liability.csv --incremental --power estimate",
        "autobalance fit claims.xlsx --cumulative --shocks none --by origin");

    public static int Run(Request request)
    {
        var (terminal, path) = (request.Terminal, request.Value(Out));
        var howToRead = request.Read(TriangleOptions.Declarations);
        var options = request.Read(FitOptions.Declarations) with { Sources = request.Operands };
        request.CheckFormat(path, "the model");
        request.CheckOutput(path, OutputKind.Model);

        terminal.Progress("Reading");
        var claims = request.Describe(TriangleFile.Read(request.Operands, howToRead));
        var fit = claims.Fit(options with { Progress = terminal.Progress("Fitting") }, request.Cancellation);
        terminal.Warn(fit.Diagnostics);

        var (byOrigin, residuals) = (request.Value(By) == Breakdown.Origin, request.Has(Residuals));

        // A program that reads the saved results may want the residuals without having them printed.
        var saved = fit.ToTables(byOrigin, residuals: true);
        if (path == "-")
        {
            request.Save(saved);
            terminal.Print(ModelFile.ToYaml(fit.Model));
            return ExitCode.Success;
        }

        if (path is not null)
        {
            ModelFile.Save(fit.Model, path, request.Cancellation);
            terminal.Wrote(path, "the model");
        }

        var isAlone = residuals && request.Format == ResultFormat.Csv;
        request.Print(isAlone ? fit.ResidualTables() : fit.ToTables(byOrigin, residuals), saved);
        return ExitCode.Success;
    }
}
