using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>Lines are correlated period by period, whatever their shapes, and each keeps its own figures.</summary>
public sealed class DependenceTests
{
    private const double Correlation = 0.8;

    /// <summary>Three standard errors of the difference between two sampled correlations near 0.6.</summary>
    private const double Sampling = 0.03;

    private static readonly Claims Example = TriangleFile.Read(
        Repository.File("examples/triangles/claims.csv"), new(Amounts.Cumulative) { Incurred = ["incurred"] }).Claims;

    private static readonly FitOptions Options =
        new() { TrendCorrelation = Correlation, Tail = 7, Shocks = FitShocks.None, IsCompared = false };

    private static readonly FittedModel Equal = Example.Fit(Options);

    [Theory]
    [InlineData(ReserveHorizon.Ultimate)]
    [InlineData(ReserveHorizon.OneYear)]
    public void A_shorter_tail_for_one_line_keeps_the_correlation(ReserveHorizon horizon)
    {
        var unequal = Example.Fit(Options with { Tails = [new(4, "motor")] });

        Assert.Equal(Sampled(Equal, horizon), Sampled(unequal, horizon), Sampling);
    }

    /// <summary>
    /// A line is nearly as correlated with a copy that lacks something as with a whole copy. The copy has some errors
    /// of its own, but those that the two share must still be matched.
    /// </summary>
    [Theory]
    [InlineData("a tail", 0.95)]
    [InlineData("the first two origins", 0.9)]
    [InlineData("the last origin", 0.8)]
    [InlineData("case reserves", 0.65)]
    public void A_line_is_correlated_with_its_copy(string lacking, double least) =>
        Assert.InRange(WithCopy(lacking), least * WithCopy("nothing"), Correlation);

    [Fact]
    public void A_line_with_a_shorter_tail_or_no_case_reserves_has_the_figures_that_it_has_alone()
    {
        var motor = Example.Lines[0].WithCaseReserves([]);
        var options = Options with { Means = FitMeans.Trends, Tails = [new(2, "motor")], Shocks = FitShocks.None };
        var alone = new[] { motor }.ToClaims(Example.Grid).Fit(options);
        var beside = new[] { motor, Example.Lines[1] }.ToClaims(Example.Grid).Fit(options);

        Assert.All(alone.Origins.Zip(beside.Origins), origin =>
        {
            Near.Equal(origin.First.Prediction.Reserve, origin.Second.Prediction.Reserve, 1e-3);
            Near.Equal(origin.First.Prediction.PredictionError, origin.Second.Prediction.PredictionError, 1e-3);
        });
    }

    /// <summary>Lines that run off at very different speeds, with independent noise or with some in common.</summary>
    [Theory]
    [InlineData(FitMeans.Glm, 0.0)]
    [InlineData(FitMeans.Glm, 0.7)]
    [InlineData(FitMeans.Trends, 0.0)]
    [InlineData(FitMeans.Trends, 0.7)]
    public void An_origins_error_hardly_depends_on_its_lines_company(FitMeans means, double inCommon)
    {
        var random = new Random(3);
        var common = MadeClaims.Square(10, (_, _) => random.NextDouble() - 0.5);
        double[,] Line(double decay) => MadeClaims.Square(10, (i, j) => 1000 * Math.Pow(decay, j)
            * (1 + 0.1 * Math.Pow(decay, -0.25 * j) * (inCommon * common[i, j] + 0.7 * (random.NextDouble() - 0.5))));
        var (quick, slow) = (Line(0.25), Line(0.95));
        var options = new FitOptions { Means = means, IsCompared = false };
        var (alone, beside) = (MadeClaims.Known(quick).Fit(options), MadeClaims.Known(quick, slow).Fit(options));

        Assert.All(alone.Origins.Zip(beside.Origins), origin =>
            Near.Equal(origin.First.Prediction.PredictionError, origin.Second.Prediction.PredictionError, 1e-3));
        Assert.Contains(beside.Model.Fitted()!.Diagnostics, each => each.Code == "umbrella-left-out");
    }

    /// <summary>The release that saved this file matched its lines' unequal tails from their ends.</summary>
    [Fact]
    public void A_saved_fit_with_unequal_tails_is_current_and_has_its_total_corrected()
    {
        var model = ModelFile.Load(Repository.File("tests/Shell.Tests/Promises/Format1/unequal-tails.yaml"));
        var (saved, fit) = (model.Specification.Fit!.Value, model.Fitted()!);
        var drawn = fit.Reserve(new() { Replicates = 20_000, Seed = 1 });

        Assert.Empty(drawn.Warnings);
        Assert.Equal(saved.Arrays, fit.Record.Arrays);
        Assert.True(fit.Record.Total.PredictionError > 1.05 * saved.Total.PredictionError);
        Near.Equal(fit.Record.Total.PredictionError, drawn.Total.Sd.Value, 0.02);
    }

    /// <summary>The correlation between the estimation errors of a line and of its copy.</summary>
    private static double WithCopy(string lacking)
    {
        var (line, grid) = (Example.Lines[1].WithCaseReserves([]), Example.Grid);
        ClaimLine Without(Func<int, bool> origin) => line.WithCells(
            line.Cells.Select((cell, place) => origin(grid.OriginAt(place)) ? Observation.Absent : cell));
        var other = lacking switch
        {
            "the first two origins" => Without(origin => origin <= 2),
            "the last origin" => Without(origin => origin == 10),
            _ => line,
        };
        ClaimLine[] lines = [lacking == "case reserves" ? Example.Lines[1] : line, other.WithName("copy")];
        var options = Options with { Means = FitMeans.Trends, Tails = [new(lacking == "a tail" ? 3 : 7, "copy")] };
        var record = lines.ToClaims(grid).Fit(options).Record;

        var (first, second) = (record.Arrays[0].Prediction.EstimationSd, record.Arrays[1].Prediction.EstimationSd);
        return (Math.Pow(record.Total.EstimationSd, 2) - first * first - second * second) / (2 * first * second);
    }

    private static double Sampled(FittedModel fit, ReserveHorizon horizon)
    {
        var series = fit.Reserve(new() { Horizon = horizon, Replicates = 20_000, Seed = 1, KeepReplicates = true })
            .Replicates!.Series;
        return MathNet.Numerics.Statistics.Correlation.Pearson(series[0].Values, series[1].Values);
    }
}
