using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class ReserveCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new ModelArgument();
        var command = new Subcommand(
            "reserve",
            "Give the distribution of the future cells' sum: mean, SD, VaR, TVaR and its allocation.",
            "autobalance reserve model.yaml",
            "autobalance reserve model.yaml --by origin --levels 0.9,0.995 --discount 0.03",
            "autobalance reserve model.yaml --given paid.csv --cumulative",
            "autobalance reserve fitted.yaml --horizon one-year --discount curve.csv --cost-of-capital 0.06",
            "autobalance reserve fitted.yaml -n 1000000 --seed 1 --out replicates.parquet --format json") { file };
        var flags = new ReserveFlags(command);
        var output = Options.Out("FILE", "Save the replicates as .csv or .parquet. With -, print them and no results.");
        command.Add(output);
        var results = new ResultFlags(command, terminal);
        var given = new GivenFlags(command);

        command.SetAction(parse =>
        {
            var (input, path) = (file.Open(parse, terminal), parse.GetValue(output));
            var options = flags.Read(parse) with { KeepReplicates = path is not null };
            if (path == "-" && results.Format(parse) is ResultFormat.Json or ResultFormat.Table)
                throw new InputException("--out - prints the replicates as CSV. Leave out --format.");
            string[] inputs = [.. input.Paths, .. flags.Inputs(parse), .. given.Inputs(parse)];
            if (path is not (null or "-"))
                OutputFile.CheckWritable(SavedRun.Paths(path)[0], inputs);

            options = options with { Given = given.Read(parse, terminal) };
            var progress = terminal.Progress("Finding the reserve");
            var reserve = input.Model.Reserve(options with { Progress = progress }, terminal.Cancellation);

            if (reserve.Sampling is null && (options.Replicates ?? options.Seed) is not null)
                terminal.Warn("The exact method ignores -n and --seed. For a sample, add --method simulation.");
            if (reserve.Sampling is { Seed: var drawn } && options.Seed is null)
                terminal.Note($"Drew the seed {drawn}. Repeat this run with --seed {drawn}.");
            foreach (var warning in reserve.Warnings)
                terminal.Warn(warning);
            // A tidy table has no place for sentences.
            foreach (var caveat in path == "-" || results.Format(parse) == ResultFormat.Csv ? reserve.Caveats : [])
                terminal.Note(caveat);
            if (path == "-")
            {
                results.Save(parse, reserve.ToTables());
                reserve.Replicates!.WriteCsv(terminal.Bytes);
                return;
            }

            if (path is not null)
            {
                terminal.Progress("Saving the replicates");
                reserve.Replicates!.Save(path, terminal.Cancellation);
                terminal.Note($"Wrote the replicates to {path}.");
            }

            results.Print(parse, reserve.ToTables());
        });
        return command;
    }
}
