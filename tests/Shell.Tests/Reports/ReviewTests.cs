using AutoBalance.Core;
using static AutoBalance.Core.Developments.CumulativeRowModule;

namespace AutoBalance.Tests;

public sealed class ReviewTests : IDisposable
{
    private const string Small = "origin,1,2,3,4\n2021,100,160,190,200\n2022,120,200,215\n2023,90,170\n2024,130\n";
    private static readonly ReserveOptions Seeded = new() { Seed = 1, Replicates = 2000 };
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>
    /// From R: <c>glm(y ~ i + j, quasipoisson)</c>, its Pearson residuals over the root of its dispersion.
    /// </summary>
    [Fact]
    public void Residuals_are_those_of_R_and_a_corner_has_none()
    {
        var cells = Fit(Small).Review(Seeded)!.Cells;

        Assert.Equal(
            [0.06307, -0.62217, 0.99735, null, 0.40072, 0.03883, -0.93757, -0.48773, 0.57897, null],
            cells.Select(cell => cell.Residual is { } r ? Math.Round(r, 5) : (double?)null));
        Assert.Equal([100, 160, 190, 200, 120, 200, 215, 90, 170, 130], cells.Select(cell => cell.Cumulative));
        Near.Equal(111.78197065 + 79.32914046, cells[5].FittedCumulative, 1e-9);
    }

    [Fact]
    public void Fit_lists_them_with_the_fitted_values_if_asked()
    {
        string[] fit = ["fit", scratch.Write("paid.csv", Small), "--cumulative", "--shocks", "none", "--format"];
        var cell = Run.Ok([.. fit, "json", "--residuals"]).Json["residuals"]![5]!;
        var csv = Run.Ok([.. fit, "csv", "--residuals"]).Out.Split('\n');

        Assert.Equal(
            ["paid", "2022", "2", "3", "80"], cell.AsObject().Take(5).Select(entry => entry.Value!.ToString()));
        Assert.Equal(79.32914046, (double)cell["fitted"]!, 1e-7);
        Assert.Equal(0.03883, (double)cell["residual"]!, 1e-5);
        Assert.Equal(("array,origin,development,calendar,actual,fitted,residual,excluded", 12), (csv[0], csv.Length));
        Assert.Null(Run.Ok([.. fit, "json"]).Json["residuals"]);
    }

    [Fact]
    public void A_saved_fit_has_the_link_ratios_after_a_hole_and_plots_the_incurred_amounts()
    {
        var paid = scratch.Write("paid.csv", Small.Replace("100,160", "100,"));
        var incurred = scratch.Write(
            "incurred.csv", "origin,1,2,3,4\n2021,170,,205,202\n2022,190,230,225\n2023,150,200\n2024,210\n");
        Run.Ok("fit", paid, "--incurred", incurred, "--cumulative", "--out", scratch["m.yaml"]);
        var report = ModelFile.Load(scratch["m.yaml"]).Report("", Seeded);

        Assert.Equal([170, 205, 202, 190, 230, 225, 150, 200, 210], report.Review!.Incurred.Values);
        Assert.Equal(
            [370.0 / 210, 215.0 / 200, 200.0 / 190], report.Review.ChainLadder.Lines[0].Factors.Select(x => x.Factor));
        Assert.Equal(4, report.Text.Split("<polyline class=\"incurred\"").Length - 1);
    }

    [Fact]
    public void The_fit_and_the_chain_ladder_beside_it_cover_the_same_earned_claims()
    {
        var report = Fit(Small).Report("", Seeded with { Earned = Earned.OfShare(0.75) });
        var cells = report.Text.Split("chain ladder</h3>")[1].Split("<td>").Skip(1).Select(cell => cell.Split('<')[0]);

        // 215 * 10 / 190, plus 170 * (405 / 360 * 200 / 190 - 1), plus three quarters of 263.2 less 130.
        Assert.All(cells.Take(2), cell => Assert.StartsWith("110.0", cell));
    }

    [Fact]
    public void Cumulative_amounts_are_carried_both_ways_from_those_that_are_known()
    {
        const double Unknown = double.NaN;

        Assert.Equal([100, Unknown, 190, 200], cumulate([100, Unknown, Unknown, 10], [Tuple.Create(3, 200.0)]));
        Assert.Equal(
            [Unknown, 160, 190, Unknown], cumulate([Unknown, Unknown, 30, Unknown], [Tuple.Create(1, 160.0)]));
    }

    [Fact]
    public void An_origin_whose_early_amounts_were_not_kept_starts_from_its_first_known_sum()
    {
        var review = Fit(
            "origin,1,2,3,4,5\n2020,,,170,185,190\n2021,,160,190,200\n2022,120,200,215\n2023,90,170\n2024,130\n")
            .Review(Seeded)!;
        var first = review.Cells.Take(5).ToList();

        Assert.Equal([null, null, null, 15, 5], first.Select(cell => cell.Observed));
        Assert.Equal([null, null, 170, 185, 190], first.Select(cell => cell.Cumulative));
        Near.Equal(200 * 190.0 / 185, review.Fans[0].Mean, 1e-9);
    }

    [Theory]
    [InlineData(ReserveMethod.Exact)]
    [InlineData(ReserveMethod.Bootstrap)]
    public void A_fan_ends_at_the_amount_paid_plus_its_origin_s_reserve(ReserveMethod method)
    {
        var model = Fit(Small);
        var options =
            new ReserveOptions { Method = method, By = ReserveGrouping.Origin, Levels = [0.05, 0.25, 0.75, 0.95] };
        var reserve = model.Reserve(options with { Seed = 2 }).Groups[^1];
        var end = model.Review(options with { Seed = 1 })!.Fans[^1];

        // The chain ladder's ultimate. The margin is four standard errors of a 95th percentile, which are 0.05 SD.
        Near.Equal(130 * (530.0 / 310) * (405.0 / 360) * (200.0 / 190), end.Mean, 1e-9);
        Assert.All(
            new[] { end.P5, end.P25, end.P75, end.P95 }.Zip(reserve.Levels),
            at => Assert.Equal(130 + at.Second.Var.Value, at.First, 0.2 * reserve.Sd.Value));
    }

    [Fact]
    public void A_trends_report_shows_the_bands_that_fit_gives()
    {
        var fit = Run.Ok(
            "fit", Source.Paid, "--cumulative", "--means", "trends", "--format", "json",
                "--out", scratch["m.yaml"]).Json;
        var report = ModelFile.Load(scratch["m.yaml"]).Report("", Seeded);
        var (speeds, calendars) = (report.Review!.Speeds, report.Review.CalendarTrend);

        Assert.Equal(
            fit["speed_by_origin"]!.AsArray().Select(x => (double)x!["change"]!), speeds.Select(x => x.Change));
        Assert.Equal((double)fit["level_by_calendar"]!.AsArray()[^1]!["change_upper"]!, calendars[^1].Upper);
        Assert.Equal(("liability", "2034"), (calendars[^1].Array, calendars[^1].Label));
        Assert.Equal(2, report.Text.Split("aria-label=\"Calendar trend\"").Length - 1);
        Assert.DoesNotContain("GLM with origin", report.Text);
    }

    [Fact]
    public void An_excluded_cell_is_shown_but_not_averaged_and_a_tail_has_a_fan()
    {
        Run.Ok("fit", Source.Paid, "--cumulative", "--exclude", "calendar=2020",
            "--tail", "2", "--out", scratch["m.yaml"]);
        var model = ModelFile.Load(scratch["m.yaml"]);
        var review = model.Review(Seeded)!;
        var excluded = review.Cells.Where(cell => cell.Excluded).ToList();
        static int Calendar(Cell cell) => cell.Origin + cell.Development - 1;

        Assert.Equal(Enumerable.Repeat(5, 10), excluded.Select(cell => Calendar(cell.Cell)));
        Assert.All(excluded, cell => Assert.NotNull(cell.Residual));
        Assert.Equal([1, 2, 3, 4, 6, 7, 8, 9, 10], Review.meanResiduals(Calendar, review.Cells).Select(x => x.Item1));
        Assert.Equal(new("motor", 1, 11), review.Fans[0].Cell);
        Near.Equal(52_154 + model.Moments(review.Fans[0].Cell).Mean, review.Fans[0].Mean, 1e-12);
    }

    [Fact]
    public void A_file_without_its_triangles_gets_a_report_that_says_so()
    {
        var report = ModelFile.Load(Repository.File("tests/Shell.Tests/Promises/Format1/fitted.yaml"))
            .Report("", Seeded);

        Assert.Null(report.Review);
        Assert.Contains("Fit again to see them", report.Text);
        Assert.Contains("Prediction error", report.Text);
    }

    [FactNeeding(Need.Chromium)]
    public void A_fitted_page_leads_with_the_reserve_and_shows_each_line_s_claims_whole()
    {
        var page = Browser.Evaluate(Source.Triangles.Fit().Model.Report("", Seeded).Text, """
            { sections: all('section').map(section => section.id).join(),
              first: all('#review .map td').slice(0, 2).map(td => td.innerText).join(' '),
              charts: [all('#review .map').length, all('.fans .plot').length, all('.plot .average').length].join(),
              clipped: all('html, .scroll, .map, .map td').filter(e => e.scrollWidth > e.clientWidth + 1).length,
              outside: all('.plot text').filter(t => {
                const [box, view] = [t.getBBox(), t.ownerSVGElement.viewBox.baseVal];
                return box.x < 0 || box.x + box.width > view.width;
              }).length }
            """);

        Assert.Equal(
            ["reserve,review,fit,balance", "16,128 14,688", "4,20,6", "0", "0"],
            page.AsObject().Select(entry => entry.Value!.ToString()));
    }

    private Model Fit(string triangle) =>
        TriangleFile.Read(scratch.Write("paid.csv", triangle), new(Amounts.Cumulative))
        .Triangles.Fit(new() { Shocks = FitShocks.None }).Model;
}
