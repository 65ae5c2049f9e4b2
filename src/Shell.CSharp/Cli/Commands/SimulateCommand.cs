using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new ModelArgument();
        var replicates = Options.Count("-n", "N", "The number of replicates; 1 by default.", max: (long)1e15);
        var seed = Options.Seed();
        var output = Options.Out("FILE", "Save the draws as .csv or .parquet, or - for CSV on standard output.");
        var components = new Option<bool>("--components")
        {
            Description = "Add the idiosyncratic part and each shock's part, which add up to the value.",
        };
        var cells = Options.Choice<CellSelection>("--cells", "The cells to show or save; all by default.");
        var threads =
            Options.Count("--threads", "T", "The most threads to use; one for each core by default.", max: 4096);
        var shard = Options.Parsed(
            "--shard", "K/N", "Run only the K-th of N contiguous blocks of the replicates.",
            "K/N with K from 1 to N, such as 2/8", ParseShard);
        var command = new Subcommand(
            "simulate",
            "Draw replicates. Without --out, show one as triangles and heat maps, or more against the exact moments.",
            "autobalance simulate model.yaml --seed 1 --cells observed",
            "autobalance simulate model.yaml -n 100000",
            "autobalance simulate model.yaml -n 10000 --seed 1 --components --out draws.parquet")
        {
            file, replicates, seed, output, components, cells, threads, shard,
        };
        var results = new ResultFlags(command, terminal);
        var given = new GivenFlags(command);

        command.SetAction(parse =>
        {
            var request = new Request(
                parse.GetValue(output), parse.GetValue(cells) ?? CellSelection.All, parse.GetValue(components),
                results.Format(parse));
            var count = parse.GetValue(replicates) ?? 1;
            if (parse.GetValue(shard) is { Shards: > 1 } && parse.GetValue(seed) is null)
                throw new InputException("--shard needs --seed. Give every shard the same one, to make one run.");

            var input = file.Open(parse, terminal);
            var (k, n) = parse.GetValue(shard) ?? (1, 1);
            var (drawn, stop) = (parse.GetValue(seed) ?? Simulation.NewSeed(), terminal.Cancellation);
            var conditional = given.Read(parse, terminal) is { } claims ? input.Model.Given(claims, stop) : null;
            conditional?.Warnings.ToList().ForEach(terminal.Warn);
            var run = (conditional?.Simulate(count, drawn, stop) ?? input.Model.Simulate(count, drawn, stop))
                .WithThreads((int?)parse.GetValue(threads) ?? Environment.ProcessorCount)
                .Shard(k, n);
            Check(request, run, [.. input.Paths, .. given.Inputs(parse)]);
            if (parse.GetValue(seed) is null)
                terminal.Note($"Drew the seed {run.Seed}. Repeat this run with --seed {run.Seed}.");

            run = run.WithFractionDone(terminal.Progress("Simulating"));
            if (request.Out is not { } path)
            {
                results.Print(parse, run.ToTables(request.Cells, request.Components));
                return;
            }

            var saved = Save(path, request, run, terminal).ToTables(path);
            if (path != "-" && request.Format is ResultFormat.Json or ResultFormat.Csv)
            {
                results.Print(parse, saved);
                return;
            }

            results.Save(parse, saved);
            terminal.Note(saved.ToString().TrimEnd());
        });
        return command;
    }

    private static (int Shard, int Shards)? ParseShard(string text) =>
        text.Split('/') is [var first, var second]
        && Options.ToWhole(second, 1, int.MaxValue) is { } shards
        && Options.ToWhole(first, 1, shards) is { } shard
            ? ((int)shard, (int)shards)
            : null;

    private static void Check(Request request, Simulation run, string[] inputs)
    {
        if (request is { Out: null } && run.Count == 0)
            throw new InputException("This shard has no replicates. Raise -n, or use fewer shards.");
        if (request is { Out: null, Components: true } && run.Count > 1)
            throw new InputException("--components adds columns to the draws. Add --out FILE or --out -.");
        if (request is { Out: "-", Format: ResultFormat.Json or ResultFormat.Table })
            throw new InputException("--out - prints the draws as CSV. Leave out --format.");

        foreach (var path in request.Out is null or "-" ? [] : SavedRun.Paths(request.Out))
            OutputFile.CheckWritable(path, inputs);
    }

    private static RunRecord Save(string path, Request request, Simulation run, Terminal terminal) => path == "-"
        ? run.WriteCsv(terminal.Bytes, request.Cells, request.Components)
        : run.Save(path, request.Cells, request.Components);

    private sealed record Request(string? Out, CellSelection Cells, bool Components, ResultFormat? Format);
}
