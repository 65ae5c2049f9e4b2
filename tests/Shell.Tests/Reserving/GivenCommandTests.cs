namespace AutoBalance.Tests;

public sealed class GivenCommandTests : IDisposable
{
    private const string Small = """
        { power: 1.5, origins: [2023, 2024, 2025], developments: 3, period_months: 12,
          arrays: [{ name: motor, mean: 100, cv: 0.2 }], shocks: [{ name: year, partition: row, cv: 0.5 }] }
        """;

    private const string Paid = "origin,12,24,36\n2023,130,110,125\n2024,150,140,\n2025,90,,\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_simulated_past_can_be_given_back()
    {
        var model = Repository.File("examples/models/data-set-3.yaml");
        Run.Ok("simulate", model, "--seed", "1", "--cells", "observed", "--out", scratch["past.csv"]);
        var json = Run.Ok(
            "reserve", model, "--given", scratch["past.csv"], "--incremental", "--seed", "1", "-n", "4000",
            "--format", "json").Json;
        var shocks = json["given"]!["shocks"]!.AsArray();

        Assert.Equal((240, 20 + 30), ((int)json["given"]!["cells"]!, shocks.Count));
        Assert.Contains(shocks, shock => (string?)shock!["subset"] == "15, origins 11 to 15");
        Assert.Equal(28, shocks.Count(shock => (bool)shock!["reaches_future"]!));
        Assert.InRange(shocks.Average(shock => (double)shock!["sd"]! / (double)shock["prior_sd"]!), 0.5, 0.95);
        Assert.Empty(json["warnings"]!.AsArray());
    }

    [Fact]
    public void Simulation_keeps_the_observed_cells_and_its_shards_make_one_run()
    {
        string[] Draws(params string[] flags) => Run.Ok(
            [.. Command("simulate", Paid), "--seed", "1", "-n", "1500", "--components", "--out", "-", .. flags])
            .Out.Split('\n')[1..^1];
        var whole = Draws();

        Assert.Equal(whole, Draws("--shard", "1/2", "--threads", "1").Concat(Draws("--shard", "2/2")));
        Assert.All(whole.Where(row => row.Contains(",motor,2024,2,")), row =>
        {
            var numbers = row.Split(',')[^3..].Select(x => Convert.ToDouble(x, provider: null)).ToList();
            Assert.Equal(140, numbers[0]);
            Near.Equal(140, numbers[1] + numbers[2], 1e-9);
        });
    }

    [Theory]
    [InlineData("origin,1,2,3\n2023,130,110,125\n2024,150,140,9\n2025,90,9,\n", "after the model's valuation")]
    [InlineData("origin,1,2,3\n2020,130,110,125\n2021,150,140,\n2022,90,,\n", "origins run from 2020 to 2022")]
    public void Cells_that_are_not_the_models_past_are_refused(string triangle, string cause) =>
        Assert.Contains(cause, Run.Refusal(Command("reserve", triangle)));

    [Fact]
    public void What_does_not_go_with_observed_cells_is_refused()
    {
        var fitted = Repository.File("tests/Shell.Tests/Promises/Format1/fitted.yaml");
        Assert.Contains("count them twice", Run.Refusal("reserve", fitted, "--given", Source.Paid, "--cumulative"));
        Assert.Contains("Name them with --given", Run.Refusal("reserve", fitted, "--cumulative"));
        Assert.Contains("needs a power of 0", Run.Refusal([.. Command("reserve", Paid), "--method", "exact"]));
        Assert.Contains("already uses", Run.Refusal([.. Command("reserve", Paid), "--out", scratch["paid.csv"]]));
    }

    private string[] Command(string name, string triangle) =>
        [name, scratch.Write("model.yaml", Small), "--given", scratch.Write("paid.csv", triangle), "--incremental"];
}
