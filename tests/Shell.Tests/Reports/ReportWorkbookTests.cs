using System.IO.Compression;
using System.Text;
using AutoBalance.Core;
using ExcelDataReader;

namespace AutoBalance.Tests;

/// <summary>The workbook is read back by another library than the one that wrote it.</summary>
public sealed class ReportWorkbookTests : IDisposable
{
    private readonly Scratch scratch = new();

    public ReportWorkbookTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void It_has_the_figures_and_caveats_of_reserve_at_full_precision()
    {
        Run.Ok("fit", Source.Paid, "--cumulative", "--out", scratch["m.yaml"]);
        string[] question =
            [scratch["m.yaml"], "--seed", "7", "-n", "5000", "--by", "origin", "--cost-of-capital", "0.06"];
        var reserve = Run.Ok(["reserve", .. question, "--format", "json"]).Json;
        Run.Ok(["report", .. question, "--out", scratch["r.XLSX"]]);
        var book = Read(scratch["r.XLSX"]);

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
        var book = Read(scratch["r.xlsx"]);
        double Figure(string sheet, Index row, string heading) =>
            (double)book[sheet][row][Array.FindIndex(book[sheet][0], cell => heading.Equals(cell.Value))].Value!;

        Assert.Equal(Sd("ultimate"), Figure("Horizons", ^1, "SD to ultimate"));
        Assert.Equal(Sd("one-year"), Figure("Horizons", ^1, "one-year SD"));
        Assert.Equal("over one year", book["Summary"].Single(row => row[0].Value is "Capital at 99.5%")[2].Value);
        Near.Equal((double)motor["mack_se"]!, Figure("Chain ladder", 1, "Mack’s error"), 1e-12);
        Near.Equal(Figure("Chain ladder", ^1, "fitted reserve"), Figure("Chain ladder", ^1, "chain ladder"), 1e-8);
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
        var book = Read(scratch["r.xlsx"]);
        using var zip = ZipFile.OpenRead(scratch["r.xlsx"]);
        var sheets = zip.Entries.Where(entry => entry.FullName.StartsWith("xl/worksheets/", StringComparison.Ordinal))
            .Select(entry => new StreamReader(entry.Open()).ReadToEnd()).ToList();

        Assert.Equal([shown, shown], new[] { book["Summary"][1][1].Value, book["Reserve"][1][0].Value });
        Assert.Equal(book.Count, sheets.Count(xml => xml.Contains("ySplit=\"1\"") && xml.Contains("\"frozen\"")));
        Assert.DoesNotContain(sheets, xml => xml.Contains("<f>"));
    }

    private static OrderedDictionary<string, List<Shown[]>> Read(string path)
    {
        using var reader = ExcelReaderFactory.CreateOpenXmlReader(File.OpenRead(path));
        var book = new OrderedDictionary<string, List<Shown[]>>();
        do
        {
            var rows = book[reader.Name] = [];
            while (reader.Read())
            {
                rows.Add([.. Enumerable.Range(0, reader.FieldCount)
                    .Select(k => new Shown(reader[k], reader.GetNumberFormatString(k)))]);
            }
        }
        while (reader.NextResult());
        return book;
    }

    private sealed record Shown(object? Value, string Format);
}
