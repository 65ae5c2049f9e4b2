using System.Text.Json.Nodes;

namespace AutoBalance.Tests;

/// <summary>Files of model format 1 must open, whole, in every release.</summary>
public sealed class FormatTests
{
    [Theory]
    [InlineData("every-key.yaml")]
    [InlineData("balanced.json")]
    public void The_cells_have_the_means_that_the_file_states(string file)
    {
        // Motor's shocks add a half; home's add a half and then 10.
        double[] means = [600, 300, 150, 1800, 900, 900, 40, 25, 70, -7];
        var model = ModelFile.Load(Fixture(file));

        Assert.Equal(means, model.Moments().Select(cell => Math.Round(cell.Mean, 9)));
        Assert.Equal((2, 3, 6.0), (model.Grid.DevelopmentsPerOrigin, model.Grid.Valuation, model.Grid.PeriodMonths));
    }

    [Theory]
    [InlineData("balanced.json")]
    [InlineData("earned.yaml")]
    [InlineData("earned-large-loss.yaml")]
    [InlineData("diagnostics.yaml")]
    [InlineData("text-warnings.yaml")]
    [InlineData("fitted.yaml")]
    [InlineData("observed.yaml")]
    [InlineData("trends.yaml")]
    [InlineData("case-reserves.yaml")]
    [InlineData("unequal-tails.yaml")]
    [InlineData("large-claims.yaml")]
    [InlineData("price-index.yaml")]
    [InlineData("benchmark.yaml")]
    public void Nothing_that_was_saved_is_lost(string file)
    {
        var saved = SchemaTests.ToJson(File.ReadAllText(Fixture(file)));

        Near.Json(saved, JsonNode.Parse(ModelFile.ToJson(ModelFile.Load(Fixture(file)))), tolerance: 0);
    }

    [Fact]
    public void A_saved_fit_is_still_current_and_can_be_bootstrapped()
    {
        var model = ModelFile.Load(Fixture("fitted.yaml"));

        Assert.Equal(2, model.CurrentFit()!.Missing.Count);
        Near.Equal(11_557, model.Reserve(new() { Seed = 1, Replicates = 2000 }).Total.Sd.Value, 0.1);
    }

    [Fact]
    public void A_saved_fit_with_its_data_and_a_tail_is_still_current_and_has_a_one_year_view()
    {
        var model = ModelFile.Load(Fixture("observed.yaml"));
        var total = model.Reserve(new() { Horizon = ReserveHorizon.OneYear, Seed = 1, Replicates = 2000 }).Total;

        Assert.Equal(456_343 + 229_903, total.Paid);
        Near.Equal(model.CurrentFit()!.Total.Reserve, total.Mean.Value, 0.01);
    }

    [Theory]
    [InlineData("trends.yaml")]
    [InlineData("case-reserves.yaml")]
    [InlineData("price-index.yaml")]
    [InlineData("benchmark.yaml")]
    public void A_saved_trends_fit_is_still_current_and_has_its_posterior(string file)
    {
        var model = ModelFile.Load(Fixture(file));
        var total = model.Reserve(new() { Seed = 1, Replicates = 10_000 }).Total;

        Near.Equal(model.CurrentFit()!.Total.PredictionError, total.Sd.Value, 0.05);
    }

    [Fact]
    public void A_saved_fit_of_earned_claims_is_still_current_and_covers_only_those()
    {
        var model = ModelFile.Load(Fixture("earned.yaml"));
        Near.Equal(2469.1379310344823, model.CurrentFit()!.Total.Reserve, 1e-12);
        Near.Equal(2469.1379310344823, model.Reserve(new() { Method = ReserveMethod.Exact }).Total.Mean.Value, 1e-12);
    }

    /// <summary>The chain ladder's 106.25 is for the other claims. The large ones are open at 400 and 1,300.</summary>
    [Fact]
    public void A_saved_fit_with_large_claims_is_still_current_and_reserves_them_with_their_line()
    {
        var model = ModelFile.Load(Fixture("large-claims.yaml"));
        var line = Assert.Single(model.Reserve(new() { Seed = 1, Replicates = 100 }).Arrays);

        Near.Equal(1700 + 106.25, model.CurrentFit()!.Total.Reserve, 1e-4);
        Near.Equal(1700, line.LargeClaims!.Value, 1e-12);
        Assert.Equal(1405, line.Paid);
    }

    /// <summary>Its release took an excluded loss off the last origin's reserve, which left none.</summary>
    [Fact]
    public void A_saved_fit_whose_earned_reserve_was_wrong_is_corrected_and_is_stale_only_if_edited()
    {
        var text = File.ReadAllText(Fixture("earned-large-loss.yaml"));
        var model = ModelFile.Parse(text);
        var fit = model.Fitted()!;

        // The file's 216.6 is all for 2024. To that comes half of 2025's whole, less the means of its two past cells.
        var corrected = 216.5968586387435 + 2153.298429319371 / 2 - 110 - 300;
        Near.Equal(corrected, model.CurrentFit()!.Total.Reserve, 1e-12);
        Near.Equal(corrected, model.Reserve(new() { Method = ReserveMethod.Exact }).Total.Mean.Value, 1e-12);
        Assert.Equal(["earned-reserve-corrected"], fit.Diagnostics.Select(warning => warning.Code));
        Assert.Equal(fit.Record.Total, ModelFile.Parse(ModelFile.ToYaml(fit.Model)).CurrentFit()!.Total);
        Assert.Null(ModelFile.Parse(text.Replace("2186.59", "2286.59")).CurrentFit());
    }

    /// <summary>The two files hold one fit of a part year. The second has its warnings as text alone.</summary>
    [Theory]
    [InlineData("diagnostics.yaml", "unearned-claims")]
    [InlineData("text-warnings.yaml", "text")]
    public void A_saved_warning_shows_until_an_earned_share_outdates_it(string file, string code)
    {
        var fit = ModelFile.Load(Fixture(file)).Fitted()!;

        Assert.Equal(code, fit.Diagnostics[^1].Code);
        Assert.StartsWith("The valuation falls 25% of the way through origin 2025", fit.Record.Warnings[^1]);
        Assert.Equal(fit.Record.Warnings.SkipLast(1), fit.WithEarned(Core.Earned.Time).Record.Warnings);
    }

    private static string Fixture(string file) => Repository.File($"tests/Shell.Tests/Promises/Format1/{file}");
}
