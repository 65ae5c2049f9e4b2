using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class ReserveCommand
{
    private static readonly OptionDeclaration<string> Out =
        ShellOptions.Out("FILE", $"Save the replicates as .csv or .parquet. With -, print them and no results.");

    public static Subcommand Declare() => new(
        "reserve",
        "Give the distribution of the future cells' sum: mean, SD, VaR, TVaR and its allocation.",
        Operand.Model,
        [.. ReserveOptions.Declarations, Out, .. ShellOptions.Printing, .. ShellOptions.Given],
        "autobalance reserve model.yaml",
        "autobalance reserve model.yaml --by origin --levels 0.9,0.995 --discount 0.03",
        "autobalance reserve model.yaml --given paid.csv --cumulative",
        "autobalance reserve fitted.yaml --horizon one-year --discount curve.csv --booked booked.csv",
        "autobalance reserve fitted.yaml --cost-of-capital 0.0475 --taper 0.96,0.5",
        "autobalance reserve fitted.yaml -n 1000000 --seed 1 --out replicates.parquet --format json");

    public static int Run(Request request)
    {
        var (terminal, model, path) = (request.Terminal, request.OpenModel(), request.Value(Out));
        var options = request.Read(ReserveOptions.Declarations) with { KeepReplicates = path is not null };
        request.CheckFormat(path, "the replicates", ResultFormat.Csv);
        if (path is not (null or "-"))
            OutputFile.CheckWritable(SavedRun.Paths(path)[0], request.Inputs);

        options = options with { Given = request.ReadGiven(), Progress = terminal.Progress("Finding the reserve") };
        var reserve = model.Reserve(options, request.Cancellation);
        if (reserve.Sampling is { } sampling)
            request.TellSeed(options.Seed, sampling.Seed);
        else if ((options.Replicates ?? options.Seed) is not null)
            terminal.Tell(ExactIgnores($"{Say.Option("n")} and {Say.Option("seed")}"));

        // CSV has no place for sentences, so its caveats go beside it.
        if (path == "-" || request.Format == ResultFormat.Csv)
            terminal.Tell(reserve.Diagnostics);
        else
            terminal.Warn(reserve.Diagnostics);

        if (path == "-")
        {
            request.Save(reserve.ToTables());
            reserve.Replicates!.WriteCsv(terminal.Bytes);
            return ExitCode.Success;
        }

        if (path is not null)
        {
            terminal.Progress("Saving the replicates");
            reserve.Replicates!.Save(path, request.Cancellation);
            terminal.Wrote(path, "the replicates");
        }

        request.Print(reserve.ToTables());
        return ExitCode.Success;
    }

    public static Message ExactIgnores(Wording options) => Say.Warning(
        "idle-option", $"The exact method ignores {options}. For a sample, add {Say.Option("method", "simulation")}.");
}
