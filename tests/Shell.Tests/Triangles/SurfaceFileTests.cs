using AutoBalance.Files;
using AutoBalance.TriangleFiles.Surfaces;

namespace AutoBalance.Tests;

public class SurfaceFileTests
{
    private const string Values = "15 9.5 4|16 8 -";

    [Theory]
    [InlineData("15,9.5,4|16,8,")]
    [InlineData("Means||15;9,5;4|16;8;NA||Source: pricing")]
    [InlineData("1,2,3|15,9.5,4|16,8")]
    [InlineData("first,second,third|15,9.5,4|16,8,")]
    [InlineData("2020,15,9.5,4|2021,16,8,")]
    [InlineData(",0,1,2|0,15,9.5,4|1,16,8,")]
    [InlineData("\"V1\",\"V2\",\"V3\"|\"1\",15,9.5,4|\"2\",16,8,NA")]
    [InlineData(",origin,12,24,36,Total|,2021,16,8,,24|,2020,15,9.5,4,28.5|,Total,31,17.5,4,52.5")]
    [InlineData("lag,2020,2021|1,15,16|2,9.5,8|3,4,")]
    [InlineData("development,origin,exposure|3,2,NA|1,1,15|2,1,9.5|3,1,4|1,2,16|2,2,8")]
    public void A_table_fits_a_model_that_counts_its_periods(string text) =>
        Assert.Equal(Values, Read(text, "1,2", "1,2,3"));

    [Theory]
    [InlineData("15,9.5,4|16,8,")]
    [InlineData("origin,late,early,middle|2021.0,,16,8|2020.0,4,15,9.5")]
    [InlineData(",2021,2020|early,16,15|middle,8,9.5|late,,4")]
    public void Labels_put_the_cells_in_the_models_order(string text) =>
        Assert.Equal(Values, Read(text, "2020,2021", "early,middle,late"));

    [Theory]
    [InlineData("1,2,3|4,5,6", "1 2 3|4 5 6")]
    [InlineData(",,|4,5,6", "- - -|4 5 6")]
    [InlineData(",2,|,5,", "- 2 -|- 5 -")]
    [InlineData("origin,1,2,3|1,,,|2,4,5,6", "- - -|4 5 6")]
    [InlineData("10%,12.5%,1.250|4,5,6", "0.1 0.125 1.25|4 5 6")]
    public void Blank_edges_and_small_numbers_stay_in_place(string text, string values) =>
        Assert.Equal(values, Read(text, "1,2", "1,2,3"));

    [Theory]
    [InlineData("15,9,4", "1,2", "1,2,3", "1 row of 3 columns")]
    [InlineData("15,8,4|16,8,3|17,7,2", "1,2", "1,2,3", "3 rows of 3 columns")]
    [InlineData("15,9,4,1|36,8,3,1", "1,2", "1,2,3", "2 rows of 4 columns")]
    [InlineData("15,16|9,8|4,3", "1,2", "1,2,3", "3 rows of 2 columns")]
    [InlineData("1,2,3,4|15,9,4,1", "1,2", "1,2,3,4", "needs 2 origins")]
    [InlineData("2020,15,9|2021,16,8", "1,2", "1,2,3", "needs 2 origins")]
    [InlineData("origin,1,2|2020,15,9", "1,2", "1,2,3", "needs 2 origins")]
    [InlineData("origin,1,2,3|2019,15,9,4|2020,16,8,3", "2020,2021", "1,2,3", "a.csv:2:1: The table has 2 origins")]
    [InlineData("origin,1,2,3|2020,15,9,4|2021,16,8,3", "2020,2021", "0,1,2", "a.csv:1:4: The table has 3 dev")]
    [InlineData("origin,1,2,3|2020,15,9,4|2022,16,8,3", "1,2", "1,2,3", "'2020', '2022'")]
    [InlineData("origin,1,2,3|2020,15,9,4|2020,16,8,3", "2020,2021", "1,2,3", "each once")]
    [InlineData("origin,c1,c10,c2|2020,15,9,4|2021,16,8,3", "1,2", "1,2,3", "'c10'")]
    [InlineData("origin,lag,mean|1,1,15|1,2,9|2,1,16", "1,2", "1,2", "Origin 2, development 2 has no row")]
    [InlineData("origin,lag,mean|1,1,15|1,1,9", "1", "1", "is also on line 2")]
    [InlineData("origin,lag,mean,cv|1,1,15,0.1", "1", "1", "one column of numbers")]
    [InlineData("tbc,9,4|16,8,3", "1,2", "1,2,3", "a.csv:1:1: 'tbc' is not a number")]
    [InlineData("15,9,-|16,8,3", "1,2", "1,2,3", "Write 0 or NA")]
    [InlineData("1.500;9;4|16;8;3", "1,2", "1,2,3", "may be 1.5 or 1500")]
    public void A_table_that_does_not_fit_is_refused(string text, string origins, string developments, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text, origins, developments)).Message);

    [Fact]
    public void A_workbook_with_one_used_sheet_is_a_surface()
    {
        using var scratch = new Scratch();
        var path = Xlsx.Write(scratch["a.xlsx"], new("Empty", ""), new("Means", "|;15;9.5;4|;16;8"));
        Assert.Equal(Values, Spell(SurfaceFile.Read(path, ["1", "2"], ["1", "2", "3"])));
    }

    private static string Read(string text, string origins, string developments)
    {
        using var scratch = new Scratch();
        var path = scratch.Write("a.csv", text.Replace('|', '\n'));
        return Spell(SurfaceFile.Read(path, origins.Split(','), developments.Split(',')));
    }

    private static string Spell(double?[][] rows) => string.Join('|', rows.Select(row =>
        string.Join(' ', row.Select(value => value is { } number ? Figures.Plain(number) : "-"))));
}
