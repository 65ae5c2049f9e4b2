using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class SimulateCommand
{
    private static readonly OptionDeclaration<string> Out =
        ShellOptions.Out("FILE", $"Save the draws as .csv or .parquet, or - for CSV on standard output.");

    public static Subcommand Declare() => new(
        "simulate",
        "Draw replicates, and save them, or show one as triangles and heat maps, or more against the exact moments.",
        Operand.Model,
        [.. SimulateOptions.Declarations, Out, .. ShellOptions.Printing, .. ShellOptions.Given],
        "autobalance simulate model.yaml --seed 1 --cells observed",
        "autobalance simulate model.yaml -n 100000",
        "autobalance simulate model.yaml -n 10000 --seed 1 --components --out draws.parquet");

    public static int Run(Request request)
    {
        var (terminal, path) = (request.Terminal, request.Value(Out));
        var options = request.Read(SimulateOptions.Declarations);
        var run = request.OpenModel().Simulate(options with { Given = request.ReadGiven() }, request.Cancellation);
        terminal.Warn(run.Given?.Diagnostics ?? []);
        Check(request, path, options, run);
        request.TellSeed(options.Seed, run.Seed);

        run = run.WithFractionDone(terminal.Progress("Simulating"));
        if (path is null)
        {
            request.Print(run.ToTables(options.Cells, options.Components));
            return ExitCode.Success;
        }

        var record = path == "-"
            ? run.WriteCsv(terminal.Bytes, options.Cells, options.Components)
            : run.Save(path, options.Cells, options.Components);
        var saved = record.ToTables(path);
        if (path != "-" && request.Format is ResultFormat.Json or ResultFormat.Csv)
        {
            request.Print(saved);
            return ExitCode.Success;
        }

        request.Save(saved);
        terminal.Tell(Say.Note("wrote-file", $"{saved.ToString().TrimEnd()}"));
        return ExitCode.Success;
    }

    private static void Check(Request request, string? path, SimulateOptions options, Simulation run)
    {
        if (path is null && run.Count == 0)
        {
            throw Say.Refusal(
                "empty-shard", $"This shard has no replicates. Raise {Say.Option("n")}, or use fewer shards.");
        }

        if (path is null && options.Components && run.Count > 1)
        {
            throw Say.Refusal(
                "missing-option",
                $"{Say.Option("components")} adds columns to the draws. Add {Say.Option("out", "FILE")} or "
                + $"{Say.Option("out", "-")}.");
        }

        request.CheckFormat(path, "the draws", ResultFormat.Csv);
        foreach (var file in path is null or "-" ? [] : SavedRun.Paths(path))
            OutputFile.CheckWritable(file, request.Inputs);
    }
}
