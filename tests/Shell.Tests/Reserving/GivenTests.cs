using AutoBalance.Core;
using AutoBalance.Core.Conditional;
using AutoBalance.Reserving.Futures;
using static System.FormattableString;

namespace AutoBalance.Tests;

/// <summary>Reserves that are conditional on observed cells.</summary>
public sealed class GivenTests
{
    private static readonly ReserveOptions Sampled = new() { Seed = 1, Replicates = 100_000 };

    /// <summary>The small indices put much of the posterior on atoms, or beside poles.</summary>
    [Theory]
    [InlineData(0, 4, 25, new[] { 33.0, 27, 36, 31 })]
    [InlineData(1.5, 4, 25, new[] { 33.0, 27, 36, 31 })]
    [InlineData(2, 4, 25, new[] { 33.0, 27, 36, 31 })]
    [InlineData(3, 4, 25, new[] { 33.0, 27, 36, 31 })]
    [InlineData(1.5, 0.5, 1, new[] { 0.9, 1.3, 2.5, 0.7 })]
    [InlineData(1.5, 0.1, 25, new[] { 31.0, 27, 30, 29 })]
    [InlineData(2, 0.5, 0.6, new[] { 0.9, 1.3, 2.5, 0.7 })]
    [InlineData(3, 0.3, 0.5, new[] { 0.9, 1.3, 2.5, 0.7 })]
    public void One_row_wise_shock_matches_quadrature(double power, double shock, double own, double[] totals)
    {
        var (mean, variance) = RowPosterior.Of(power, shock, own, totals);
        var model = Row(power, shock, own);
        var reserve = model.Reserve(Sampled with { Given = Past(model, [.. totals.Select(total => 10 * total)]) });
        var (learnt, total) = (Assert.Single(reserve.Given!.Shocks), reserve.Total);

        static void Within(double expected, Estimate actual)
        {
            Assert.InRange(actual.Value - expected, -4 * actual.Error - 1e-9, 4 * actual.Error + 1e-9);
            Assert.InRange(actual.Error, 0, 0.015 * expected);
        }

        Within(mean / shock, learnt.Mean);
        Near.Equal(Math.Sqrt(variance) / shock, learnt.Sd, power == 0 ? 1e-9 : 0.02);
        Within(10 * 2 * (own + mean), total.Mean);
        Within(10 * Math.Sqrt(2 * own + 4 * variance), total.Sd);
        Near.Equal(10 * Math.Sqrt(2 * own + 4 * shock), total.WithoutData!.Value.Sd, 1e-9);
        Assert.Empty(reserve.Warnings);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_samplers_densities_are_the_textbooks(double power)
    {
        var density = new VariateDensity(power);
        foreach (var (t, x) in new[] { (0.05, 1e-6), (0.5, 3), (4, 0.2), (25, 31), (41, 39), (95, 70) })
            Assert.Equal(RowPosterior.LogDensity(power, t, x), density.Log(t, Math.Log(t), x), 1e-4);
    }

    [Theory]
    [InlineData(1, new[] { 0, 13.0, 25, 7 }, 0)]
    [InlineData(1, new[] { 7, 13.0, 25, 7 }, 0.7 / 0.5)]
    public void A_zero_or_two_equal_amounts_can_settle_the_shock(double own, double[] amounts, double mean)
    {
        var model = Row(1.5, 0.5, own);
        var learnt = Assert.Single(model.Given(Past(model, amounts)).Shocks);

        Assert.Equal(mean, learnt.Mean.Value, 1e-6);
        Assert.Equal(0, learnt.Sd, 1e-6);
    }

    [Fact]
    public void Equal_amounts_settle_nothing_where_own_parts_are_never_zero()
    {
        var model = Row(1.5, 4, 25);
        var learnt = Assert.Single(model.Given(Past(model, 290, 290, 290, 290)).Shocks);
        Near.Equal(RowPosterior.Of(1.5, 4, 25, [29, 29.0001, 29.0002, 29.0003]).Mean / 4, learnt.Mean.Value, 0.01);
    }

    /// <summary>Two lines, with three shocks on each cell, and a third of the past missing.</summary>
    [Theory]
    [InlineData(0, 0.3)]
    [InlineData(1.5, 1.2)]
    [InlineData(1.8, 0.3)]
    [InlineData(2, 1.2)]
    [InlineData(2.5, 0.5)]
    public void Over_simulated_pasts_the_mean_is_the_models_and_the_future_is_uniform(double power, double cv)
    {
        const int Pasts = 200;
        var model = ModelFile.Parse(Invariant($$"""
            { power: {{power}}, origins: 3, developments: 4, basis: total,
              arrays: [{ name: a, mean: 100, cv: {{cv}} }, { name: b, mean: 50 }],
              shocks: [{ name: year, partition: row, share: { a: 0.4, b: 0.3 } },
                       { name: prices, partition: diagonal, share: { a: 0.15, b: 0.1125 } },
                       { name: own, partition: row, share: { b: 0.3 } }] }
            """));
        var future = model.Layout.Future;
        var trials = model.Simulate(Pasts, 1).Select(truth =>
        {
            double[] amounts =
                [.. truth.Values.Select((x, cell) => model.Layout.IsObserved(cell) && cell % 3 < 2 ? x : double.NaN)];
            var given = new ConditionalModel(model, amounts, [], default, chainWork: 0);
            var sample = new ConditionalSource(given).Sample([future], new(512, truth.Number + 1)).Sample(0);
            var outcome = future.Sum(cell => truth.Values[cell]);
            return (Mean: sample.Mean.Value, Percentile: sample.Cdf(outcome).Value, Error: outcome - sample.Mean.Value,
                IsUnlikely: given.Warnings.Any(warning => warning.Contains("unlikely")));
        }).ToList();

        var prior = model.Reserve(new() { Levels = [0.5] }).Total;
        var spread = Math.Sqrt(trials.Average(trial => Math.Pow(trial.Mean - prior.Mean.Value, 2)));
        Assert.Equal(prior.Mean.Value, trials.Average(trial => trial.Mean), 3 * spread / Math.Sqrt(Pasts));

        // Kolmogorov and Smirnov's bound at 1%. Ignoring the data would pass that, but would not cut the error.
        var distance = trials.Select(trial => trial.Percentile).Order()
            .Select((percentile, k) => Math.Abs(percentile - (k + 0.5) / Pasts)).Max();
        Assert.InRange(distance, 0, 1.63 / Math.Sqrt(Pasts));
        var errorWithout = trials.Sum(trial => Math.Pow(trial.Error + trial.Mean - prior.Mean.Value, 2));
        Assert.InRange(trials.Sum(trial => trial.Error * trial.Error), 0, 0.9 * errorWithout);
        Assert.DoesNotContain(trials, trial => trial.IsUnlikely);
    }

    [Fact]
    public void Where_no_variate_reaches_both_the_past_and_the_future_the_data_change_nothing()
    {
        var model = ModelFile.Parse("""
            { power: 1.5, origins: 3, developments: 3, arrays: [{ name: a, mean: 100, cv: 0.3 }],
              shocks: [{ name: prices, partition: diagonal, cv: 0.5 }] }
            """);
        var given = Past(model, 180, 90, 150, 120, 170, 160);
        var reserve = model.Reserve(new() { Given = given });

        Assert.Equal(model.Reserve().Total.Levels, reserve.Total.Levels);
        Assert.Contains(reserve.Caveats, caveat => caveat.Contains("the data change nothing"));
        Assert.Equal(model.Simulate(1, 7).Single().Values[^1], model.Given(given).Simulate(1, 7).Single().Values[^1]);
    }

    [Fact]
    public void An_umbrella_lets_one_lines_past_inform_anothers_future()
    {
        var model = ModelFile.Parse("""
            { power: 0, origins: 1, developments: 2,
              arrays: [{ name: a, mean: 100, cv: 0.1 }, { name: b, mean: 200, cv: 0.1 }],
              shocks: [{ name: year, partition: row, cv: 0.1 }] }
            """);
        var reserve = model.Reserve(new() { Given = Past(model, 230) });

        // Half of the 30 is the shock's, and 'b' is twice as large. Half of the shock's variance is left.
        Near.Equal(400 + 2 * 15, reserve.Arrays[1].Mean.Value, 1e-12);
        Near.Equal(2 * Math.Sqrt(100 + 50), reserve.Arrays[1].Sd.Value, 1e-12);
        Near.Equal(50.0 / 150, reserve.Correlations[0][1]!.Value.Value, 1e-12);
    }

    /// <summary>After n cells the shock's variance is 1 / (1/4 + n/25), and the year shows one more.</summary>
    [Theory]
    [InlineData(0, ReserveMethod.Exact, 1e-7)]
    [InlineData(0, ReserveMethod.Simulation, 0.02)]
    [InlineData(1, ReserveMethod.Simulation, 0.03)]
    public void Next_years_payments_update_the_shock_again(double power, ReserveMethod method, double tolerance)
    {
        var model = Row(power, 4, 25);
        var reserve = model.Reserve(Sampled with
        {
            Given = Past(model, 330, 270, 360, 310),
            Method = method,
            Horizon = ReserveHorizon.OneYear,
            By = ReserveGrouping.Calendar,
            CostOfCapital = 0.06,
        });

        var variance = 1 / (0.25 + 4 / 25.0);
        var slope = variance / (variance + 25);
        Near.Equal(20 * (29 + variance * (33 + 27 + 36 + 31 - 4 * 29) / 25), reserve.Total.Opening!.Value, 1e-12);
        Near.Equal(10 * (1 + slope) * Math.Sqrt(variance + 25), reserve.Total.Sd.Value, tolerance);
        var capital = reserve.Allocations[2].Capital;
        Near.Equal(slope, capital[1].Value / capital[0].Value, tolerance);
        Near.Equal(0.06 * 1.5 * reserve.Total.Capital[2].Value, reserve.RiskMargin!.Amount.Value, 1e-9);
        Assert.Equal(power == 1, reserve.Warnings.Any(warning => warning.Contains("credibility")));
    }

    [Fact]
    public void A_booked_reserve_scales_the_conditional_one()
    {
        var model = Row(0, 4, 25);
        var options = new ReserveOptions { Given = Past(model, 330, 270, 360, 310) };
        var booked = model.Reserve(options with { Booked = [new() { Line = "a", Reserve = 700 }] });

        Near.Equal(700, booked.Total.Mean.Value, 1e-12);
        Near.Equal(model.Reserve(options).Total.Cv!.Value, booked.Total.Cv!.Value, 1e-12);
    }

    [Theory]
    [InlineData(2, 0, "cannot produce 0 in a (origin 2025, development 2): at a power of 2 every amount is positive")]
    [InlineData(1.5, -3, "no amount is negative")]
    public void An_amount_that_the_model_cannot_produce_is_refused(double power, double amount, string cause)
    {
        var model = Row(power, 4, 25);
        Assert.Contains(cause, Assert.Throws<InputException>(() => model.Given(Past(model, 300, amount))).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(1.5)]
    [InlineData(3)]
    public void Cumulative_amounts_given_as_increments_are_very_unlikely(double power)
    {
        var model = Row(power, 4, 25);
        Assert.Contains(
            model.Given(Past(model, 290, 580, 870, 1160)).Warnings,
            warning => warning.Contains("very unlikely") && warning.Contains("development 4"));
    }

    [Fact]
    public void Chains_that_disagree_draw_a_warning()
    {
        // The data all but fix each cell's sum of three shocks, and no move of the sampler keeps every sum.
        var model = ModelFile.Parse("""
            { power: 2, origins: 4, developments: 4, arrays: [{ name: a, mean: 100, cv: 3 }],
              shocks: [{ name: year, partition: row, cv: 0.01 }, { name: age, partition: column, cv: 0.01 },
                       { name: prices, partition: diagonal, cv: 0.01 }] }
            """);
        double[] amounts =
            [.. model.Simulate(1, 1).Single().Values.Select((x, k) => model.Layout.IsObserved(k) ? x : double.NaN)];
        var given = new ConditionalModel(model, amounts, [], default, chainWork: 0);
        Assert.Contains(given.Warnings, warning => warning.Contains("have not converged"));
    }

    /// <summary>Four past cells and two future ones, each 10 times its own variate plus a shock's.</summary>
    private static Model Row(double power, double shock, double own) => ModelFile.Parse(Invariant($$"""
        { power: {{power}}, origins: [2025], developments: 6, valuation: 4, period_months: 12,
          arrays: [{ name: a, mean: {{10 * own}}, cv: {{1 / Math.Sqrt(own):R}} }],
          shocks: [{ name: year, partition: row, cv: {{1 / Math.Sqrt(shock):R}} }] }
        """));

    /// <summary>The first array's past cells, in order. Any that are left are missing.</summary>
    private static Claims Past(Model model, params double[] amounts)
    {
        var (grid, left) = (model.Grid, new Queue<double>(amounts));
        var cells = Enumerable.Range(0, grid.Size).Select(place => grid.CalendarAt(place) > grid.Valuation
            ? Observation.Future
            : left.TryDequeue(out var amount) ? Observation.NewIncrement(amount) : Observation.Missing);
        return new[] { new ClaimLine(model.ArrayNames[0], [.. cells]) }.ToClaims(grid);
    }
}
