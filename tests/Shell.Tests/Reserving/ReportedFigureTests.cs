using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>Curves, risk margins, sufficiency, booked reserves and saved replicates.</summary>
public sealed class ReportedFigureTests : IDisposable
{
    /// <summary>Independent normal cells with a CV of 10%. It pays 40 + 20 + 10, then 20 + 10, then 10.</summary>
    private const string Normal = """
        { power: 0, origins: [2022, 2023, 2024, 2025], developments: 4, period_months: 12,
          arrays: [{ name: motor, mean: { by_development: [100, 40, 20, 10] }, cv: 0.1 }] }
        """;

    private const string TwoLines = """
        { power: 0, origins: [2025], developments: 3, period_months: 12,
          arrays: [{ name: short, mean: { by_development: [1, 30, null] }, cv: 0.1 },
                   { name: long, mean: { by_development: [1, 44, 133.1] }, cv: 0.1 }] }
        """;

    /// <summary>The standard normal's 99.5% quantile.</summary>
    private const double Z = 2.5758293035489004;

    private static readonly Model Fitted = Source.Triangles.Fit().Model;
    private static readonly ReserveOptions Sampled = new() { Seed = 1, Replicates = 4000 };

    private readonly Scratch scratch = new();

    private string NormalFile => scratch.Write("normal.yaml", Normal);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_risk_margin_matches_a_worked_case()
    {
        var curve = scratch.Write("curve.csv", "Spot rates at 31 December\nyears;rate\n1;-0,5%\n3;3,5%\n");
        var json = Run.Ok(
            "reserve", NormalFile, "--discount", curve, "--cost-of-capital", "0.06", "--taper", "0.9,0.85",
            "--format", "json").Json;

        // The rates at 0.5, 1, 1.5, 2, 2.5 and 3 years are -0.5%, -0.5%, 0.5%, 1.5%, 2.5% and 3.5%.
        var (d1, d2, d3) = (Math.Pow(0.995, -0.5), Math.Pow(1.005, -1.5), Math.Pow(1.025, -2.5));
        double[] estimates = [70 * d1 + 30 * d2 + 10 * d3, (30 * d2 + 10 * d3) * 0.995, 10 * d3 * 1.015 * 1.015];
        var capital = Z * d1 * Math.Sqrt(4 * 4 + 2 * 2 + 1 * 1);
        var margin = 0.06 * capital / estimates[0]
            * (estimates[0] / 0.995 + 0.9 * estimates[1] / Math.Pow(1.015, 2)
                + 0.85 * estimates[2] / Math.Pow(1.035, 3));

        Near.Equal(margin, (double)json["risk_margin"]!, 1e-8);
        Near.Equal(estimates[0], (double)json["total"]!["mean"]!, 1e-13);
        Assert.Equal(3, json["run_off"]!.AsArray().Count);
        Near.Equal(estimates[2], (double)json["run_off"]![2]!["best_estimate"]!, 1e-13);
        Assert.Equal(("ultimate", 0.035), ((string?)json["horizon"], (double)json["discount_curve"]![1]!["rate"]!));
    }

    [Fact]
    public void A_sampled_risk_margin_starts_from_the_one_year_capital_whatever_the_horizon()
    {
        var year = Fitted.Reserve(Sampled with { Horizon = ReserveHorizon.OneYear, CostOfCapital = 0.06 });
        var ultimate =
            Fitted.Reserve(Sampled with { CostOfCapital = 0.06, By = ReserveGrouping.Origin, Levels = [0.9] });

        Assert.Equal(year.Total.Capital[2], year.RiskMargin!.Capital);
        Near.Equal(year.RiskMargin.Amount.Value, ultimate.RiskMargin!.Amount.Value, 1e-12);
    }

    /// <summary>Normal cells, so each line's part of the capital is in proportion to its variance.</summary>
    [Theory]
    [InlineData("ultimate", "origin")]
    [InlineData("one-year", "array,calendar")]
    public void Each_line_has_its_own_curve_and_its_part_of_the_margin(string horizon, string by)
    {
        var curves =
            scratch.Write("curves.csv", "line,years,rate\nShort,1,0%\nlong,1,21%\n,1.5,21%\nLong,2,21%\nother,1,1%\n");
        var json = Run.Ok(
            "reserve", scratch.Write("two.yaml", TwoLines), "--discount", curves, "--cost-of-capital", "0.1",
            "--horizon", horizon, "--by", by, "--format", "json").Json;

        // In present values 'short' pays 30 with an SD of 3, and 'long' pays 40 with an SD of 4 and then 100.
        var (capital, later) = (Z * 5, 100 * 1.21);
        var margin = 0.1 * capital * ((30 + 140 / 1.21) / 170 + later / 170 / 1.21 / 1.21);
        var (ofShort, ofLong) = (9.0, 16 * (1 / 1.21 + later / 140 / 1.21 / 1.21));
        Near.Equal(140, (double)json["arrays"]![1]!["mean"]!, 1e-13);
        Near.Equal(margin, (double)json["risk_margin"]!, 1e-8);
        Near.Equal(margin * ofShort / (ofShort + ofLong), (double)json["arrays"]![0]!["risk_margin"]!, 1e-7);
        Near.Equal(margin * ofLong / (ofShort + ofLong), (double)json["arrays"]![1]!["risk_margin"]!, 1e-7);
        Assert.Equal("long", (string?)json["discount_curve"]![3]!["line"]);
        Assert.Contains("no line 'other'", (string?)Assert.Single(json["warnings"]!.AsArray()));
    }

    [Theory]
    [InlineData("short,2,1%", "No curve is for the line 'long', only for 'short'")]
    [InlineData("short,1,1%\nlong,1,1%", "The curve of 'long' ends at 1 years")]
    [InlineData(",2,1%\nlong,2,1%", "curves.csv:2:1: The row names no line")]
    public void A_line_without_its_rates_is_refused(string rows, string cause) => Assert.Contains(cause, Run.Refusal(
        "reserve", scratch.Write("two.yaml", TwoLines), "--discount",
        scratch.Write("curves.csv", $"line,years,rate\n{rows}\n")));

    [Fact]
    public void Each_line_has_its_own_cash_flows()
    {
        string[] command = ["reserve", scratch.Write("two.yaml", TwoLines), "--by", "array,calendar"];
        var json = Run.Ok([.. command, "--format", "json"]).Json;

        Assert.Equal(
            [("short", "2026", 30), ("long", "2026", 44), ("long", "2027", 133.1)],
            json["groups"]!.AsArray()
                .Select(sum => ((string?)sum!["array"], (string?)sum["label"], Math.Round((double)sum["mean"]!, 9))));
        var last = json["total"]!["levels"]![2]!;
        Near.Equal(
            (double)last["tvar"]!,
            last["allocation"]!.AsObject().SelectMany(line => line.Value!.AsObject()).Sum(x => (double)x.Value!), 1e-9);
        Assert.Matches(@"\nlong +2027 +133\.1", Run.Ok(command).Out);
        Assert.Matches(
            @"\nexact,calendar,2,mean,,,30[.0-9]*,,,2026,short\n", Run.Ok([.. command, "--format", "csv"]).Out);
    }

    [Fact]
    public void Each_lines_origins_add_up_to_it()
    {
        var reserve = Fitted.Reserve(Sampled with
        {
            By = ReserveGrouping.Origin,
            WithinArrays = true,
            Booked = [new() { Line = "motor", Reserve = 120_000 }],
        });
        var motor = reserve.Groups.Where(origin => origin.Array == "motor").ToList();

        Near.Equal(120_000, motor.Sum(origin => origin.Mean.Value), 1e-12);
        Assert.Equal(Source.Triangles.Lines[0].Cells[90].amount, motor[^1].Paid);
    }

    [DataFact]
    public void Booking_shows_what_centring_applied_and_keeps_the_warning_of_an_unstable_bootstrap()
    {
        var rows = File.ReadLines(Path.Combine(Repository.Data!, "cas/othliab_pos.csv"))
            .Where((row, k) => k == 0 || row.StartsWith("2208,", StringComparison.Ordinal));
        Run.Ok(
            "fit", scratch.Write("2208.csv", string.Join('\n', rows)), "--cumulative", "--value", "CumPaidLoss_h1",
            "--development", "DevelopmentLag", "--as-of", "1997", "--out", scratch["2208.yaml"]);
        var model = ModelFile.Load(scratch["2208.yaml"]);
        var options = new ReserveOptions { Horizon = ReserveHorizon.OneYear, Seed = 1, Replicates = 20_000 };
        var own = model.Reserve(options);
        var booked = model.Reserve(
            options with { Booked = [new() { Line = model.ArrayNames[0], Reserve = own.Total.Opening!.Value }] });

        Near.Equal(1, booked.Booked[0].Factor, 1e-12);
        Near.Equal(booked.Total.Sd.Value / own.Total.Sd.Value, booked.Booked[0].Applied, 1e-9);
        Assert.Contains(Assert.Single(own.Warnings, warning => warning.Contains("unstable")), booked.Warnings);
        Assert.Contains(booked.Warnings, warning => warning.Contains("also multiplies"));
    }

    [Fact]
    public void A_flat_curve_equals_its_rate() => Assert.Equal(
        Fitted.Reserve(Sampled with { Discount = 0.03 }).Total.Levels,
        Fitted.Reserve(Sampled with { Curve = new([(20, 0.03), (1, 0.03)]) }).Total.Levels);

    [Theory]
    [InlineData("2", "", "short.csv: The curve ends at 2 years, and the last payment falls at 2.5")]
    [InlineData("2.5", "--cost-of-capital 0.06", "the risk margin's last cost falls at 3")]
    [InlineData("3", "--taper 0.9,0.5", "Give a cost of capital too")]
    [InlineData("3", "--cost-of-capital 6", "0.06 for 6%")]
    [InlineData("3", "--method exact --out r.csv", "no replicates to save")]
    public void What_cannot_be_answered_is_refused(string term, string flags, string cause)
    {
        var curve = scratch.Write("short.csv", $"years,rate\n{term},0.02\n");
        var words = flags.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(x => x == "r.csv" ? scratch[x] : x);
        Assert.Contains(cause, Run.Refusal(["reserve", NormalFile, "--discount", curve, .. words]));
    }

    [Theory]
    [InlineData(ReserveMethod.Exact, ReserveHorizon.Ultimate)]
    [InlineData(ReserveMethod.Exact, ReserveHorizon.OneYear)]
    [InlineData(ReserveMethod.Bootstrap, ReserveHorizon.Ultimate)]
    [InlineData(ReserveMethod.Bootstrap, ReserveHorizon.OneYear)]
    public void The_level_of_a_VaR_is_its_level(ReserveMethod method, ReserveHorizon horizon)
    {
        var model = Source.Triangles.Fit(new() { Power = 1.5 }).Model;
        var options = Sampled with { Method = method, Horizon = horizon, Levels = [0.75], Discount = 0.02 };
        var var = model.Reserve(options).Total.Levels[0].Var.Value;
        Near.Equal(0.75, model.Reserve(options with { LevelOf = var }).LevelOf!.Probability.Value, 1e-8);
    }

    [Theory]
    [InlineData(ReserveMethod.Exact)]
    [InlineData(ReserveMethod.Bootstrap)]
    public void A_booked_line_has_the_booked_mean_and_the_models_CV(ReserveMethod method)
    {
        var options = Sampled with { Method = method };
        var own = Fitted.Reserve(options);
        var booked = Fitted.Reserve(options with { Booked = [new() { Line = "Motor", Reserve = 120_000 }] });

        Near.Equal(120_000, booked.Arrays[0].Mean.Value, 1e-12);
        Near.Equal(own.Arrays[0].Cv!.Value, booked.Arrays[0].Cv!.Value, 1e-10);
        Assert.Equal(own.Arrays[1].Levels, booked.Arrays[1].Levels);
        Near.Equal(120_000 / Fitted.CurrentFit()!.Arrays[0].Prediction.Reserve, booked.Booked[0].Factor, 1e-12);
        Assert.Contains("No reserve is booked for 'liability'", Assert.Single(booked.Warnings));
    }

    [Fact]
    public void A_booked_reserve_is_scaled_and_then_discounted()
    {
        var reserve = ModelFile.Parse(Normal)
            .Reserve(new() { Booked = [new() { Line = "motor", Reserve = 220 }], Discount = 0.21 });

        // Half a year at 21% is 10%.
        Near.Equal(2 * (70 / 1.1 + 30 / Math.Pow(1.1, 3) + 10 / Math.Pow(1.1, 5)), reserve.Total.Mean.Value, 1e-13);
    }

    [Fact]
    public void Origins_are_booked_one_by_one_and_a_large_factor_draws_a_warning()
    {
        var file = scratch.Write(
            "booked.csv", "line,origin,reserve\nmotor,2022,0\nmotor,2023,11\nmotor,2024,33\nmotor,2025,140\n");
        var run = Run.Ok("reserve", NormalFile, "--booked", file, "--by", "origin", "--format", "json");

        Assert.Equal(
            [1, 1.1, 1.1, 2], run.Json["booked"]!.AsArray().Select(each => Math.Round((double)each!["factor"]!, 12)));
        Near.Equal(184, (double)run.Json["total"]!["mean"]!, 1e-13);
        Near.Equal(2 * Math.Sqrt(21), (double)run.Json["groups"]![2]!["sd"]!, 1e-13);
        Assert.Contains("large factor, for origin 2025 of 'motor' (2.00).", run.Error);
    }

    [Theory]
    [InlineData("home,,5", "booked.csv:2: The model has no line 'home'")]
    [InlineData("motor,1999,5", "no origin '1999'. Name one from 2022 to 2025")]
    [InlineData("motor,2022,5\nmotor,,100", "booked.csv:3: The reserves of 'motor' and of origin 2022 of")]
    [InlineData("motor,2025,5\nmotor,,100", "booked.csv:3: The reserves of 'motor' and of origin 2025 of")]
    public void A_booked_reserve_that_cannot_be_used_is_refused(string rows, string cause) => Assert.Contains(
        cause,
        Run.Refusal("reserve", NormalFile, "--booked", scratch.Write("booked.csv", $"line,origin,reserve\n{rows}\n")));

    [Fact]
    public void Saved_replicates_give_back_the_figures()
    {
        ModelFile.Save(Fitted, scratch["fit.yaml"]);
        var total = Run.Ok(
            "reserve", scratch["fit.yaml"], "--by", "calendar", "--horizon", "one-year", "--discount", "0.03",
            "--levels", "0.9", "-n", "500", "--seed", "1", "--out", scratch["r.csv"], "--format", "json")
            .Json["total"]!;
        var rows = File.ReadAllLines(scratch["r.csv"]);
        var totals = rows.Skip(1).Select(row => row.Split(','))
            .GroupBy(row => row[0], row => double.Parse(row[3], System.Globalization.CultureInfo.InvariantCulture))
            .Select(replicate => replicate.Sum()).Order().ToList();

        Assert.Equal("replicate,array,calendar,value", rows[0]);
        Assert.StartsWith("1,motor,11,", rows[1]);
        Assert.Equal(1 + 500 * 2 * 9, rows.Length);
        Near.Equal((double)total["mean"]!, totals.Average(), 1e-12);
        Near.Equal((double)total["levels"]![0]!["var"]!, totals[449], 1e-12);
    }

    [Fact]
    public async Task Replicates_are_saved_as_Parquet_too()
    {
        var options = Sampled with { KeepReplicates = true, By = ReserveGrouping.Origin };
        var replicates = ModelFile.Parse(Normal).Reserve(options).Replicates!;
        replicates.Save(scratch["r.parquet"]);

        await using var reader = await Parquet.ParquetReader.CreateAsync(scratch["r.parquet"]);
        using var group = reader.OpenRowGroupReader(0);
        var (fields, origins, values) = (reader.Schema.DataFields, new int[12_000], new double[12_000]);
        await group.ReadAsync<int>(fields[2], origins);
        await group.ReadAsync<double>(fields[3], values);

        Assert.Equal(["replicate", "array", "origin", "value"], fields.Select(field => field.Name));
        Assert.Equal([2023, 2024, 2025, 2023], origins[..4]);
        Assert.Equal(replicates.Series[2].Values, values.Where((_, row) => row % 3 == 2));
    }

    [Fact]
    public void Calendar_periods_are_named_beside_their_numbers()
    {
        var first = Run.Ok("reserve", NormalFile, "--by", "calendar", "--format", "json").Json["groups"]![0]!;
        Assert.Equal(("5", "2026"), ((string?)first["name"], (string?)first["label"]));
        Assert.Matches(@"\n2028 +10\.0", Run.Ok("reserve", NormalFile, "--by", "calendar").Out);
        Assert.Matches(
            @"\nexact,calendar,7,mean,,,10[.0-9]*,,,2028\n",
            Run.Ok("reserve", NormalFile, "--by", "calendar", "--format", "csv").Out);
    }

    [Fact]
    public void Each_origin_shows_what_it_has_paid_and_its_undiscounted_ultimate()
    {
        var triangle = scratch.Write("paid.csv", "origin,1,2,3\n2023,100,150,165\n2024,200,310,\n2025,300,,\n");
        var model = TriangleFile.Read(triangle, new(Amounts.Cumulative)).Triangles.Fit().Model;
        var reserve =
            model.Reserve(new() { Method = ReserveMethod.Exact, By = ReserveGrouping.Origin, Discount = 0.05 });

        Assert.Equal([310, 300, 775], reserve.Groups.Append(reserve.Total).Select(sum => sum.Paid));
        Near.Equal(310 * 1.1, reserve.Groups[0].Ultimate!.Value, 1e-12);
        Near.Equal(300 * 460.0 / 300 * 1.1, reserve.Groups[1].Ultimate!.Value, 1e-12);
        Assert.Matches(@"fully developed +165", reserve.ToTables().ToString());
    }
}
