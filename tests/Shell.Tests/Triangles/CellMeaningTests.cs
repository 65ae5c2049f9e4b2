using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>Zero, missing and future are three different things.</summary>
public class CellMeaningTests
{
    [Fact]
    public void A_hole_in_the_latest_diagonal_is_said_to_be_counted_nowhere()
    {
        const string Uncounted = "neither the latest total nor the reserve";
        Read(Wide.Replace("100", "NA")).Warns(Uncounted);
        Assert.DoesNotContain(Uncounted, Assert.Single(Read(Wide.Replace("80", "NA")).Warnings));
    }

    [Theory]
    [InlineData(Amounts.Cumulative, "", null, "50 M M 5")]
    [InlineData(Amounts.Cumulative, "-", null, "50 M M 5")]
    [InlineData(Amounts.Cumulative, "", AbsentCells.Zero, "50 0 40 5")]
    [InlineData(Amounts.Cumulative, "NA", AbsentCells.Zero, "50 M M 5")]
    [InlineData(Amounts.Cumulative, "0", null, "50 -50 90 5")]
    [InlineData(Amounts.Incremental, "", null, "50 M 90 95")]
    [InlineData(Amounts.Incremental, "-", null, "50 0 90 95")]
    [InlineData(Amounts.Incremental, "-", AbsentCells.Missing, "50 M 90 95")]
    [InlineData(Amounts.Incremental, "", AbsentCells.Zero, "50 0 90 95")]
    public void A_gap_in_the_past(Amounts amounts, string text, AbsentCells? absent, string firstRow)
    {
        var reading = Read(
            $"origin,1,2,3,4|2019,50,{text},90,95|2020,50,80,90|2021,60,100|2022,70", new(amounts) { Absent = absent });
        Assert.Equal(firstRow, reading.Cells().Split('|')[0]);
        Assert.Equal(
            (text, absent) is not ("", AbsentCells.Zero),
            reading.Warnings.Any(warning => warning.Contains("origin 2019, development 2")));
    }

    [Theory]
    [InlineData("80.00000000000001")]
    [InlineData("79.99999999999999")]
    public void Rounding_noise_in_a_cumulative_amount_is_no_payment(string flat) =>
        Assert.StartsWith("50 30 0|", Read(Wide.Replace("90", flat)).Cells());

    [Theory]
    [InlineData("Claim Count")]
    [InlineData("Loss Ratio")]
    [InlineData("Ultimate Loss")]
    public void Another_measure_is_not_taken_for_the_amounts(string heading) => Assert.Contains(
        "Choose one with --value", Refusal(Long($"AY,dev,{heading},Net", (i, j, x) => $"{2020 + i},{j},{j + 1},{x}")));

    [Fact]
    public void Amounts_that_cannot_be_read_are_not_passed_over_for_another_column() => Assert.Contains(
        "'50k' is not a number", Refusal(Long("AY,dev,amount,score", (i, j, x) => $"{2020 + i},{j},{x}k,{j + 1}")));

    [Fact]
    public void Thousands_that_spill_into_the_next_column_draw_a_warning() =>
        Read(Long("AY,dev,paid,note", (i, j, x) => $"{2020 + i},{j},{x},050")).Warns("thousands separators");

    [Fact]
    public void A_line_that_totals_the_others_is_left_out_unless_it_is_asked_for()
    {
        string File(int combined) => Long("lob,AY,dev,paid", (i, j, x) =>
            $"a,{2020 + i},{j},{x}|b,{2020 + i},{j},{2 * x}|both,{2020 + i},{j},{combined * x}");

        Assert.Equal(["a", "b"], Read(File(3)).Names());
        Read(File(3), Cumulative with { Where = [new("lob", "a"), new("lob", "b"), new("lob", "both")] })
            .Warns("'both' is the sum of other lines");
        Assert.Empty(Read(File(4)).Warnings);
    }

    [Fact]
    public void A_list_of_payments_must_say_what_its_absent_rows_mean()
    {
        const string Text = "origin,lag,paid|2019,1,5|2019,2,3|2019,4,1|2021,1,6|2021,2,4|2022,1,7";
        Assert.Contains("origin 2019, development 3; origin 2020, development 1", Refusal(Text, Incremental));
        Assert.Equal(
            "5 3 0 1|0 0 0 F|6 4 F F|7 F F F", Read(Text, Incremental with { Absent = AbsentCells.Zero }).Cells());
        Assert.Equal(
            "5 3 M 1|A A A A|6 4 F F|7 F F F", Read(Text, Incremental with { Absent = AbsentCells.Missing }).Cells());
    }

    [Fact]
    public void A_gap_in_the_origins_stays_in_the_calendar()
    {
        var reading = Read("origin,1,2,3|2019,50,80,90|2021,60,100,|2022,70,,");
        Assert.Equal(["2019", "2020", "2021", "2022"], reading.Triangles.Grid.Origins);
        Assert.Equal("50 30 10|A A A|60 40 F|70 F F", reading.Cells());
        reading.Warns("no amounts for origin 2020");
    }

    [Theory]
    [InlineData(Amounts.Cumulative, "origin,1,2,3|2020,50,80,90|2021,60,100,0|2022,70,0,0")]
    [InlineData(Amounts.Cumulative, "origin,1,2,3|2020,50,80,90|2021,60,100,100|2022,70,70,70")]
    [InlineData(Amounts.Cumulative, "origin,1,2,3,4|2020,50,80,90,0|2021,60,100,0,0|2022,70,0,0,0|2023,0,0,0,0")]
    [InlineData(Amounts.Cumulative, "origin,2020,2021,2022,2023|2020,50,80,90,0|2021,0,60,100,0|2022,0,0,70,0")]
    [InlineData(Amounts.Incremental, "origin,1,2,3|2020,50,30,10|2021,60,40,0|2022,70,0,0")]
    public void A_padded_future_is_the_future(Amounts amounts, string text)
    {
        var reading = Read(text, new(amounts));
        Assert.Equal(Increments, reading.Cells());
        reading.Warns("After the end of 2022-12 there are only zeros or repeated amounts");
    }

    [Theory]
    [InlineData("origin,1,2,3|2020,50,30,0|2021,60,0,|2022,0,,", "50 30 0|60 0 F|0 F F")]
    [InlineData("origin,1,2,3|2020,50,30,10|2021,60,40,5|2022,70,9,0", "50 30 10|60 40 5|70 9 0")]
    public void Observed_zeros_are_data(string text, string cells) =>
        Assert.Equal(cells, Read(text, Incremental).Cells());

    [Fact]
    public void A_complete_square_asks_for_as_of()
    {
        const string Text = "origin,1,2,3|2020,50,80,90|2021,60,100,110|2022,70,95,99";
        Read(Text).Warns("--as-of");
        Assert.Equal(Increments, Read(Text, Cumulative with { AsOf = "2022" }).Cells());
    }

    [Fact]
    public void A_line_in_run_off_keeps_its_late_valuation()
    {
        var reading = Read("origin,1,2,3|2020,50,80,90|2021,60,100,|2022,,,");
        Assert.Equal(("50 30 10|60 40 F", 3), (reading.Cells(), reading.Triangles.Grid.Valuation));
        reading.Warns("no amounts from origin 2022 on");
        reading.Warns("run-off");
    }

    [Theory]
    [InlineData("AY,1,2,3|2020,50,80,|2021,60,100,|2022,,,", "50 30 0|60 40 F|0 F F")]
    [InlineData("AY,1,2,3|2020,50,80,90|2021,60,100,|2022,,,|2023,,,", "50 30 10|60 40 F|0 F F")]
    public void Blanks_that_are_said_to_be_zero_are_kept_at_the_edges_too(string text, string cells) =>
        Assert.Equal(cells, Read(text, Cumulative with { Absent = AbsentCells.Zero }).Cells());

    [Fact]
    public void An_origin_with_premium_is_kept_though_it_has_paid_nothing_yet() => Assert.Equal(
        "50 30 10|60 40 F|0 F F",
        Read("AY,1,2,3,EP|2020,50,80,90,9|2021,60,100,,9|2022,,,,9", Cumulative with { Exposure = "EP" }).Cells());

    [Fact]
    public void A_list_has_paid_nothing_where_it_has_no_row_but_a_table_may_be_cut_off()
    {
        var summed = Incremental with { Sum = true };
        Assert.Equal("5 1 0 0|0 0 0 F|6 4 F F|0 F F F",
            Read("AY,payment_year,paid|2019,2019,2|2019,2019,3|2019,2020,1|2021,2021,6|2021,2022,4", summed).Cells());
        var rows = new[] { "2020,1", "2020,2", "2021,1", "2021,2", "2022,1" }.Select(cell => $"{cell},N,1|{cell},S,2");
        Assert.Equal("3 3|3 3|3 F", Read($"AY,lag,region,paid|{string.Join('|', rows)}", summed).Cells());
    }

    [Theory]
    [InlineData("#DIV/0!")]
    [InlineData("#WERT!")]
    public void An_error_value_does_harm_only_in_the_past(string error)
    {
        var text = $"origin,1,2,3|2020,50,80,90|2021,60,100,{error}|2022,70,{error},{error}";
        Assert.Equal(Increments, Read(text).Cells());
        Assert.Contains($"3:3: '{error}' is not a number", Refusal(text.Replace("100", error)));
        Assert.Contains("is not a number",
            Refusal(text.Replace("100", error).Replace("90", error).Replace("70", error)));
    }

    [Fact]
    public void A_last_development_without_amounts_is_pointed_out() =>
        Read(Wide.Replace("90", "NA")).Warns("no amounts after development 2");

    [Fact]
    public void A_stray_amount_in_the_future_is_refused() => Assert.Contains(
        "a.csv:5:3: The amount at origin 2022, development 2 lies beyond",
        Refusal("origin,1,2,3,4|2019,5,8,9,9|2020,5,8,9|2021,6,10|2022,7,11"));

    [Fact]
    public void Amounts_that_look_like_the_other_kind_get_a_warning()
    {
        Read(Wide, Incremental).Warns("looks cumulative");
        Read("origin,1,2,3|2020,50,30,10|2021,60,40,|2022,70,,").Warns("looks incremental");
        Assert.Empty(Read("origin,1,2,3|2020,100,94,90|2021,110,103,|2022,120,,").Warnings);
    }
}
