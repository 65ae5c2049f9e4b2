using System.Globalization;
using System.Text.Json.Nodes;
using AutoBalance.Core;
using AutoBalance.Core.Trends;
using static AutoBalance.Tests.TrendTrials;

namespace AutoBalance.Tests;

public sealed class TrendsFitTests
{
    private static readonly Triangles Motor = new(Source.Triangles.Grid, [Source.Triangles.Lines[0]]);

    [Theory]
    [InlineData("motor", 0)]
    [InlineData("motor", 4)]
    [InlineData("liability", 0)]
    [InlineData("sparse", 0)]
    public void Reserves_match_the_reference_program(string name, int tail)
    {
        var line = Source.Triangles.Lines[name == "motor" ? 0 : 1];
        var lots = line.Cells.Select(cell =>
            cell.IsIncrement ? Observation.NewIncrement(Math.Floor(cell.amount / 2000)) : cell);
        MatchReference(name, tail, new(Motor.Grid, [name == "sparse" ? new(name, [.. lots]) : line]));
    }

    [DataFact]
    public void Reserves_of_public_triangles_match_it_too() => Assert.All(
        ["RAA", "GenIns", "UKMotor", "ABC", "MW2008"],
        name => MatchReference(
            name, 0, TriangleFile.Read($"{Repository.Data}/wide/{name}.csv", new(Amounts.Cumulative)).Triangles));

    [Fact]
    public void A_fit_repeats_and_another_seed_hardly_moves_it()
    {
        var (first, other) = (Motor.Fit(Options), Motor.Fit(Options with { Seed = 2 }).Record.Total);
        var moved = Math.Abs(other.Reserve - first.Record.Total.Reserve) / other.PredictionError;

        Assert.Equal(ModelFile.ToYaml(first.Model), ModelFile.ToYaml(Motor.Fit(Options).Model));
        Assert.InRange(moved, double.Epsilon, 0.05);
        Near.Json(Means(first), Means(Source.Triangles.Fit(Options)), tolerance: 0);

        static JsonNode Means(FitResult fit) => JsonNode.Parse(ModelFile.ToJson(fit.Model))!["arrays"]![0]!["mean"]!;
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(-0.2)]
    public void A_change_in_inflation_is_found_and_forecast_better_than_by_the_chain_ladder(double inflation)
    {
        var cells = MadeClaims.Smooth(new Random(1), 10, inflation: inflation, noise: 0.01);
        var (line, outcome) = (Explain(MadeClaims.Known(cells), Options), MadeClaims.Outcome(cells));

        // The past's average trend holds a little of the new inflation, and the prior expects some of it to fade.
        Assert.InRange(line.Calendar.Estimate / inflation, 0.4, 1);
        Assert.InRange(inflation, line.Calendar.Lower, line.Calendar.Upper);
        var chainLadder = MadeClaims.Known(cells).Fit(new() { Shocks = FitShocks.None }).Record.Total.Reserve;
        Assert.True(Math.Abs(line.Forecast.Reserve - outcome) < Math.Abs(chainLadder - outcome));
        Assert.Equal(1, line.VarianceShares.Sum(share => share.Item2), 9);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(-0.05)]
    public void The_speed_is_the_change_in_the_mean_time_to_payment(double slowing)
    {
        // Payments fall by 40% a year, and each origin tilts them by the share paid.
        var (random, ages) = (new Random(1), Enumerable.Range(0, 10).ToList());
        double Mean(int i, int j) => Math.Pow(0.6, j) * Math.Exp(slowing * (i - 4.5) * (1 - 1.6 * Math.Pow(0.6, j)));
        double Time(int i) => ages.Sum(j => (j + 0.5) * Mean(i, j)) / ages.Sum(j => Mean(i, j));
        var cells = MadeClaims.Square(10, (i, j) => Mean(i, j) * (1 + 0.02 * random.NextDouble()));
        var speed = Explain(MadeClaims.Known(cells), Options).Speed;

        Near.Equal(Math.Pow(Time(0) / Time(9), 1.0 / 9) - 1, speed.Estimate, 0.15);
        Assert.True(speed.Lower * speed.Upper > 0);
    }

    [Fact]
    public void A_prior_of_zero_takes_its_source_out_of_the_variance()
    {
        static double Inflation(Explanation line) => line.VarianceShares.Single(x => x.Item1 == "inflation").Item2;
        var priors = new TrendPriors { CalendarWalk = 0, Inflation = 0 };
        var (free, held) = (Explain(Motor, Options), Explain(Motor, Options with { Priors = priors }));

        Assert.InRange(Inflation(free), 0.3, 1);
        Assert.InRange(Inflation(held), 0, 1e-3);
        Assert.InRange(held.Calendar.Upper - held.Calendar.Lower, 0, 1e-3);
    }

    [Fact]
    public void Quarters_and_years_of_the_same_claims_agree()
    {
        var (quarters, years) = Grains(seed: 1);

        Assert.InRange((quarters.Reserve - years.Reserve) / years.PredictionError, -0.5, 0.5);
        Assert.InRange(quarters.PredictionError / years.PredictionError, 0.6, 1.25);
    }

    [Fact]
    public void Exposure_sets_the_volume_of_an_origin_that_has_shown_nothing()
    {
        var cells = MadeClaims.Smooth(new Random(1), 10);
        cells[9, 0] = double.NaN;
        var known = MadeClaims.Known(cells);
        double Latest(double exposure) =>
            new Triangles(known.Grid, [known.Lines[0].WithExposure([.. Enumerable.Repeat(1.0, 9), exposure])])
            .Fit(Options).Origins[^1].Prediction.Reserve;

        Near.Equal(3 * Latest(1), Latest(3), 0.02);
        Assert.Contains(
            "exposure is unknown or not positive for 10",
            Assert.Throws<InputException>(() => Latest(double.NaN)).Message);
    }

    [Fact]
    public void A_first_cumulative_amount_tells_an_origins_volume()
    {
        double Latest(double opening)
        {
            var cells = MadeClaims.Smooth(new Random(1), 10, noise: 0.02);
            var paid = MadeClaims.Square(10, (i, j) =>
                (i, j) == (7, 2) ? opening * (cells[7, 0] + cells[7, 1] + cells[7, 2]) : double.NaN);
            cells[7, 0] = cells[7, 1] = cells[7, 2] = double.NaN;
            var known = MadeClaims.Known(cells);
            var fit = new Triangles(known.Grid, [known.Lines[0].WithCumulative(paid.Cast<double>())]).Fit(Options);
            Assert.NotNull(ModelFile.Parse(ModelFile.ToYaml(fit.Model)).CurrentFit());
            return fit.Origins[7].Prediction.Reserve;
        }

        Near.Equal(1.5 * Latest(1), Latest(1.5), 0.07);
    }

    [Fact]
    public void An_excluded_cell_has_no_say()
    {
        JsonNode Total(double amount)
        {
            var cells = MadeClaims.Smooth(new Random(1), 10);
            cells[3, 2] = amount;
            var fit = MadeClaims.Known(cells).Fit(Options with { Exclude = [Exclusion.Parse("cell=4:3")] });
            return JsonNode.Parse(ModelFile.ToJson(fit.Model))!["fit"]!["total"]!;
        }

        Near.Json(Total(1), Total(1e6), tolerance: 0);
    }

    [Fact]
    public void Origins_with_no_business_get_no_reserve_and_a_warning()
    {
        var cells = MadeClaims.Smooth(new Random(1), 10);
        var fit = MadeClaims.Known(MadeClaims.Square(10, (i, j) => i < 7 ? cells[i, j] : 0)).Fit(Options);

        Assert.Equal([true, false, false, false], fit.Origins.Skip(6).Select(origin => origin.Prediction.Reserve > 0));
        Assert.Contains(fit.Warnings, warning => warning.Contains("paid nothing for 8, 9 and 10"));
    }

    [Fact]
    public void One_empty_origin_among_busy_ones_keeps_a_reserve()
    {
        var cells = MadeClaims.Smooth(new Random(1), 10);
        var fit = MadeClaims.Known(MadeClaims.Square(10, (i, j) => i == 7 ? 0 : cells[i, j])).Fit(Options);

        Assert.All(fit.Origins.Skip(1), origin => Assert.True(origin.Prediction.Reserve > 0));
        Assert.Contains(fit.Warnings, warning => warning.Contains("paid nothing for 8, which is fitted"));
    }

    [Fact]
    public void A_steady_and_very_short_tail_gets_about_the_chain_ladders_reserve()
    {
        var claims = TriangleFile.Read(
            Repository.File("tests/Shell.Tests/Trends/short-tail.csv"), new(Amounts.Incremental)).Claims;
        var total = claims.Fit(Options).Record.Total;

        Near.Equal(claims.Fit().Record.Total.Reserve, total.Reserve, 0.08);
        Assert.InRange(total.PredictionError / total.Reserve, 0.02, 0.22);
    }

    [Fact]
    public void A_triangle_too_sparse_for_the_GLM_gets_a_tame_reserve()
    {
        var triangles = MadeClaims.Known(
            MadeClaims.Square(10, (i, j) => (i, j) is (3, 4) or (7, 0) or (9, 0) ? 50 : 0));
        var fit = triangles.Fit(Options);
        var total = fit.Model.Reserve(new() { Replicates = 10_000, Seed = 1 }).Total;

        Assert.Throws<InputException>(() => triangles.Fit());
        Assert.Contains(fit.Warnings, warning => warning.Contains("rest mostly on the priors"));
        Assert.InRange(total.Mean.Value, 1, 1500);
        Near.Equal(fit.Record.Total.Reserve, total.Mean.Value, 0.1);
    }

    [Theory]
    [InlineData(1000, -20, "runs down")]
    [InlineData(-1000, 20, "add up to zero or less")]
    [InlineData(0, 0, "has no claims")]
    public void A_line_that_positive_means_cannot_describe_is_refused(double first, double later, string cause)
    {
        var triangles = MadeClaims.Known(MadeClaims.Square(10, (_, j) => j == 0 ? first : later));

        Assert.Contains(cause, Assert.Throws<InputException>(() => triangles.Fit(Options)).Message);
    }

    [Theory]
    [InlineData(-40, true)]
    [InlineData(-5, false)]
    public void Large_recoveries_draw_a_warning(double recovery, bool warns)
    {
        var cells = MadeClaims.Square(10, (i, j) => j == 0 ? 1000 : (i + j) % 2 == 0 ? recovery : 50);

        Assert.Equal(warns, MadeClaims.Known(cells).Fit(Options).Warnings.Any(x => x.Contains("large recoveries")));
    }

    [Fact]
    public void A_line_seen_for_two_years_is_not_forecast_for_eight()
    {
        var triangles = MadeClaims.Known(MadeClaims.Square(10, (i, _) => i < 8 ? 0 : 100));

        Assert.Contains("forecast 8 years more", Assert.Throws<InputException>(() => triangles.Fit(Options)).Message);
    }

    [Fact]
    public void Options_out_of_range_are_refused()
    {
        static string Refusal(FitOptions options) => Assert.Throws<InputException>(() => Motor.Fit(options)).Message;

        Assert.Contains("takes 360", Refusal(Options with { Tail = 342 }));
        Assert.Contains("power 1.5", Refusal(Options with { Power = null }));
        Assert.Contains("correlation", Refusal(Options with { TrendCorrelation = double.NaN }));
        Assert.Contains("'speed_walk'", Refusal(Options with { Priors = new() { SpeedWalk = -1 } }));
        Assert.ThrowsAny<OperationCanceledException>(() => Motor.Fit(Options, new CancellationToken(true)));
    }

    private static Explanation Explain(Triangles triangles, FitOptions options) =>
        ((TrendsEstimator)triangles.ToClaims().Fit(options).Estimator.ResultValue).Explanations.Single();

    private static void MatchReference(string name, int tail, Triangles triangles)
    {
        var expected = File.ReadLines(Repository.File("tests/reference/trends.csv"))
            .Single(row => row.StartsWith($"{name},{tail},", StringComparison.Ordinal))
            .Split(',')[2..].Select(figure => double.Parse(figure, CultureInfo.InvariantCulture)).ToArray();
        // These are the reference program's priors.
        var priors = new TrendPriors { CalendarWalk = 0.04, Growth = 0.05 };
        var total = triangles.Fit(Options with { Tail = tail, Priors = priors }).Model
            .Reserve(new() { Levels = [0.05, 0.95], Replicates = 20_000, Seed = 1 }).Total;
        var sd = expected[1];

        Assert.Equal(expected[0], total.Mean.Value, 0.1 * sd);
        Near.Equal(sd, total.Sd.Value, 0.1, name);
        Assert.Equal(expected[2], total.Levels[0].Var.Value, 0.2 * sd);
        Assert.Equal(expected[3], total.Levels[1].Var.Value, 0.2 * sd);
    }
}
