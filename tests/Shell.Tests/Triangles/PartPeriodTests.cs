using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>
/// A last diagonal that covers part of a period is refused, and the advice then gives the right cells.
/// </summary>
public class PartPeriodTests
{
    private static readonly int[][] Paid = [[50, 80, 90, 92], [60, 100, 104], [70, 85], [20]];

    [Theory]
    [InlineData("AY,lag,valuation,paid", "{0},{1},{3:yyyy-MM-dd},{4}")]
    [InlineData("AY,As at,paid,age", "{0},{3:dd/MM/yyyy},{4},{1}")]
    [InlineData("AY,lag,Stand,paid", "{0},{1},{3:dd.MM.yyyy},{4}")]
    [InlineData("AY,dev,val_year,val_month,paid", "{0},{1},{3:yyyy},{3:MM},{4}")]
    [InlineData("AY,DevelopmentYear,evaluation,paid", "{0},{3:yyyy},{3:MMM-yy},{4}")]
    [InlineData("AY,lag,months,paid", "{0},{1},{2},{4}")]
    [InlineData("AY,age,paid", "{0},{2},{4}")]
    [InlineData("AY,valuation,paid", "{0},{3:yyyyMM},{4}")]
    public void A_long_table_with_an_early_last_valuation(string header, string row) =>
        RefusedUntilCut(Rows(header, row));

    [Theory]
    [InlineData("AY,2020,2021,2022,2023 YTD")]
    [InlineData("AY,2020,2021,2022,H1 2023")]
    [InlineData("AY,2020,2021,2022,2023 (6 months)")]
    [InlineData("AY,Dec-20,Dec-21,Dec-22,Aug-23")]
    public void A_wide_table_with_an_early_last_valuation(string header) =>
        RefusedUntilCut($"{header}|2020,50,80,90,92|2021,,60,100,104|2022,,,70,85|2023,,,,20");

    [Theory]
    [InlineData("2023 YTD")]
    [InlineData("2023 (to June)")]
    [InlineData("2023 to Jun")]
    [InlineData("2023H1")]
    public void A_part_origin_needs_ages_that_agree(string label)
    {
        var text = $"AY,12,24,36,48|2020,50,80,90,92|2021,60,100,104|2022,70,85|{label},20";
        RefusedUntilCut(text);
        Assert.EndsWith("2023-06.", Read(text.Replace("12,24,36,48", "6,18,30,42")).Statement[1]);
    }

    [Fact]
    public void A_date_that_contradicts_its_lag_is_refused()
    {
        var text = Long(
            "AY,lag,valuation,paid", (i, j, x) => $"{2020 + i},{j},{2020 + i + j}-{(x == 80 ? "03" : "12")}-31,{x}");
        Assert.Contains("'2021-03-31' under 'valuation' is out of step", Refusal(text));
        Read(text, Cumulative with { Development = "lag" }).Warns("out of step");
    }

    [Fact]
    public void Dates_beside_the_lags_give_the_month_of_the_valuation() => Assert.EndsWith("2022-06.", Read(
        Long("AY,lag,valuation,paid", (i, j, x) => $"{2020 + i},{j},{2020 + i + j}-06-30,{x}")).Statement[1]);

    [Theory]
    [InlineData("AY,lag,valuation,paid", "{0},{1},{2}-03-31,{3}")]
    [InlineData("AY,valuation,paid", "{0},{2}-03-31,{3}")]
    public void The_grid_keeps_a_valuation_that_falls_within_the_year(string header, string row)
    {
        var text = Long(header, (i, j, x) => string.Format(null, row, 2020 + i, j + 1, 2020 + i + j, x));
        var calendar = Core.Calendar.Of(Read(text).Claims.Grid);
        Assert.Equal((new DateOnly(2022, 3, 31), 0.25), (calendar.ValuationDate, calendar.Elapsed(3)));
        Assert.Equal([2], calendar.FindDevelopments("2"));
    }

    [Theory]
    [InlineData("46")]
    [InlineData("49")]
    public void A_mistyped_age_is_not_taken_for_an_early_valuation(string age)
    {
        var refusal = Refusal($"AY,12,24,36,{age}|2020,50,80,90,92|2021,60,100,104|2022,70,85|2023,20");
        Assert.Contains($"'{age}' of origin '2020' is out of step", refusal);
    }

    [Fact]
    public void Reading_each_line_leaves_the_part_period_out_of_the_later_data_and_a_bad_line_out_of_the_rest()
    {
        using var scratch = new Scratch();
        var text = Rows("lob,AY,valuation,paid", "a,{0},{3:yyyy-MM-dd},{4}|b,{0},{3:yyyy-MM-dd},x{4}");
        var lines = TriangleFile.ReadEach([scratch.Write("a.csv", text.Replace('|', '\n'))],
            Cumulative with { AsOf = "2021" });
        Assert.Equal(["a", "b"], lines.Select(line => line.Name));
        Assert.Equal(("50 30|60 F", Increments), (lines[0].Reading!.Cells(), lines[0].Uncut!.Cells()));
        Assert.Contains("a.csv:3:4: 'x50' is not a number", lines[1].Refusal!.Message);
    }

    private static void RefusedUntilCut(string text)
    {
        Assert.Contains("Cut it off with --as-of 2022.", Refusal(text));
        Assert.Contains("--as-of 2022.", Refusal(text, Cumulative with { AsOf = "2023", Absent = AbsentCells.Zero }));
        Assert.Equal(Increments, Read(text, Cumulative with { AsOf = "2022" }).Cells());
    }

    /// <summary>Each row is spelt from its origin, lag, age, valuation date and amount.</summary>
    private static string Rows(string header, string row) => string.Join('|', Paid.SelectMany((amounts, i) =>
        amounts.Select((x, j) => (Origin: 2020 + i, Lag: j + 1, Age: 12 * j + (i + j == 3 ? 6 : 12), Amount: x)))
        .Select(cell => string.Format(System.Globalization.CultureInfo.InvariantCulture, row, cell.Origin, cell.Lag,
            cell.Age, new DateTime(cell.Origin, 1, 1).AddMonths(cell.Age).AddDays(-1), cell.Amount)).Prepend(header));
}
