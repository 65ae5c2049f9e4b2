namespace AutoBalance.Tests;

/// <summary>
/// Excess inflation, against sums that are worked by hand. ReserveLaws tries it with the other options.
/// </summary>
public sealed class ExcessInflationTests : IDisposable
{
    /// <summary>Motor pays 60 + 30 in the first year, and 30 in the second. Home pays a tenth of that.</summary>
    private const string Written = """
        { power: 2, origins: [2023, 2024, 2025], developments: 3, period_months: 12,
          arrays: [{ name: motor, mean: { by_development: [100, 60, 30] }, cv: 0.2 },
                   { name: home, mean: { by_development: [10, 6, 3] }, cv: 0.2 }] }
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("0.1", 0.1, 0.1, 0.1)]
    [InlineData("MOTOR:0.1", 0.1, 0.1, 0)]
    [InlineData("motor:0.1 -0.02", 0.1, 0.1, -0.02)]
    [InlineData("motor:curve.csv home:0.01", 0.04, 0.06, 0.01)]
    [InlineData("lines.csv", 0.04, 0.06, 0)]
    public void A_cell_grows_from_the_valuation_to_the_middle_of_its_period(
        string values, double first, double second, double home)
    {
        scratch.Write("curve.csv", "years,inflation %\n1,4\n2,8\n");
        scratch.Write("lines.csv", "line,years,rate\nmotor,1,4%\nmotor,2,8%\n");
        var json = Run.Ok([.. Reserve(values), "--format", "json"]).Json;

        var motor = 90 * Math.Pow(1 + first, 0.5) + 30 * Math.Pow(1 + second, 1.5);
        Near.Equal(motor, (double)json["arrays"]![0]!["mean"]!, 1e-12);
        Near.Equal(motor - 120, (double)json["arrays"]![0]!["excess_inflation"]!, 1e-12);
        Near.Equal(Math.Sqrt(1 + home) * (9 + 3 * (1 + home)), (double)json["arrays"]![1]!["mean"]!, 1e-12);
        var applied = json["excess_inflation"]!.AsArray()[^1]!;
        Assert.Equal(("home", home), ((string)applied["line"]!, (double)applied["rate"]!));
        Assert.Contains(json["diagnostics"]!.AsArray(), each => (string)each!["code"]! == "excess-inflation");
    }

    [Theory]
    [InlineData("3", "between -1 and 1")]
    [InlineData("3%", "Did you mean 0.03?")]
    [InlineData("moter:0.03", "no line 'moter'")]
    [InlineData("0.03 0.04", "twice for all lines")]
    [InlineData("short.csv", "add a rate for 2 years or more")]
    [InlineData("home:lines.csv", "names its own lines")]
    public void Bad_input_is_refused_with_its_cause(string values, string cause)
    {
        scratch.Write("short.csv", "years,rate\n1,4%\n");
        scratch.Write("lines.csv", "line,years,rate\nmotor,5,4%\n");

        Assert.Contains(cause, Run.Refusal(Reserve(values)));
    }

    [Fact]
    public void The_library_refuses_a_rate_out_of_range_and_a_model_without_a_period_length()
    {
        static string Code(string model, double rate) => Assert.Throws<InputException>(
            () => ModelFile.Parse(model).Reserve(new() { ExcessInflation = [new(rate)] })).Diagnostics[0].Code;

        Assert.Equal("bad-value", Code(Written, double.NaN));
        Assert.Equal("no-period-length", Code(Written.Replace("period_months: 12,", ""), 0.03));
    }

    /// <summary>Origin 2023 has run off, so its booked reserve is a fixed amount.</summary>
    [Fact]
    public void It_comes_after_what_is_booked_and_the_margin_runs_off_with_it()
    {
        var reserve = ModelFile.Parse(Written).Reserve(new()
        {
            Booked = [new() { Line = "motor", Origin = "2023", Reserve = 7 }, new() { Line = "home", Reserve = 24 }],
            ExcessInflation = [new(0.21)],
            CostOfCapital = 0.06,
        });

        var (first, second) = ((90 + 7 + 18) * 1.1, (30 + 6) * 1.1 * 1.21);
        Near.Equal(first + second, reserve.Total.Mean.Value, 1e-12);
        Near.Equal(second, reserve.RiskMargin!.RunOff[1].BestEstimate, 1e-12);
    }

    [Fact]
    public void A_booked_report_ties_out_and_shows_the_stress_apart()
    {
        var fit = MadeClaims.Known(MadeClaims.Square(5, (i, j) => (100 + 7 * ((i + 2 * j) % 3)) / (1.0 + j))).ToClaims()
            .Fit(new() { Means = FitMeans.Trends, IsCompared = false });
        var report = fit.Model.Report("", new()
        {
            Booked = [new() { Line = "line-1", Reserve = 300 }],
            ExcessInflation = [new(0.05)],
            Discount = 0.05,
            Replicates = 400,
            Seed = 1,
        });
        report.Save(scratch["r.xlsx"]);
        var sheet = Workbook.Read(scratch["r.xlsx"])["Booked by origin"];
        double Total(string heading) =>
            (double)sheet[^1][Array.FindIndex(sheet[0], x => heading.Equals(x.Value))].Value!;

        Near.Equal(300, report.Reserve.Total.Mean.Value, 1e-9);
        Near.Equal(300, Total("reserve before excess inflation"), 1e-9);
        Near.Equal(300, Total("discounted reserve"), 1e-9);
        Assert.InRange(Total("excess inflation"), 300 * (Math.Pow(1.05, 0.5) - 1), 300 * (Math.Pow(1.05, 3.5) - 1));
        Near.Equal(300 + Total("excess inflation"), Total("reserve"), 1e-9);
        Near.Equal(Total("paid") + Total("reserve"), Total("ultimate"), 1e-9);
        Near.Equal(report.Reserve.Total.Ultimate!.Value, Total("ultimate"), 1e-9);
    }

    private string[] Reserve(string values) =>
    [
        "reserve", scratch.Write("model.yaml", Written),
        .. values.Split(' ').Select(value => value.Split(':') is [.. var line, var file] && file.EndsWith('v')
            ? string.Join(':', [.. line, scratch[file]])
            : value).Select(value => $"--excess-inflation={value}"),
    ];
}
