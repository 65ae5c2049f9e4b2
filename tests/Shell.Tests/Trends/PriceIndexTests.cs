using AutoBalance.Core;
using AutoBalance.Fits;
using static System.FormattableString;

namespace AutoBalance.Tests;

/// <summary>A trends fit with a price index: its laws, how an index meets a calendar, and its file.</summary>
public sealed class PriceIndexTests : IDisposable
{
    private const int Size = 6, FirstYear = 2020;

    /// <summary>A model file states its means to six digits.</summary>
    private const double Rounding = 2e-5;

    private static readonly FitOptions Quick = new() { Means = FitMeans.Trends, IsCompared = false };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Claims_times_an_index_give_the_same_cash_flows_times_it(bool withCaseReserves)
    {
        var options = withCaseReserves
            ? Quick with { Tails = [TailLength.Auto], Exclude = [Exclusion.Parse("a:cell=2023:3")] }
            : Quick with { Tail = 2, Earned = Earned.OfShare(0.75) };
        var real = Book((_, _) => 1, withCaseReserves).Fit(options);
        var fit = Book(Price, withCaseReserves).Fit(options with { Inflation = [Index("a", 100), Index("b", 0.3)] });
        var saved = ModelFile.Parse(ModelFile.ToYaml(fit.Model)).Fitted()!;

        Assert.True(saved.IsCurrent && saved.Model.Check().Balanced);
        Assert.Equal(real.Claims!.Lines.Select(line => line.Tail), fit.Claims!.Lines.Select(line => line.Tail));
        foreach (var horizon in Enum.GetValues<ReserveHorizon>())
        {
            var asked = new ReserveOptions
            {
                By = ReserveGrouping.Calendar,
                WithinArrays = true,
                Horizon = horizon,
                Replicates = 400,
                Seed = 1,
            };
            var (expected, actual) = (real.Reserve(asked), saved.Reserve(asked));
            Assert.Equal(expected.Groups.Count, actual.Groups.Count);
            Assert.All(expected.Groups.Zip(actual.Groups), flow =>
            {
                var price = Price(flow.First.Array!, int.Parse(flow.First.Name, null) - 1);
                Near.Equal(price * flow.First.Mean.Value, flow.Second.Mean.Value, Rounding);
                Near.Equal(price * flow.First.Sd.Value, flow.Second.Sd.Value, 10 * Rounding);
            });
        }
    }

    [Fact]
    public void A_flat_index_moves_nothing_but_is_not_a_tested_setting()
    {
        var both = Book((_, _) => 1, withCaseReserves: false);
        var claims = both.With([both.Lines[0]]);
        var (plain, flat) = (claims.Fit(Quick), claims.Fit(Quick with { Inflation = [Rates("2020+", 0)] }));
        static IEnumerable<string> Codes(FittedModel fit) =>
            fit.Reserve(new() { Replicates = 100, Seed = 1 }).Diagnostics.Select(each => each.Code);

        Assert.Equal(plain.Record.Total, flat.Record.Total);
        Assert.Contains("tested-ranges", Codes(plain));
        Assert.Contains("untested-ranges", Codes(flat));
    }

    /// <summary>
    /// The first origin paid 80, 40 and 20 in real terms, as the others did, at prices of 1, 2 and 4.
    /// </summary>
    [Fact]
    public void A_first_cumulative_amount_is_deflated_over_the_periods_in_which_it_was_paid()
    {
        var real = Read("origin,1,2,3\n2020,NA,NA,140\n2021,80,120,140\n2022,80,120,\n2023,80,,\n", Amounts.Cumulative);
        var paid = Read(
            "origin,1,2,3\n2020,NA,NA,240\n2021,160,320,480\n2022,320,640,\n2023,640,,\n", Amounts.Cumulative);
        var expected = real.Fit(Quick).Model;
        var actual = paid.Fit(Quick with { Inflation = [Rates("2020+", 1)] }).Model;

        Assert.All(Enumerable.Range(0, expected.Cells.Count), cell => Near.Equal(
            Math.Pow(2, expected.Layout.Calendar(cell) - 1) * Moments.mean(expected, cell), Moments.mean(actual, cell),
            Rounding));
    }

    [Fact]
    public void A_back_test_forecasts_in_the_money_of_the_day()
    {
        Backtest Run(Func<string, int, double> price, params PriceIndex[] indices) => Backtesting.Run(
            [scratch.Write("claims.csv", Rows(price))], new(Amounts.Incremental) { AsOf = "2024" },
            new() { Each = true, Replicates = 200, Fit = Quick with { Inflation = indices } });

        var real = Run((_, _) => 1);
        var inflated = Run((_, t) => Math.Pow(2, t - 4), PriceIndex.OfRates([("2020+", 1)], "a"));

        Assert.Equal("line-without-index", Assert.Single(Assert.Single(inflated.Refused).Diagnostics).Code);
        var (expected, actual) = (real.Lines[0].Periods.Single(), inflated.Lines[0].Periods.Single());
        Near.Equal(2 * expected.Forecast, actual.Forecast, Rounding);
        Near.Equal(2 * expected.Upper, actual.Upper, Rounding);
    }

    /// <summary>Each case has three calendar periods, and is valued at the second.</summary>
    [Theory]
    [InlineData("2020 2021", "year,index;2019,1;2020,80;2021,100;2022,110", 0.8, 1.1, "")]
    [InlineData("2020 2021", "Calendar year,Rate %;2022,10;2021,25;2020,", 0.8, 1.1, "")]
    [InlineData("2020 2021", "date,inflation;2020-12-31,1%;2021-12-31+,25%", 0.8, 1.25, "")]
    [InlineData("2020/21 2021/22", "period,index;2020/21,80;2021/22,100;2022/23,110", 0.8, 1.1, "")]
    [InlineData("1 2", "period,index;1,80;2,100;3,110", 0.8, 1.1, "")]
    [InlineData("2020 2021", "period,index;2020H1,7;2020H2,9;2021H1,9;2021H2,11;2022H1,11;2022H2,13", 0.8, 1.2,
        "index-on-other-periods")]
    [InlineData("2020H2 2021H1", "year,index;2020,100;2021,121", 1 / 1.1, 1.1, "index-on-other-periods")]
    [InlineData("2020H2 2021H1", "period,rate;2020H2+,21%", 1 / 1.1, 1.1, "yearly-rates")]
    [InlineData("2020 2021", "year,index;2020,125;2021,100;2022,110", 1.25, 1.1, "jump-in-index")]
    [InlineData("2020 2021", "line,year,rate;paid,2020+,25%;home,2020+,0%", 0.8, 1.25, "unused-index")]
    public void An_index_is_laid_on_the_calendar(string origins, string file, double first, double last, string warning)
    {
        var (claims, warnings) = Prepare(origins, file, new());

        Assert.Equal([first, 1, last], claims.Lines[0].PriceIndex, (x, y) => Math.Abs(x - y) < 1e-11);
        Assert.Equal(warning, string.Concat(warnings.Select(each => each.Code)));
    }

    [Theory]
    [InlineData("2020 2021", "year,rate;2020,3;2021,3;2022,3", "may be 3% or 300%")]
    [InlineData("2020 2021", "year,index;2020,100;2022,110", "from '2020' to '2022'")]
    [InlineData("2020 2021", "year,index;2020,100;2020,110", "'2020' is given twice")]
    [InlineData("2020 2021", "year,index;2020,100;2021,0", "above 0, and that of '2021' is 0")]
    [InlineData("2020 2021", "year,rate;2020,1%;2021,", "'2021' has no rate")]
    [InlineData("2020 2021", "year,index;2020,3%;2021,2%", "levels of prices or rates")]
    [InlineData("2020 2021", "year,index,rate;2020,100,1%", "from 'index' or 'rate'")]
    [InlineData("2020 2021", "year,index;2020,100;2021+,110", "Drop the +")]
    [InlineData("2020 2021", "year,rate;2021+,3%", "Give it from 2020 on")]
    [InlineData("2020 2021", "year,rate;2020,3%;2021,3%;2022,3%", "runs to 2025, with its tail of 3 developments")]
    [InlineData("2020Q3 2020Q4", "year,index;2020,100", "runs to 2021")]
    [InlineData("2020 2021", "period,rate;1+,3%", "as those are, from 2020 on")]
    [InlineData("2020/21 2021/22", "year,rate;2020+,3%", "from 2020/21 on")]
    [InlineData("1 2", "year,rate;2020+,3%", "Number its periods from 1")]
    [InlineData("1 2", "period,rate;0+,3%", "count from 1")]
    [InlineData("2020 2021", "line,year,rate;home,2020+,3%", "No index is for the line 'paid'")]
    public void A_bad_index_is_refused_with_its_cause(string origins, string file, string cause)
    {
        var refusal = Assert.Throws<InputException>(() => Prepare(origins, file, new() { Tail = 3 }));

        Assert.Contains(cause, refusal.Message);
        Assert.Contains("index.csv", refusal.Message);
    }

    [Fact]
    public void An_index_need_reach_only_the_end_of_the_automatic_tail()
    {
        var (claims, options) = (Book((_, _) => 1, withCaseReserves: true), Quick with { Tails = [TailLength.Auto] });
        var calendars = Preparation.Prepare(claims, options).Claims.Grid.Calendars;
        Claims Prepare(int years) => Preparation.Prepare(claims, options with
        {
            Inflation = [PriceIndex.OfLevels(Enumerable.Range(FirstYear, years).Select(year => ($"{year}", 1.0)))],
        }).Claims;

        Assert.Equal(calendars, Prepare(calendars).Grid.Calendars);
        Assert.Contains(
            $"runs to {FirstYear + calendars - 1}",
            Assert.Throws<InputException>(() => Prepare(calendars - 1)).Message);
    }

    [Fact]
    public void An_index_implies_trends_and_the_GLM_refuses_it()
    {
        string[] fit =
        [
            "fit", scratch.Write("claims.csv", Rows(Price)), "--incremental", "--where", "line=a",
            "--inflation", scratch.Write("index.csv", "year,rate\n2020+,5%\n"),
        ];
        var json = Run.Ok([.. fit, "--format", "json"]).Json;

        Assert.Equal("trends", (string)json["means"]!);
        Assert.Equal(1.05, (double)json["price_index"]![Size]!["index"]!);
        Assert.Contains("--inflation is for the trends model", Run.Refusal([.. fit, "--means", "glm"]));
        Assert.Throws<InputException>(() =>
            Book(Price, false).Fit(new() { Means = FitMeans.Glm, Inflation = [Rates("2020+", 0)] }));
    }

    /// <summary>
    /// An uneven index for each line, by calendar period from 0. A change in the claims' last bit sends the chains
    /// along other paths. So prices are powers of 2, and 1 at the valuation, which gives back the real claims exactly.
    /// </summary>
    private static double Price(string line, int t) =>
        Math.Pow(2, line == "a" ? t / 2 - 2 : t % 3 == 0 ? 1 : 0);

    private static PriceIndex Index(string line, double level) => PriceIndex.OfLevels(
        Enumerable.Range(0, 50).Select(t => ($"{FirstYear + t}", level * Price(line, t))), line);

    private static PriceIndex Rates(string period, double rate) => PriceIndex.OfRates([(period, rate)]);

    private static string Rows(Func<string, int, double> price)
    {
        var random = new Random(1);
        var common = MadeClaims.Square(Size, (_, _) => 0.3 * random.NextDouble());
        double Amount(string line, int i, int j) =>
            Math.Round(1000 * Math.Pow(0.6, j) * (0.8 + 0.1 * random.NextDouble() + common[i, j])) * price(line, i + j);
        var rows = from line in "a b".Split()
                   from i in Enumerable.Range(0, Size)
                   from j in Enumerable.Range(0, Size - i)
                   let open = 1.5 * Amount(line, i, j)
                   select Invariant($"{line},{FirstYear + i},{j + 1},{Amount(line, i, j)},{open}\n");
        return $"line,origin,development,paid,outstanding\n{string.Concat(rows)}";
    }

    /// <summary>Two lines of payments, or the first with its case reserves.</summary>
    private Claims Book(Func<string, int, double> price, bool withCaseReserves) => TriangleFile.Read(
        scratch.Write("claims.csv", Rows(price)),
        withCaseReserves
            ? new(Amounts.Incremental) { Outstanding = ["outstanding"], Where = [new("line", "a")] }
            : new(Amounts.Incremental)).Claims;

    private Claims Read(string text, Amounts amounts) =>
        TriangleFile.Read(scratch.Write("paid.csv", text), new(amounts)).Claims;

    private (Claims Claims, List<Message> Warnings) Prepare(string origins, string file, FitOptions options)
    {
        var labels = origins.Split();
        var claims = Read(
            $"origin,development,paid\n{labels[0]},1,100\n{labels[0]},2,50\n{labels[1]},1,110\n", Amounts.Incremental);
        var index = PriceIndexFile.Read(scratch.Write("index.csv", file.Replace(';', '\n')));
        (claims, _, var warnings) = Preparation.Prepare(claims, options with { Inflation = index });
        return (claims, warnings);
    }
}
