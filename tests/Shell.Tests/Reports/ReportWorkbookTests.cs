using System.IO.Compression;
using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>The report as a workbook.</summary>
public sealed class ReportWorkbookTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void It_has_the_figures_and_caveats_of_reserve_at_full_precision()
    {
        Run.Ok("fit", Source.Paid, "--cumulative", "--out", scratch["m.yaml"]);
        string[] question =
            [scratch["m.yaml"], "--seed", "7", "-n", "5000", "--by", "origin", "--cost-of-capital", "0.06"];
        var reserve = Run.Ok(["reserve", .. question, "--format", "json"]).Json;
        Run.Ok(["report", .. question, "--out", scratch["r.XLSX"]]);
        var book = Workbook.Read(scratch["r.XLSX"]);

        var total = book["Reserve"][0].Zip(book["Reserve"][^1]).ToDictionary(x => x.First.Value!, x => x.Second);
        Assert.Equal(new((double)reserve["total"]!["sd"]!, "#,##0"), total["SD"]);
        Assert.Equal(new((double)reserve["total"]!["cv"]!, "0.0%"), total["CV"]);
        Assert.Equal((double)reserve["total"]!["sd_se"]!, total["standard error of SD"].Value);
        Assert.Equal(
            [(double)reserve["risk_margin"]!, (double)reserve["risk_margin_se"]!],
            book["Risk margin"][^1].TakeLast(2).Select(cell => cell.Value));
        Assert.Equal("2017", book["Reserve by origin"][1][0].Value);
        Assert.Equal(["motor", "2016", 16_128.0, 30_816.0], book["Cumulative"][1].Take(4).Select(cell => cell.Value));
        Assert.Equal(
            reserve["caveats"]!.AsArray().Select(caveat => (object?)(string?)caveat),
            book["Caveats"].Where(row => row[0].Value is "caveat").Select(row => row[1].Value));
        Assert.Equal("31 December 2025", book["Summary"].Single(row => row[0].Value is "Valued at")[1].Value);
        Assert.Equal(["motor", "2016", 30_816.0 / 16_128], book["Link ratios"][1].Take(3).Select(cell => cell.Value));
        Assert.Equal(book.Keys.Skip(3), book["Contents"].Skip(1).Select(row => row[0].Value));
    }

    [Theory]
    [InlineData("ultimate")]
    [InlineData("one-year")]
    public void It_has_both_horizons_and_the_chain_ladder_whichever_is_asked(string horizon)
    {
        Run.Ok("fit", Source.Paid, "--cumulative", "--tail", "2", "--out", scratch["m.yaml"]);
        string[] question = [scratch["m.yaml"], "--seed", "7", "-n", "2000", "--discount", "0.03", "--horizon"];
        double Sd(string at) => (double)Run.Ok(["reserve", .. question, at, "--format", "json"]).Json["total"]!["sd"]!;
        var motor = Run.Ok("develop", Source.Paid, "--cumulative", "--tail", "2", "--format", "json")
            .Json["arrays"]![0]!;
        Run.Ok(["report", .. question, horizon, "--out", scratch["r.xlsx"]]);
        var book = Workbook.Read(scratch["r.xlsx"]);
        double Figure(string sheet, Index row, string heading) =>
            (double)book[sheet][row][Array.FindIndex(book[sheet][0], cell => heading.Equals(cell.Value))].Value!;

        Assert.Equal(Sd("ultimate"), Figure("Horizons", ^1, "SD to ultimate"));
        Assert.Equal(Sd("one-year"), Figure("Horizons", ^1, "one-year SD"));
        Assert.Equal("over one year", book["Summary"].Single(row => row[0].Value is "Capital at 99.5%")[2].Value);
        Near.Equal((double)motor["mack_se"]!, Figure("Chain ladder", 1, "Mack’s error"), 1e-12);
        Near.Equal(Figure("Chain ladder", ^1, "fitted reserve"), Figure("Chain ladder", ^1, "chain ladder"), 1e-8);
    }

    [Theory]
    [InlineData(ReserveHorizon.Ultimate, 0.03, true)]
    [InlineData(ReserveHorizon.OneYear, null, false)]
    public void A_booked_report_has_one_best_estimate_and_the_booked_IBNR(
        ReserveHorizon horizon, double? discount, bool byOrigin)
    {
        // Of its two lines, only motor has case reserves.
        var fit = ModelFile.Load(Repository.File("tests/Shell.Tests/Promises/Format1/case-reserves.yaml")).Fitted()!;
        var developed = fit.Claims!
            .Develop(new() { Selections = [new() { Line = "motor", Basis = DevelopmentBasis.Incurred }] });
        var (booked, lines) = (developed.Booked(byOrigin), developed.Lines.Select(line => line.Total).ToList());
        var report = fit.Report("", new()
        {
            Booked = booked,
            Horizon = horizon,
            Discount = discount,
            By = ReserveGrouping.Origin,
            Replicates = 400,
            Seed = 1,
        });
        report.Save(scratch["r.xlsx"]);
        var book = Workbook.Read(scratch["r.xlsx"]);
        double Sum(string sheet, string name, string heading) => book[sheet].Where(row => name.Equals(row[0].Value))
            .Sum(row => (double)row[Array.FindIndex(book[sheet][0], cell => heading.Equals(cell.Value))].Value!);
        double Total(string sheet, string heading) => Sum(sheet, "total", heading);
        List<string> With(string heading) =>
            [.. book.Keys.Where(sheet => book[sheet][0].Any(cell => heading.Equals(cell.Value)))];

        var ultimate = lines.Sum(line => line.Ultimate!.Value);
        Assert.Equal(["Booked by array", "Booked by origin"], With("IBNR"));
        Assert.Equal(With("IBNR"), With("reserve"));
        Assert.All(With("IBNR"), sheet =>
            Near.Equal(lines[0].Ultimate!.Value - lines[0].Latest!.Value, Sum(sheet, "motor", "IBNR"), 1e-12));
        Assert.All(With("ultimate"), sheet => Near.Equal(ultimate, Total(sheet, "ultimate"), 1e-12));

        var best = Total("Booked by array", discount is null ? "reserve" : "discounted reserve");
        double[] others =
        [
            Total("Reserve", "mean"), Total("Ultimates", "mean reserve"), Total("Horizons", "mean to ultimate"),
            Total("Horizons", "opening reserve"),
            .. book["Summary"].Where(row => $"{row[0].Value}".Contains(" reserve"))
                .Select(row => (double)row[1].Value!),
        ];
        Assert.Equal(6, others.Length);
        Assert.All(others, other => Near.Equal(best, other, 1e-12));
        Assert.Equal(discount is null, Math.Abs(best / booked.Sum(each => each.Reserve) - 1) < 1e-12);
        Assert.Contains("not the booked reserves", report.Text);
    }

    [Theory]
    [InlineData("=1+1", "=1+1")]
    [InlineData("007", "007")]
    [InlineData("<a & \"b\">", "<a & \"b\">")]
    [InlineData("a\uffff 日本語 🚗", "a\ufffd 日本語 🚗")]
    [InlineData("_x0041_", "_x0041_")]
    [InlineData("a\e[2J", "a\\x1b[2J")]
    public void A_name_stays_text_and_every_header_is_frozen(string name, string shown)
    {
        new ModelBuilder(2, 3, 3).AddArray(name, Surface.Constant(1), Surface.Constant(0.1)).Build()
            .Report(name).Save(scratch["r.xlsx"]);
        var book = Workbook.Read(scratch["r.xlsx"]);
        using var zip = ZipFile.OpenRead(scratch["r.xlsx"]);
        var sheets = zip.Entries.Where(entry => entry.FullName.StartsWith("xl/worksheets/", StringComparison.Ordinal))
            .Select(entry => new StreamReader(entry.Open()).ReadToEnd()).ToList();

        Assert.Equal([shown, shown], new[] { book["Summary"][1][1].Value, book["Reserve"][1][0].Value });
        Assert.Equal(book.Count, sheets.Count(xml => xml.Contains("ySplit=\"1\"") && xml.Contains("\"frozen\"")));
        Assert.DoesNotContain(sheets, xml => xml.Contains("<f>"));
    }
}
