using System.Text.Json.Nodes;

namespace AutoBalance.Tests;

/// <summary>
/// The movement is checked against a plain chain ladder and Bornhuetter-Ferguson that are written here.
/// </summary>
public sealed class MovementTests : IDisposable
{
    private const string Before =
        "develop: { last: 5, loss_ratio: 0.72, select: last 2=incurred-bornhuetter-ferguson }";
    private const string After = "develop: { last: 3, loss_ratio: 0.75, select: last 1=incurred-bornhuetter-ferguson }";

    private static readonly string[] Steps =
        ["restated", "experience", "assumptions", "new_origins", "dropped_origins"];

    private readonly Team team = new();

    public void Dispose() => team.Dispose();

    [Fact]
    public void Each_step_is_the_previous_selections_on_other_claims_whatever_the_labels()
    {
        var old = team.Rows;
        Opening(Before);

        // A cell is restated, the oldest origin drops out, the labels change, and the old file is overwritten.
        var now = team.Rows = [.. old.Where(row => row.Origin > 2016).Select(Restated)];
        team.Save(origin => $"{origin}-01-01");
        var motor = Closing(After)["arrays"]![0]!["origins"]!.AsArray();

        Assert.Equal(["2016", "2017-01-01"], motor.Take(2).Select(each => (string)each!["origin"]!));
        Is(-Ultimate(old, 2024, 2016, 5, 2, 0.72), motor[0], "dropped_origins");
        Is(Ultimate(now, 2025, 2025, 3, 1, 0.75), motor[9], "new_origins");
        foreach (var origin in Enumerable.Range(2017, 8))
        {
            var (opening, restated) =
                (Ultimate(old, 2024, origin, 5, 2, 0.72), Ultimate(now, 2024, origin, 5, 2, 0.72));
            var (experienced, closing) =
                (Ultimate(now, 2025, origin, 5, 2, 0.72), Ultimate(now, 2025, origin, 3, 1, 0.75));
            var found = motor[origin - 2016];
            Is(restated - opening, found, "restated");
            Is(experienced - restated, found, "experience");
            Is(closing - experienced, found, "assumptions");
            Is(At(now, 2025, origin).Paid - At(now, 2024, origin).Paid, found, "actual_paid");
            Is(At(now, 2025, origin).Incurred - At(now, 2024, origin).Incurred, found, "actual_incurred");
        }

        // The chain ladder expects its next factor, and Bornhuetter-Ferguson the next step of its prior.
        double Incurred(int age) => 1 / ToUltimate(old, 2024, age, 5, row => row.Incurred);
        var next = ToUltimate(old, 2024, 4, 5, row => row.Paid) / ToUltimate(old, 2024, 5, 5, row => row.Paid);
        Is(At(old, 2024, 2021).Paid * (next - 1), motor[5], "expected_paid");
        Is(0.72 * Team.Premium(2024) * (Incurred(2) - Incurred(1)), motor[8], "expected_incurred");

        static Team.Row Restated(Team.Row row) =>
            row is { Origin: 2022, Age: 3 } ? row with { Paid = row.Paid + 900, Incurred = row.Incurred + 700 } : row;
    }

    /// <summary>Selections with files are kept as their numbers, so the files may go.</summary>
    [Theory]
    [InlineData("", "")]
    [InlineData(Before, "")]
    [InlineData("develop: { method: cape-cod, tail_factor: 1.03, drop: [calendar=2020, origin=2019, '2021:1'] }", "")]
    [InlineData("develop: { factors: factors.csv, select: { motor: { 2020: 60000 } }, average: simple }", "")]
    [InlineData("develop: { by_origin: plan.csv, loss_ratio: plan, method: benktander, basis: incurred }", "")]
    [InlineData(Before, ", large_claims: large.csv")]
    public void The_same_settings_on_the_same_file_move_only_by_experience(string develop, string reading)
    {
        team.Scratch.Write("factors.csv", "development,factor\n8,1.02\n9,1.01\n10,1.01\n11,1.005\n");
        team.Scratch.Write(
            "plan.csv", "origin,plan\n" + string.Concat(Enumerable.Range(2016, 10).Select(y => $"{y},0.7{y % 7}\n")));
        team.Scratch.Write(
            "large.csv", "line,origin,development,paid,incurred\nmotor,2023,2,100,4000\nmotor,2023,3,900,4500\n");
        team.Value("2024", $"{Team.Claims(2024, reading)}{develop}\n{Team.Quick}");
        var results = team.Value("2025", $"{Team.Claims(2025, reading)}{develop}\n{Team.Quick}\nprevious: 2024");

        Assert.All(All(results["movement"]!), each =>
            Assert.All(["restated", "assumptions", "dropped_origins", "rate_change"], key => Is(0, each, key)));
        Assert.True(Math.Abs((double)results["movement"]!["total"]!["experience"]!) > 100);
        AddsUp(results["movement"]!);
        Assert.DoesNotContain("movement-step-missing", results["diagnostics"]!.ToJsonString());
    }

    [Fact]
    public void A_line_that_comes_is_new_and_one_that_goes_is_dropped()
    {
        var all = team.Rows;
        team.Rows = [.. all, .. all.Where(row => row.Line == "motor").Select(row => row with { Line = "home" })];
        team.Save();
        Opening(Before);
        team.Rows =
        [
            .. all.Select(row => row with { Line = row.Line == "motor" ? "MOTOR" : row.Line }).Reverse(),
            .. all.Where(row => row.Line == "motor").Select(row => row with { Line = "pets" }),
        ];
        team.Save();
        var lines = Closing(Before)["arrays"]!.AsArray().ToDictionary(line => (string)line!["name"]!);

        Assert.Equal(["MOTOR", "home", "liability", "pets"], lines.Keys.Order(StringComparer.Ordinal));
        Is((double)lines["MOTOR"]!["closing_ultimate"]!, lines["pets"], "new_origins");
        Is(-(double)lines["MOTOR"]!["opening_ultimate"]!, lines["home"], "dropped_origins");
        Is(0, lines["pets"], "actual_paid");

        // Only the newest origin of the new line has paid anything since, as far as is known.
        Is(At(all, 2025, 2025).Paid, lines["pets"], "paid");
        Is(-(double)lines["MOTOR"]!["opening_reserve"]!, lines["home"], "scope_change");
        Is(0, lines["home"], "estimate_change");
        Is(0, lines["pets"], "estimate_change");
    }

    [Fact]
    public void A_missing_amount_is_no_actual_payment()
    {
        Opening(Before);
        team.Rows.Remove(At(team.Rows, 2025, 2022));
        team.Save();
        var motor = Closing(Before)["arrays"]![0]!["origins"]!.AsArray();

        Assert.All(["actual_paid", "paid_percentile"], key => Assert.Null(motor[6]![key]));
        Is(At(team.Rows, 2025, 2021).Paid - At(team.Rows, 2024, 2021).Paid, motor[5], "actual_paid");
    }

    [Fact]
    public void The_discounted_reserve_rolls_forward_as_the_cash_flows_say()
    {
        static string Text(int year, string rate) =>
            Team.Claims(year) + Team.Quick.Replace("exact }", $"exact, by: calendar, discount: {rate} }}\n");
        double[] Flows(JsonNode results, double rate) =>
        [
            .. results["reserve"]!["ultimate"]!["groups"]!.AsArray()
                .Select((year, t) => (double)year!["mean"]! * Math.Pow(1 + rate, t + 0.5)),
        ];
        static double Value(IEnumerable<double> flows, double rate) =>
            flows.Select((amount, t) => amount / Math.Pow(1 + rate, t + 0.5)).Sum();

        var before = Flows(team.Value("2024", Text(2024, "0.02")), 0.02);
        var results = team.Value("2025", Text(2025, "0.05") + "previous: 2024");
        var (after, total) = (Flows(results, 0.05), results["movement"]!["total"]);

        Is(Value(before, 0.02), total, "opening_reserve");
        Is(before[0] + Value(before[1..], 0.02) - Value(before, 0.02), total, "unwind");
        Is(Value(after, 0.05) - Value(after, 0.02), total, "rate_change");
        Is(Value(after, 0.05), total, "closing_reserve");
        Is(before[0], total, "expected_paid");

        // The new origin's claims are discounted, and the older ones' change is the rest.
        var newest = results["movement"]!["arrays"]![0]!["origins"]!.AsArray()[^1]!;
        var reserve = (double)newest["closing_reserve"]! - (double)newest["rate_change"]!;
        Is(At(team.Rows, 2025, 2025).Paid + reserve, newest, "new_claims");
        Is(0, newest, "estimate_change");
        AddsUp(results["movement"]!);
    }

    /// <summary>Both are Monte Carlo estimates, from 10,000 replicates each.</summary>
    [Fact]
    public void The_percentile_is_the_back_test_s()
    {
        Opening(Before);
        var lines = Closing(Before)["arrays"]!.AsArray();
        var scored = Run.Ok(
            "backtest", team.Scratch["claims.csv"], "--cumulative", "--value", "paid", "--shocks", "none", "--as-of",
            "2024", "-n", "10000", "--format", "json").Json["lines"]!.AsArray();

        Assert.All(lines.Zip(scored), pair =>
            Assert.Equal(
                (double)pair.Second!["percentile"]!, (double)pair.First!["paid_percentile"]!, tolerance: 0.02));
    }

    [Fact]
    public void From_quarter_to_quarter_what_is_newly_earned_is_new()
    {
        // Each quarter of each year pays 10 in its own quarter and 10 in the next, whatever the valuation.
        var payments =
            from quarter in Enumerable.Range(0, 20)
            from lag in Enumerable.Range(0, 2)
            let accident = new DateOnly(2021, 2, 1).AddMonths(3 * quarter)
            select FormattableString.Invariant(
                $"{accident:O},{accident.AddMonths(3 * lag):O},{(quarter + lag == 18 ? 13 : 10)}");
        team.Scratch.Write("paid.csv", string.Join('\n', payments.Prepend("accident_date,payment_date,paid")));
        team.Scratch.Write("plan.csv", "origin,premium\n2025,100\n");
        JsonNode Value(string name, string asOf, string grain, string more) => team.Value(name, $$"""
            version: 1
            claims: { files: paid.csv, incremental: true, sum: true, grain: year, development_grain: {{grain}},
                      as_of: {{asOf}} }
            develop: { by_origin: plan.csv, exposure: premium, loss_ratio: 0.8, earned: time,
                       select: last 1=paid-bornhuetter-ferguson }
            {{Team.Quick}}
            {{more}}
            """);

        Value("june", "2025-06-30", "quarter", "");
        var movement = Value("september", "2025-09-30", "quarter", "previous: june")["movement"]!;
        var latest = movement["arrays"]![0]!["origins"]!.AsArray()[^1];

        // Half of 80 was earned, and now three quarters. The quarter paid 26, where 20 was expected.
        Assert.All(
            [
                ("opening_ultimate", 40), ("restated", 0), ("experience", 6), ("new_origins", 20),
                ("expected_paid", 20), ("actual_paid", 26), ("new_claims", 20), ("estimate_change", 6),
            ],
            each => Is(each.Item2, latest, each.Item1));
        AddsUp(movement);

        var year = Value("december", "2025-12-31", "year", "previous: september");
        Is(0, year["movement"]!["total"], "restated");
        Is(20, year["movement"]!["total"], "new_origins");
        Assert.DoesNotContain("no-restatement", year["diagnostics"]!.ToJsonString());
    }

    [Fact]
    public void Without_develop_a_change_in_the_fit_is_an_assumption()
    {
        Opening("");
        var tail = Team.Quick.Replace("tail: 0", "tail: 3");
        var plain = team.Value("plain", Team.Claims(2025) + Team.Quick);
        var results = team.Value("2025", $"{Team.Claims(2025)}{tail}\nprevious: 2024");
        double Old(JsonNode valuation) => valuation["fit"]!["arrays"]!.AsArray()
            .Sum(line => line!["origins"]!.AsArray().SkipLast(1).Sum(origin => (double)origin!["reserve"]!));

        Is(Old(results) - Old(plain), results["movement"]!["total"], "assumptions");
        Is(0, results["movement"]!["total"], "restated");
    }

    [Theory]
    [InlineData("select: 2023..=incurred-chain-ladder", true)]
    [InlineData("select: 'motor:last 1=70000'", true)]
    [InlineData("drop: calendar=2020", true)]
    [InlineData("tail_factor: 1.01", true)]
    [InlineData("select: last 2=incurred-chain-ladder, last: 5, tail: 2", false)]
    public void A_selection_that_names_a_period_or_an_amount_is_not_carried_forward_silently(string keys, bool warns)
    {
        Opening($"develop: {{ {keys} }}");
        var run =
            team.Attempt("2025", $"{Team.Claims(2025)}develop: {{ {keys} }}\n{Team.Quick}\nprevious: 2024").Exits(0);

        Assert.Equal(warns, run.Error.Contains("unchanged since 31 December 2024"));
    }

    [Fact]
    public void A_previous_folder_that_is_damaged_or_later_is_named()
    {
        Opening(Before);
        string Said(int year) => team.Attempt("next", $"{Team.Claims(year)}{Team.Quick}\nprevious: 2024").Error;

        Assert.Contains("next.yaml:5:11: previous: That valuation is at 31 December 2024, which is after", Said(2023));
        File.AppendAllText(team.Scratch["2024/model.yaml"], "# edited\n");
        Assert.Contains("so the payments have no percentiles", Said(2025));
        team.Scratch.Write("2024/results.json", File.ReadAllText(team.Scratch["2024/results.json"])[..5000]);
        Assert.Contains("edited or cut short", Said(2025));
    }

    private static Team.Row At(List<Team.Row> rows, int year, int origin) =>
        rows.Single(row => (row.Line, row.Origin, row.Year) == ("motor", origin, year));

    /// <summary>The product of the volume-weighted factors from an age, each of the latest so many ratios.</summary>
    private static double ToUltimate(List<Team.Row> rows, int year, int age, int last, Func<Team.Row, double> amount)
    {
        var ends = rows.Where(row => row.Line == "motor" && row.Year <= year && row.Age > age).GroupBy(row => row.Age);
        return ends.Select(same => same.OrderBy(row => row.Origin).TakeLast(last))
            .Select(used => used.Sum(amount) / used.Sum(row => amount(At(rows, row.Year - 1, row.Origin))))
            .Aggregate(1.0, (product, factor) => product * factor);
    }

    private static double Ultimate(List<Team.Row> rows, int year, int origin, int last, int young, double lossRatio)
    {
        var latest = At(rows, year, origin);
        var unreported = 1 - 1 / ToUltimate(rows, year, latest.Age, last, row => row.Incurred);
        return origin <= year - young
            ? latest.Paid * ToUltimate(rows, year, latest.Age, last, row => row.Paid)
            : latest.Incurred + unreported * lossRatio * Team.Premium(origin);
    }

    /// <summary>Amounts are up to a million, and many are differences of such.</summary>
    private static void Is(double expected, JsonNode? movement, string key) =>
        Assert.True(Math.Abs(expected - (double)movement![key]!) < 1e-7, $"{key} is {movement[key]}, not {expected}");

    private static IEnumerable<JsonNode> All(JsonNode movement) => movement["arrays"]!.AsArray()
        .SelectMany(line => line!["origins"]!.AsArray().Append(line)).Append(movement["total"]).OfType<JsonNode>();

    private static void AddsUp(JsonNode movement)
    {
        foreach (var each in All(movement))
        {
            double Sum(params string[] keys) => keys.Sum(key => (double)each[key]!);
            Is(Sum(["opening_ultimate", .. Steps]), each, "closing_ultimate");
            var gains = Sum("unwind", "new_claims", "estimate_change", "rate_change", "scope_change");
            Is(Sum("opening_reserve") + gains - Sum("paid"), each, "closing_reserve");
        }

        var origins = movement["arrays"]!.AsArray().SelectMany(line => line!["origins"]!.AsArray());
        Assert.All(Steps, key => Is(origins.Sum(origin => (double)origin![key]!), movement["total"], key));
    }

    private void Opening(string develop) => team.Value("2024", $"{Team.Claims(2024)}{develop}\n{Team.Quick}");

    private JsonNode Closing(string develop)
    {
        var movement = team.Value("2025", $"{Team.Claims(2025)}{develop}\n{Team.Quick}\nprevious: 2024")["movement"]!;
        AddsUp(movement);
        return movement;
    }
}
