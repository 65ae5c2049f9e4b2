using System.Text.RegularExpressions;
using AutoBalance.Cli;
using AutoBalance.Cli.Output;
using AutoBalance.Files;

namespace AutoBalance.Tests;

public sealed class SimulateCommandTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string model;

    public SimulateCommandTests() => model = scratch.Write("model.yaml", SmallModel.Text(1.4));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_drawn_seed_is_reported_and_repeats_the_run()
    {
        var first = Run.Ok("simulate", model);
        var seed = Regex.Match(first.Error, @"--seed (\d+)").Groups[1].Value;
        Assert.Equal(first.Out, Run.Ok("simulate", model, "--seed", seed).Out);
        Assert.NotEqual(first.Out, Run.Ok("simulate", model).Out);
    }

    [Fact]
    public void One_replicate_shows_triangles_and_heat_maps_in_plain_text()
    {
        var text = Run.Ok("simulate", model, "--seed", "1").Out;
        var shares = SmallModel.Of(1.4).Simulate(1, seed: 1).Single().Shares().First();
        var map =
            text.Split("\n\n").Single(part => part.StartsWith("motor: % of each cell from inflation")).Split('\n');

        Assert.DoesNotContain('\e', text);
        Assert.Contains("home: value", text);
        Assert.DoesNotContain("home: % of each cell from weather", text);
        Assert.Equal(
            shares.Rows[3].Select(share => Figures.Fixed(100 * share!.Value, 1)),
            Regex.Match(map[5], @"^2025 +(\S+)[·░▒▓█]\| *(\S+)[·░▒▓█] +(\S+)[·░▒▓█]$")
                .Groups.Values.Skip(1).Select(g => g.Value));
        Assert.Contains(
            Figures.Fixed(100 * shares.Rows.SelectMany(row => row).Max()!.Value, 1) + "█", string.Concat(map));
    }

    [Fact]
    public void Colour_takes_the_place_of_the_shades()
    {
        using var output = new MemoryStream();
        CommandLine.Run(["simulate", model, "--seed", "1"], new Terminal(output, TextWriter.Null) { Colour = output });
        var text = System.Text.Encoding.UTF8.GetString(output.ToArray());
        Assert.Equal(5, Regex.Matches(text, @"48;5;\d+m").Select(match => match.Value).Distinct().Count());
        Assert.DoesNotContain('█', text);
    }

    [Fact]
    public void Many_replicates_show_simulated_against_exact_moments()
    {
        string[] command = ["simulate", model, "-n", "1e3", "--seed", "0", "--cells", "future"];
        var expected = SmallModel.Of(1.4).Simulate(1000, seed: 0).Moments(CellSelection.Future);
        var json = Run.Ok([.. command, "--format", "json"]).Json;

        Assert.Equal(expected.Total.SimulatedVariance, (double)json["total"]!["simulated_variance"]!);
        Assert.Equal(expected.Arrays[1].Moments.MeanZ, (double)json["arrays"]![1]!["mean_z"]!);
        Assert.Equal(expected.Cells[5].Moments.SimulatedMean, (double)json["cells"]![5]!["simulated_mean"]!);
        Assert.Equal(7, Lines([.. command, "--format", "csv"]).Length);
        Assert.Contains(
            Figures.Amount(expected.Total.SimulatedMean), Lines(command).Single(line => line.StartsWith("total")));
    }

    [Fact]
    public void Cells_components_and_shards_change_no_draw()
    {
        string[] Draws(params string[] options) =>
            Lines(["simulate", model, "-n", "700", "--seed", "9", "--out", "-", .. options])[1..];
        var all = Draws();

        Assert.Equal(700 * 23, all.Length);
        Assert.Equal(all.Where(row => row.Contains("TRUE")), Draws("--cells", "observed"));
        Assert.Equal(all.Where(row => row.Contains("FALSE")), Draws("--cells", "future", "--threads", "1"));
        Assert.Equal(all, Draws("--components").Select(row => string.Join(',', row.Split(',')[..7])));
        Assert.Equal(all, Enumerable.Range(1, 3).SelectMany(shard => Draws("--shard", $"{shard}/3")));
        Assert.Equal(all[..23], Lines("simulate", model, "--seed", "9", "--format", "csv")[1..]);
    }

    [Theory]
    [InlineData("-n 0", "-n takes a whole number")]
    [InlineData("--threads 0", "--threads takes")]
    [InlineData("--seed 1 --shard 0/4", "K from 1 to N")]
    [InlineData("--seed 1 --shard 5/4", "K from 1 to N")]
    [InlineData("-n 8 --shard 1/4", "--shard needs --seed")]
    [InlineData("-n 2 --seed 1 --shard 1/4", "no replicates")]
    [InlineData("-n 2 --components", "Add --out")]
    [InlineData("--out - --format json", "Leave out --format")]
    [InlineData("--out draws.xlsx", ".csv or .parquet")]
    [InlineData("--out no/such/draws.csv", "folder does not exist")]
    public void Bad_options_are_refused(string options, string cause) =>
        Assert.Contains(cause, Run.Refusal(["simulate", model, .. options.Split()]));

    [Fact]
    public void No_input_is_overwritten()
    {
        var table = scratch.Write("mean.csv", "origin,1,2\n1,10,5\n2,11,6\n");
        var path = scratch.Write(
            "draws.csv.json",
            "{ power: 1, origins: 2, developments: 2, arrays: [{ name: a, mean: { file: mean.csv }, cv: 1 }] }");

        Assert.Contains("already uses that file", Run.Refusal("simulate", path, "--out", table));
        Assert.Contains("already uses that file", Run.Refusal("simulate", path, "--out", scratch["draws.csv"]));
        Assert.StartsWith("origin", File.ReadAllText(table));
    }

    [Fact]
    public void A_model_with_no_future_says_so()
    {
        var path = scratch.Write("past.yaml", SmallModel.Text(1) + "\nvaluation: 6");
        Assert.Contains("no future cells", Run.Refusal("simulate", path, "--cells", "future"));
    }

    [FactNeeding(Need.Bash)]
    public void A_closed_pipe_ends_an_endless_run_quietly()
    {
        using var shell = new Shell();
        var run =
            shell.Execute("autobalance simulate examples/models/additive.yaml -n 1e12 --seed 1 --out - | head -1");
        Assert.Equal(new Run(0, "replicate,array,origin,development,calendar,observed,value\n", ""), run);
    }

    [FactNeeding(Need.Bash)]
    public void A_signal_leaves_the_earlier_file_and_nothing_else()
    {
        using var shell = new Shell();
        var run = shell.Execute("""
            mkdir out; echo earlier > out/draws.csv
            # Where the tests run under nohup, the hang-up is ignored, and the second signal ends the run.
            for signal in TERM HUP; do
                autobalance simulate examples/models/additive.yaml -n 1e12 --seed 1 --out out/draws.csv &
                until [ "$(ls -A out | wc -l)" -gt 1 ]; do kill -0 $!; sleep 0.05; done
                sleep 0.1; kill -$signal $!; sleep 0.5; kill $! || true; wait $! || true
            done
            ls -A out; cat out/draws.csv
            """);
        Assert.Equal("draws.csv\nearlier\n", run.Out);
    }

    [FactNeeding(Need.Bash)]
    public void The_Slurm_script_s_tasks_make_one_run()
    {
        using var shell = new Shell();
        shell.Execute("""
            export SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=2 SLURM_ARRAY_TASK_COUNT=2 FORMAT=csv
            for task in 1 2; do
                SLURM_ARRAY_TASK_ID=$task bash examples/slurm/simulate.sbatch examples/models/additive.yaml 5 3 draws
            done
            """).Exits(0);
        Assert.Equal(
            Lines("simulate", Repository.Example("additive"), "-n", "5", "--seed", "3", "--out", "-")[1..],
            Directory.GetFiles(shell.Scratch["draws"], "*.csv").Order()
                .SelectMany(path => File.ReadLines(path).Skip(1)));
    }

    private static string[] Lines(params string[] args) => Run.Ok(args).Out.TrimEnd().Split('\n');
}
