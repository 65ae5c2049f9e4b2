namespace AutoBalance.Tests;

/// <summary>Files of large claims, as sparse as people keep them.</summary>
public sealed class LargeClaimFileTests : IDisposable
{
    private const string Header = "claim,origin,development,paid,incurred\n";

    /// <summary>
    /// Without its large claims, each origin has paid 100, 150 and 160, with case reserves of 70, 20 and 10. In 2023,
    /// one claim was reported at 500 in the first year and settled at 600 in the second. Another was reported in the
    /// second at 1,000, and has since paid 200 and been put up to 1,500.
    /// </summary>
    private const string Whole = """
        origin,development,paid,incurred
        2023,1,100,670
        2023,2,750,1770
        2023,3,960,2270
        2024,1,100,170
        2024,2,150,170
        2025,1,100,170
        """;

    private const string Listing = "A,2023,1,0,500\nA,2023,2,600,600\nB,2023,2,0,1000\nB,2023,3,200,1500";

    /// <summary>The chain ladder's reserve of 10 + 60, and the open claim's 1,300.</summary>
    private const double Reserve = 1370;

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(Header + Listing)]
    [InlineData("origin,development,paid,incurred\n2023,1,0,500\n2023,2,600,1600\n2023,3,800,2100")]
    [InlineData("line,origin,development,paid,case reserves\nfleet,2023,1,0,500\n"
        + "fleet,2023,2,600,1000\nfleet,2023,3,800,1300")]
    [InlineData("claim no,loss date,valuation,paid,incurred\n"
        + "1,2023-03-14,2023-12-31,,500\n1,2023-03-14,2024-12-31,600,600\n"
        + "2,2023-11-02,2024-12-31,0,1000\n2,2023-11-02,2025-06-30,0,9999\n2,2023-11-02,2025-12-31,200,1500")]
    public void Any_layout_leaves_the_same_claims(string large)
    {
        var reading = Read(large);
        var line = reading.Claims.Lines[0];

        Assert.Equal([100, 50, 10], line.Cells.Take(3).Select(cell => cell.amount));
        Assert.Equal([70, 20, 10], line.CaseReserves.Take(3));
        Assert.Empty(reading.Diagnostics);
        Near.Equal(Reserve, reading.Claims.Develop().Reserve!.Value, 1e-12);
    }

    [Fact]
    public void Case_estimates_in_files_of_their_own_are_paired_in_order()
    {
        string Wide(string name, string rows) => scratch.Write(name, $"origin,12,24,36\n{rows}");
        var total = Run.Ok(
            "develop", Wide("paid.csv", "2023,100,750,960\n2024,100,150\n2025,100"), "--cumulative",
            "--incurred", Wide("incurred.csv", "2023,670,1770,2270\n2024,170,170\n2025,170"),
            "--large-claims", Wide("p.csv", "2023,,600,800"), "--large-claims", Wide("i.csv", "2023,500,1600,2100"),
            "--format", "json").Json["total"]!;

        Near.Equal(Reserve, (double)total["reserve"]!, 1e-12);
        Assert.Equal(1300, (double)total["large_claims"]!);
    }

    [Theory]
    [InlineData(null, 70, 1300)]
    [InlineData("2024", 50, 1000)]
    public void Transactions_are_gathered_and_each_claims_latest_case_reserve_stands(
        string? asOf, double rest, double open)
    {
        const string Large = """
            claim,loss date,transaction date,paid,outstanding
            A,2023-02-10,2023-03-01,0,500
            A,2023-02-10,2024-04-17,600,0
            B,2023-08-21,2024-01-09,0,700
            B,2023-08-21,2024-06-05,0,1000
            B,2023-08-21,2025-02-11,200,1300
            """;
        const string Rest = """
            c,2023-01-05,2023-12-31,100,70
            c,2023-01-05,2024-12-31,50,20
            c,2023-01-05,2025-12-31,10,10
            d,2024-01-15,2024-12-31,100,70
            d,2024-01-15,2025-12-31,50,20
            e,2025-01-25,2025-12-31,100,70
            """;
        var development = TriangleFile.Read(scratch.Write("all.csv", $"{Large}\n{Rest}"), new(Amounts.Incremental)
        {
            Sum = true,
            Grain = Grain.Year,
            Outstanding = ["outstanding"],
            AsOf = asOf,
            LargeClaims = [scratch.Write("large.csv", Large)],
        }).Claims.Develop();

        Near.Equal(rest + open, development.Reserve!.Value, 1e-12);
        Assert.Equal(open, development.LargeClaims);
    }

    [Fact]
    public void Quarters_are_gathered_into_the_claims_years()
    {
        var rows = from i in Enumerable.Range(0, 8)
                   from lag in Enumerable.Range(1, 8 - i)
                   select $"{2024 + i / 4}Q{i % 4 + 1},{lag},{10 * lag + (i == 2 && lag >= 3 ? 900 : 0)}";
        var claims = scratch.Write("claims.csv", string.Join('\n', rows.Prepend("origin,development,paid")));
        var large = scratch.Write("large.csv", Header + "A,2024Q3,3,900,900");
        var line = TriangleFile.Read(claims, new(Amounts.Cumulative) { Grain = Grain.Year, LargeClaims = [large] })
            .Claims.Lines[0];

        Assert.Equal([100, 160], line.Cells.Take(2).Select(cell => cell.amount));
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("fleet,B,2023,3,0,1000\nhome,C,1999,3,0,9999", 1000)]
    [InlineData("home,C,2023,3,0,9999", 0)]
    public void A_filter_may_leave_few_large_claims_or_none(string rows, double open)
    {
        var claims = scratch.Write("claims.csv", "line," + Whole.Replace("\n", "\nfleet,"));
        var options = new TriangleOptions(Amounts.Cumulative)
        {
            Incurred = ["incurred"],
            Where = [new("line", "fleet")],
            LargeClaims = [scratch.Write("large.csv", $"line,{Header}{rows}")],
        };

        Assert.Equal(open, TriangleFile.Read(claims, options).Claims.Develop().LargeClaims);
    }

    [Theory]
    [InlineData("line," + Header + "a,B,2023,3,0,1\nb,C,2023,3,0,1", "large-claims-unknown-line", "'a'")]
    [InlineData(Header + "B,2019,3,0,1000", "large-claims-unknown-origin", "'2019'")]
    [InlineData(Header + "B,2023,36,0,1000", "large-claims-unknown-development", "'36'")]
    [InlineData(Header + "B,2024,3,0,10", "large-claims-after-claims", "'2024'")]
    [InlineData(Header + "B,2023,3,0,1000000", "large-claims-exceed-claims", "only 1,310")]
    [InlineData(Header + "B,2023,3,-200,-1500", "large-claims-negative", "-200")]
    public void What_the_claims_cannot_hold_is_refused(string large, string code, string named)
    {
        var refusal = Assert.Throws<InputException>(() => Read(large)).Diagnostics[0];

        Assert.Equal((code, scratch["large.csv"]), (refusal.Code, refusal.File));
        Assert.Contains(named, refusal.Text);
    }

    [Theory]
    [InlineData(Header, "no-large-claims", 0)]
    [InlineData(Header + "B,2023,2,0,1000", "large-claims-stop", 0)]
    [InlineData("origin,development,paid\n2023,2,600", "large-claims-without-case-reserves", 0)]
    [InlineData(Header + "B,2023,3,800,2100", "large-claims-exceed-cells", 1300)]
    [InlineData("origin,development,paid,incurred\n2023,2,600,1600\n2023,3,200,1500", "large-claims-fall", 1300)]
    public void What_is_doubtful_draws_a_warning(string large, string code, double open)
    {
        var claims = Read(large).Claims;

        Assert.Equal([code], claims.Diagnostics.Select(warning => warning.Code));
        Assert.Equal(open, claims.Develop().LargeClaims);
    }

    [Fact]
    public void Observed_cells_cannot_be_given_without_their_large_claims()
    {
        var model = ModelFile.Parse(Examples.Text("additive"));

        Assert.Contains("given whole", Assert.Throws<InputException>(() => model.Given(Read(Header).Claims)).Message);
    }

    public void Dispose() => scratch.Dispose();

    private TriangleReading Read(string large) => TriangleFile.Read(
        scratch.Write("claims.csv", Whole),
        new(Amounts.Cumulative) { Incurred = ["incurred"], LargeClaims = [scratch.Write("large.csv", large)] });
}
