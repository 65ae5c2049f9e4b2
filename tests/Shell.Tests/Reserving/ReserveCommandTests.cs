using System.Globalization;
using System.Text.Json.Nodes;

namespace AutoBalance.Tests;

public sealed class ReserveCommandTests : IDisposable
{
    /// <summary>Normal cells of SD 10. The future: (2021, 3), then (2022, 2) and (2022, 3), in half-years.</summary>
    private const string Normal = """
        power: 0
        origins: [2020, 2021, 2022]
        developments: 3
        period_months: 6
        arrays: [{ name: a, mean: { by_development: [400, 200, 100] }, cv: { by_development: [0.025, 0.05, 0.1] } }]
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_example_matches_the_independent_reference()
    {
        var reference = JsonNode.Parse(File.ReadAllText(Repository.File("tests/reference/models.json")))!.AsObject();
        Assert.Equal(6, reference.Count);
        foreach (var (file, expected) in reference)
        {
            var path = Repository.File($"examples/models/{file}");
            var run = Run.Ok("reserve", path, "--levels", "0.5,0.75,0.95,0.995,0.9999", "--format", "json");
            Near.Json(expected!["reserve"], run.Json, 1e-10);
            Assert.Equal(("exact", ""), ((string)run.Json["method"]!, run.Error));
        }
    }

    [Fact]
    public void Origins_get_their_own_figures_and_an_allocation_by_variance()
    {
        // At 50% the TVaR of a normal sum is its mean plus SD × √(2/π).
        var k = Math.Sqrt(2 / Math.PI);
        var json = Json(Normal, "--by", "origin", "--levels", "0.5");
        var level = json["total"]!["levels"]![0]!;

        Assert.Equal(["2021", "2022"], json["groups"]!.AsArray().Select(group => (string)group!["name"]!));
        Near.Equal(300 + k * Math.Sqrt(200), (double)json["groups"]![1]!["levels"]![0]!["tvar"]!, 1e-12);
        Near.Equal(100 + k * Math.Sqrt(300) / 3, (double)level["allocation"]!["2021"]!, 1e-12);
        Near.Equal(k * (10 + Math.Sqrt(200) - Math.Sqrt(300)), (double)level["diversification"]!, 1e-10);
    }

    [Fact]
    public void Payments_are_discounted_from_the_middle_of_their_calendar_periods()
    {
        var groups = Json(Normal, "--by", "calendar", "--discount", "0.1")["groups"]!;

        Assert.Equal(["4", "5"], groups.AsArray().Select(group => (string)group!["name"]!));
        Near.Equal(300 / Math.Pow(1.1, 0.25), (double)groups[0]!["mean"]!, 1e-14);
        Near.Equal(10 / Math.Pow(1.1, 0.75), (double)groups[1]!["sd"]!, 1e-14);
    }

    [Fact]
    public void A_shared_shock_shows_in_the_correlation_the_variance_split_and_the_caveats()
    {
        var json = Json("""
            { power: 1.5, basis: total, origins: 1, developments: 2,
              arrays: [{ name: a, mean: 100, cv: 0.1 }, { name: b, mean: 100 }],
              shocks: [{ name: year, partition: row, share: { a: 0.2, b: 0.2 } }] }
            """);

        // Each future cell has a variance of 100, of which 20 is common.
        Near.Equal(0.2, (double)json["correlations"]!["a"]!["b"]!, 1e-14);
        Near.Equal(80.0 / 240, (double)json["variance_shares"]!["year"]!, 1e-14);
        Assert.Contains("not conditional on what was observed", (string)json["caveats"]![2]!);
        Assert.Contains("'year'", (string)json["caveats"]![2]!);
        Assert.DoesNotContain("conditional", Run.Ok("reserve", Repository.Example("portfolio")).Out);
    }

    [Theory]
    [InlineData("exact")]
    [InlineData("simulation")]
    public void Fixed_cells_and_an_empty_future_are_certain_amounts(string method)
    {
        const string Fixed = "{ power: 1, origins: 1, developments: 3, arrays: [{ name: a, cv: 0.1, mean: "
            + "{ by_development: [50, -7, 0] } }], valuation: ";
        foreach (var (valuation, amount, caveat) in new[] { (1, -7, "-7.000 in all"), (3, 0, "no future cells") })
        {
            var path = scratch.Write("fixed.yaml", $"{Fixed}{valuation} }}");
            string Print(string format) =>
                Run.Ok("reserve", path, "--method", method, "--by", "origin", "--format", format).Out;
            var expected = $$"""{ "mean": {{amount}}, "sd": 0, "skewness": null, "cv": null }""";
            var total = JsonNode.Parse(Print("json"))!["total"]!;

            Near.Json(JsonNode.Parse(expected), total, 0);
            Assert.All(total["levels"]!.AsArray(), at =>
                Assert.Equal((amount, amount), ((int)at!["var"]!, (int)at["tvar"]!)));
            Assert.Contains(caveat, Print("table"));
            Assert.Contains($",total,total,tvar,0.995,,{amount},", Print("csv"));
        }
    }

    [Fact]
    public void A_bound_wider_than_usual_is_printed()
    {
        var scales = Enumerable.Range(2, 40).Select(n => Math.Log(n).ToString(CultureInfo.InvariantCulture));
        var path = scratch.Write("sparse.yaml", $$"""
            { power: 1, origins: 1, developments: 40,
              arrays: [{ name: a, mean: { by_development: [{{string.Join(", ", scales)}}] }, cv: 3 }] }
            """);
        var run = Run.Ok("reserve", path, "--levels", "0.995", "--format", "json");
        var level = run.Json["total"]!["levels"]![0]!;

        Assert.Matches(@"did not reach .* the total \(\de-[4-7]\)", run.Error);
        Assert.InRange((double)level["var_bound"]! / (double)level["tvar"]!, 1e-8, 1e-3);
        Assert.Single(run.Json["warnings"]!.AsArray());
    }

    [Fact]
    public void The_three_formats_give_the_same_figures()
    {
        string[] command =
            ["reserve", Repository.Example("portfolio"), "--method", "simulation", "-n", "5000", "--seed", "0"];
        var level = Run.Ok([.. command, "--format", "json"]).Json["total"]!["levels"]![2]!;
        var csv = Run.Ok([.. command, "--format", "csv"]);

        Assert.StartsWith("method,scope,name,measure,level,with,value,standard_error,error_bound\n", csv.Out);
        Assert.Contains($"simulation,total,total,var,0.995,,{level["var"]},{level["var_se"]},\n", csv.Out);
        Assert.Contains($"simulation,array,motor,allocation,0.995,,{level["allocation"]!["motor"]},", csv.Out);
        Assert.Contains("not a one-year view", csv.Error);
        Assert.Contains(((double)level["var"]!).ToString("N0", CultureInfo.InvariantCulture), Run.Ok(command).Out);
    }

    [Fact]
    public void A_drawn_seed_is_reported_and_repeats_the_run()
    {
        string[] command =
            ["reserve", Repository.Example("additive"), "--method", "simulation", "-n", "100", "--format", "json"];
        var first = Run.Ok(command);

        Assert.Contains($"--seed {first.Json["seed"]}", first.Error);
        Assert.Contains("It takes 4,000 replicates", first.Error);
        Assert.Equal(first.Out, Run.Ok([.. command, "--seed", $"{first.Json["seed"]}"]).Out);
        Assert.Contains("ignores -n", Run.Ok("reserve", Repository.Example("additive"), "-n", "100").Error);
    }

    [Theory]
    [InlineData("--levels 99.5", "strictly between 0 and 1")]
    [InlineData("--levels 0.5,1", "strictly between 0 and 1")]
    [InlineData("--levels 0,995", "strictly between 0 and 1")]
    [InlineData("--discount 3", "0.03 for 3%")]
    [InlineData("--discount 0.03", "period_months")]
    [InlineData("--by line", "array, origin, calendar")]
    [InlineData("--method bootstrap", "fitted")]
    [InlineData("--method simulation -n 1", "at least 2")]
    [InlineData("--method simulation -n 1e12", "limited to 20000000 replicates")]
    public void Bad_options_are_refused_with_the_mend(string options, string mend) =>
        Assert.Contains(mend, Run.Refusal(["reserve", Repository.Example("additive"), .. options.Split(' ')]));

    private JsonNode Json(string model, params string[] options) =>
        Run.Ok(["reserve", scratch.Write("model.yaml", model), "--format", "json", .. options]).Json;
}
