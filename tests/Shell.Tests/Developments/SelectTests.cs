using System.Text.Json.Nodes;

namespace AutoBalance.Tests;

/// <summary>
/// Choosing by origin, and factors and premiums from other files. Expected values are worked by hand.
/// </summary>
public sealed class SelectTests : IDisposable
{
    /// <summary>
    /// Paid factors are 2 and 1.25, and incurred ones 1.25 and 1. So 2025 is 40% paid and 80% incurred.
    /// </summary>
    private const string Claims = """
        origin,development,paid,incurred,premium
        2023,1,100,200,400
        2023,2,200,250,400
        2023,3,250,250,400
        2024,1,200,400,800
        2024,2,400,500,800
        2025,1,300,480,1000
        """;

    private const string Priced = "--exposure|premium|--loss-ratio|0.7";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("paid-chain-ladder", 750)]
    [InlineData("incurred-chain-ladder", 600)]
    [InlineData("paid-bornhuetter-ferguson", 300 + 0.6 * 700)]
    [InlineData("incurred-bornhuetter-ferguson", 480 + 0.2 * 700)]
    [InlineData("paid-cape-cod", 300 + 0.6 * 1000 * 950 / (400 + 640 + 400))]
    [InlineData("incurred-benktander", 480 + 0.2 * 620)]
    [InlineData("expected-loss-ratio", 700)]
    public void Each_estimate_is_shown_and_may_be_selected(string estimate, double ultimate)
    {
        var origins = Origins($"{Priced}|--select|last 1={estimate}");

        Assert.Equal(["paid-chain-ladder", "paid-chain-ladder", estimate], origins.Select(x => (string)x["selected"]!));
        Assert.Equal(9, origins[2]["estimates"]!.AsObject().Count);
        Near.Json(
            new JsonObject
            {
                ["ultimate"] = ultimate,
                ["reserve"] = ultimate - 300,
                ["case_reserves"] = 180.0,
                ["ibnr"] = ultimate - 480,
                ["exposure"] = 1000.0,
                ["ultimate_loss_ratio"] = ultimate / 1000,
                ["estimates"] = new JsonObject { [estimate] = ultimate },
            },
            origins[2], 1e-12);
    }

    [Theory]
    [InlineData("2024=900", 250, 900, 750)]
    [InlineData("2024..=900", 250, 900, 900)]
    [InlineData("..2024=9e+02", 900, 900, 750)]
    [InlineData("2023..2025=900|--select|last 2=800|--select|2025=paid-chain-ladder", 900, 800, 750)]
    [InlineData("claims:2025=1|--select|2025=0.5 paid-chain-ladder + 50% incurred-chain-ladder", 250, 500, 675)]
    [InlineData("2025=0.25*1000 + 0.75 incurred-chain-ladder", 250, 500, 700)]
    public void A_later_selection_prevails_over_its_origins(string select, double first, double second, double third) =>
        Assert.Equal([first, second, third], Ultimates($"--select|{select}"));

    [Theory]
    [InlineData("expected-loss-ratio", 350)]
    [InlineData("incurred-bornhuetter-ferguson", 300)]
    [InlineData("paid-chain-ladder", 375)]
    [InlineData("420", 420)]
    public void An_earned_share_cuts_every_estimate_but_the_user_s_own(string estimate, double ultimate)
    {
        var last = Origins($"{Priced}|--earned|0.5|--select|2025={estimate}")[2];

        Near.Json(new JsonObject { ["ultimate"] = ultimate, ["exposure"] = 500.0 }, last, 1e-12);
    }

    [Theory]
    [InlineData("incurred-chain-ladder", 0.9 * 600 + 48)]
    [InlineData("expected-loss-ratio", 700 + 48)]
    [InlineData("555", 555)]
    public void Large_claims_are_added_to_every_estimate_but_the_user_s_own(string estimate, double ultimate)
    {
        var large = scratch.Write("large.csv", "origin,development,paid,incurred\n2025,1,8,48\n");

        Near.Equal(ultimate, Ultimates($"{Priced}|--large-claims|{large}|--select|2025={estimate}")[2], 1e-12);
    }

    [Theory]
    [InlineData("--tail-factor|1.1|--select|2025=incurred-chain-ladder", 275, 600, true)]
    [InlineData("--tail-factor|1.1|--select|..=incurred-chain-ladder", 275, 660, false)]
    [InlineData("--tail-factor|1.1|--incurred-tail-factor|1.05|--select|2025=incurred-chain-ladder", 275, 630, false)]
    [InlineData("--factor|1=3|--select|2025=incurred-chain-ladder", 250, 600, true)]
    public void Own_factors_stay_with_their_basis(string flags, double oldest, double latest, bool warns)
    {
        var ultimates = Ultimates(flags);

        Near.Equal(oldest, ultimates[0], 1e-12);
        Near.Equal(latest, ultimates[2], 1e-12);
        Assert.Equal(warns, Develop(flags).Error.Contains("for its paid claims alone"));
    }

    [Theory]
    [
        InlineData(
            "calendar=2023",
            "2022:1|--drop|2021:2|--drop|2020:3|--drop|2019:4|--drop|2018:5|--drop|2017:6|--drop|2016:7"),
    ]
    [InlineData("motor:origin=2023", "motor:2023:1|--drop|motor:2023:2")]
    public void A_diagonal_or_an_origin_is_its_cells(string named, string cells)
    {
        string Output(string flags) => Develop(flags, Examples.TrianglesWithIncurred).Out;

        Assert.Equal(Output($"--drop|{cells}"), Output($"--drop|{named}"));
        Assert.NotEqual(Output(""), Output($"--drop|{named}"));
    }

    [Fact]
    public void The_usual_averages_ignore_the_selections_on_both_bases()
    {
        var line =
            Develop("--last|1|--drop|2024:1", Claims.Replace("2024,2,400,500", "2024,2,500,600")).Json["arrays"]![0]!;
        double First(JsonNode basis, string name) =>
            (double)basis["averages"]!.AsArray().First(each => (string)each!["name"]! == name)!["average"]!;

        Near.Equal(700.0 / 300, First(line, "volume, all"), 1e-14);
        Near.Equal((1.25 + 1.5) / 2, First(line["other_basis"]!, "simple, all"), 1e-14);
    }

    [Theory]
    [InlineData("development,factor\n1,3\n", 250, 300 * 3 * 1.25)]
    [InlineData("development,factor\n1-2,3\n2-3,1.5\n3-4,1.1\n4-5,1.2\n", 250 * 1.32, 300 * 4.5 * 1.32)]
    [InlineData("line,age,factor\nclaims,2,1.5\n,tail,1.1\nother,1,9\n", 275, 300 * 3 * 1.1)]
    [InlineData("development,factor,is_tail\n1,3,TRUE\n", 250, 900)]
    [InlineData("basis,development,factor\npaid,1,3\nincurred,1,2\n", 250, 300 * 3 * 1.25)]
    [InlineData("development;factor\n1;2,000\n2;1,500\n", 250, 900)]
    [InlineData("development\tfactor\n1\t2.000\n2\t1.500\n", 250, 900)]
    public void Factors_come_from_a_file_and_may_run_past_the_triangle(string file, double oldest, double latest)
    {
        var ultimates = Ultimates($"--factors|{scratch.Write("factors.csv", file)}");

        Near.Equal(oldest, ultimates[0], 1e-12);
        Near.Equal(latest, ultimates[2], 1e-12);
    }

    [Theory]
    [InlineData("factors.csv")]
    [InlineData("factors.xlsx")]
    public void What_develop_writes_gives_its_factors_and_reserves_back(string name)
    {
        const string Own = "--factor|1=2.5|--tail-factor|1.1|--incurred-tail-factor|1.02";
        const string Select = "--select|2025=incurred-chain-ladder";
        if (name.EndsWith(".csv", StringComparison.Ordinal))
            scratch.Write(name, Develop($"{Own}|{Select}", format: "csv").Out);
        else
            Develop($"{Own}|{Select}|--out|{scratch[name]}");

        Assert.Equal(Ultimates($"{Own}|{Select}"), Ultimates($"--factors|{scratch[name]}|{Select}"));
        if (name.EndsWith(".xlsx", StringComparison.Ordinal))
            Assert.Equal([25, 150, 312], BookedFile.Read(scratch[name]).Select(row => Math.Round(row.Reserve, 9)));
    }

    [Theory]
    [InlineData("origin,written,plan\n2023,400,0.5\n2024,800,0.5\n2025,2000,60%\n2026,1,1\n")]
    [InlineData("Accident year;Line;Written;Plan %\n2025;Claims;2000;60\n2025;other;1;1\n")]
    public void Premium_and_loss_ratios_come_from_a_table_of_their_own(string table)
    {
        var flags = $"--by-origin|{scratch.Write("plan.csv", table)}|--exposure|written|--loss-ratio|plan";

        Near.Equal(300 + 0.6 * 1200, Ultimates($"{flags}|--select|2025=paid-bornhuetter-ferguson")[2], 1e-12);
    }

    [Theory]
    [InlineData("--select|2031=500", "There is no origin '2031'")]
    [InlineData("--select|2025..2024=500", "run backwards")]
    [InlineData("--select|2025=chain-ladder", "Write paid-chain-ladder or incurred-chain-ladder")]
    [InlineData("--select|2025=paid-chainladder", "Did you mean 'paid-chain-ladder'?")]
    [InlineData("--select|2025=12,500", "no thousands separator")]
    [InlineData("--select|2025=12 500", "no thousands separator")]
    [InlineData("--select|2025=0.5 paid-chain-ladder + 0.4 700", "add up to 0.9")]
    [InlineData("--select|2025=paid-cape-cod", "--select paid-cape-cod needs --exposure")]
    [InlineData("--exposure|premium|--select|2025=expected-loss-ratio", "needs --loss-ratio")]
    [InlineData("--drop|calendar=2023", "There is no link ratio that ends in 2023")]
    [InlineData("--drop|origin=2025", "There is no link ratio of origin 2025")]
    public void A_choice_that_cannot_be_heeded_is_refused(string flags, string message) =>
        Assert.Contains(message, Attempt(flags).Exits(2).Error);

    [Theory]
    [InlineData("--factors", "development,factor\n12,2\n24,1.2\n", "Development 12 lies past the triangle")]
    [InlineData("--factors", "development,factor\n0,2\n1,1.2\n", "There is no development '0'")]
    [InlineData("--factors", "development,factor\n1,2\n1,3\n", "has two factors")]
    [InlineData("--factors", "line,development,factor\nhome,1,2\n", "None of the factors applies")]
    [InlineData("--factors", "development,factor to ultimate\n1,2\n", "seems to run to ultimate")]
    [InlineData("--exposure|written|--by-origin", "origin,written\n2025,1\n2025,2\n", "has two rows")]
    [InlineData("--exposure|written|--by-origin", "origin,written\n1,1\n", "No row under 'written' is for")]
    [InlineData("--by-origin", "origin,written\n2025,1\n", "one that --exposure or --loss-ratio names")]
    public void A_table_that_does_not_suit_the_claims_is_refused(string flags, string table, string message) =>
        Assert.Contains(message, Attempt($"{flags}|{scratch.Write("table.csv", table)}").Exits(2).Error);

    [Fact]
    public void An_ultimate_is_for_one_line_and_one_below_paid_is_doubted()
    {
        Assert.Contains(
            "Write LINE:2025=500", Attempt("--select|2025=500", Examples.TrianglesWithIncurred).Exits(2).Error);
        Assert.Contains("is an ultimate, and not a reserve", Develop("--select|2025=200").Error);
    }

    private Run Attempt(string flags, string claims = Claims, string format = "json") => Run.Of(
    [
        "develop", scratch.Write("claims.csv", claims), "--cumulative", "--value", "paid", "--incurred", "incurred",
        "--format", format, .. flags.Split('|', StringSplitOptions.RemoveEmptyEntries),
    ]);

    private Run Develop(string flags, string claims = Claims, string format = "json") =>
        Attempt(flags, claims, format).Exits(0);

    private List<JsonNode> Origins(string flags) =>
        [.. Develop(flags).Json["arrays"]![0]!["origins"]!.AsArray().OfType<JsonNode>()];

    private List<double> Ultimates(string flags) => Origins(flags).ConvertAll(origin => (double)origin["ultimate"]!);
}
