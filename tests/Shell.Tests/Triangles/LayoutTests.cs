using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>Finding the triangle among whatever else a sheet holds.</summary>
public class LayoutTests
{
    private const string Stacked = "Motor|" + Wide + "||Home|origin,1,2,3|2020,5,8,9|2021,6,10,|2022,7,,";

    [Theory]
    [InlineData("sep=,|" + Wide)]
    [InlineData("\"sep=,\",,,|" + Wide)]
    [InlineData("sep=,|Paid claims,,,|As at,2022-12-31,,|,,,|" + Wide + "|,,,|Source: ledger,,,")]
    [InlineData("Accident year,Development year,,|,1,2,3|2020,50,80,90||2021,60,100,|2022,70,,")]
    [InlineData(",12,24,36|Accident year,,,|2020,50,80,90|2021,60,100,|2022,70,,")]
    [InlineData("Lag,1,2,3|Age,12,24,36|2020,50,80,90|2021,60,100,|2022,70,,")]
    [InlineData("origin,1,2,3,Total|2020,50,80,90,220|2021,60,100,,160|2022,70,,,70|Total,180,180,90,450")]
    [InlineData("AY,Premium,1,2,3,Ultimate|2020,2000,50,80,90,90|2021,2001,60,100,,112|2022,2002,70,,,128")]
    [InlineData("Volume,,1,2,3|2000,2020,50,80,90|2100,2021,60,100,|2150,2022,70,,")]
    [InlineData(",year,1,2,3|0,2020,50,80,90|1,2021,60,100,|2,2022,70,,")]
    [InlineData("\"1\",\"2\",\"3\"|\"2020\",50,80,90|\"2021\",60,100,NA|\"2022\",70,NA,NA")]
    [InlineData("origin,X1,X2,X3|2020,50,80,90|2021,60,100|2022,70")]
    [InlineData("origin,Dev 0,Dev 1,Dev 2|AY 2022,70,-,-|AY 2021,60,100,-|AY 2020,50,80,90")]
    [InlineData("origin,36 months,24 months,12 months|2020,90,80,50|2021,,100,60|2022,,,70")]
    [InlineData("origin,2020,2021,2022|2020,50,80,90|2021,0,60,100|2022,,,70")]
    [InlineData(Wide + "|Link ratio,1.636,1.125,||,1-2,2-3|2020,1.6,1.125|2021,1.667,")]
    [InlineData("lag,2020,2021,2022|1,50,60,70|2,80,100,|3,90,,")]
    [InlineData(",2020,2021,2022|Premium,500,600,700|12,50,60,70|24,80,100,|36,90,,")]
    [InlineData(",2020,2021,2022|2020,50,,|2021,80,60,|2022,90,100,70")]
    [InlineData("development,1,2,3|1,50,60,70|2,80,100,|3,90,,")]
    public void A_wide_triangle_is_found(string text)
    {
        var reading = Read(text);
        Assert.Equal(Increments, reading.Cells());
        Assert.Empty(reading.Warnings);
    }

    [Fact]
    public void Totals_without_labels_are_left_out_with_a_warning()
    {
        var reading = Read("origin,1,2,3,|2020,50,80,90,220|2021,60,100,,160|2022,70,,,70|,180,180,90,450");
        Assert.Equal(Increments, reading.Cells());
        reading.Warns("column E are left out");
    }

    [Fact]
    public void Numbers_on_both_sides_are_transposed_on_request() => Assert.Equal(
        Increments, Read(",1,2,3|1,50,60,70|2,80,100,|3,90,,", Cumulative with { Transposed = true }).Cells());

    [Theory]
    [InlineData("origin,,2,3|2020,50,80,90|2021,60,100,|2022,70,,", "a.csv:1:2: This column")]
    [InlineData("origin,1,2,3x|2020,50,80,90|2021,60,100,|2022,70,,", "a.csv:1:4: This column")]
    [InlineData("origin,1,2,2|2020,50,80,90|2021,60,100,|2022,70,,", "a.csv:1:4: This column")]
    [InlineData(",2022,2021,20|1,70,60,50|2,,100,80|3,,,90", "a.csv:1:4: This column")]
    [InlineData("origin,1,2,1|2020,50,80,90|2021,60,100,|2022,70,,", "a.csv:1:4: This column")]
    [InlineData("origin,1,2,3|2019,5,8,9|2O20,NA,80,81|2021,60,100,|2022,70,,", "a.csv:3:1: This row")]
    [InlineData("origin,1,2,3|2O20,50,80,90|2021,60,100,|2022,70,,", "a.csv:2:1: This row")]
    [InlineData("origin,1,2,3|2020,50,80,90|,60,100,|2022,70,,", "a.csv:3:1: This row")]
    [InlineData("origin,1,2,3|2020,50,80,90|2021,60,100,|2022 (est),70,,", "a.csv:4:1: This row")]
    [InlineData("origin,1,2,3|2022,70,,|2021,60,100,|first,50,80,90", "a.csv:4:1: This row")]
    [InlineData(Wide + "|2022,71,,", "is also on line 4")]
    [InlineData("2020,1,50|2020,2,80|2021,1,60", "needs a header")]
    [InlineData("origin,1,2,3|A,50,80,90|B,60,100,|C,70,,", "no rows with an origin")]
    public void No_part_of_a_triangle_is_dropped_for_a_bad_label(string text, string cause) =>
        Assert.Contains(cause, Refusal(text));

    [Theory]
    [InlineData("Prior")]
    [InlineData("2019 & prior")]
    public void A_row_of_earlier_origins_is_left_out_with_a_warning(string label)
    {
        var reading = Read(Wide.Replace("|2020", $"|{label},900,950,960|2020"));
        Assert.Equal(Increments, reading.Cells());
        reading.Warns($"'{label}' on line 2");
    }

    [Theory]
    [InlineData(Stacked)]
    [InlineData("Motor,1,2,3|2020,50,80,90|2021,60,100,|2022,70,,|Home,1,2,3|2020,5,8,9|2021,6,10,|2022,7,,")]
    [InlineData("Motor|" + Wide + "|Total,180,180,90|Home|2020,5,8,9|2021,6,10,|2022,7,,")]
    [InlineData(",,1,2,3|Motor,2020,50,80,90|,2021,60,100,|,2022,70,,||Home,2020,5,8,9|,2021,6,10,|,2022,7,,")]
    [InlineData("Motor,,,,Home|AY,1,2,3,AY,1,2,3|2020,50,80,90,2020,5,8,9|2021,60,100,,2021,6,10|2022,70,,,2022,7")]
    [InlineData(",Motor,,,Home|AY,1,2,3,1,2,3|2020,50,80,90,5,8,9|2021,60,100,,6,10,|2022,70,,,7,,")]
    public void Triangles_with_titles_must_be_chosen(string text)
    {
        Assert.Matches("2 triangles: 1 'Motor' .* 2 'Home' .*--table", Refusal(text));
        var reading = Read(text, Cumulative with { Tables = ["motor", "2"] });
        Assert.Equal(["Motor", "Home"], reading.Names());
        Assert.Equal((Increments, "5 3 1|6 4 F|7 F F"), (reading.Cells(), reading.Cells(1)));
    }

    [Fact]
    public void Of_untitled_triangles_the_first_is_read_with_a_warning()
    {
        var reading = Read(Wide + "||origin,1,2,3|2020,50,30,10|2021,60,40,|2022,70,,");
        Assert.Equal(Increments, reading.Cells());
        reading.Warns("There are 2 triangles");
    }

    [Fact]
    public void A_table_that_is_not_there_is_refused() =>
        Assert.Contains("'Motor'", Refusal(Stacked, Cumulative with { Tables = ["3"] }));

    [Fact]
    public void A_pivot_table_names_each_line_once()
    {
        var reading = Read("LOB,AY,1,2,3|Motor,2020,50,80,90|,2021,60,100,|,2022,70,,|Motor Total,,180,180,90"
            + "|Home,2021,6,10,|,2022,7,,|Home Total,,13,10,|Grand Total,,193,190,90");
        Assert.Equal(["Motor", "Home"], reading.Names());
        Assert.Equal((Increments, "A A A|6 4 A|7 F A"), (reading.Cells(), reading.Cells(1)));
    }

    [Theory]
    [InlineData("origin,development,values")]
    [InlineData("Accident Year,Development Lag,Cumulative Paid (€)")]
    [InlineData("UW_YEAR,dev_period,x")]
    [InlineData("Anfalljahr,Abwicklungsjahr,Zahlungen")]
    [InlineData("Report,,|,,|Year,Lag,Amount")]
    public void A_long_table_is_found_by_its_usual_names(string header) =>
        Assert.Equal(Increments, Read(Long(header, (i, j, x) => $"{2020 + i},{j + 1},{x}") + "|Total,,450").Cells());

    [Fact]
    public void Premiums_and_row_numbers_are_not_amounts() => Assert.Equal(
        Increments, Read(Long(",origin,lag,premium,loss", (i, j, x) => $"{3 * i + j},{2020 + i},{j},500,{x}")).Cells());

    [Fact]
    public void Several_columns_of_amounts_must_be_chosen()
    {
        var text = Long("origin,lag,paid_C,incurred_C", (i, j, x) => $"{2020 + i},{j},{x},{2 * x}");
        Assert.Contains("'paid_C', 'incurred_C'. Choose one with --value", Refusal(text));
        Assert.Equal(Increments, Read(text, Cumulative with { Values = ["Paid"] }).Cells());
        Assert.Equal(["paid_C", "incurred_C"], Read(text, Cumulative with { Values = ["paid", "inc"] }).Names());
        Assert.Contains("no such column", Refusal(text, Cumulative with { Values = ["net"] }));
    }

    [Theory]
    [InlineData("Open Claims,Cost")]
    [InlineData("Claim Lag,Claim")]
    [InlineData("Payments,GBP")]
    [InlineData("Claims paid,Total")]
    [InlineData("Months to payment,Net")]
    [InlineData("n_reported,x")]
    [InlineData("# paid,x")]
    public void A_word_in_its_heading_does_not_make_counts_or_lags_the_amounts(string headings) => Assert.Contains(
        "Choose one with --value", Refusal(Long($"AY,dev,{headings}", (i, j, x) => $"{2020 + i},{j},{j + 3},{x}")));

    [Theory]
    [InlineData("company,Net paid", "")]
    [InlineData("company,Claims amount", "")]
    [InlineData("policy_id,Paid claims", "")]
    [InlineData("Case reserves,Motor paid", "")]
    [InlineData("company,Claims", "00.25")]
    public void Amounts_that_can_only_be_money_need_no_flag(string headings, string cents) => Assert.Equal(
        cents == "" ? 260 : 26_000.75,
        Read(Long($"AY,dev,{headings}", (i, j, x) => $"{2020 + i},{j},7,{x}{cents}")).Lines[0].LatestTotal);

    [Fact]
    public void Unusual_names_need_flags()
    {
        var text = Long("w,d,c", (i, j, x) => $"{i + 1},{j + 1},{x}");
        Assert.Contains("--origin and --development. The columns are 'w', 'd', 'c'", Refusal(text));
        Assert.Equal(Increments, Read(text, Cumulative with { Origin = "w", Development = "d" }).Cells());
    }

    [Fact]
    public void Two_rows_for_a_cell_name_the_column_that_tells_them_apart()
    {
        var text = Long(
            "firm,origin,lag,paid", (i, j, x) => $"7,{2020 + i},{j},{x}|8,{2020 + i},{j},1|9,{2020 + i},{j},2");
        Assert.Contains("is also on line 2. The rows differ in column 'firm'", Refusal(text));
        Assert.Equal(Increments, Read(text, Cumulative with { Where = [new("firm", "7")] }).Cells());
        var both = Cumulative with { Arrays = ["firm"], Where = [new("firm", "7"), new("firm", "9")] };
        Assert.Equal(["7", "9"], Read(text, both).Names());
        Assert.Contains("one of '7', '8', '9'", Refusal(text, Cumulative with { Where = [new("firm", "6")] }));
    }

    [Theory]
    [InlineData("Loss,Valuation,Paid|year,year,amount")]
    [InlineData("Service Month,Process Month,Allowed")]
    [InlineData("Policy period start,As of date,Paid")]
    public void Headings_may_have_two_rows_or_a_trades_own_words(string header) =>
        Assert.Equal(Increments, Read(Long(header, (i, j, x) => $"{2020 + i}-01,{2020 + i + j}-12,{x}")).Cells());

    [Fact]
    public void A_column_without_a_heading_goes_by_its_letter() => Assert.Contains(
        "The rows differ in column A:", Refusal(",AY,lag,paid|a,2020,1,5|b,2020,1,6|a,2020,2,8|a,2021,1,7"));

    [Theory]
    [InlineData(2, 2, "'line 2' has no row")]
    [InlineData(9, 6, "The first 5 of 9 faults are shown.")]
    public void Each_line_with_a_fault_is_named(int lines, int problems, string last)
    {
        var rows = Enumerable.Range(1, lines).Select(n => $"|line {n},2020,1,{Math.Pow(3, n)}|line {n},2020,3,1"
            + $"|line {n},2021,1,6|line {n},2021,2,4|line {n},2022,1,7");
        var refusal = Assert.Throws<InputException>(() => Read($"lob,AY,lag,paid{string.Concat(rows)}", Incremental));

        Assert.Equal(problems, refusal.Problems.Count);
        Assert.Contains(last, refusal.Problems[^1].Message);
    }

    [Fact]
    public void A_line_of_totals_is_left_out_but_a_peril_is_not()
    {
        var reading = Read(Long("lob,origin,lag,paid", (i, j, x) =>
            $"Fire,{2020 + i},{j},{x}|Total loss,{2020 + i},{j},{x}|Total,{2020 + i},{j},{2 * x}"));
        Assert.Equal(["Fire", "Total loss"], reading.Names());
        reading.Warns("'Total' is left out");
    }

    [Fact]
    public void A_name_is_one_line_in_any_case_but_a_misspelling_is_refused()
    {
        Assert.Equal(["Café"], Read(Spelt("CAFE\u0301.")).Names());
        Assert.Contains("'Cofé' has only cells that 'Café' lacks", Refusal(Spelt("Cofé")));

        static string Spelt(string odd) =>
            Long("lob,origin,lag,paid", (i, j, x) => $"{(x == 80 ? odd : "Café")},{2020 + i},{j},{x}");
    }

    [Fact]
    public void A_flag_without_effect_is_pointed_out() =>
        Read(Wide, Cumulative with { Values = ["paid"] }).Warns("--value has no effect");
}
