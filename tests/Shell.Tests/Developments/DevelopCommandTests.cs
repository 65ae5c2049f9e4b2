using System.Text.Json.Nodes;
using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>The expected values are worked by hand from small triangles.</summary>
public sealed class DevelopCommandTests : IDisposable
{
    /// <summary>Its first ratios are 2, 1.5, 3 and 2.5; its second 1.2, 1.1 and 1.3; then 1.05, 1.1; then 1.</summary>
    private const string Small = """
        origin,premium,1,2,3,4,5
        2021,400,100,200,240,252,252
        2022,500,200,300,330,363,
        2023,500,100,300,390,,
        2024,800,200,500,,,
        2025,900,300,,,,
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("", 1300.0 / 600, "1111")]
    [InlineData("--average simple", 2.25, "1111")]
    [InlineData("--last 2", 800.0 / 300, "0011")]
    [InlineData("--drop-extremes", 700.0 / 300, "1001")]
    [InlineData("--last 3 --drop-extremes", 2.5, "0001")]
    [InlineData("--drop 2022:1", 2.5, "1011")]
    [InlineData("--factor 1=1.9", 1.9, "1111")]
    [InlineData("--last 1 --last paid:2", 800.0 / 300, "0011")]
    [InlineData("--drop-extremes PAID: --drop paid:2021:1", 2.5, "0001")]
    [InlineData("--drop-extremes=paid:", 700.0 / 300, "1001")]
    public void A_factor_is_made_from_the_ratios_that_are_selected(string flags, double factor, string used)
    {
        var line = Line(Small, flags);
        var ratios = line["link_ratios"]!.AsArray().Where(ratio => (string)ratio!["development"]! == "1").ToList();

        Near.Equal(factor, (double)line["factors"]![0]!["factor"]!, 1e-14);
        Assert.Equal([2, 1.5, 3, 2.5], ratios.Select(ratio => (double)ratio!["ratio"]!));
        Assert.Equal(used, string.Concat(ratios.Select(ratio => (bool)ratio!["used"]! ? 1 : 0)));
    }

    [Theory]
    [InlineData("--method chain-ladder", 900)]
    [InlineData("--method bornhuetter-ferguson --loss-ratio 0.8", 540)]
    [InlineData("--method benktander --loss-ratio 0.8", 630)]
    [InlineData("--tail-factor 1.5", 1500)]
    [InlineData("--earned 0.5", 300)]
    [InlineData("--method bornhuetter-ferguson --loss-ratio 80%", 540)]
    [InlineData("--method bornhuetter-ferguson --loss-ratio 0.8 --earned 0.5", 0.25 * 720)]
    [InlineData("--method benktander --loss-ratio 0.8 --earned 0.5", 0.25 * (300 + 540))]
    public void The_last_origin_is_a_quarter_developed(string flags, double reserve)
    {
        var line = Line(Small, $"--exposure premium --factor 1=2 --factor 2=2 --factor 3=1 {flags}");

        Near.Equal(reserve, (double)line["origins"]![4]!["reserve"]!, 1e-14);
        Assert.Equal(flags.Contains("--loss-ratio"), line["mack_se"] is null);
    }

    [Theory]
    [InlineData("origin,lag,paid,premium,plan\n2024,1,10,50,0.5\n2024,2,40,50,0.5\n2025,1,20,200,0.6\n")]
    [InlineData("origin,premium,plan,1,2\n2024,50,50%,10,40\n2025,200,60%,20,\n")]
    public void Loss_ratios_may_come_from_a_column(string rows)
    {
        var run = Develop(rows, "--value paid --exposure premium --method bornhuetter-ferguson --loss-ratio plan");

        Near.Equal(0.75 * 200 * 0.6, (double)run.Json["total"]!["reserve"]!, 1e-14);
        Assert.DoesNotContain("'plan' are left out", run.Error);
    }

    [Theory]
    [InlineData("--earned 0.2", "nothing more is reserved", 0)]
    [InlineData("--earned 0.2 --method bornhuetter-ferguson --loss-ratio 0.8", "nothing more is reserved", 0)]
    [InlineData("--tail-factor 5", "factor of 5 for its tail", 5700)]
    [InlineData("--factor 4=5", "factor of 5 for development 4", 5700)]
    [InlineData("--method bornhuetter-ferguson --loss-ratio 80", "Check the units", 54_000)]
    [InlineData("--drop 2021:4 --factor 4=1", "development 4 has your own factor but no sigma", 900)]
    public void A_doubtful_selection_is_heeded_with_a_warning(string flags, string warning, double reserve)
    {
        var run = Develop(Small, $"--exposure premium --factor 1=2 --factor 2=2 --factor 3=1 {flags}");

        Near.Equal(reserve, (double)run.Json["arrays"]![0]!["origins"]![4]!["reserve"]!, 1e-14);
        Assert.Contains(warning, run.Error);
        Assert.DoesNotContain("Give one with", run.Error);
    }

    [Theory]
    [InlineData("cape-cod", "0")]
    [InlineData("bornhuetter-ferguson --loss-ratio 0.8", "0")]
    [InlineData("benktander --loss-ratio 0.8", "-500")]
    public void A_premium_of_0_or_less_beside_claims_is_unknown(string method, string premium)
    {
        Run With(string text) =>
            Develop(Small.Replace("2023,500", $"2023,{text}"), $"--exposure premium --method {method}");
        var (run, blank) = (With(premium), With(""));

        Assert.Null(run.Json["total"]!["reserve"]);
        Near.Json(blank.Json["arrays"], run.Json["arrays"], tolerance: 0);
        Assert.Contains("is 0 beside claims, in origin 2023", run.Error);
    }

    [Fact]
    public void An_origin_with_neither_premium_nor_claims_has_a_reserve_of_0() => Assert.Equal(
        0,
        (double)Line(Small.Replace("2025,900,300", "2025,0,0"), "--exposure premium --method cape-cod")
            ["origins"]![4]!["reserve"]!);

    [Fact]
    public void An_error_says_what_it_ignores()
    {
        var (plain, own) = (Line(Small, ""), Develop(Small, "--factor 1=3"));

        Assert.Equal((double)plain["mack_se"]!, (double)own.Json["arrays"]![0]!["mack_se"]!);
        Assert.Contains("ignore your own factors", own.Error);
        Assert.Contains("both errors ignore its uncertainty", Develop(Small, "--tail-factor 0.99").Error);
        Assert.Contains("one-year errors ignore its uncertainty", Develop(Small, "--tail-factor 1.01").Error);
    }

    [Theory]
    [InlineData("2023,500,100,", "2023,500,0,", "origin 2023 starts it from 0", true)]
    [InlineData("2023,500,100,", "2023,500,-100,", "origin 2023 starts it from -100", true)]
    [InlineData("2025,900,300", "2025,900,-300", "origin 2025 is negative", true)]
    [InlineData("200,500,,", "200,NA,,", "origin 2024 has no amount at the valuation", true)]
    [InlineData("240,252,252", "240,0,252", "development 4 has no factor", false)]
    public void What_has_no_figure_has_a_reason(string clean, string awkward, string reason, bool hasReserve)
    {
        var run = Develop(Small.Replace(clean, awkward), "");
        var line = run.Json["arrays"]![0]!;

        Assert.Equal((hasReserve, false), (line["reserve"] is not null, line["mack_se"] is not null));
        Assert.Equal(hasReserve, run.Json["total"]!["reserve"] is not null);
        Assert.Contains(reason, (string)line["reason"]!, StringComparison.OrdinalIgnoreCase);
        Assert.Contains(reason, run.Error);
        Assert.Equal(0, (double)line["origins"]![0]!["mack_se"]!);
    }

    [Fact]
    public void A_hole_costs_the_two_ratios_that_touch_it() => Assert.Equal(
        [1000.0 / 400, 630.0 / 500, 615.0 / 570, 1],
        Line(Small.Replace("200,300,330", "200,,330"), "")["factors"]!.AsArray()
            .Select(row => (double)row!["factor"]!));

    [Fact]
    public void On_the_incurred_basis_the_reserve_is_the_ultimate_less_paid()
    {
        const string rows = "origin,lag,paid,incurred\n2024,1,10,50\n2024,2,40,60\n2025,1,20,100\n";
        var origins = Line(rows, "--value paid --incurred incurred --basis incurred")["origins"]!.AsArray();

        Assert.Equal([60 - 40, 120 - 20], origins.Select(origin => (double)origin!["reserve"]!));
    }

    /// <summary>The factor is 4. The case reserves are 80, and the prior ultimate is 500.</summary>
    [Theory]
    [InlineData("", 80 + (0.5 - 0.25) * 400)]
    [InlineData("--method bornhuetter-ferguson --loss-ratio 0.5", 80 + (0.5 - 0.25) * 500)]
    [InlineData("--method cape-cod", 80 + (0.5 - 0.25) * 1000 * (200 + 100) / (350 + 1000 / 4))]
    public void On_the_incurred_basis_the_earned_share_cuts_only_the_IBNR(string method, double reserve)
    {
        const string rows =
            "origin,lag,paid,incurred,premium\n2024,1,10,50,350\n2024,2,40,200,350\n2025,1,20,100,1000\n";
        var line = Line(
            rows, $"--value paid --incurred incurred --basis incurred --exposure premium --earned 0.5 {method}");

        Near.Equal(reserve, (double)line["origins"]![1]!["reserve"]!, 1e-14);
    }

    [Fact]
    public void Incurred_amounts_in_place_of_payments_give_IBNR_and_say_so()
    {
        var read = TriangleFile.Read(scratch.Write("incurred.csv", Small), new(Amounts.Cumulative)).Claims;
        var claims = read.With([read.Lines[0].AsIncurred()]);
        var development = claims.Develop(new() { Selections = [new() { Basis = DevelopmentBasis.Incurred }] });

        Assert.Equal(read.Develop().Reserve, development.Reserve);
        Assert.Equal((DevelopmentBasis.Incurred, null), (development.Lines[0].Basis, development.Lines[0].Total.Paid));
        Assert.Equal("ibnr-not-reserve", Assert.Single(development.Diagnostics).Code);
        Assert.Contains(claims.Fit().Diagnostics, warning => warning.Code == "ibnr-not-reserve");
        Assert.Matches(@"(?s)on incurred claims.* ultimate +IBNR ", development.ToTables().ToString());
    }

    [Fact]
    public void A_valuation_within_the_last_origin_gives_both_figures()
    {
        const string rows = "origin,3,15,27\n2023,10,150,200\n2024,10,150,\n2025,10,,\n";

        Assert.Matches("reserve of 240 .* it is 90: pass --earned time", Develop(rows, "").Error);
        Near.Equal(90, (double)Line(rows, "--earned time")["reserve"]!, 1e-14);
    }

    [Theory]
    [InlineData("origin")]
    [InlineData("array")]
    public void The_saved_reserves_are_the_mean_of_the_booked_range(string by)
    {
        string[] choice = ["--last", "3", "--average", "liability:simple", "--by", by, "--out", scratch["booked.csv"]];
        var developed = Run.Ok(["develop", Source.Paid, "--cumulative", .. choice, "--format", "json"]).Json;
        Run.Ok("fit", Source.Paid, "--cumulative", "--out", scratch["m.yaml"]);
        var range = Run.Ok(
            "reserve", scratch["m.yaml"], "--booked", scratch["booked.csv"], "--method", "exact", "--format", "json");

        Assert.DoesNotContain("No reserve is booked", range.Error);
        Near.Equal((double)developed["total"]!["reserve"]!, (double)range.Json["total"]!["mean"]!, 1e-12);
    }

    [Fact]
    public void People_see_the_ratios_over_their_factors()
    {
        var text = Run.Ok("develop", scratch.Write("paid.csv", Small), "--cumulative", "--drop", "2022:1").Out;

        Assert.Matches(@"2022 +\(1\.500\) +1\.100 +1\.100\n", text);
        Assert.Matches(@"factor +2\.500 +1\.200 +1\.079 +1\.000\n", text);
    }

    [Theory]
    [InlineData("--last home:2", "There is no line 'home'. Name one of 'paid'.")]
    [InlineData("--last 2 --last 3", "--last is given more than once for all lines")]
    [InlineData("--drop 2019:1", "There is no origin '2019'")]
    [InlineData("--drop 2025:1", "There is no link ratio from origin 2025, development 1")]
    [InlineData("--drop 2022", "--drop takes ORIGIN:DEV")]
    [InlineData("--factor 12=1.5", "There is no development '12'")]
    [InlineData("--factor 5=1.5", "For a tail, give --tail-factor")]
    [InlineData("--factor 1=2 --factor 1=3", "given more than once")]
    [InlineData("--tail 1.05", "--tail-factor takes a factor")]
    [InlineData("--tail 2 --tail-factor 2", "A tail is given more than once")]
    [InlineData("--method cape-cod", "needs --exposure")]
    [InlineData("--method benktander --exposure premium", "needs --loss-ratio")]
    [InlineData("--loss-ratio 0.7", "--loss-ratio is for --method")]
    [InlineData("--loss-ratio 70%%", "such as 0.7 or 70%")]
    [InlineData("--tail-factor 0.05", "1.05 for a tail of 5%")]
    [InlineData("--tail-factor paid:105", "1.05 for a tail of 5%")]
    [InlineData("--factor 3=0.05", "an increase of 5% is a factor of 1.05")]
    [InlineData("--factor 3=105", "an increase of 5% is a factor of 1.05")]
    [InlineData("--loss-ratio premium --sum", "would add up a column of loss ratios")]
    [InlineData("--basis incurred", "There are no incurred amounts")]
    [InlineData("--out booked.yaml", "name the file .csv")]
    public void A_selection_that_cannot_be_heeded_is_refused(string flags, string message) => Assert.Contains(
        message, Run.Refusal(["develop", scratch.Write("paid.csv", Small), "--cumulative", .. flags.Split(' ')]));

    private Run Develop(string rows, string flags) => Run.Ok(
    [
        "develop", scratch.Write("paid.csv", rows), "--cumulative", "--format", "json",
        .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
    ]);

    private JsonNode Line(string rows, string flags) => Develop(rows, flags).Json["arrays"]![0]!;
}
