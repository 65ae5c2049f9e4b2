using System.Text.Json.Nodes;
using AutoBalance.Core;
using AutoBalance.Reserving.Futures;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static AutoBalance.Tests.TrendTrials;

namespace AutoBalance.Tests;

public sealed class PosteriorTests
{
    private static readonly FittedModel Fit = Source.Triangles.ToClaims().Fit(Options);
    private static readonly ReserveOptions Run = new() { Replicates = 20_000, Seed = 1 };

    [Fact]
    public void A_line_whose_figures_rest_on_one_draw_of_the_hyperparameters_is_named()
    {
        static Core.Sample Draws(double first) =>
            new([.. Enumerable.Range(0, 4000).Select(i => (i < 40 ? first : 1) * (100 + i % 40))], shared: 40);
        var question = Reserving.Questions.Ask(Fit.Model, new()).Question;
        var source = FutureSource.For(Fit);

        var warning =
            Assert.Single(Reserving.QuestionSample.Diagnose(question, source, k => Draws(k < 2 ? 1 : 50))).Text;
        Assert.Contains("TVaR of 'liability' rests on a few wild draws", warning);
    }

    [Fact]
    public void The_draws_have_the_fits_reserves_and_prediction_errors()
    {
        var layout = Fit.Model.Layout;
        int[][] sums =
            [layout.Future, layout.FutureOf(1), [.. layout.FutureOf(0).Where(cell => layout.Origin(cell) == 3)]];
        Prediction[] expected = [Fit.Record.Total, Fit.Record.Arrays[1].Prediction, Fit.Origins[2].Prediction];

        Assert.All(FutureSource.For(Fit).Sample(sums, new(40_000, 1)).Values.Zip(expected), sum =>
        {
            Assert.Equal(sum.Second.Reserve, sum.First.Mean(), 0.02 * sum.Second.PredictionError);
            Near.Equal(sum.Second.PredictionError, sum.First.StandardDeviation(), 0.03);
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void Twin_lines_have_about_the_trend_correlation(double correlation)
    {
        var cells = MadeClaims.Smooth(new Random(1), 10, noise: 0.02);
        var fit = MadeClaims.Known(cells, cells)
            .Fit(Options with { TrendCorrelation = correlation, Shocks = FitShocks.None });
        var sampled = fit.Model.Reserve(Run).Total.Sd.Value;
        var implied = Math.Pow(sampled / fit.Record.Arrays[0].Prediction.PredictionError, 2) / 2 - 1;

        // Each line has its own cells and its own draw of the hyperparameters.
        Assert.InRange(implied, 0.75 * correlation - 0.05, correlation + 0.05);
        Near.Equal(fit.Record.Total.PredictionError, sampled, 0.03);
    }

    /// <summary>
    /// A uniform's normal score has mean 0 and SD 1, and the bounds are 2.58 standard errors. The reserve's mean is not
    /// held to that: the prior's means are lognormal, and the draws average to their medians. See docs/accuracy.md.
    /// </summary>
    [Fact]
    public void Triangles_from_the_prior_have_calibrated_log_means_and_ranges_of_the_right_width()
    {
        const int count = 60;
        var trials = Enumerable.Range(1, count).Select(FromPrior).ToList();
        static double Score(double percentile) => Normal.InvCDF(0, 1, Math.Clamp(percentile, 0.001, 0.999));
        var (logMeans, reserves) = (trials.ConvertAll(x => Score(x.LogMean)), trials.ConvertAll(x => Score(x.Reserve)));

        Assert.Equal(0, logMeans.Mean(), 2.58 / Math.Sqrt(count));
        Assert.All(
            [logMeans, reserves], scores => Assert.Equal(1, scores.StandardDeviation(), 2.58 / Math.Sqrt(2 * count)));
        Assert.InRange(Scores.ks(trials.Select(x => x.Reserve)), 0, 1.63 / Math.Sqrt(count));
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(150, 2)]
    [InlineData(20_001, 201)]
    public void Replicates_share_the_draws_evenly_and_repeat(int count, int shared)
    {
        DrawnSums Draw() => FutureSource.For(Fit).Sample([Fit.Model.Layout.Future], new(count, 1));
        var futures = Draw();

        Assert.Equal(shared, futures.SharedDraws);
        Assert.Equal(count, futures.Values[0].Where(total => total > 0).Distinct().Count());
        Assert.Equal(futures.Values, Draw().Values);
    }

    [Fact]
    public void Over_one_year_the_mean_is_the_opening_reserve_and_the_spread_is_less()
    {
        var total = Fit.Model.Reserve(Run with { Horizon = ReserveHorizon.OneYear }).Total;

        Assert.Equal(Fit.Record.Total.Reserve, total.Mean.Value, 3 * total.Sd.Value / Math.Sqrt(20_000));
        Assert.InRange(total.Sd.Value / Fit.Record.Total.PredictionError, 0.5, 0.9);
    }

    [Fact]
    public void The_one_year_update_agrees_with_refits()
    {
        var years = NextYears(Fit.Claims!.With([Fit.Claims.Lines[1]]), 20);
        var (updated, refitted) = (years.Select(x => x.Updated).ToList(), years.Select(x => x.Refitted).ToList());

        Assert.InRange(Correlation.Pearson(updated, refitted), 0.99, 1);
        Near.Equal(refitted.StandardDeviation(), updated.StandardDeviation(), 0.08);
        Assert.Equal(refitted.Mean(), updated.Mean(), 0.1 * refitted.StandardDeviation());
    }

    [Fact]
    public void A_saved_model_gives_the_same_replicates()
    {
        var saved = ModelFile.Parse(ModelFile.ToYaml(Fit.Model));

        Assert.NotNull(saved.CurrentFit());
        Assert.Equal(Fit.Model.Reserve(Run).Total.Sd, saved.Reserve(Run).Total.Sd);
    }

    [Fact]
    public void An_edited_model_is_drawn_as_it_stands_with_a_warning()
    {
        var edited = Edit(file => file["arrays"]![0]!["mean"]!["level"] = 2);
        var (before, after) = (Fit.Model.Reserve(Run), edited.Reserve(Run));

        Assert.Null(edited.CurrentFit());
        Assert.Contains(after.Warnings, warning => warning.Contains("edited since it was fitted"));
        Near.Equal(2 * before.Arrays[0].Sd.Value, after.Arrays[0].Sd.Value, 0.01);
        Near.Equal(before.Arrays[1].Mean.Value, after.Arrays[1].Mean.Value, 0.01);
    }

    [Theory]
    [InlineData("valuation", 8)]
    [InlineData("valuation", 12)]
    [InlineData("valuation", 19)]
    [InlineData("power", 2)]
    public void Other_edits_keep_the_mean_at_the_models_own(string key, int value)
    {
        var edited = Edit(file => file[key] = value);
        var reserve = edited.Reserve(Run);

        Assert.Null(edited.CurrentFit());
        Assert.Equal(reserve.ProcessMean, reserve.Total.Mean.Value, 0.03 * reserve.Total.Sd.Value);
    }

    [Fact]
    public void A_method_that_has_nothing_to_draw_from_is_refused()
    {
        static string Refusal(Model model, ReserveMethod? method) =>
            Assert.Throws<InputException>(() => model.Reserve(Run with { Method = method })).Message;

        Assert.Contains("refits a GLM", Refusal(Fit.Model, ReserveMethod.Bootstrap));
        Assert.Contains("--means trends", Refusal(Source.Triangles.Fit().Model, ReserveMethod.Posterior));
        Assert.Contains("no draws for 'motor'",
            Refusal(Edit(file => file["fit"]!["trends"]!["lines"]![0]!["name"] = "x"), null));
        Assert.Contains("no claims", Refusal(Edit(file => file["fit"]!.AsObject().Remove("observed")), null));
        Assert.Contains("no finite means",
            Refusal(Edit(file => file["fit"]!["trends"]!["lines"]![0]!["draws"]![0]![0] = 1e300), null));
    }

    private static Model Edit(Action<JsonNode> change)
    {
        var file = JsonNode.Parse(ModelFile.ToJson(Fit.Model))!;
        change(file);
        return ModelFile.Parse(file.ToJsonString());
    }
}
