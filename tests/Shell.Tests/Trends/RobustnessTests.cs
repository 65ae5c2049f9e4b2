using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>
/// What a large claim, or growth, may do to a trends fit. Each law is tried on the example and on real books.
/// </summary>
public sealed class RobustnessTests
{
    private static readonly FitOptions WithTail = new() { Tails = [TailLength.Auto], IsCompared = false };
    private static readonly FitOptions Quick = TrendTrials.Options with { IsCompared = false };

    public static TheoryData<string> Examples => ["motor", "liability"];

    public static TheoryData<string> Books => ["USAA", "othliab 620", "wkcomp 337", "ppauto 620"];

    [Theory]
    [MemberData(nameof(Examples))]
    public void The_example_survives_large_claims(string line) => SurvivesLargeClaims(Example(line));

    [DataTheory]
    [MemberData(nameof(Books))]
    public void A_real_book_survives_large_claims(string name) => SurvivesLargeClaims(PublicClaims.Named(name));

    [Theory]
    [MemberData(nameof(Examples))]
    public void The_example_survives_growth(string line) => SurvivesGrowth(Example(line));

    [DataTheory]
    [MemberData(nameof(Books))]
    public void A_real_book_survives_growth(string name) => SurvivesGrowth(PublicClaims.Named(name));

    [Fact]
    public void An_open_claim_in_the_last_origin_is_warned_of() => Assert.Contains(
        Example("motor").With((i, _, paid, incurred) => (paid, incurred + (i == 10 ? 50_000 : 0))).Known()
            .Fit(WithTail).Diagnostics,
        warning => warning.Code == "reserve-below-case-reserves" && warning.Text.Contains("origin 10 "));

    [Fact]
    public void A_discounted_payment_is_listed_is_boxed_in_the_report_and_widens_the_range()
    {
        using var scratch = new Scratch();
        var spoilt = Example("motor").With((i, j, paid, incurred) =>
            i == 4 && j >= 3 ? (paid + 50_000, incurred + 50_000) : (paid, incurred));
        var rows = spoilt.Amounts
            .Select(x => $"{2015 + x.Key.Origin},{x.Key.Development},{x.Value.Paid},{x.Value.Incurred}\n");
        var path = scratch.Write("motor.csv", $"origin,lag,paid,incurred\n{string.Concat(rows)}");
        var json = Run.Ok(
            "fit", path, "--cumulative", "--incurred", "incurred", "--out", scratch["fit.yaml"],
            "--format", "json").Json;
        Run.Ok("report", scratch["fit.yaml"], "-n", "200", "--out", scratch["report.html"]);

        var cell = Assert.Single(json["unusual_cells"]!.AsArray())!;
        var before = Example("motor").Amounts[(4, 3)].Paid - Example("motor").Amounts[(4, 2)].Paid;
        Assert.Equal("2019 3 paid", $"{cell["origin"]} {cell["development"]} {cell["measure"]}");
        Near.Equal(before + 50_000, (double)cell["observed"]!, 1e-9);
        Near.Equal(before, (double)cell["expected"]!, 0.15);
        Assert.InRange((double)cell["weight"]!, 0, 0.01);
        Assert.Contains(" unusual\"", File.ReadAllText(scratch["report.html"]));
        var clean = Example("motor").Known().Fit(Quick).Record.Total;
        Assert.InRange((double)json["total"]!["process_sd"]! / clean.ProcessSd, 1.05, 1.5);
    }

    private static void SurvivesLargeClaims(PublicClaims book)
    {
        var clean = book.Known().Fit(WithTail);
        var (reserve, last) = (clean.Record.Total.Reserve, book.Origins);
        var (late, large) = (0.08 * reserve, 0.4 * reserve);
        FittedModel With(int origin, int from, double paid, double incurred) => book
            .With((i, j, x, y) => i == origin && j >= from ? (x + paid, y + incurred) : (x, y)).Known().Fit(WithTail);
        static IEnumerable<Message> Shortfalls(FittedModel fit) =>
            fit.Diagnostics.Where(warning => warning.Code == "reserve-below-case-reserves");

        Assert.Empty(Shortfalls(clean));
        Assert.InRange(With(1, last, 0, late).Record.Total.Reserve - reserve, 0, 1.5 * late);
        Near.Equal(reserve, With(4, 3, large, large).Record.Total.Reserve, 0.05);

        // A claim that stays open is reserved for, at least in part, and the rest is warned of.
        var open = With(4, 3, 0, large);
        Assert.InRange(open.Record.Total.Reserve - reserve, 0.2 * large, 1.1 * large);
        Assert.Matches("origin 4 .* --large-claims", Assert.Single(Shortfalls(open)).Text);
    }

    private static void SurvivesGrowth(PublicClaims book) => Assert.All([true, false], hasCaseReserves =>
    {
        IEnumerable<double> Reserves(double growth)
        {
            var known = book.With((i, _, x, y) => (x * Math.Pow(growth, i), y * Math.Pow(growth, i))).Known();
            return known.With([hasCaseReserves ? known.Lines[0] : known.Lines[0].WithCaseReserves([])])
                .Fit(Quick).Origins.Select(origin => origin.Prediction.Reserve);
        }

        var level = Reserves(1).ToList();
        Assert.All([0.8, 1.3], growth =>
            Near.Equal(level.Select((x, i) => x * Math.Pow(growth, i + 1)).Sum(), Reserves(growth).Sum(), 0.05));
    });

    private static PublicClaims Example(string line) => new(
        line,
        File.ReadLines(Repository.File("examples/triangles/claims.csv")).Select(row => row.Split(','))
            .Where(row => row[0] == line).Select(row => Array.ConvertAll(row[1..], PublicClaims.Number))
            .ToDictionary(row => ((int)row[0] - 2015, (int)row[1]), row => (row[2], row[3])));
}
