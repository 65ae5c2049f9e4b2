using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class FitCommand
{
    public static Command Create(Terminal terminal)
    {
        var files = new ClaimsArgument();
        var output = Options.Out(
            "MODEL", "Write the model here: YAML, or JSON for .json. With -, print it and no results.");
        var by = Options.Choice<Breakdown>("--by", "With origin, add each origin's reserve to the table and the CSV.");
        var residuals = new Option<bool>("--residuals")
        {
            Description = "Add each past cell's fitted value and residual. With --format csv, print only them.",
        };
        var command = new Subcommand(
            "fit",
            "Fit an auto-balanced model to claim triangles, and give its reserves and prediction errors.",
            "autobalance fit claims.csv --cumulative --incurred incurred --tail auto --out fitted.yaml",
            "autobalance fit paid.csv --cumulative --means trends",
            "autobalance fit motor.csv liability.csv --incremental --power estimate",
            "autobalance fit claims.xlsx --cumulative --shocks none --by origin") { files, output };
        var fitFlags = new FitFlags(command);
        var seed = Options.Seed("For trends, the seed of the chains; 1 by default.");
        command.Add(seed);
        command.Add(by);
        command.Add(residuals);
        var results = new ResultFlags(command, terminal);
        var flags = new TriangleFlags(command);

        command.SetAction(parse =>
        {
            var (paths, target) = (parse.GetRequiredValue(files), parse.GetValue(output));
            var asked = flags.Read(parse);
            var options = fitFlags.Read(parse, asked) with { Sources = paths };
            if (target == "-" && results.Format(parse) is not null)
                throw new InputException("--out - prints the model in place of the results. Leave out --format.");
            if (target is not (null or "-"))
                OutputKind.Model.Check(target, [.. paths, .. fitFlags.Inputs(parse)]);

            terminal.Progress("Reading");
            var reading = TriangleFile.Read(paths, asked);
            reading.Statement.ToList().ForEach(terminal.Note);
            reading.Warnings.ToList().ForEach(terminal.Warn);

            options = options with
            {
                Seed = parse.GetValue(seed) ?? options.Seed,
                Progress = terminal.Progress("Fitting"),
            };
            var fit = reading.Claims.Fit(options, terminal.Cancellation);
            fit.Record.Warnings.Except(reading.Warnings).ToList().ForEach(terminal.Warn);
            var byOrigin = parse.GetValue(by) == Breakdown.Origin;

            // A program that reads --results may want the residuals without having them printed.
            var saved = fit.ToTables(byOrigin, residuals: true);
            if (target == "-")
            {
                results.Save(parse, saved);
                terminal.Print(ModelFile.ToYaml(fit.Model));
                return ExitCode.Success;
            }

            if (target is not null)
            {
                ModelFile.Save(fit.Model, target, terminal.Cancellation);
                terminal.Note($"Wrote the model to {target}.");
            }

            var format = results.Format(parse) ?? ResultFormat.Table;
            results.Save(parse, saved);
            var isAlone = parse.GetValue(residuals) && format == ResultFormat.Csv;
            terminal.Print(isAlone ? fit.ResidualTables() : fit.ToTables(byOrigin, parse.GetValue(residuals)), format);
            return ExitCode.Success;
        });
        return command;
    }
}
