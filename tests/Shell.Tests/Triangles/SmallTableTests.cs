namespace AutoBalance.Tests;

/// <summary>Curves and booked reserves.</summary>
public sealed class SmallTableTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("years,rate|1,-0.005|2.5,0.03125")]
    [InlineData("Risk-free rates;|;|Rate;Years|3,125%;2,5|-0,5%;1|Source: our own;")]
    [InlineData("Maturity (years)\tSpot rate (%)|1\t-0.5|2.5\t3.125")]
    public void A_curve_is_read_in_order_of_term(string text) =>
        Assert.Equal([(1, -0.005), (2.5, 0.03125)], CurveFile.Read(Write(text)).Points);

    [Fact]
    public void A_curve_may_be_a_workbook() => Assert.Equal(
        [(1, 0.02)],
        CurveFile.Read(
            Xlsx.Write(scratch["a.xlsx"], new("Notes", "As at;2025"), new("a", "years;rate|1;0.02"))).Points);

    [Theory]
    [InlineData("years,rate|1,3.5", "a.csv:2:2: The rate '3.5' may be 3.5% or 350%")]
    [InlineData("years,rate|1,0.2|2,0.3%", "may be 0.2% or 20%")]
    [InlineData("years,rate|1,3,5%", "more fields than the header")]
    [InlineData("years,rate|1,2%|1,3%", "two rates")]
    [InlineData("years,rate|1,2%|2,", "no number here")]
    [InlineData("years,rate|2026,2%", "not a term")]
    [InlineData("term in months,rate|12,2%", "not in years")]
    [InlineData("months,rate|12,2%", "not in years")]
    [InlineData("years,rate|1,-100%", "above -100%")]
    [InlineData("years,rate up,rate down|1,2%,1%", "Keep one")]
    [InlineData("years,rate", "no rows")]
    [InlineData("1,2%", "'years' and 'rate'")]
    public void A_doubtful_curve_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => CurveFile.Read(Write(text))).Message);

    [Fact]
    public void Booked_reserves_are_read_without_their_totals() => Assert.Equal(
        [("Motor", "2024", 1200.5, 3), ("Motor", "2025", 30, 4), ("Home", null, 7, 6)],
        BookedFile.Read(Write("Booked|Line;Accident year;Reserve|Motor;2024;1.200,5|;2025;30|Motor Total;;1.230,5"
            + "|Home;;7|Total;;1.237,5")).Select(each => (each.Line, each.Origin, each.Reserve, each.Row!.Value)));

    [Theory]
    [InlineData("line,reserve|a,1|a,2", "also on row 2")]
    [InlineData("line,reserve|a,1|,2", "names no line")]
    [InlineData("line,reserve|a,NA", "no number here")]
    public void Doubtful_booked_reserves_are_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => BookedFile.Read(Write(text))).Message);

    private string Write(string text) => scratch.Write("a.csv", text.Replace('|', '\n'));
}
