using System.Text.RegularExpressions;

namespace AutoBalance.Tests;

/// <summary>The program as scripts, schedulers and terminals run it.</summary>
public sealed class PipelineTests
{
    private const string Model = "examples/models/data-set-3.yaml";
    private const string Draws = $"autobalance simulate {Model} -n 20 --seed 1 --out";

    [Fact]
    public void Whole_amounts_past_32_bits_are_saved_with_a_point_for_R()
    {
        var yaml = Run.Ok(
            "fit", Repository.File("tests/Shell.Tests/Files/billions.csv"), "--cumulative", "--out", "-").Out;

        Assert.Contains("2450000000.0", yaml);
        Assert.DoesNotContain(
            Regex.Matches(yaml, @"(?<![\w.])\d{10,}(?![\w.])"), whole => long.Parse(whole.Value) > int.MaxValue);
    }

    [Theory]
    [InlineData("1e+05")]
    [InlineData("100000.0")]
    public void A_seed_may_be_spelt_as_R_and_Python_spell_it(string seed) => Assert.Equal(
        Run.Ok("simulate", Repository.File(Model), "--seed", "100000"),
        Run.Ok("simulate", Repository.File(Model), "--seed", seed));

    [Theory]
    [InlineData("1.5")]
    [InlineData("1e+19")]
    [InlineData("-1")]
    public void A_seed_is_never_rounded(string seed) =>
        Assert.Contains("a whole number", Run.Refusal("simulate", Repository.File(Model), "--seed", seed));

    [Fact]
    public void The_saved_results_hold_the_JSON_and_the_CSV_of_one_run()
    {
        using var scratch = new Scratch();
        string[] command = ["reserve", Repository.File(Model), "--method", "simulation", "-n", "5000", "--seed", "1"];
        var csv = Run.Ok([.. command, "--format", "csv", "--results", scratch["r.json"]]).Out.TrimEnd().Split('\n');
        var saved = System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(scratch["r.json"]))!;
        var columns = saved["table"]!.AsArray();

        Assert.Equal(Run.Ok([.. command, "--format", "json"]).Json.ToJsonString(), saved["results"]!.ToJsonString());
        Assert.Equal(csv[0], string.Join(',', columns.Select(column => column!["name"])));
        Assert.Equal(csv[^1], string.Join(',', columns.Select(column => column!["values"]![csv.Length - 2])));
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("'=1+1", "''=1+1")]
    [InlineData("'a", "'a")]
    [InlineData("-1", "-1")]
    public void The_guard_against_formulas_can_be_undone(string name, string field) =>
        Assert.Equal(field, Files.Csv.Field(name));

    /// <summary>The reader starts only once the pipe has been found full.</summary>
    [FactNeeding(Need.Terminals)]
    public void A_full_non_blocking_pipe_loses_nothing() => Passes($"""
        {Draws} - >whole.csv
        {Need.Python} - >slow.csv <<'END'
        import os, select, subprocess, sys, time
        read, write = os.pipe()
        os.set_blocking(write, False)
        child = subprocess.Popen("{Draws} -".split(), stdout=write)
        while child.poll() is None and select.select([], [write], [], 0)[1]:
            time.sleep(0.05)
        os.close(write)
        sys.stdout.buffer.write(os.fdopen(read, "rb").read())
        sys.exit(child.wait())
        END
        test $(wc -c <whole.csv) -gt 200000
        cmp whole.csv slow.csv
        """);

    [FactNeeding(Need.StandardOutputByName)]
    public void Standard_output_by_name_is_appended_to_with_no_status_text() => Passes($"""
        for command in "simulate {Model} --seed 1" "balance {Model}" "report {Model} --seed 1"; do
            echo earlier | tee named >plain
            autobalance $command --out /dev/stdout >>named
            autobalance $command --out - >>plain
            cmp named plain
        done
        """);

    [FactNeeding(Need.FileSizeLimits)]
    public void A_limit_on_a_file_s_size_leaves_the_earlier_file_and_nothing_else()
    {
        // The runtime maps its code from a file, which the limit would stop too.
        var run = Passes($"""
            mkdir out; echo earlier >out/draws.csv
            (ulimit -f 100; DOTNET_EnableWriteXorExecute=0 {Draws} out/draws.csv) || echo $?
            ls -A out; cat out/draws.csv
            """);

        Assert.Equal("3\ndraws.csv\nearlier\n", run.Out);
        Assert.Contains("was not written", run.Error);
    }

    /// <summary>Not even root may write in /proc. Each command's work would end in another refusal.</summary>
    [FactNeeding(Need.Proc)]
    public void An_unwritable_folder_is_refused_before_the_work()
    {
        string[] tooFew = [Repository.File(Model), "--method", "simulation", "-n", "1"];
        string[][] commands =
        [
            ["fit", "missing.csv", "--cumulative", "--out", "/proc/model.yaml"],
            ["report", .. tooFew, "--out", "/proc/report.xlsx"],
            ["reserve", .. tooFew, "--results", "/proc/results.json"],
        ];

        Assert.All(commands, command => Assert.Contains("Name a file in another.", Run.Refusal(command)));
    }

    [FactNeeding(Need.Terminals)]
    public void A_name_cannot_steer_a_terminal_in_any_format()
    {
        var screen = Passes($$"""
            echo '{ power: 2, origins: 2, developments: 2, arrays: [{ name: "a\e[2J\u009b", mean: 1, cv: 1 }] }' >m.yaml
            for command in "check m.yaml --format "{table,csv,json} "simulate m.yaml --out -"; do
                {{Need.Python}} -c 'import pty, sys; pty.spawn(sys.argv[1:])' autobalance $command </dev/null
            done
            """).Out;

        Assert.Contains("a\\x1b[2J\\x9b,TRUE", screen);
        Assert.DoesNotContain("\e[2J", screen, StringComparison.Ordinal);
        Assert.DoesNotContain('\u009b', screen);
    }

    private static Run Passes(string script)
    {
        using var shell = new Shell();
        return shell.Execute(script).Exits(0);
    }
}
