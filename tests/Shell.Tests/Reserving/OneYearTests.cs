using AutoBalance.Core;

namespace AutoBalance.Tests;

public sealed class OneYearTests
{
    private static readonly ReserveOptions OneYear =
        new() { Horizon = ReserveHorizon.OneYear, Seed = 1, Replicates = 20_000 };

    /// <summary>R ChainLadder's CDR of BootChainLadder, with 20,000 replicates of the over-dispersed Poisson.</summary>
    [DataFact]
    public void Without_shocks_the_SD_is_within_4_percent_of_Rs()
    {
        foreach (var (name, sd) in new[]
            { ("RAA", 15440.2), ("GenIns", 2412426), ("MW2008", 109150), ("UKMotor", 1367.58), ("ABC", 133451) })
        {
            var model = Source.Public($"wide/{name}.csv").Fit(new() { Shocks = FitShocks.None }).Model;
            Near.Equal(sd, model.Reserve(OneYear).Total.Sd.Value, 0.04, name);
        }
    }

    [Fact]
    public void A_replicates_reserve_is_the_chain_ladders_with_the_years_payments()
    {
        using var scratch = new Scratch();
        var file =
            scratch.Write("paid.csv", "origin,1,2,3\n2022,90,140,155\n2023,100,150,165\n2024,200,310,\n2025,300,,\n");
        var model = TriangleFile.Read(file, new(Amounts.Cumulative)).Triangles.Fit().Model;
        var cells = Reserving.Futures.FutureSource.For(model.Fitted()!)
            .Sample([.. model.Layout.Future.Chunk(1)], new(20, Seed: 1) { YearEnd = 5 }).Values;

        // The future cells are 2024's third, then 2025's second and third.
        Assert.All(Enumerable.Range(0, 20), i =>
            Near.Equal((300 + cells[1][i]) * (15 + 15 + cells[0][i]) / (140 + 150 + 310), cells[2][i], 1e-12));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1.5, 0)]
    [InlineData(1, 5)]
    public void It_centres_on_the_opening_reserve_and_its_capital_adds_up(double power, int tail)
    {
        var fit = Source.Triangles.Fit(new() { Power = power, Tail = tail });
        var reserve = ModelFile.Parse(ModelFile.ToYaml(fit.Model))
            .Reserve(OneYear with { Replicates = 5000, KeepReplicates = true });
        var total = reserve.Total;

        Near.Equal(fit.Record.Total.Reserve, total.Opening!.Value, 1e-9);
        Near.Equal(total.Opening.Value, total.Mean.Value, 0.005);
        Assert.InRange(total.Sd.Value / fit.Record.Total.PredictionError, 0.6, 0.95);
        // The opening reserve and the capital together fall short in one year of 200.
        var outcomes = reserve.Replicates!.Series[0].Values.Zip(reserve.Replicates.Series[1].Values, (a, b) => a + b);
        Assert.Equal(25, outcomes.Count(outcome => outcome > fit.Record.Total.Reserve + total.Capital[2].Value + 1e-3));
        Near.Equal(total.Capital[2].Value, reserve.Allocations[2].Capital.Sum(part => part.Value), 1e-9);
        Assert.Empty(reserve.Warnings);
    }

    /// <summary>Normal cells, so the Euler allocation of the VaR is in proportion to the variances.</summary>
    [Theory]
    [InlineData(ReserveMethod.Exact, 1e-7)]
    [InlineData(ReserveMethod.Simulation, 0.04)]
    public void Known_parameters_give_four_quarters_payments_plus_the_rests_mean(ReserveMethod method, double tolerance)
    {
        var model = ModelFile.Parse("""
            { power: 0, origins: 1, developments: 7, period_months: 3,
              arrays: [{ name: a, mean: 30, cv: 0.1 }, { name: b, mean: 40, cv: 0.1 }] }
            """);
        var reserve = model.Reserve(OneYear with { Method = method, Levels = [0.975] });

        Near.Equal(6 * 70, reserve.Total.Opening!.Value, 1e-14);
        Near.Equal(2 * 5, reserve.Total.Sd.Value, tolerance);
        Near.Equal(1.959963984540054 * 10 * 16 / 25, reserve.Allocations[0].Capital[1].Value, tolerance);
        Assert.Contains(reserve.Caveats, caveat => caveat.Contains("next year's payments plus the mean of the rest"));
    }

    [Fact]
    public void A_year_is_assumed_aloud_or_refused_where_the_periods_do_not_give_one()
    {
        static Reserve Of(string periods) => ModelFile.Parse(
            $$"""{ power: 2, origins: 3, developments: 3, {{periods}} arrays: [{ name: a, mean: 1, cv: 1 }] }""")
            .Reserve(OneYear);

        Assert.Contains("each origin is taken to be a year", Assert.Single(Of("").Warnings));
        Assert.Equal(Of("period_months: 12,").Total.Levels, Of("").Total.Levels);
        Assert.Contains("5 months long", Assert.Throws<InputException>(() => Of("period_months: 5,")).Message);
    }

    [Fact]
    public void A_file_without_the_increments_is_told_to_fit_again()
    {
        var file = Repository.File("tests/Shell.Tests/Promises/Format1/fitted.yaml");
        Assert.Contains("Fit again", Run.Refusal("reserve", file, "--horizon", "one-year"));
        Assert.Contains("Fit again", Run.Refusal("reserve", file, "--cost-of-capital", "0.06", "-n", "100"));
    }
}
