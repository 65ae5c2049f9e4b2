using AutoBalance.Core;
using AutoBalance.Reserving.Futures;

namespace AutoBalance.Tests;

/// <summary>Reserves at a valuation that falls within the last origin.</summary>
public sealed class EarnedTests : IDisposable
{
    /// <summary>What the simulation behind part-year.csv left unpaid of its earned claims, and that at 5%.</summary>
    private const double Unpaid = 2_714_435, Discounted = 2_612_227;

    private const string Ages = "origin,3,15,27\n2023,100,1800,3000\n2024,100,1900,\n2025,120,,\n";

    private static readonly string PartYear = Repository.File("tests/Shell.Tests/Reserving/part-year.csv");
    private static readonly ReserveOptions Sampled = new() { Seed = 1, Replicates = 10_000 };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>The claims are still being paid when the data end, so only a tail can find all of them.</summary>
    [Theory]
    [InlineData(FitMeans.Glm, 0, 0.03)]
    [InlineData(FitMeans.Glm, 12, 0.01)]
    [InlineData(FitMeans.Trends, 12, 0.01)]
    public void The_reserve_is_what_is_unpaid_of_the_earned_claims(FitMeans means, int tail, double tolerance)
    {
        var fit = Read(PartYear, Amounts.Incremental).Fit(new() { Means = means, Tail = tail, Earned = Earned.Time });
        var saved = ModelFile.Parse(ModelFile.ToYaml(fit.Model)).Fitted()!;
        var reserve = saved.Reserve(Sampled);

        Assert.Equal((0.25, true), (saved.Earned, saved.IsCurrent));
        Near.Equal(Unpaid, fit.Record.Total.Reserve, tolerance);
        Near.Equal(Unpaid, reserve.Total.Mean.Value, tolerance);
        Near.Equal(fit.Record.Total.PredictionError, reserve.Total.Sd.Value, 0.04);
        Assert.Empty(reserve.Warnings);
        var present = saved.Reserve(new() { Method = ReserveMethod.Exact, Discount = 0.05 });
        Near.Equal(Discounted, present.Total.Mean.Value, tolerance);
    }

    /// <summary>Were they paid as late as the origin's other claims, discounting would take about 0.5% more.</summary>
    [Fact]
    public void Earned_claims_are_paid_sooner_than_the_rest_of_their_origin()
    {
        var fit = Read(PartYear, Amounts.Incremental).Fit(new() { Tail = 12, Earned = Earned.Time });
        var present = fit.Reserve(new() { Method = ReserveMethod.Exact, Discount = 0.05 }).Total.Mean.Value;
        Near.Equal(Discounted / Unpaid, present / fit.Record.Total.Reserve, 0.003);
    }

    [Fact]
    public void Without_a_share_each_command_gives_both_figures_and_its_advice_works()
    {
        // The factors are 18.5 and 5/3, so 2025's ultimate is 3,700, and 2024 has 1,267 to pay.
        const string Both = "reserve of 4,847 includes claims that have not yet occurred. Without them it is 2,072";
        string[] fit = ["fit", scratch.Write("ages.csv", Ages), "--cumulative", "--out", scratch["model.yaml"]];
        string[] reserve = ["reserve", scratch["model.yaml"], "--method", "exact", "--format", "json"];

        Assert.Contains(Both, Run.Ok(fit).Error);
        Assert.Contains(Both, Run.Ok(reserve).Error);
        Assert.DoesNotContain("not yet occurred", Run.Ok([.. reserve, "--earned", "1"]).Error);

        var earned = Run.Ok([.. reserve, "--earned", "time", "--by", "origin"]);
        Assert.DoesNotContain("not yet occurred", earned.Error);
        Near.Equal(3700 / 4.0 - 120, (double)earned.Json["groups"]![1]!["mean"]!, 1e-12);
        Near.Equal(3700 / 4.0, (double)earned.Json["groups"]![1]!["ultimate"]!, 1e-12);
        Assert.DoesNotContain("not yet occurred", Run.Ok([.. fit, "--earned", "0.3"]).Error);
        Near.Equal(1900 * 2 / 3.0 + 3700 * 0.3 - 120, (double)Run.Ok(reserve).Json["total"]!["mean"]!, 1e-12);
    }

    /// <summary>Over-dispersed Poisson claims have a variance of φ times their mean, however few are counted.</summary>
    [Theory]
    [InlineData(ReserveMethod.Exact, 1e-9)]
    [InlineData(ReserveMethod.Simulation, 0.03)]
    public void Earned_claims_keep_their_share_of_the_process_variance(ReserveMethod method, double tolerance)
    {
        var fit = Read(PartYear, Amounts.Incremental).Fit(new() { Shocks = FitShocks.None });
        var last = fit.Reserve(Sampled with { Method = method, Earned = Earned.Time, By = ReserveGrouping.Origin })
            .Groups[^1];
        Near.Equal(Math.Sqrt(fit.Record.Arrays[0].Dispersion * last.Mean.Value), last.Sd.Value, tolerance);
    }

    [Fact]
    public void Thinning_a_gamma_cell_gives_the_gamma_of_that_share()
    {
        var model =
            ModelFile.Parse("{ power: 2, origins: 1, developments: 2, arrays: [{ name: a, mean: 8, cv: 0.5 }] }");
        double[] shares = [1, 0.25];
        var sample = new KnownParameters(model, null)
            .Sample([new CellSum([1], shares)], new(100_000, 1) { Shares = shares }).Sample(0);

        // A quarter of a shape of 4 is an exponential.
        Near.Equal(2, sample.Sd.Value, 0.02);
        Near.Equal(2 * Math.Log(100), sample.Quantile(0.99), 0.02);
    }

    [Fact]
    public void Capital_the_margin_and_a_booking_are_of_the_earned_claims()
    {
        var fit = Read(PartYear, Amounts.Incremental).Fit();
        var options = Sampled with { Horizon = ReserveHorizon.OneYear, CostOfCapital = 0.06, Replicates = 4000 };
        var (whole, earned) = (fit.Reserve(options), fit.Reserve(options with { Earned = Earned.Time }));
        var booked = fit.WithEarned(Earned.Time)
            .Reserve(options with { Booked = [new() { Line = "part-year", Reserve = Unpaid }] });

        Near.Equal(Unpaid, earned.Total.Opening!.Value, 0.03);
        Near.Equal(earned.Total.Opening.Value, earned.RiskMargin!.RunOff[0].BestEstimate, 1e-12);
        Assert.InRange(earned.Total.Capital[2].Value / whole.Total.Capital[2].Value, 0.25, 0.5);
        Near.Equal(Unpaid, booked.Total.Mean.Value, 1e-12);
        Near.Equal(1, booked.Booked[0].Applied, 0.03);
    }

    [Fact]
    public void An_origin_that_has_paid_more_than_its_share_has_no_reserve_and_a_warning()
    {
        var fit = Read(scratch.Write("ages.csv", Ages), Amounts.Cumulative)
            .Fit(new() { Earned = Earned.OfShare(0.01) });
        Assert.Equal(0, fit.Origins[^1].Prediction.Reserve);
        Assert.Contains(fit.Record.Warnings, warning => warning.Contains("already paid more"));
    }

    [Theory]
    [InlineData(FitMeans.Glm)]
    [InlineData(FitMeans.Trends)]
    public void A_large_loss_that_the_fit_excludes_leaves_the_earned_reserve_as_it_was(FitMeans means)
    {
        double Reserve(int loss)
        {
            var rows = "origin,1,2,3,4,5,6\n2021,100,310,420,500,380,200\n2022,105,300,440,490,370,190\n"
                + $"2023,120,290,450,530,360,220\n2024,110,{300 + loss},,,,\n";
            string[] fit =
            [
                "fit", scratch.Write("loss.csv", rows), "--incremental", "--period-months", "3", "--means", $"{means}",
                "--exclude", "cell=2024:2", "--earned", "0.5", "--format", "json",
            ];
            return (double)Run.Ok(fit).Json["total"]!["reserve"]!;
        }

        // The earlier origins have paid about 1,900 each, of which 410 in their first two quarters.
        Near.Equal(1900 / 2.0 - 410, Reserve(0), 0.1);
        Near.Equal(Reserve(0), Reserve(2000), 1e-12);
    }

    /// <summary>The whole's means are 100 and 900, so half of it is 500. The shock scales both cells alike.</summary>
    [Theory]
    [InlineData(null)]
    [InlineData(100.0)]
    [InlineData(160.0)]
    public void A_written_model_leaves_out_the_unearned_share_of_its_expected_whole(double? paid)
    {
        var model = ModelFile.Parse("""
            { basis: total, power: 0, origins: 1, developments: 2, valuation: 1,
              arrays: [{ name: a, mean: { by_development: [100, 900] }, cv: 0.2 }],
              shocks: [{ name: level, partition: row, share: { a: 0.5 } }] }
            """);
        var given = paid is { } amount
            ? new[] { new ClaimLine("a", [Observation.NewIncrement(amount), Observation.Future]) }.ToClaims(model.Grid)
            : null;
        double Mean(double share) =>
            model.Reserve(new() { Given = given, Earned = Earned.OfShare(share) }).Total.Mean.Value;

        Assert.Equal(paid > 100, Mean(1) > 901);
        Near.Equal(Mean(1) - Mean(1) / 0.9 / 2, Mean(0.5), 1e-12);
    }

    [Fact]
    public void A_back_test_weighs_the_forecast_and_the_outcome_alike()
    {
        string[] command = ["backtest", PartYear, "--incremental", "--as-of", "2023-03-31", "--format", "json"];
        var (whole, earned) = (Run.Ok(command).Json["lines"]![0]!, Run.Ok([.. command, "--earned", "time"]).Json);

        Assert.InRange((double)earned["lines"]![0]!["forecast"]! / (double)whole["forecast"]!, 0.4, 0.6);
        Near.Equal((double)earned["lines"]![0]!["actual"]!, (double)earned["lines"]![0]!["forecast"]!, 0.03);
    }

    private static Claims Read(string file, Amounts amounts) =>
        TriangleFile.Read(file, new(amounts)).Triangles.ToClaims();
}
