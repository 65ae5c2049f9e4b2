using System.Text.Json.Nodes;

namespace AutoBalance.Tests;

/// <summary>
/// The market pays 70% of the year before in each later year, so a young line's true reserve is known.
/// </summary>
public sealed class BenchmarkTests : IDisposable
{
    private const double Decay = 0.7;

    private static readonly Lazy<string> Market = new(() =>
    {
        using var scratch = new Scratch();
        var path = scratch.Write("market.csv", Csv(10, ("market", Decay)));
        var fit = TriangleFile.Read(path, new(Amounts.Incremental) { Outstanding = ["open"] }).Claims.Fit();
        return ModelFile.ToYaml(fit.Model);
    });

    private readonly Scratch scratch = new();
    private readonly string market;

    public BenchmarkTests() => market = scratch.Write("market.yaml", Market.Value);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--value", "paid")]
    [InlineData("--outstanding", "open")]
    public void A_line_of_two_years_runs_on_to_its_benchmarks_last_development(string flag, string column)
    {
        var json = Fit(Csv(2, ("new", Decay)), flag, column, "--benchmark", market, "--out", scratch["fit.yaml"]);
        var truth = Enumerable.Range(1, 9).Sum(j => (j > 1 ? 2000 : 1000) * Math.Pow(Decay, j));

        Near.Equal(truth, (double)json["total"]!["reserve"]!, 0.1);
        Assert.Equal(8, (int)json["tail"]!);
        Assert.DoesNotContain("benchmark-disagrees", Codes(json));
        Assert.All(json["benchmark"]!.AsArray().Index(), row => Assert.Equal(
            (1 - Math.Pow(Decay, row.Index + 1)) / (1 - Math.Pow(Decay, 10)),
            (double)row.Item!["benchmark_share_paid"]!, 0.03));

        // The saved fit holds what it borrowed.
        File.Delete(market);
        var saved = ModelFile.Load(scratch["fit.yaml"]).Fitted()!;
        Assert.True(saved.IsCurrent && saved.Model.Check().Balanced);
        Assert.All(Enum.GetValues<ReserveHorizon>(), horizon => Near.Equal(
            saved.Record.Total.Reserve,
            saved.Reserve(new() { Horizon = horizon, Replicates = 5000, Seed = 1 }).Total.Mean.Value, 0.03));
    }

    [Fact]
    public void Without_one_such_a_line_is_refused_and_told_of_it() => Assert.Contains(
        "--benchmark",
        Run.Refusal(
            "fit", scratch.Write("new.csv", Csv(2, ("new", Decay))), "--incremental", "--value", "paid",
            "--means", "trends", "--tail", "8"));

    [Fact]
    public void Claims_that_disagree_with_it_draw_a_warning() => Assert.Contains(
        "benchmark-disagrees", Codes(Fit(Csv(6, ("other", 0.15)), "--value", "paid", "--benchmark", market)));

    [Fact]
    public void Only_the_line_that_is_named_borrows_and_a_tail_prevails()
    {
        var claims = Csv(4, ("a", Decay), ("b", 0.5));
        string[] common = ["--value", "paid", "--shocks", "none", "--tail", "a:2"];
        var with = Fit(claims, [.. common, "--benchmark", $"a:{market}"]);
        var without = Fit(claims, [.. common, "--means", "trends"]);
        static double Of(JsonNode fit, int line, string key) => (double)fit["arrays"]![line]![key]!;

        Assert.Equal(Enumerable.Repeat("a", 6), with["benchmark"]!.AsArray().Select(row => (string?)row!["array"]));
        Near.Equal(Of(without, 1, "reserve"), Of(with, 1, "reserve"), 1e-9);
        Assert.True(Of(with, 0, "prediction_error") < Of(without, 0, "prediction_error"));
    }

    [Fact]
    public void Of_several_benchmarks_a_line_takes_the_one_of_its_name()
    {
        Fit(Csv(6, ("quick", 0.3)), "--value", "paid", "--means", "trends", "--out", scratch["quick.yaml"]);
        var json = Fit(
            Csv(1, ("market", Decay), ("quick", 0.3)), "--value", "paid", "--benchmark", market,
            "--benchmark", scratch["quick.yaml"]);

        Assert.Equal([9, 5], json["arrays"]!.AsArray().Select(line => (int)line!["tail"]!));
        Assert.Contains("benchmark-valued-later", Codes(json));
        Assert.DoesNotContain("no-future-cells", Codes(json));
    }

    /// <summary>Its far tail is a long path of case reserves that are nearly always zero.</summary>
    [DataFact]
    public void A_young_quarterly_line_has_the_error_that_its_draws_have()
    {
        string[] fit = ["fit", $"{Repository.Data}/long/quarterly.csv", "--cumulative", "--incurred", "incurred"];
        Run.Ok([.. fit, "--out", market]);
        Run.Ok([.. fit, "--as-of", "1996", "--benchmark", market, "--out", scratch["young.yaml"]]);
        var young = ModelFile.Load(scratch["young.yaml"]).Fitted()!;

        Near.Equal(
            young.Reserve(new() { Replicates = 20_000, Seed = 1 }).Total.Sd.Value, young.Record.Total.PredictionError,
            0.2);
    }

    [Fact]
    public void A_backtest_scores_the_developments_that_it_adds()
    {
        var json = Run.Ok(
            "backtest", scratch.Write("all.csv", Csv(10, ("new", Decay))), "--incremental", "--value", "paid",
            "--as-of", "2017", "--benchmark", market, "--each", "-n", "500", "--format", "json").Json["lines"]![0]!;

        Assert.Equal(16, (int)json["cells"]!);
        Near.Equal((double)json["actual"]!, (double)json["forecast"]!, 0.1);
    }

    [Theory]
    [InlineData("--means glm", "is only for|--means trends")]
    [InlineData("--period-months 3", "origins of 12 months and developments of 12.*origins of 3 months")]
    [InlineData("--inflation INDEX", "Only one of the benchmark and 'new' is in real terms")]
    [InlineData("--benchmark old:MARKET", "There is no line 'old'")]
    [InlineData("--benchmark MARKET", "'new' has 2 benchmarks")]
    [InlineData("--benchmark LADDER", "ladder.yaml.*must be a trends fit")]
    [InlineData("--benchmark EDITED", "edited.yaml.*edited since")]
    public void A_benchmark_that_does_not_suit_is_refused(string flags, string cause)
    {
        var path = scratch.Write("new.csv", Csv(4, ("new", Decay)).Replace(",201", ","));
        Run.Ok("fit", path, "--incremental", "--value", "paid", "--out", scratch["ladder.yaml"]);
        string[] given = [.. flags.Split().Select(word => word
            .Replace("MARKET", market).Replace("LADDER", scratch["ladder.yaml"])
            .Replace("INDEX", scratch.Write("index.csv", "period,rate\n1+,2%\n"))
            .Replace("EDITED", scratch.Write("edited.yaml", Market.Value.Replace("power: 1.5", "power: 1.6"))))];

        Assert.Matches(
            cause, Run.Refusal(["fit", path, "--incremental", "--value", "paid", "--benchmark", market, .. given]));
    }

    /// <summary>Triangles from 2016, whose case reserves are all that is still to be paid.</summary>
    private static string Csv(int size, params (string Name, double Decay)[] lines)
    {
        var random = new Random(size);
        double Noisy(double mean) => Math.Round(mean * (0.98 + 0.04 * random.NextDouble()), 2);
        return "line,origin,lag,paid,open\n" + string.Concat(
            from line in lines
            from i in Enumerable.Range(0, size)
            from j in Enumerable.Range(0, size - i)
            let mean = 1000 * Math.Pow(line.Decay, j)
            select $"{line.Name},{2016 + i},{j + 1},{Noisy(mean)},{Noisy(mean * line.Decay / (1 - line.Decay))}\n");
    }

    private static IEnumerable<string?> Codes(JsonNode fit) =>
        fit["diagnostics"]!.AsArray().Select(each => (string?)each!["code"]);

    private JsonNode Fit(string claims, params string[] flags) =>
        Run.Ok(["fit", scratch.Write("claims.csv", claims), "--incremental", "--format", "json", .. flags]).Json;
}
