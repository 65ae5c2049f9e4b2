using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>Tables as returns, accounts and pivot tables have them, in other spellings than those in Files/.</summary>
public class PublishedTableTests
{
    [Theory]
    [InlineData("1. 2020|2. 2021|3. 2022", 12.0)]
    [InlineData("(1) 2020....|(2) 2021....|(3) 2022....", 12.0)]
    [InlineData("2020 (a)|2021¹|Unaudited 2022", 12.0)]
    [InlineData("N - 2|N - 1|N", null)]
    [InlineData("Year T-2|Year T-1|Year T", null)]
    [InlineData("2020-03-01 to 2021-02-28|2021-03-01 to 2022-02-28|2022-03-01 to 2023-02-28", 12.0)]
    [InlineData("1/7/20 – 30/6/21|1/7/21 – 30/6/22|1/7/22 – 30/6/23", 12.0)]
    [InlineData("Oct 2020 - Dec 2020|Jan 2021 - Mar 2021|Apr 2021 - Jun 2021", 3.0)]
    [InlineData("202003|202004|202101", 3.0)]
    [InlineData("2020-4|2021-1|2021-2", 3.0)]
    [InlineData("2020.2|2021.1|2021.2", 6.0)]
    [InlineData("20202|20211|20212", 6.0)]
    [InlineData("2020.4|2020.5|2020.6", 1.0)]
    [InlineData("2020.75|2021|2021.25", 3.0)]
    [InlineData("2020 Qtr4|2021 Qtr1|2021 Qtr2", 3.0)]
    public void Origins_are_placed_in_any_spelling(string labels, double? months)
    {
        var origins = labels.Split('|');
        var reading = Read($"origin,1,2,3|{origins[2]},70,,|{origins[1]},60,100,|{origins[0]},50,80,90");
        Assert.Equal((Increments, months), (reading.Cells(), reading.Triangles.Grid.PeriodMonths));
    }

    [Theory]
    [InlineData("0-12,12-24,24-36")]
    [InlineData("0-11,12-23,24-35")]
    [InlineData("1 to 12 months,13 to 24 months,25+ months")]
    [InlineData("0-1,1-2,2-3")]
    [InlineData("0,1,2 & +")]
    [InlineData("12,24,>24")]
    [InlineData("Year 1,Year 2,Year 3 and later")]
    [InlineData("N,N+1,N+2")]
    [InlineData("At the end of the claim year,1 yr later,2 yrs later")]
    [InlineData("After one year,After two years,After three years")]
    public void Developments_are_placed_in_any_spelling(string labels)
    {
        var reading = Read(Wide.Replace("1,2,3", labels));
        Assert.Equal(Increments, reading.Cells());
        Assert.EndsWith("2022-12.", reading.Statement[1]);
    }

    [Theory]
    [InlineData("Underwriting year,2020,2021,2022,Total|Estimate of claims:,,,,|- at end of underwriting year,50,60,70,"
        + "|- one year later,80,100,,|- two years later,90,,,|Current estimate,90,100,70,260"
        + "|Payments,(40),(30),(9),(79)")]
    [InlineData("Years in which premiums were earned,1,2,3|,2020,2021,2022|1. Prior,000,5,7|2. 2020,50,80,90"
        + "|3. 2021,XXX,60,100|4. 2022,XXX,XXX,70")]
    [InlineData("AY,,2020*,,,2021*,,,2022,|2020,,$,50,,$,80,,$,90|2021,,,,,,60,,,100|2022,,,,,,,,,70")]
    [InlineData(",Year,0,1,2,In current year|,,C0010,C0020,C0030,C0170|N-2,R0230,50,80,90,10|N-1,R0240,60,100,,40"
        + "|N,R0250,70,,,70")]
    [InlineData("Quarter,Year,1,2,3|4,2020,50,80,90|1,2021,60,100,|2,2021,70,,")]
    [InlineData(
        "Year,Month,1,2,3|2020,Dec,50,80,90|2020 Total,,50,80,90|2021,Jan,60,100,|,Feb,70,,|2021 Total,,130,100,")]
    [InlineData("Years,Quarters,1,2,3|2020,,50,80,90|,Qtr4,50,80,90|2021,,130,100,|,Qtr1,60,100,|,Qtr2,70,,")]
    [InlineData(
        "Row Labels,1,2,3|2020,50,80,90|Qtr4,50,80,90|2021,130,100,|Qtr1,60,100,|Qtr2,70,,|Grand Total,180,180,90")]
    [InlineData("Row Labels,1,2,3|Motor,,,|2020,50,80,90|2021,60,100,|2022,70,,|Motor Total,180,180,90")]
    [InlineData("LOB,AY,1,2,3|Motor,,180,180,90|,2020,50,80,90|,2021,60,100,|,2022,70,,")]
    [InlineData(",2020,2020 Total,2021,|Lag,Qtr4,,Qtr1,Qtr2|1,50,50,60,70|2,80,80,100,|3,90,90,,")]
    [InlineData("3,2,1,Accident year|90,80,50,2020|,100,60,2021|,,70,2022")]
    public void A_published_table_gives_its_triangle(string text) => Assert.Equal(Increments, Read(text).Cells());

    [Theory]
    [InlineData("50,80,90|60,100,|70,,")]
    [InlineData("Paid claims||,50,80,90|,60,100,NA|,70,NA,NA")]
    [InlineData("50,80,90|60,100,0|70,0,0")]
    [InlineData("12,24,36|50,80,90|60,100|70")]
    [InlineData("Dev 1,Dev 2,Dev 3|50,80,90|60,100|70")]
    [InlineData("AY2020,50,80,90|AY2021,60,100|AY2022,70")]
    [InlineData("1,50,80,90|2,60,100|3,70")]
    [InlineData("2020,2021,2022|50,60,70|80,100|90")]
    public void A_bare_matrix_is_read_with_what_was_assumed(string text)
    {
        var reading = Read(text);
        Assert.Equal(Increments, reading.Cells());
        reading.Warns("For want of labels");
    }

    [Theory]
    [InlineData(
        "AY,Basis,1,2,3|2020,Incurred,7,8,9|,Paid,50,80,90|2021,Incurred,7,8|,Paid,60,100|2022,Incurred,7|,Paid,70")]
    [InlineData(
        "Basis,AY,1,2,3|Incurred,2020,7,8,9|Paid,,50,80,90|Incurred,2021,7,8|Paid,,60,100|Incurred,2022,7|Paid,,70")]
    public void Paid_and_incurred_rows_must_be_chosen_and_are_never_added(string text)
    {
        Assert.Contains("differ in column 'Basis'", Refusal(text));
        Assert.Contains("would add 'Paid' to 'Incurred'", Refusal(text, Cumulative with { Sum = true }));
        Assert.Equal(Increments, Read(text, Cumulative with { Where = [new("basis", "paid")] }).Cells());
        Read(text, Cumulative with { Arrays = ["basis"] }).Warns("count the same claims twice");
    }

    [Theory]
    [InlineData("loss_month,loss_year,val_year,val_month,paid", "{1},{0},{2},{3},{4}")]
    [InlineData("accident_year,accident_month,paid,valuation_month,valuation_year", "{0},{1},{4},{3},{2}")]
    public void Years_and_months_in_two_columns_are_joined(string header, string row) => Assert.Equal(Increments, Read(
        Long(header, (i, j, x) => string.Format(null, row, 2020 + (i + 11) / 12, (i + 11) % 12 + 1,
            2020 + (i + j + 11) / 12, (i + j + 11) % 12 + 1, x))).Cells());

    [Fact]
    public void A_last_development_that_gathers_later_ones_draws_a_warning() =>
        Read(Wide.Replace("1,2,3", "1,2,3+")).Warns("'3+' gathers several developments");

    [Fact]
    public void Numbered_quarters_are_cut_as_quarters()
    {
        var reading = Read("origin,1,2,3|202004,50,80,90|202101,60,100,|202102,70,,",
            Cumulative with { AsOf = "202101" });
        Assert.Equal("50 30|60 F", reading.Cells());
        reading.Warns("read as quarters");
    }

    [Theory]
    [InlineData("origin,12-24,24-36|2020,1.6,1.1|2021,1.7,", "neither lags")]
    [InlineData("AY,1,2,3|Motor,999,180,90|2020,50,80,90|2021,60,100,|2022,70,,", "'Motor' is not a period")]
    [InlineData("AY,NaN,20,32|2020,50,80,90|2021,60,100|2022,70", "looks like part of the triangle")]
    [InlineData("a,b,c|50,80,90|60,100|70", "needs a header")]
    public void What_only_resembles_such_a_table_is_not_read_as_one(string text, string cause) =>
        Assert.Contains(cause, Refusal(text));

    [Fact]
    public void A_forecast_is_not_a_valuation() =>
        Read("AY,2020,2021,2022 (forecast)|2020,50,80,90|2021,,60,100").Warns("'2022 (forecast)' are left out");

    [Fact]
    public void Recent_valuations_keep_their_cumulative_amounts_and_get_no_advice_to_fill_in_zeros()
    {
        const string Text = "AY,2021,2022|2019,90,95|2020,80,90|2021,60,100|2022,,70";
        var reading = Read(Text);
        Assert.Equal("M M M 5|M M 10 F|60 40 F F|70 F F F", reading.Cells());
        Assert.Equal([double.NaN, double.NaN, 90, 95], reading.Triangles.Lines[0].Cumulative.Take(4));
        Assert.DoesNotContain("--absent zero", Assert.Single(reading.Warnings));
        Read(Text, Cumulative with { Absent = AbsentCells.Zero }).Warns("that is wrong");
    }

    [Fact]
    public void A_line_goes_by_its_most_common_spelling_unless_names_are_exact()
    {
        var text = Long("lob,origin,lag,paid", (i, j, x) => $"{(i + j == 0 ? "MOTOR" : "Motor")},{2020 + i},{j},{x}");
        Assert.Equal(["Motor"], Read(text).Names());

        string[] names = ["Motor", "motor", " Motor ", "Total", "NA", "007"];
        text = Long(
            "lob,origin,lag,paid", (i, j, x) => string.Join('|', names.Select(n => $"\"{n}\",{2020 + i},{j},{x}")));
        Assert.Equal(names, Read(text, Cumulative with { ExactNames = true }).Names());
    }
}
