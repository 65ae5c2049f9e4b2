using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>Booked reserves that no plain scaling gives, and the warnings about them.</summary>
public sealed class BookedTests : IDisposable
{
    /// <summary>Independent normal cells. The origins' reserves are 0, 0.001, 20.001 and 60.001.</summary>
    private static readonly Model Normal = ModelFile.Parse("""
        { power: 0, origins: [2022, 2023, 2024, 2025], developments: 4, period_months: 12,
          arrays: [{ name: motor, mean: { by_development: [100, 40, 20, 0.001] }, cv: 0.1 }] }
        """);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(ReserveMethod.Exact, 1e-8)]
    [InlineData(ReserveMethod.Simulation, 0.05)]
    public void What_cannot_be_scaled_is_certain_and_paid_in_the_first_period(ReserveMethod method, double tolerance)
    {
        var reserve = Normal.Reserve(new()
        {
            Booked = ByOrigin(7, 3.01, -21, 60.001),
            Discount = 0.21,
            CostOfCapital = 0.1,
            Horizon = ReserveHorizon.OneYear,
            By = ReserveGrouping.Origin,
            Method = method,
            Replicates = 20_000,
            Seed = 1,
        });

        // Half a year at 21% is 10%. Origin 2023 is scaled by the largest factor, 10, which leaves 3 of its 3.01.
        var (later, year) = (20 / 1.331 + 0.001 / 1.61051, (7 + 3.01 - 21 + 40) / 1.1);
        var capital = 2.5758293035489004 * Math.Sqrt(4 * 4 + 0.001 * 0.001) / 1.1;
        Assert.Equal([7, 3, -21, 0], reserve.Booked.Select(each => Math.Round(each.Fixed, 12)));
        Assert.Equal([1, 10, 0, 1], reserve.Booked.Select(each => Math.Round(each.Factor, 12)));
        Near.Equal(year + later, reserve.Total.Mean.Value, 1e-12);
        Near.Equal(year + later, reserve.Total.Opening!.Value, 1e-12);
        Near.Equal(capital, reserve.Total.Capital[2].Value, tolerance);
        Near.Equal(year + later, reserve.RiskMargin!.RunOff[0].BestEstimate, 1e-12);
        Near.Equal(later * 1.21, reserve.RiskMargin.RunOff[1].BestEstimate, 1e-12);

        var closed = reserve.Groups[0];
        Assert.Equal(("2022", 0), (closed.Name, closed.Sd.Value));
        Assert.All(
            [closed.Mean, closed.Levels[2].Var, closed.Levels[2].Tvar, reserve.Allocations[2].Amounts[0]],
            figure => Near.Equal(7 / 1.1, figure.Value, 1e-12));
    }

    [Fact]
    public void A_model_with_no_future_carries_all_that_is_booked()
    {
        var model = ModelFile.Parse("""
            { power: 1.5, origins: [2025], developments: 1, period_months: 12, arrays: [{ name: a, mean: 9, cv: 1 }] }
            """);
        var reserve = model.Reserve(new()
        {
            Booked = [new() { Line = "a", Reserve = 5 }],
            By = ReserveGrouping.Calendar,
            CostOfCapital = 0.06,
            KeepReplicates = true,
            Replicates = 10,
        });

        Assert.Equal(5, Assert.Single(reserve.Groups).Levels[2].Tvar.Value);
        Assert.Equal(Enumerable.Repeat(5.0, 10), Assert.Single(reserve.Replicates!.Series).Values);
        Assert.DoesNotContain(reserve.Diagnostics, message => message.Code == "no-future-cells");
    }

    [Theory]
    [InlineData(-0.01, 0.5, 21, 59, "", false)]
    [InlineData(0, 0.009, 20, 60, "", false)]
    [InlineData(9, 0, 20, 60, "large-fixed-amounts", false)]
    [InlineData(4, -4, 20, 60, "large-fixed-amounts", false)]
    [InlineData(0, 0, -0.01, 60, "booked-far-from-model", false)]
    [InlineData(0, 0, 40, 120, "booked-far-from-model", false)]
    [InlineData(0, 1, 20_000, 60_000, "booked-far-from-model", true)]
    [InlineData(0, 0, 0.02, 0.06, "booked-far-from-model", true)]
    public void Only_what_is_material_draws_a_warning(double a, double b, double c, double d, string code, bool units)
    {
        var reserve = Normal.Reserve(new() { Booked = ByOrigin(a, b, c, d) });

        Near.Equal(a + b + c + d, reserve.Total.Mean.Value, 1e-12);
        Assert.Equal(
            code, string.Concat(reserve.Diagnostics.Where(x => x.Severity == Severity.Warning).Select(x => x.Code)));
        Assert.Equal(units, reserve.Warnings.Any(warning => warning.Contains("Check the units")));
    }

    [Fact]
    public void A_line_in_another_unit_is_scaled_whole()
    {
        var reserve = Normal.Reserve(new() { Booked = ByOrigin(0, 1, 20_001, 60_001) });

        Near.Equal(1000 * Normal.Reserve().Total.Sd.Value, reserve.Total.Sd.Value, 1e-12);
        Assert.Contains("for 'motor' (1000.00)", Assert.Single(reserve.Warnings));
    }

    /// <summary>Incurred claims leave reserves on origins that the payments have run off, and negative ones.</summary>
    [DataFact]
    public void The_output_of_develop_on_real_incurred_claims_is_booked()
    {
        string[] claims =
        [
            Path.Combine(Repository.Data!, "cas/comauto_pos.csv"), "--where", "GRCODE=353", "--cumulative", "--value",
            "CumPaidLoss_C", "--development", "DevelopmentLag", "--as-of", "1997",
        ];
        var developed = Run.Ok(
        [
            "develop", .. claims, "--incurred", "IncurLoss_C", "--basis", "incurred", "--out", scratch["booked.csv"],
            "--format", "json",
        ]);
        Run.Ok(["fit", .. claims, "--out", scratch["m.yaml"]]);
        var run = Run.Ok(
            "reserve", scratch["m.yaml"], "--booked", scratch["booked.csv"], "--seed", "1", "-n", "500", "--format",
            "json");

        Near.Equal((double)developed.Json["total"]!["reserve"]!, (double)run.Json["total"]!["mean"]!, 1e-12);
        Assert.Contains(run.Json["booked"]!.AsArray(), each => (double)each!["fixed"]! != 0);
        Assert.DoesNotContain("units", run.Error);
    }

    private static BookedReserve[] ByOrigin(params double[] amounts) =>
        [.. amounts.Select((x, i) => new BookedReserve { Line = "motor", Origin = $"{2022 + i}", Reserve = x })];
}
