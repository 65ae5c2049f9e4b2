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
            "autobalance reserve model.yaml --method simulation -n 1000000 --seed 1 --format json") { file };
        var flags = new ReserveFlags(command);
        var results = new ResultFlags(command, terminal);

        command.SetAction(parse =>
        {
            var model = file.Open(parse, terminal).Model;
            var options = flags.Read(parse);
            var progress = terminal.Progress("Finding the reserve");
            var reserve = model.Reserve(options with { Progress = progress }, terminal.Cancellation);

            if (reserve.Sampling is null && (options.Replicates ?? options.Seed) is not null)
                terminal.Warn("The exact method ignores -n and --seed. For a sample, add --method simulation.");
            if (reserve.Sampling is { Seed: var drawn } && options.Seed is null)
                terminal.Note($"Drew the seed {drawn}. Repeat this run with --seed {drawn}.");
            foreach (var warning in reserve.Warnings)
                terminal.Warn(warning);
            // A tidy table has no place for sentences.
            foreach (var caveat in results.Format(parse) == ResultFormat.Csv ? reserve.Caveats : [])
                terminal.Note(caveat);
            results.Print(parse, reserve.ToTables());
        });
        return command;
    }
}
