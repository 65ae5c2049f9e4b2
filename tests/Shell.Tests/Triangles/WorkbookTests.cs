using static AutoBalance.Tests.Sample;
using Tab = AutoBalance.Tests.Xlsx.Tab;

namespace AutoBalance.Tests;

public sealed class WorkbookTests : IDisposable
{
    private static readonly Tab Motor = new("Motor", Wide.Replace(',', ';'));

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Dates_margins_and_merged_cells_are_understood()
    {
        var reading = Read(Cumulative, new Tab(
            "Paid",
            "|;Paid claims|;Line;Accident year;Valuation|;;;2020-12-31;2021-12-31;2022-12-31"
            + "|;Motor;2020-01-01;50;80;90|;;2021-01-01;;60;100|;;2022-01-01;;;70",
            Merged: ["B2:F2", "B3:B4", "C3:C4", "D3:F3", "B5:B7"]));
        Assert.Equal(("Motor", Increments), (reading.Lines[0].Name, reading.Cells()));
        Assert.Equal("2020-01-01", reading.Triangles.Grid.Origins[0]);
    }

    [Fact]
    public void A_merged_origin_belongs_to_each_of_its_rows() => Assert.Equal(Increments, Read(Cumulative, new Tab(
        "a", "origin;lag;paid|2020;1;50|;2;80|;3;90|2021;1;60|;2;100|2022;1;70", Merged: ["A2:A4", "A5:A6"])).Cells());

    [Fact]
    public void A_merged_amount_counts_once() => Assert.Equal("50 30|60 F", Read(
        Incremental with { Sum = true, Absent = AbsentCells.Zero },
        new Tab("a", "id;origin;lag;paid|A;2020;1;50|B;;1|C;;2;30|D;2021;1;60", Merged: ["B2:B4", "D2:D3"])).Cells());

    [Fact]
    public void Escapes_are_decoded_in_names_and_in_the_results_of_formulas()
    {
        var tab = new Tab("Paid_x0020_claims", "line;origin;lag;paid|=M_x00FC_;2020;1;5|Mü;2020;2;8|Mü;2021;1;6");
        Assert.Equal(["Mü"], Read(Cumulative with { Sheets = ["Paid claims"] }, tab).Names());
    }

    [Fact]
    public void Stored_numbers_are_exact_beside_numbers_typed_as_text() =>
        Assert.Equal("1.234 2.5|6 F", Read(Incremental, new Tab("a", "AY;1;2|2020;1.234;'2,5|2021;6")).Cells());

    [Fact]
    public void The_only_visible_sheet_with_a_triangle_is_read() => Assert.Equal(Increments, Read(
        Cumulative, new Tab("Notes", "Prepared in;2023"), Motor, Motor with { Name = "Old", Hidden = true }).Cells());

    [Fact]
    public void Several_sheets_must_be_chosen()
    {
        var path = Xlsx.Write(scratch["a.xlsx"], Motor, Motor with { Name = "Home" });
        Assert.Matches("'Motor', 'Home' each hold a triangle.*--sheet", Refused(path, Cumulative));
        Assert.Contains("one of 'Motor', 'Home'", Refused(path, Cumulative with { Sheets = ["Fire"] }));
        var both = Cumulative with { Sheets = ["motor", "home"] };
        Assert.Equal(["Motor", "Home"], TriangleFile.Read(path, both).Names());
    }

    [Fact]
    public void A_problem_names_its_sheet_and_cell() => Assert.Contains(
        "Sheet 'Motor', cell C3: 'tbc' is not a number",
        Refused(Xlsx.Write(scratch["a.xlsx"], Motor with { Rows = Motor.Rows.Replace("100", "tbc") }), Cumulative));

    [Fact]
    public void An_error_value_is_never_taken_as_nothing_paid()
    {
        var options = Incremental with { Absent = AbsentCells.Zero };
        var tab = new Tab("a", "AY;1;2;3|2020;5;#N/A;2|2021;6;3;#N/A|2022;7;#N/A;#N/A");
        Assert.Equal("5 M 2|6 3 F|7 F F", Read(options, tab).Cells());

        var broken = Xlsx.Write(scratch["b.xlsx"], tab with { Rows = tab.Rows.Replace("6;3", "6;#REF!") });
        Assert.Contains("cell C3: '#REF!' is not a number", Refused(broken, options));
    }

    [Theory]
    [InlineData("d1904-true.xlsx")]
    [InlineData("strict.xlsx")]
    public void Other_forms_of_workbook_keep_their_dates(string name)
    {
        var path = Repository.File($"tests/Shell.Tests/Triangles/Files/AsFound/{name}");
        Assert.StartsWith("2021", TriangleFile.Read(path, Cumulative).Triangles.Grid.Origins[0]);
    }

    [Fact]
    public void An_error_value_in_the_old_format_is_refused() => Assert.Contains(
        "cell C3: '#DIV/0!' is not a number",
        Refused(Repository.File("tests/Shell.Tests/Triangles/Files/error.xls"), Cumulative));

    [Fact]
    public void A_damaged_workbook_is_refused()
    {
        var path = Xlsx.Write(scratch["a.xlsx"], Motor);
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..300]);
        Assert.Contains("damaged", Refused(path, Cumulative));
    }

    private static string Refused(string path, TriangleOptions options) =>
        Assert.Throws<InputException>(() => TriangleFile.Read(path, options)).Message;

    private TriangleReading Read(TriangleOptions options, params Tab[] tabs) =>
        TriangleFile.Read(Xlsx.Write(scratch["a.xlsx"], tabs), options);
}
