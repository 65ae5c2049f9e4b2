using System.Text.Json.Nodes;
using AutoBalance.Core;

namespace AutoBalance.Tests;

public sealed class BacktestTests : IDisposable
{
    /// <summary>
    /// At the end of 2021 every origin has the factors 1.5 and 1.2, so the chain ladder forecasts 60 for 2020, and 150
    /// and 90 for 2021, without error. What followed was 70, 140 and 100, and 5 and 6 in a fourth development.
    /// </summary>
    private const string Steady = """
        origin,1,2,3,4
        2018,80,120,144,144
        2019,100,150,180,185
        2020,200,300,370,376
        2021,300,440,540,
        2022,400,600,,
        2023,500,,,
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_forecast_uses_only_what_was_known_and_is_set_beside_the_same_cells()
    {
        var result = Backtest(scratch.Write("motor.csv", Steady), "2021").Json;

        Near.Json(
            JsonNode.Parse("""
                {
                  "lines": [{ "name": "motor", "forecast": 300, "actual": 321, "percentile": 1, "paid_to_date": 924 }],
                  "periods": [{ "forecast": 210, "actual": 215 }, { "forecast": 90, "actual": 106 }],
                  "coverage": 0, "above": 1, "ks": 1, "total": null
                }
                """),
            result, 1e-5);
        Near.Equal(21.0 / 924, (double)result["crps"]!, 1e-3);
    }

    /// <summary>A year on, 70 and 140 were paid, and 2021's 440 awaited a factor of 694 / 570.</summary>
    [Fact]
    public void The_one_year_outcome_is_the_payments_plus_the_chain_ladders_next_reserve()
    {
        var path = scratch.Write("motor.csv", Steady.Replace(",4\n", "\n").Replace("144,144", "144")
            .Replace(",185", "").Replace(",376", "").Replace(",\n", "\n").TrimEnd(','));
        var line = Backtest(path, "2021", "--horizon", "one-year").Json["lines"]![0]!;

        Near.Equal(300, (double)line["forecast"]!, 1e-5);
        Near.Equal(70 + 140 + 440 * (694.0 / 570 - 1), (double)line["actual"]!, 1e-8);
    }

    [Fact]
    public void A_tail_is_scored_where_later_developments_are_known()
    {
        var line = Backtest(scratch.Write("motor.csv", Steady), "2020", "--tail", "1").Json["lines"]![0]!;

        Assert.Equal((200 + 5 + 6, 6, 0), ((double)line["actual"]!, (int)line["cells"]!, (int)line["cells_beyond"]!));
    }

    [Fact]
    public void Cells_beyond_the_forecast_are_left_out_and_counted()
    {
        var path = scratch.Write("motor.csv", Steady);
        var line = Backtest(path, "2020", "--by", "origin").Json["lines"]![0]!;

        Assert.Equal((30 + 100 + 70, 3, 3), ((double)line["actual"]!, (int)line["cells"]!, (int)line["cells_beyond"]!));
        Assert.Contains("leave out 3 later cells", Run.Ok("backtest", path, "--cumulative", "--as-of", "2020").Out);
    }

    [Fact]
    public void The_forecast_is_the_reserve_of_a_fit_at_that_valuation()
    {
        var square = Source.Model.Simulate(1, 7).Single();
        var (known, grid) = (square.ToTriangles(), Source.Model.Grid);
        Triangle Whole(Triangle line) => new(line.Name,
            [.. line.Cells.Select((_, place) => Observation.NewIncrement(square[grid.CellAt(line.Name, place)]))]);

        var result = known.Backtest(new(grid, [.. known.Lines.Select(Whole)]), new() { Replicates = 2000, Seed = 3 });
        var reserve = known.Fit().Model.Reserve(new() { Replicates = 2000, Seed = 3, Levels = [0.05, 0.95] });

        foreach (var (score, figures) in result.Lines.Select(line => line.Score).Append(result.Total!)
            .Zip(reserve.Arrays.Append(reserve.Total)))
        {
            Near.Equal(figures.Mean.Value, score.Forecast, 1e-9);
            Near.Equal(figures.Sd.Value, score.Sd, 1e-9);
            Near.Equal(figures.Levels[0].Var.Value, score.Lower, 1e-9);
            Near.Equal(figures.Levels[1].Var.Value, score.Upper, 1e-9);
        }

        var future = Source.Model.Cells.Where(cell => !grid.IsObserved(cell.Origin, cell.Development));
        Near.Equal(future.Sum(cell => square[cell]), result.Total!.Actual, 1e-12);
    }

    [Fact]
    public void Each_fits_a_line_as_if_it_were_alone_and_lists_those_that_it_cannot_fit()
    {
        var idle = File.ReadLines(Source.Paid).Where(row => row.StartsWith("motor,"))
            .Select(row => $"idle,{string.Join(',', row.Split(',')[1..3])},0\n");
        var path = scratch.Write("paid.csv", File.ReadAllText(Source.Paid) + string.Concat(idle));

        var each = Backtest(path, "2022", "--each").Json;
        var alone = Backtest(path, "2022", "--where", "line=motor").Json;

        Near.Json(alone["lines"]![0], each["lines"]![0], 0);
        Assert.Equal((2, "idle"), ((int)each["count"]!, (string)each["refused"]![0]!["name"]!));
        Assert.Null(each["total"]);
        Assert.Contains("'idle'", Run.Refusal("backtest", path, "--cumulative", "--as-of", "2022"));
    }

    [Fact]
    public void Each_goes_on_past_a_line_that_cannot_be_read_or_has_nothing_later()
    {
        string[] Rows(string name, int last) =>
        [
            .. from row in File.ReadLines(Source.Paid).Select(row => row.Split(','))
            where row[0] == "motor" && int.Parse(row[1]) + int.Parse(row[2]) - 1 <= last
            select string.Join(',', row[1..].Prepend(name)),
        ];
        string[] rows = [.. Rows("closed", 2022), .. Rows("broken", 2025), "broken,2016,1,5"];
        var path = scratch.Write("paid.csv", File.ReadAllText(Source.Paid) + string.Join('\n', rows));

        var result = Backtest(path, "2022", "--each").Json;

        Assert.Equal(2, (int)result["count"]!);
        Assert.Equal(["broken", "closed"], result["refused"]!.AsArray().Select(line => (string)line!["name"]!).Order());
    }

    /// <summary>At power 0 a refit may put the first development near zero, and the last origin far off.</summary>
    [Fact]
    public void An_unstable_forecast_is_warned_of()
    {
        var path = scratch.Write("thin.csv", """
            origin,1,2,3,4
            2018,9,100,190,200
            2019,1,130,180,210
            2020,2,80,170,195
            2021,12,110,200,220
            """);

        Assert.Contains("The bootstrap is unstable", Backtest(path, "2021", "--power", "0").Error);
    }

    [Fact]
    public void The_CSV_has_the_lines_their_total_and_their_periods()
    {
        var rows = Run.Ok("backtest", Source.Paid, "--cumulative", "--as-of", "2023", "-n", "500", "--format", "csv")
            .Out.TrimEnd().Split('\n');

        Assert.Equal(
            "scope,name,period,forecast,sd,lower,upper,actual,percentile,crps,paid_to_date,cells,cause,cells_beyond",
            rows[0]);
        Assert.Equal(
            [
                "line motor ", "line liability ", "total total ", "calendar motor 2024", "calendar motor 2025",
                "calendar liability 2024", "calendar liability 2025",
            ],
            rows[1..].Select(row => string.Join(' ', row.Split(',')[..3])));
    }

    [Fact]
    public void The_range_holds_its_ends()
    {
        double[] percentiles = [0.0499, 0.05, 0.5, 0.95, 0.96, 1, 0.3, 0.6];
        var calibration = new Calibration(percentiles.Select(u => new ForecastScore("") { Percentile = u }));

        Assert.Equal((0.125, 0.625, 0.25), (calibration.Below, calibration.Coverage, calibration.Above));
    }

    [Theory]
    [InlineData("such as --as-of")]
    [InlineData("Give an earlier --as-of", "--as-of", "2025")]
    [InlineData("Give an earlier --as-of", "--as-of", "2025", "--each")]
    [InlineData("at least 2 replicates", "--as-of", "2022", "-n", "1")]
    [InlineData("limited to", "--as-of", "2022", "-n", "1000000000")]
    public void A_back_test_that_cannot_be_made_says_why(string message, params string[] flags) =>
        Assert.Contains(message, Run.Refusal(["backtest", Source.Paid, "--cumulative", .. flags]));

    [Fact]
    public void Later_triangles_with_other_periods_are_refused()
    {
        var other = TriangleFile.Read(scratch.Write("motor.csv", Steady), new(Amounts.Cumulative)).Triangles;

        Assert.Contains("same periods", Assert.Throws<InputException>(() => Source.Triangles.Backtest(other)).Message);
    }

    private static Run Backtest(string path, string asOf, params string[] flags) =>
        Run.Ok(["backtest", path, "--cumulative", "--as-of", asOf, "-n", "1000", "--format", "json", .. flags]);
}
