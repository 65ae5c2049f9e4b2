using System.Security.Cryptography;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace AutoBalance.Tests;

/// <summary>A valuation's figures, its file's mistakes, and its folder.</summary>
public sealed class RunTests : IDisposable
{
    private const string Selected = "develop: { loss_ratio: 0.72, select: [last 2=incurred-bornhuetter-ferguson] }\n";

    private static readonly string[] Files = ["booked.csv", "model.yaml", "report.html", "report.xlsx", "results.json"];

    private readonly Team team = new();

    public void Dispose() => team.Dispose();

    [Theory]
    [InlineData("", "")]
    [InlineData(
        ", by: [array, origin], levels: [0.5, 0.9], level_of: 200000",
        "--by array,origin --levels 0.5,0.9 --level-of 200000")]
    public void Its_figures_are_those_of_the_separate_commands(string keys, string flags)
    {
        var results = team.Value("run", Team.Claims(2022) + Selected + $$"""
            reserve: { n: 4000, discount: 0.03, cost_of_capital: 0.06{{keys}} }
            scenarios:
              stressed: { reserve: { excess_inflation: { motor: 0.02 }, discount: null } }
              refitted: { fit: { trend_correlation: 0.9, exclude: "motor:origin=2017" }, develop: null }
            """);
        JsonNode Json(string line) => Run.Ok(
        [
            .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word is ['@', .. var name] ? team.Scratch[name] : word),
            "--format", "json",
        ]).Json;
        const string Read = "@claims.csv --cumulative --value paid --incurred incurred --exposure premium --as-of 2022";
        void Reserves(JsonNode? found, string own) => Assert.All(["ultimate", "one-year"], horizon => Near.Json(
            Json($"reserve @model.yaml -n 4000 --seed 1 --cost-of-capital 0.06 --horizon {horizon} {flags} {own}"),
            found!["reserve"]![horizon.Replace('-', '_')], 1e-9));

        Near.Json(
            Json($"develop {Read} --loss-ratio 0.72 --select last2=incurred-bornhuetter-ferguson --out @booked.csv"),
            results["develop"], 0);
        Assert.Equal(File.ReadAllText(team.Scratch["booked.csv"]), File.ReadAllText(team.Scratch["run/booked.csv"]));
        Near.Json(Json($"fit {Read} --tail auto --out @model.yaml"), results["fit"], 0);
        Reserves(results, "--discount 0.03 --booked @booked.csv");
        Reserves(results["scenarios"]![0], "--excess-inflation motor:0.02 --booked @booked.csv");

        var summary = results["summary"]!;
        var provision =
            FormattableString.Invariant($"{(double)summary["best_estimate"]! + (double)summary["risk_margin"]!:R}");
        var asked =
            Json($"reserve @model.yaml -n 4000 --seed 1 --discount 0.03 --booked @booked.csv --level-of {provision}");
        Assert.Equal((double)asked["total"]!["level_of"]!, (double)summary["confidence_level"]!);

        Json($"fit {Read} --tail auto --trend-correlation 0.9 --exclude motor:origin=2017 --out @model.yaml");
        Reserves(results["scenarios"]![1], "--discount 0.03");
    }

    [Theory]
    [InlineData("tail_factor: { motor: 1.02, liability: 1.1 }", "{ motor: 1.05 }", "{ motor: 1.05, liability: 1.1 }")]
    [InlineData("tail_factor: { motor: 1.02, liability: 1.1 }", "{ motor: null }", "{ liability: 1.1 }")]
    [InlineData("tail_factor: { motor: 1.02, liability: 1.1 }", "1.05", "1.05")]
    [InlineData("tail_factor: 1.1", "'Motor:1.05'", "{ motor: 1.05, liability: 1.1 }")]
    [InlineData(
        "select: last 2=incurred-chain-ladder", "'motor:2025=7e4'", "[last 2=incurred-chain-ladder, 'motor:2025=7e4']")]
    public void A_scenario_for_one_line_leaves_the_others_as_they_were(string basis, string change, string whole)
    {
        var key = basis.Split(':')[0];
        var results = team.Value("run", Team.Claims(2025) + $$"""
            develop: { {{basis}} }
            {{Team.Quick}}
            scenarios: { one: { develop: { {{key}}: {{change}} } } }
            """);
        var alone = team.Value("alone", $"{Team.Claims(2025)}develop: {{ {key}: {whole} }}\n{Team.Quick}");

        Near.Json(alone["summary"], results["scenarios"]![0]!["summary"], 0);
    }

    [Fact]
    public void A_scenario_without_develop_values_the_same_earned_claims()
    {
        var results = team.Value("run", Team.Claims(2025) + $$"""
            develop: { earned: 0.5 }
            {{Team.Quick}}
            scenarios: { model: { develop: null } }
            """);
        var alone = team.Value("alone", Team.Claims(2025) + Team.Quick.Replace("exact", "exact, earned: 0.5"));

        Near.Json(alone["summary"], results["scenarios"]![0]!["summary"], 0);
        Assert.Contains("‘model’ has develop: none.", File.ReadAllText(team.Scratch["run/report.html"]));
    }

    [Fact]
    public void The_same_inputs_give_the_same_bytes_wherever_they_lie_and_their_hashes_are_recorded()
    {
        using var other = new Team();
        var text = Team.Claims(2025, ", sheet: idle") + Selected
            + "fit: { means: glm }\nreserve: { n: 200, discount: in/curve.csv }";
        foreach (var each in new[] { team, other })
        {
            Directory.CreateDirectory(each.Scratch["in"]);
            each.Scratch.Write("in/curve.csv", "years,rate\n1,0.02\n50,0.03\n");
        }

        var inputs = team.Value("run", text)["inputs"]!.AsArray();
        other.Value("run", text);

        Assert.Equal(Contents(team, "run"), Contents(other, "run"));
        Assert.Equal(Files, Contents(team, "run").Keys);
        Assert.Equal(["run.yaml", "claims.csv", "in/curve.csv"], inputs.Select(input => (string)input!["path"]!));
        Assert.All(
            inputs, input => Assert.Equal(Hash(team.Scratch[(string)input!["path"]!]), (string)input["sha256"]!));
    }

    [Fact]
    public void The_recorded_settings_are_a_valuation_file_that_gives_the_same_results()
    {
        var first = team.Value("first", Team.Claims(2025, ", where: { line: [motor, liability] }") + $$"""
            develop: { drop_extremes: [motor], factor: { liability: { 9: 1.01 } }, drop: { calendar: 2020 },
                       earned: 0.9 }
            {{Team.Quick}}
            scenarios: { own: { develop: ~, reserve: { levels: [0.9, 0.995] } }, plain: { develop: { drop: null } } }
            notes: A note on the whole.
            """);
        var second = team.Value("second", first["settings"]!.ToJsonString());

        Assert.Equal(0.9, (double)first["reserve"]!["ultimate"]!["earned"]!);
        Assert.Equal("liability:9=1.01", (string)first["settings"]!["develop"]!["factor"]!);
        Assert.All(["settings", "develop", "reserve", "scenarios"], key => Near.Json(first[key], second[key], 0));
    }

    [Fact]
    public void Every_mistake_is_found_at_once_by_line_and_key_and_no_flag_is_named()
    {
        team.Scratch.Write("short.csv", "years,rate\n1,0.02\n");
        var run = team.Attempt("run", Team.Claims(2025) + """
            develop:
              lats: 5
              tail_factor: 105
              select:
                - 2025=paid-chain-ladder
                - 2031=paid-chain-ladder
                - home:2025=5
              as_of: 2024
            fit:
              exclude: origin=1999
            reserve:
              discount: short.csv
            scenarios:
              stress:
                reserve: { excess_inflation: 3%, horizon: one-year }
                fit: { priors: none.yaml }
            notes: { moter: Hail. }
            previous: nowhere
            """).Exits(2);
        string[] expected =
        [
            "4:3: 'lats' is not a key of 'develop'. Did you mean 'last'?",
            "5:16: develop.tail_factor: 'tail_factor' takes a factor",
            "8:7: develop.select: There is no origin '2031'",
            "9:7: develop.select: There is no line 'home'",
            "10:3: 'as_of' is not a key of 'develop'. Move it under 'claims'.",
            "12:12: fit.exclude: There is no origin '1999'",
            "14:13: reserve.discount: short.csv: The curve ends at 1 years",
            "17:34: scenarios.stress.reserve.excess_inflation: ",
            "17:38: 'horizon' is not a key of 'reserve' in the scenario 'stress'. A valuation gives both",
            "18:20: scenarios.stress.fit.priors: There is no file 'none.yaml'",
            "19:10: notes: There is no line 'moter'",
            "20:11: previous: nowhere: There is no such folder",
        ];

        Assert.All(expected, start => Assert.Contains($"run.yaml:{start}", run.Error));
        Assert.Equal(expected.Length, run.Error.Trim().Split('\n').Length);
        Assert.DoesNotMatch(@"\s--[a-z]", run.Error);
        Assert.False(Path.Exists(team.Scratch["run"]));
    }

    [Theory]
    [InlineData("version: 2\nclaims: { files: claims.csv }", "1:10: version: This release reads version 1")]
    [InlineData("claims: { files: claims.csv, cumulative: true, value: paid }", "1:1: 'version' is missing")]
    [InlineData("version: 1", "1:1: claims: There are no claims to value")]
    [
        InlineData(
            "version: 1\nclaims: { files: claims.csv }", "2:9: claims: Say what the amounts are: pass 'cumulative: "),
    ]
    [InlineData("version: 1\nclaims: { files: claims.csv, sum: maybe }", "2:35: claims.sum: It takes true")]
    [InlineData(
        "version: 1\nclaims: { files: claims.csv, cumulative: true, value: piad }", "2:55: claims.value: claims.csv:1")]
    [InlineData("@develop: { drop: origin=2016 }", "develop: 'motor' has no reserve to book: development 9 has no")]
    [InlineData("@develop: { earned: 0.5 }\nfit: { earned: time }", "4:16: fit.earned: It is 0.5 in develop.earned")]
    [InlineData("@develop:\n  # last: 5\nfit: {}", "'develop' is empty. Write 'develop: {}'")]
    [InlineData("@reserve: { n: [1, 2] }", "3:15: reserve.n: It takes one value")]
    [InlineData("@scenarios: { a: {}, a: {} }", "3:21: 'a' is given twice")]
    [InlineData("@scenarios: { base: {} }", "3:14: 'base' stands for the valuation itself")]
    [InlineData("@fit: { means: glm }\nreserve: { method: posterior }", "Only a model fitted with 'means: trends'")]
    public void A_mistake_names_its_place(string text, string message) =>
        Assert.Contains(message, team.Attempt("run", text.Replace("@", Team.Claims(2025))).Exits(2).Error);

    [Theory]
    [InlineData("2025", "warning: 'motor' books", false)]
    [InlineData("2019", "for 2016 and 2017, where the case reserves are 24,095", true)]
    [InlineData("2025-06-30", "The valuation is at 31 December 2024, and not at 2025-06-30", true)]
    [InlineData("2025-12-31", "and not at", false)]
    [InlineData("2025", "The scenario 'old' is valued at 31 December 2019", true)]
    [InlineData("2019", "The scenario 'old' is valued at", false)]
    public void What_would_move_the_figure_silently_gets_a_warning(string asOf, string warning, bool warns)
    {
        const string Rest = $"develop: {{}}\n{Team.Quick}\nscenarios: {{ old: {{ claims: {{ as_of: 2019 }} }} }}";

        Assert.Equal(warns, team.Attempt("run", Team.Claims(asOf) + Rest).Exits(0).Error.Contains(warning));
    }

    [Fact]
    public void The_folder_is_replaced_whole_or_left_as_it_was()
    {
        var text = Team.Claims(2024) + Team.Quick;
        team.Value("run", text);
        team.Scratch.Write("run/signed.txt", "mine");
        var before = Contents(team, "run");
        var later = ValuationFile.Parse(text.Replace("tail: 0", "tail: 1"), team.Scratch.Folder).Run();

        Assert.Throws<OperationCanceledException>(() => later.Save(team.Scratch["run"], new(canceled: true)));
        Assert.Contains("previous valuation's folder", team.Attempt("run", $"{text}\nprevious: run/").Exits(2).Error);
        Assert.Contains("at 31 December 2024, which", team.Attempt("run", text.Replace("2024", "2025")).Exits(2).Error);
        Assert.Equal(before, Contents(team, "run"));

        // A folder in the way of the last file makes the renaming fail when the others have been replaced.
        Directory.CreateDirectory(team.Scratch["run/last"]);
        Assert.Throws<IOException>(() =>
            AutoBalance.Files.OutputFolder.Write(
                team.Scratch["run"], [("booked.csv", [1]), ("new", [1]), ("last", [1])], default));
        Directory.Delete(team.Scratch["run/last"]);
        Assert.Equal(before, Contents(team, "run"));

        later.Save(team.Scratch["run"]);
        Assert.Equal(["signed.txt"], Contents(team, "run").Intersect(before).Select(file => file.Key));
    }

    [Fact]
    public void A_folder_with_the_user_s_own_model_is_refused_and_new_folders_are_made()
    {
        var path = team.Scratch.Write("run.yaml", Team.Claims(2025) + Team.Quick);
        team.Scratch.Write("model.yaml", "mine");

        Assert.Contains("those may be your own", Run.Refusal("run", path, "--out", team.Scratch.Folder));
        Assert.Contains("This is a file", Run.Refusal("run", path, "--out", team.Scratch["model.yaml/below"]));
        Run.Ok("run", path, "--out", team.Scratch["2025/final"]);
        Run.Ok("run", path);
        Assert.Equal(Contents(team, "results"), Contents(team, "2025/final"));
    }

    [Fact]
    public void The_workbook_has_a_dozen_sheets_and_notes_stay_text()
    {
        var (results, _) = Signed();
        var book = Workbook.Read(team.Scratch["2025/report.xlsx"]);
        var risk = book["Range and capital"].ToDictionary(row => (string)row[0].Value!, row => row[^2].Value);

        Assert.Equal(["Summary", "Booked", "Range and capital"], book.Keys.Take(3));
        Assert.Equal(13, book.Count);
        Assert.Equal(("=1+1 <b>hail</b>", "@"), (book["Notes"][1][2].Value, book["Notes"][1][2].Format));
        Assert.Equal((double)results["summary"]!["capital"]!, risk["total"]);
        Near.Equal(
            (double)risk["total"]!, new[] { "motor", "liability", "diversification" }.Sum(name => (double)risk[name]!),
            1e-12);
    }

    [FactNeeding(Need.Chromium)]
    public void The_first_screen_has_what_a_board_reads_and_the_page_prints_on_A4()
    {
        var (results, html) = Signed();
        var page = Browser.Evaluate(html, """
            { first: all('header')[0].innerText, bottom: all('header')[0].getBoundingClientRect().bottom,
              shown: document.body.innerText, bars: all('header .waterfall rect').length, injected: all('b').length }
            """);
        var paper = Browser.Evaluate(
            Browser.OnPaper(html), "{ clipped: all('.scroll').filter(e => e.scrollWidth > e.clientWidth + 1).length }");

        Assert.All(
            [$"{(double)results["develop"]!["total"]!["reserve"]!:N0}", "Confidence level", "Diversification", "IBNR"],
            text => Assert.Contains(text, (string)page["first"]!));
        Assert.InRange((double)page["bottom"]!, 400, 800);
        Assert.Equal(
            [6, 0, 0], new[] { page["bars"], page["injected"], paper["clipped"] }.Select(count => (int)count!));
        Assert.Contains("=1+1 <b>hail</b>", (string)page["shown"]!);
        Assert.DoesNotMatch(@"κ|\barrays?\b", (string)page["shown"]!);
        Assert.DoesNotMatch(@"\s--[a-z]", Regex.Replace(html, "(?s)<style>.*</style>|style=\"[^\"]*\"", ""));

        // The summary, each of the two lines and the closing parts take one page or two.
        Assert.InRange(Browser.PrintedPages(html), 4, 8);
    }

    private static string Hash(string path) => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path)));

    private static SortedDictionary<string, string> Contents(Team team, string folder) =>
        new(Directory.GetFileSystemEntries(team.Scratch[folder]).ToDictionary(path => Path.GetFileName(path), Hash));

    private (JsonNode Results, string Page) Signed()
    {
        var text = Selected + """
            fit: { means: glm }
            reserve: { n: 4000, discount: 0.03, cost_of_capital: 0.06 }
            scenarios: { stress: { reserve: { excess_inflation: 0.03 } } }
            notes: { motor: =1+1 <b>hail</b> }
            """;
        team.Value("2024", Team.Claims(2024) + text);
        var results = team.Value("2025", $"{Team.Claims(2025)}{text}\nprevious: 2024");
        return (results, File.ReadAllText(team.Scratch["2025/report.html"]));
    }
}
