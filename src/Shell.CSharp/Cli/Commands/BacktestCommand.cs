using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class BacktestCommand
{
    /// <summary>Hundreds of lines draw hundreds of warnings, which would bury the results.</summary>
    private const int WarningsShown = 20;

    public static Command Create(Terminal terminal)
    {
        var files = new ClaimsArgument() { Description = "Triangles, as for fit, that go on past --as-of." };
        var each = new Option<bool>("--each")
        {
            Description = "Fit every line alone, and list those that cannot be fitted.",
        };
        var by = Options.Choice<ReserveGrouping>(
            "--by", "Also score each line by these periods; calendar by default, and none with array.");
        var replicates = Options.Count("-n", "N", "The replicates of each forecast; 10000 by default.", int.MaxValue);
        var horizon = Options.Horizon("one-year scores against next year's payments plus the reserve after them.");
        var seed = Options.Seed("The seed of the replicates, and of the chains for trends; 1 by default.");
        var command = new Subcommand(
            "backtest",
            "Fit what was known at --as-of, and score the forecast against what was paid afterwards.",
            "autobalance backtest paid.csv --cumulative --as-of 2022 --means trends",
            "autobalance backtest market.csv --cumulative --as-of 2015 --each --format csv")
        {
            files, each, by, horizon, replicates, seed,
        };
        var fitFlags = new FitFlags(command);
        var results = new ResultFlags(command, terminal);
        var flags = new TriangleFlags(command);

        command.SetAction(parse =>
        {
            var (defaults, reading) = (new BacktestOptions(), flags.Read(parse));
            var options = new BacktestOptions
            {
                Fit = fitFlags.Read(parse, reading) with { Seed = parse.GetValue(seed) ?? defaults.Fit.Seed },
                Each = parse.GetValue(each),
                By = parse.GetValue(by) ?? defaults.By,
                Horizon = parse.GetValue(horizon) ?? defaults.Horizon,
                Replicates = parse.GetValue(replicates) ?? defaults.Replicates,
                Seed = parse.GetValue(seed) ?? defaults.Seed,
                Progress = terminal.Progress("Back-testing"),
            };
            var backtest =
                Backtesting.Run(parse.GetRequiredValue(files), reading, options, terminal.Cancellation);

            backtest.Statement.ToList().ForEach(terminal.Note);
            backtest.Warnings.Take(WarningsShown).ToList().ForEach(terminal.Warn);
            if (backtest.Warnings.Count > WarningsShown)
                terminal.Warn($"There are {backtest.Warnings.Count} warnings in all. --format json lists them.");
            results.Print(parse, backtest.ToTables());
        });
        return command;
    }
}
