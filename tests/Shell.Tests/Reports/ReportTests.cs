using System.Globalization;
using System.Net;
using AutoBalance.Core;

namespace AutoBalance.Tests;

public sealed class ReportTests : IDisposable
{
    private const string Awkward = "<b>&\"=1+1";
    private const string Shock = "{ name: s, partition: row, cv: 99 }";
    private static readonly ReserveOptions Seeded = new() { Seed = 1, Replicates = 2000 };
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [FactNeeding(Need.Chromium)]
    public void The_page_needs_nothing_else_and_nothing_is_cut_off()
    {
        var page = Browser.Evaluate(Examples.Load("data-set-3").Report("paper", Seeded).Text, """
            { text: document.body.innerText,
              links: all('[src], [href], link, iframe').length + performance.getEntriesByType('resource').length,
              clipped: all('html, .scroll, .map, .map td').filter(e => e.scrollWidth > e.clientWidth + 1).length,
              outside: all('svg text').map(t => t.getBBox()).filter(b => b.x < 0 || b.x + b.width > 1000).length,
              maps: all('#shares .map').length, classes: [...new Set(all('#classes td').map(td => td.innerText))] }
            """);

        Assert.Equal([0, 0, 0, 4], new[] { "links", "clipped", "outside", "maps" }.Select(key => (int)page[key]!));
        Assert.Equal("""["1","2"]""", page["classes"]!.ToJsonString());
        // κ and a share from the paper, and the 99.5% VaR from the reference file.
        Assert.All(["is balanced", "1.0502", "Expected 3.90% in every cell", "71,767.7", "--seed 1"],
            text => Assert.Contains(text, (string)page["text"]!));
    }

    [FactNeeding(Need.Chromium)]
    public void Shares_below_the_average_are_blue_and_those_above_are_red()
    {
        var maps = Browser.Evaluate(Examples.Load("unbalanced").Report("", Seeded).Text, """
            { maps: all('#shares .map').map(map => ({
                caption: map.querySelector('figcaption').innerText,
                cells: [...map.querySelectorAll('td')].map(td => {
                  const [red, , blue] = getComputedStyle(td).backgroundColor.match(/\d+/g);
                  return [Number(td.innerText), red - blue];
                }) })) }
            """)["maps"]!.AsArray();

        Assert.Equal(["Expected", "Realised"],
            maps.Take(2).Select(map => ((string)map!["caption"]!).Split(" average")[0]));
        foreach (var map in new[] { maps[0]!, maps[1]! })
        {
            var cells = map["cells"]!.AsArray().Select(cell => (Share: (double)cell![0]!, Redness: (int)cell[1]!))
                .ToList();
            var average = cells.Average(cell => cell.Share);
            Assert.All(cells, cell => Assert.Equal(Math.Sign(cell.Share - average), Math.Sign(cell.Redness)));
        }
    }

    [FactNeeding(Need.Chromium)]
    public void Names_show_as_typed()
    {
        var model = new ModelBuilder(1.5, [Awkward, "</table>"], [Awkward, "<script>"])
            .AddArray(Awkward, Surface.ByDevelopment([-1, 9]), Surface.ByOrigin([0.1, 0.2]))
            .AddArray("</svg><b>", Surface.Constant(9), Surface.Constant(0.1))
            .AddShock(Awkward, Partition.Of(Pattern.Row), Surface.Constant(1))
            .Build();
        var page = Browser.Evaluate(model.Report(Awkward, Seeded).Text, """
            { title: document.title, heading: all('h1')[0].innerText, pair: all('#shares h3')[0].innerText,
              injected: all('b').length + all('script').length - 1 }
            """);

        Assert.Equal(
            [$"{Awkward} – AutoBalance", Awkward, $"{Awkward} in {Awkward}", "0"],
            page.AsObject().Select(entry => entry.Value!.ToString()));
    }

    [FactNeeding(Need.Chromium)]
    public void The_paper_s_model_prints_on_a_few_sheets() =>
        Assert.InRange(Browser.PrintedPages(Examples.Load("data-set-3").Report("", Seeded).Text), 2, 5);

    [FactNeeding(Need.Chromium)]
    public void Many_levels_of_large_amounts_fit_the_width_of_A4()
    {
        var model = new ModelBuilder(2, 3, 3).AddArray("liability", Surface.Constant(1e12), Surface.Constant(0.1))
            .Build();
        var page = model.Report("", new() { Levels = [0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999] }).Text;
        var printed = Browser.Evaluate(Browser.OnPaper(page), """
            { cut: all('.scroll').filter(e => e.scrollWidth > e.clientWidth + 1).length,
              tvars: all('#reserve thead th').filter(th => /^TVaR \d/.test(th.innerText)).length }
            """);

        Assert.Equal((0, 7), ((int)printed["cut"]!, (int)printed["tvars"]!));
    }

    [FactNeeding(Need.Chromium)]
    public void Each_tile_names_its_horizon_and_keeps_its_figure_on_one_line()
    {
        var page = Quarters(12, 1e6).Report("", Seeded with { CostOfCapital = 0.06, LevelOf = 1e8 }).Text;

        Assert.Contains("Valued at 31 December 2016", page);
        Assert.All([page, Browser.OnPaper(page), page.Replace("max-width: 72rem", "max-width: 340px")], shown =>
        {
            var tiles = Browser.Evaluate(shown, """
                { longest: Math.max(...all('.tiles dt + dd').map(dd => dd.innerText.replace(/\D/g, '').length)),
                  broken: all('.tiles dt + dd').filter(dd => dd.scrollWidth > dd.clientWidth
                    || dd.clientHeight > 2 * parseFloat(getComputedStyle(dd).fontSize)
                    || dd.getBoundingClientRect().right > dd.parentNode.getBoundingClientRect().right).length,
                  horizons: all('.tiles div').map(tile => tile.lastElementChild.innerText[0]).join('') }
                """);

            Assert.InRange((int)tiles["longest"]!, 8, 9);
            Assert.Equal((0, "tttttetoooo"), ((int)tiles["broken"]!, (string)tiles["horizons"]!));
        });
    }

    [FactNeeding(Need.Chromium)]
    public void Every_amount_prints_in_type_of_7_points_or_more() => Assert.All([10, 20, 45], quarters =>
    {
        var printed = Browser.Evaluate(Browser.OnPaper(Quarters(quarters, 1e5).Report("", Seeded).Text), """
            { amounts: all('#review td.plain').length,
              cut: all('.map, .map td, .scroll').filter(e => e.scrollWidth > e.clientWidth + 1).length,
              points: 0.75 * Math.min(...all('#review td').map(td => parseFloat(getComputedStyle(td).fontSize))) }
            """);

        Assert.Equal((quarters * (quarters + 1) / 2, 0), ((int)printed["amounts"]!, (int)printed["cut"]!));
        Assert.InRange((double)printed["points"]!, 7, 12);
    });

    [Fact]
    public void Of_many_origins_the_largest_are_shown()
    {
        var page = new ModelBuilder(2, 70, 70).AddArray("a", Surface.Constant(1), Surface.Constant(0.1)).Build()
            .Report("", new() { By = ReserveGrouping.Origin }).Text;
        var reserve = page.Split("id=\"reserve\"")[1].Split("</section>")[0];

        Assert.Equal([false, true, true], new[] { 10, 11, 70 }.Select(i => reserve.Contains($"<tr><th>{i}</th>")));
    }

    [Fact]
    public void A_fitted_model_shows_its_fit_and_the_caveats_that_reserve_prints()
    {
        Run.Ok("fit", scratch.Write("paid.csv", Run.Ok("example", "--triangles").Out), "--cumulative", "--out",
            scratch["m.yaml"]);
        var reserve = Run.Ok("reserve", scratch["m.yaml"], "--seed", "7", "-n", "5000", "--format", "json").Json;
        Run.Ok("report", scratch["m.yaml"], "--seed", "7", "-n", "5000", "--out", scratch["r.html"]);
        var page = WebUtility.HtmlDecode(File.ReadAllText(scratch["r.html"]));

        Assert.Contains("<h1>Claims reserve: motor and liability</h1>", page);
        Assert.Contains("Prediction error", page);
        Assert.Contains("<dt>Fitted reserve</dt><dd>210,399</dd>", page);
        Assert.Contains("fitted to paid.csv.", page);
        Assert.Contains("the model leaves out diagonal-liability", page);
        Assert.Contains(((double)reserve["total"]!["sd"]!).ToString("N0", CultureInfo.InvariantCulture), page);
        Assert.NotEmpty(reserve["caveats"]!.AsArray());
        Assert.All(reserve["caveats"]!.AsArray(), caveat => Assert.Contains((string)caveat!, page));

        var edited = ModelFile.Parse(File.ReadAllText(scratch["m.yaml"]).Replace("valuation: 10", "valuation: 11"));
        Assert.DoesNotContain("Prediction error", edited.Report("", Seeded).Text);
    }

    [Fact]
    public void Every_figure_that_reserve_prints_reaches_the_page()
    {
        Run.Ok("fit", Source.Paid, "--cumulative", "--out", scratch["m.yaml"]);
        string[] question =
        [
            scratch["m.yaml"], "--seed", "7", "-n", "4000", "--by", "calendar", "--horizon", "one-year",
            "--discount", scratch.Write("curve.csv", "years,rate\n1,0.03\n30,0.04\n"), "--cost-of-capital", "0.06",
            "--booked", scratch.Write("booked.csv", "line,reserve\nmotor,120000\n"), "--level-of", "220000",
        ];
        var rows = Run.Ok(["reserve", .. question]).Out.Split('\n').Where(line => !line.Contains("standard error"));
        var figures = rows.SelectMany(row => row.Split("  ")).Select(cell => cell.Trim())
            .Where(cell => cell.Any(char.IsDigit) && !cell.Any(char.IsLetter)).ToList();
        var page = Run.Ok(["report", .. question, "--out", "-"]).Out;

        Assert.InRange(figures.Count, 200, 1000);
        Assert.All(figures, figure => Assert.Contains($">{figure}<", page));
        Assert.All(["Capital at 99.5%", "Risk margin"], name => Assert.Contains($"<dt>{name}</dt>", page));
    }

    [Fact]
    public void Given_observed_cells_it_shows_the_conditional_reserve_and_maps_of_the_shocks()
    {
        var model = scratch.Write("m.yaml", """
            { power: 1.5, origins: 2, developments: 2, arrays: [{ name: a, mean: 100, cv: 0.2 }],
              shocks: [{ name: s, partition: row, cv: 0.5 }] }
            """);
        string[] question =
        [
            model, "--seed", "1", "-n", "2000", "--given", scratch.Write("a.csv", "origin,1,2\n1,90,110\n2,200,\n"),
            "--incremental",
        ];
        var mean = (double)Run.Ok(["reserve", .. question, "--format", "json"]).Json["total"]!["mean"]!;
        var page = Run.Ok(["report", .. question, "--out", "-"]).Out;

        Assert.Contains($"<dt>Mean reserve</dt><dd>{mean.ToString("N2", CultureInfo.InvariantCulture)}</dd>", page);
        Assert.Contains("<strong>s in a</strong>", page.Split("id=\"given\"")[1].Split("</section>")[0]);
    }

    [Fact]
    public void The_seed_that_a_page_names_reproduces_it()
    {
        var model = Examples.Load("portfolio");
        var first = model.Report("");

        Assert.Equal(first.Text, model.Report("", new() { Seed = first.Seed }).Text);
        Assert.NotEqual(first.Text.Split("<footer>")[0],
            model.Report("", new() { Seed = first.Seed + 1 }).Text.Split("<footer>")[0]);
    }

    [Fact]
    public void A_large_model_stays_small_and_says_what_is_left_out()
    {
        var builder = new ModelBuilder(2, 40, 40);
        for (var n = 0; n < 35; n++)
            builder.AddArray($"line-{n}", Surface.Constant(100), Surface.Constant(0.1) * Surface.Growing(0.01));
        var page = builder.AddShock("inflation", Partition.Of(Pattern.Diagonal), Surface.Constant(1)).Build()
            .Report("", Seeded).Text;

        Assert.InRange(page.Length, 0, 1_000_000);
        Assert.Contains("14 of the 40 origins", page);
        Assert.Contains("12 of the 35 pairs", page);
    }

    [Theory]
    [InlineData("power: 1.5, origins: 1, developments: 1, arrays: [{ name: a, mean: 1, cv: 1 }]", "no future cells")]
    [InlineData("power: 1, origins: 2, developments: 2, arrays: [{ name: a, mean: -1 }], shocks: [@]",
        "every cell is a fixed amount")]
    [InlineData(
        "power: 1, origins: 2, developments: 2, arrays: [{ name: a, mean: 1, cv: 99 }], shocks: [@]", "Realised")]
    [InlineData("power: 0, origins: 2, developments: 2, arrays: [{ name: a, mean: 1e-9, cv: 9 }], shocks: [@]", "<svg")]
    public void Odd_models_get_a_page(string model, string expected) =>
        Assert.Contains(expected, ModelFile.Parse($"{{ {model.Replace("@", Shock)} }}").Report("", Seeded).Text);

    [Fact]
    public void The_model_is_not_overwritten()
    {
        var path = scratch.Write("model", Examples.Text("additive"));

        Assert.Contains("already uses", Run.Refusal("report", path, "--out", path));
    }

    /// <summary>A fit of so many quarters from 2014, whose first payments are of about this size.</summary>
    private Model Quarters(int count, double size)
    {
        var random = new Random(1);
        var rows =
            from i in Enumerable.Range(0, count)
            from j in Enumerable.Range(1, count - i)
            let paid = (long)(size * j * Math.Exp(-j / 4.0) * (1 + random.NextDouble()))
            select $"{2014 + i / 4}Q{i % 4 + 1},{j},{paid}";
        var path = scratch.Write("quarters.csv", string.Join('\n', rows.Prepend("origin,lag,paid")));
        return TriangleFile.Read(path, new(Amounts.Incremental)).Triangles.Fit().Model;
    }
}
