using System.Text.Json.Nodes;
using AutoBalance.Core;
using AutoBalance.Core.Trends;
using MathNet.Numerics.Statistics;
using static AutoBalance.Tests.TrendTrials;

namespace AutoBalance.Tests;

public sealed class CaseReserveFitTests
{
    private static readonly string Example = Repository.File("examples/triangles/claims.csv");
    private static readonly ReserveOptions Replicates = new() { Replicates = 20_000, Seed = 1 };
    private static readonly double[,] Paid = MadeClaims.Smooth(new Random(1), 10, noise: 0.15);
    private static readonly double[,] Open = MadeClaims.CaseReserves(new Random(2), Paid);
    private static readonly Claims Claims = MadeClaims.WithCaseReserves(Paid, Open);
    private static readonly FittedModel Fit = Claims.Fit();

    [DataFact]
    public void Reserves_match_the_reference_program() => Assert.All(
        File.ReadLines(Repository.File("tests/reference/case-reserves.csv")).Skip(1).Select(row => row.Split(',')),
        row =>
        {
            var book = PublicClaims.Named(row[0]);
            var (tail, mean, sd) =
                (PublicClaims.Number(row[1]), PublicClaims.Number(row[2]), PublicClaims.Number(row[3]));
            var fit = book.Known().Fit(new() { Tail = (int)tail, Shocks = FitShocks.None, IsCompared = false });

            Assert.Equal(mean, fit.Record.Total.Reserve, 0.25 * sd);
            Near.Equal(sd, fit.Record.Total.PredictionError, 0.15, row[0]);
        });

    [Fact]
    public void Case_reserves_imply_trends_and_give_a_balanced_model_that_is_sharper_than_payments_alone()
    {
        var alone = MadeClaims.Known(Paid).Fit(Options).Record.Total;
        var total = Fit.Record.Total;

        Assert.True(Fit is { Means: "trends", IsCurrent: true } && Fit.Model.Check().Balanced);
        Assert.Equal(alone, ((TrendsMethod)Fit.Method).Lines[0].PaymentsAlone!.Value);
        Assert.InRange(total.PredictionError / alone.PredictionError, 0.3, 0.85);
        Assert.Equal(MadeClaims.Outcome(Paid), total.Reserve, 2 * total.PredictionError);
        Assert.Contains("no use of case reserves", Refusal(Claims, new() { Means = FitMeans.Glm }));
    }

    [Fact]
    public void The_draws_have_the_fits_reserves_and_prediction_errors()
    {
        var reserve = Fit.Reserve(Replicates with { By = ReserveGrouping.Origin, Replicates = 40_000 });
        var pairs = Fit.Origins.Skip(1).Select(origin => origin.Prediction).Zip(reserve.Groups);

        Assert.All(pairs.Append((Fit.Record.Total, reserve.Total)), pair =>
        {
            Assert.Equal(pair.Item1.Reserve, pair.Item2.Mean.Value, 0.03 * pair.Item1.PredictionError);
            Near.Equal(pair.Item1.PredictionError, pair.Item2.Sd.Value, 0.05);
        });
    }

    [Fact]
    public void An_origins_reserve_follows_its_latest_case_reserves_and_is_small_once_they_close()
    {
        double Reserve(double factor) => With((i, j) => (i, j) == (6, 3) ? factor * Open[i, j] : Open[i, j])
            .Fit().Origins[6].Prediction.Reserve / Fit.Origins[6].Prediction.Reserve;

        Assert.InRange(Reserve(1.5), 1.15, 1.5);
        Assert.InRange(Reserve(0), 0, 0.7);
    }

    [Theory]
    [InlineData(0.08)]
    [InlineData(-0.08)]
    public void A_steady_change_in_adequacy_is_found_and_mostly_kept_out_of_the_reserve(double stronger)
    {
        var open = MadeClaims.CaseReserves(new Random(2), Paid, stronger: stronger);
        var claims = MadeClaims.WithCaseReserves(Paid, open);
        var fit = claims.Fit();
        var found = ((TrendsEstimator)fit.Estimator.ResultValue).Explanations[0].CaseReserves!.Value.Adequacy;

        Assert.InRange(found.Estimate / stronger, 0.5, 1.2);

        // A model in which adequacy cannot move takes the change for real claims.
        var blind = claims.Fit(new() { Priors = new() { AdequacyDrift = 0, AdequacyWalk = 0 } });
        double Moved(FittedModel other) => Math.Log(other.Record.Total.Reserve / Fit.Record.Total.Reserve);
        Assert.InRange(Moved(fit) / Moved(blind), 0, 0.5);
    }

    [Theory]
    [InlineData("holes")]
    [InlineData("last three valuations")]
    [InlineData("last five origins")]
    [InlineData("not the latest valuation")]
    public void Case_reserves_that_are_partly_known_give_much_the_same_reserve(string kept)
    {
        var fit = With((i, j) => kept switch
        {
            "holes" => (3 * i + j) % 4 != 0,
            "last three valuations" => i + j >= 7,
            "last five origins" => i >= 5,
            _ => i + j < 9,
        } ? Open[i, j] : double.NaN).Fit();
        var (total, drawn) = (fit.Record.Total, fit.Reserve(Replicates).Total);

        var alone = ((TrendsMethod)fit.Method).Lines[0].PaymentsAlone!.Value;
        Near.Equal(Fit.Record.Total.Reserve, total.Reserve, 0.05);
        Assert.InRange(total.PredictionError, 0.9 * Fit.Record.Total.PredictionError, 0.9 * alone.PredictionError);
        Assert.Equal(total.Reserve, drawn.Mean.Value, 0.03 * total.PredictionError);
        Near.Equal(total.PredictionError, drawn.Sd.Value, 0.05);
        Assert.True(ModelFile.Parse(ModelFile.ToYaml(fit.Model)).Fitted()!.IsCurrent);
    }

    [Fact]
    public void A_case_reserve_tells_the_volume_of_an_origin_whose_payment_is_unknown()
    {
        var paid = MadeClaims.Square(10, (i, j) => i == 9 ? double.NaN : Paid[i, j]);
        double Latest(double factor) => MadeClaims
            .WithCaseReserves(paid, MadeClaims.Square(10, (i, j) => (i == 9 ? factor : 1) * Open[i, j]))
            .Fit().Origins[9].Prediction.Reserve;

        Assert.InRange(Latest(1.4) / Latest(1), 1.2, 1.45);
    }

    [Fact]
    public void Halves_and_years_of_the_same_claims_agree()
    {
        var (halves, years) = GrainsWithCaseReserves(seed: 1, size: 20);

        Assert.InRange((halves.Reserve - years.Reserve) / years.PredictionError, -0.7, 0.7);
        Assert.InRange(halves.PredictionError / years.PredictionError, 0.6, 1.25);
    }

    [Fact]
    public void Negative_case_reserves_are_taken_as_none()
    {
        FittedModel Fitted(double amount) => With((i, j) => (i, j) == (1, 8) ? amount : Open[i, j]).Fit();
        var negative = Fitted(-50).Record;

        Assert.Equal(Fitted(0).Record.Total, negative.Total);
        Assert.Contains(
            "Negative case reserves are taken as none: line-1 (origin 2, development 9).", negative.Warnings);
    }

    [Fact]
    public void An_automatic_tail_runs_off_what_is_open_at_the_last_development()
    {
        // Payments fall by a fifth a year for ever, so the whole reserve is known.
        var random = new Random(1);
        double Noisy(double mean) => mean * (0.98 + 0.04 * random.NextDouble());
        var claims = MadeClaims.WithCaseReserves(
            MadeClaims.Square(10, (_, j) => Noisy(1000 * Math.Pow(0.8, j))),
            MadeClaims.Square(10, (_, j) => Noisy(5000 * Math.Pow(0.8, j + 1))));
        var (none, run) = (claims.Fit(), claims.Fit(new() { Tails = [TailLength.Auto] }));
        static bool IsOfOpenClaims(string warning) => warning.Contains("will still have case reserves");

        Assert.Contains("--tail auto", none.Record.Warnings.Single(IsOfOpenClaims));
        Assert.DoesNotContain(run.Record.Warnings, IsOfOpenClaims);
        Assert.InRange(run.Claims!.Lines[0].Tail, 13, 21);
        Near.Equal(Enumerable.Range(1, 10).Sum(j => 5000 * Math.Pow(0.8, j)), run.Record.Total.Reserve, 0.07);
        Assert.Contains("--incurred", Refusal(MadeClaims.Known(Paid).ToClaims(), new() { Tails = [TailLength.Auto] }));
    }

    [Fact]
    public void Lines_with_and_without_case_reserves_share_a_fit_and_its_file()
    {
        var read = TriangleFile.Read(Example, new(Amounts.Cumulative) { Incurred = ["incurred"] }).Claims;
        var claims = read.With([read.Lines[0], read.Lines[1].WithCaseReserves([])]);
        var fit = claims.Fit(new() { Tails = [TailLength.Auto], Exclude = [Exclusion.Parse("liability:cell=2018:3")] });
        var saved = ModelFile.Parse(ModelFile.ToYaml(fit.Model)).Fitted()!;
        var year = Replicates with { Horizon = ReserveHorizon.OneYear };

        Assert.Equal([(true, 0), (false, 1)], saved.Claims!.Lines.Select(line => (line.Tail > 0, line.Excluded.Count)));
        Assert.Contains(fit.Record.Warnings, warning => warning.Contains("none for 'liability'"));
        Assert.True(saved.IsCurrent);
        Near.Equal(fit.Record.Total.PredictionError, saved.Reserve(Replicates).Total.Sd.Value, 0.03);
        Assert.Equal(fit.Reserve(year).Total.Sd, saved.Reserve(year).Total.Sd);
    }

    [Fact]
    public void The_one_year_update_averages_to_the_reserve_and_agrees_with_refits()
    {
        var total = Fit.Reserve(Replicates with { Horizon = ReserveHorizon.OneYear }).Total;
        var years = NextYears(Claims, 12);
        var (updated, refitted) = (years.Select(x => x.Updated).ToList(), years.Select(x => x.Refitted).ToList());

        Assert.Equal(Fit.Record.Total.Reserve, total.Mean.Value, 0.03 * total.Sd.Value);
        Assert.InRange(Correlation.Pearson(updated, refitted), 0.95, 1);
        Near.Equal(refitted.StandardDeviation(), updated.StandardDeviation(), 0.15);
    }

    [Fact]
    public void A_backtest_never_sees_later_case_reserves()
    {
        using var scratch = new Scratch();
        var spoilt = File.ReadLines(Example).Where(row => !row.StartsWith("liability", StringComparison.Ordinal))
            .Select(row => row.Split(',')).Select(row => int.TryParse(row[1], out var origin)
                && origin + PublicClaims.Number(row[2]) > 2023 ? [.. row[..4], $"9{row[4]}"] : row);
        JsonNode Lines(string path, params string[] flags) => Run.Ok(
        [
            "backtest", path, "--cumulative", "--as-of", "2022", "--where", "line=motor", "-n", "500",
            "--format", "json", .. flags,
        ]).Json["lines"]!;
        var path = scratch.Write("spoilt.csv", string.Join('\n', spoilt.Select(row => string.Join(',', row))));
        var clean = Lines(Example, "--incurred", "incurred");

        Near.Json(clean, Lines(path, "--incurred", "incurred"), tolerance: 0);
        Assert.NotEqual(
            (double)Lines(Example, "--value", "paid", "--means", "trends")[0]!["sd"]!, (double)clean[0]!["sd"]!);
    }

    [Fact]
    public void The_command_splits_each_reserve_into_case_reserves_and_IBNR()
    {
        var json = Run.Ok("fit", Example, "--cumulative", "--incurred", "incurred", "--format", "json").Json;
        var latest = File.ReadLines(Example).Skip(1).Select(row => row.Split(','))
            .Where(row => PublicClaims.Number(row[1]) + PublicClaims.Number(row[2]) == 2026)
            .Select(row => PublicClaims.Number(row[4]) - PublicClaims.Number(row[3])).ToList();
        var arrays = json["arrays"]!.AsArray();
        var parts = arrays.SelectMany(array => array!["origins"]!.AsArray()).Concat(arrays).Append(json["total"]);

        Assert.Equal(
            [.. latest, latest[..10].Sum(), latest[10..].Sum(), latest.Sum()],
            parts.Select(part => (double)part!["case_reserves"]!));
        Assert.All(
            parts, x => Near.Equal((double)x!["reserve"]!, (double)x["case_reserves"]! + (double)x["ibnr"]!, 1e-9));
        Assert.Equal(2, json["payments_alone"]!.AsArray().Count);
        Assert.All(json["weight_by_development"]!.AsArray(), at => Assert.InRange((double)at!["weight"]!, 0.2, 1));
    }

    private static Claims With(Func<int, int, double> caseReserve) =>
        MadeClaims.WithCaseReserves(Paid, MadeClaims.Square(10, caseReserve));

    private static string Refusal(Claims claims, FitOptions options) =>
        Assert.Throws<InputException>(() => claims.Fit(options)).Message;
}
