using AutoBalance.Core;
using AutoBalance.Reserving;
using AutoBalance.Reserving.Futures;
using MathNet.Numerics.Statistics;

namespace AutoBalance.Tests;

public class BootstrapTests
{
    private const int Replicates = 20_000;

    [Theory]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(1.5, false)]
    public void It_agrees_with_the_analytic_prediction_error(double power, bool holes)
    {
        var triangles = holes ? With(Observation.Missing, 0, 1, 2, 8, 11, 21) : Source.Triangles;
        var fit = triangles.Fit(new() { Power = power });
        var (totals, failed) = Totals(ModelFile.Parse(ModelFile.ToYaml(fit.Model)));

        Assert.Equal(0, failed);
        Assert.Equal(1, totals.Mean() / fit.Record.Total.Reserve, 0.004);
        Assert.Equal(1, totals.StandardDeviation() / fit.Record.Total.PredictionError, 0.02);
    }

    [Fact]
    public void At_power_0_a_refitted_mean_may_be_negative_and_so_is_not_biased_upwards()
    {
        // The last development's mean is 1 and its SD is 10, so nearly half its refits are negative.
        var model = Unrecorded(
            0, "{ name: a, mean: { by_development: [1000, 1] }, cv: { by_development: [0.01, 10] } }");
        var (totals, failed) = Totals(model);

        Assert.Equal(0, failed);
        Assert.Equal(1, totals.Mean(), 0.3);
    }

    /// <summary>The small line's first development is often near zero at p = 0, and exactly zero at p = 1.</summary>
    [Theory]
    [InlineData(0, "The bootstrap is unstable for 'small' (")]
    [InlineData(1, "replicates, for 'small'.")]
    public void A_troubled_line_is_named_although_a_large_one_hides_it_in_the_total(double power, string expected)
    {
        var model = Unrecorded(power, "{ name: large, mean: 1e12, cv: 0.01 }, "
            + "{ name: small, mean: { by_development: [1, 100] }, cv: { by_development: [1, 0.1] } }");
        var warnings = string.Join('\n', model.Reserve(new() { Seed = 1, Replicates = 5000 }).Warnings);

        Assert.Contains(expected, warnings);
        Assert.DoesNotMatch("'large'|the total", warnings);
    }

    [Theory]
    [InlineData(0.2, 1.9, false)]
    [InlineData(-0.4, 1, true)]
    [InlineData(0, 2.1, true)]
    [InlineData(0, 0.4, true)]
    public void A_sample_far_from_the_analytic_figures_draws_a_warning(double shift, double spread, bool warns)
    {
        var fit = Source.Triangles.Fit();
        var (future, analytic) = (Questions.Ask(fit.Model, new()).Question, fit.Record);
        static double[] Sample(Prediction p, double shift, double spread) =>
        [
            .. Enumerable.Range(0, 10_000)
                .Select(i => p.Reserve + p.PredictionError * (shift + (i % 2 * 2 - 1) * spread)),
        ];
        double[][] values =
            [Sample(analytic.Total, shift, spread), .. analytic.Arrays.Select(array => Sample(array.Prediction, 0, 1))];

        Assert.Equal(warns, QuestionSample.Diagnose(future, Bootstrap(fit.Model), k => new(values[k], 1)).Any());
    }

    [Fact]
    public void A_replicate_does_not_depend_on_how_the_run_is_shared_out()
    {
        var model = Source.Triangles.Fit().Model;
        Assert.Equal(Draw(model, 700).Values[0], Totals(model).Totals[..700]);
    }

    [Fact]
    public void Fixed_amounts_stay_fixed()
    {
        var model = With(Observation.NewIncrement(-50), 9).Fit().Model;
        var cells = CellSelection.Future.Positions(model).Select(cell => model.Moments(model.Cells[cell])).ToList();
        Assert.Equal(18, cells.Count(cell => cell.Mean < 0));

        var futures = Bootstrap(model).Sample([.. model.Layout.Future.Chunk(1)], new(50, Seed: 1));
        Assert.All(cells.Zip(futures.Values), cell =>
            Assert.All(cell.Second, value => Assert.Equal(cell.First.Mean < 0, value == cell.First.Mean)));
    }

    /// <summary>The refit fails just when the first two origins open with nothing and the third does not.</summary>
    [Fact]
    public void Failed_refits_are_counted_and_left_out()
    {
        var sparse = Unrecorded(
            1, "{ name: a, mean: { by_development: [1, 100] }, cv: { by_development: [1, 0.1] } }");
        var failed = Totals(sparse).Failed;

        Assert.Contains($"failed in {Files.Figures.Count(failed)} of", Draw(sparse, Replicates).Warnings[^1].Text);
        Assert.Equal(Math.Exp(-2) * (1 - Math.Exp(-1)), (double)failed / Replicates, 0.006);
    }

    [Fact]
    public void An_edited_model_is_bootstrapped_as_it_stands_with_a_warning()
    {
        var fitted = Source.Triangles.Fit(new() { Shocks = FitShocks.None });
        var text = ModelFile.ToYaml(fitted.Model);
        var edited = ModelFile.Parse(text.Replace("mean:\n", "mean:\n      level: 2\n"));

        Assert.Empty(Draw(ModelFile.Parse(text), 10).Warnings);
        Assert.Null(edited.CurrentFit());
        Assert.Contains("edited since it was fitted", Assert.Single(Draw(edited, 10).Warnings).Text);
        Assert.Equal(2, Totals(edited).Totals.StandardDeviation() / fitted.Record.Total.PredictionError, 0.04);
    }

    [Fact]
    public void It_refuses_a_model_that_was_not_fitted_or_cannot_be_refitted()
    {
        var text = ModelFile.ToYaml(Source.Triangles.Fit().Model);
        var trend = string.Join(", ", Enumerable.Range(1, 19).Select(calendar => calendar > 10 ? 2 : 1));
        var inflated = ModelFile.Parse(text.Replace("mean:\n", $"mean:\n      by_calendar: [{trend}]\n"));

        Assert.Contains("no 'fit' section", Assert.Throws<InputException>(() => Bootstrap(Source.Model)).Message);
        Assert.Contains("means of 'motor'", Assert.Throws<InputException>(() => Bootstrap(inflated)).Message);
    }

    /// <summary>Three origins by two developments, with just enough of a record to be bootstrapped.</summary>
    private static Model Unrecorded(double power, string arrays) => ModelFile.Parse($$"""
        { power: {{power}}, origins: 3, developments: 2, arrays: [{{arrays}}],
          fit: { total: { reserve: 0, process_sd: 0, prediction_error: 0 }, arrays: [] } }
        """);

    private static Triangles With(Observation observation, params int[] places) => new(
        Source.Triangles.Grid,
        [
            .. Source.Triangles.Lines.Select(line => new Triangle(
                line.Name, [.. line.Cells.Select((cell, place) => places.Contains(place) ? observation : cell)])),
        ]);

    private static DrawnSums Draw(Model model, int count) =>
        Bootstrap(model).Sample([model.Layout.Future], new(count, Seed: 1));

    private static (double[] Totals, long Failed) Totals(Model model)
    {
        var totals = Draw(model, Replicates).Values[0];
        return (totals, Replicates - totals.Length);
    }

    private static FutureSource Bootstrap(Model model) =>
        FutureSource.For(model, model.Fitted(), ReserveMethod.Bootstrap);
}
