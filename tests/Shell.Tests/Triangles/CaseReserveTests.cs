using System.Globalization;
using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>Incurred amounts and case reserves, wherever they are kept.</summary>
public sealed class CaseReserveTests : IDisposable
{
    private const string IncurredWide = "origin,1,2,3|2020,120,110,95|2021,140,135,|2022,160,,";
    private const string OpenWide = "origin,1,2,3|2020,70,30,5|2021,80,35,|2022,90,,";

    /// <summary>The case reserves of <see cref="Wide"/>. A dot is unknown or future.</summary>
    private const string Expected = "70 30 5|80 35 .|90 . .";

    private static readonly int[][] Open = [[70, 30, 5], [80, 35], [90]];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("AY,lag,paid,incurred", "{0},{1},{2},{3}", "incurred")]
    [InlineData("AY,lag,IncurLoss_C,CumPaidLoss_C,GRCODE", "{0},{1},{3},{2},7", "IncurLoss")]
    [InlineData("Incurred year,lag,amount,incurred", "{0},{1},{2},{3}", "incurred")]
    [InlineData("AY,lag,measure,value", "{0},{1},Incurred,{3}|{0},{1},Paid,{2}|{0},{1},Paid count,4", "incurred")]
    [InlineData("triangle,AY,lag,value", "P,{0},{1},{2}|I,{0},{1},{3}", "I")]
    public void A_long_table_has_them_in_a_column_or_in_rows(string header, string row, string name)
    {
        var reading = Read(Rows(header, row), Cumulative with { Incurred = [name] });
        Assert.Equal((Increments, Expected), (reading.Cells(), Reserves(reading)));
        Assert.Empty(reading.Warnings);
        Assert.EndsWith("latest case reserves 130.", reading.Statement[^1]);
    }

    [Theory]
    [InlineData("AY,Measure,1,2,3|2020,Paid,50,80,90|,Case,70,30,5|2021,Paid,60,100,|,Case,80,35,|2022,Paid,70,,"
        + "|,Case,90,,", Expected)]
    [InlineData(",1,,2,,3,,Total Paid|Row Labels,Sum of Paid,Sum of Case,Sum of Paid,Sum of Case,"
        + "Sum of Paid,Sum of Case,|2020,50,70,80,30,90,5,220|2021,60,80,100,35,,,160|2022,70,90,,,,,70", Expected)]
    [InlineData("Case reserves|" + OpenWide + "||Paid claims|" + Wide, Expected)]
    [InlineData("origin,1,2,3,Case reserves|2020,50,80,90,5|2021,60,100,,35|2022,70,,,90", ". . 5|. 35 .|90 . .")]
    public void A_wide_table_has_them_in_paired_rows_in_another_table_or_beside_it(string text, string reserves)
    {
        var reading = Read(text, Cumulative with { Outstanding = ["case"] });
        Assert.Equal((Increments, reserves), (reading.Cells(), Reserves(reading)));
    }

    [Theory]
    [InlineData(IncurredWide, Expected)]
    [InlineData("Lag,2020,2021,2022|12,120,140,160|24,110,135,|36,95,,", Expected)]
    [InlineData("origin,1,2,3|2020,120,110,95|2021,140,135,135|2022,160,160,160", Expected)]
    [InlineData("origin,1,2,3|2020,120,NA,85|2021,140,135,|2022,160,,", "70 . -5|80 35 .|90 . .")]
    [InlineData("origin,1,2,3|2020,0,0,95|2021,0,135,|2022,160,,", ". . 5|. 35 .|90 . .")]
    [InlineData("origin,1,2|2021,140,135|2022,160,", ". . .|80 35 .|90 . .")]
    [InlineData("AY,valuation,paid,incurred|2020,2022-12-31,1,95|2021,2022-12-31,1,135|2022,2022-12-31,1,160",
        ". . 5|. 35 .|90 . .")]
    public void Another_file_may_be_laid_out_in_its_own_way(string text, string reserves) =>
        Assert.Equal(reserves, Reserves(Read(Wide, Cumulative with { Incurred = [File(text)] })));

    [Fact]
    public void A_workbook_has_them_in_a_sheet()
    {
        var (paid, incurred) = (Wide.Replace(',', ';'), IncurredWide.Replace(',', ';'));
        var path = Xlsx.Write(scratch["a.xlsx"], new("Incurred", incurred), new("Paid", paid), new("Counts", paid));
        var options = Cumulative with { Incurred = ["incurred"] };
        Assert.Equal(Expected, Reserves(TriangleFile.Read(path, options)));
        Assert.Equal(Expected, Reserves(TriangleFile.Read(path, options with { Sheets = ["Paid"] })));
        Assert.Contains("pass --incurred Incurred.",
            Assert.Throws<InputException>(() => TriangleFile.Read(path, Cumulative)).Message);
    }

    [Fact]
    public void Incurred_amounts_are_incremental_with_the_payments_but_case_reserves_are_not()
    {
        const string Text = "AY,lag,paid,inc,os|2020,1,50,120,70|2020,2,30,-10,30|2020,3,10,-15,5|2021,1,60,140,80"
            + "|2021,2,40,-5,35|2022,1,70,160,90";
        Assert.Equal(Expected, Reserves(Read(Text, Incremental with { Incurred = ["inc"] })));
        Assert.Equal(Expected, Reserves(Read(Text, Incremental with { Outstanding = ["os"] })));
    }

    [Fact]
    public void A_hole_in_the_payments_leaves_incurred_amounts_without_a_case_reserve()
    {
        var holed = Wide.Replace("80", "NA");
        Assert.Equal("70 . 5|80 35 .|90 . .",
            Reserves(Read(holed, Cumulative with { Incurred = [File(IncurredWide)] })));
        Assert.Equal(Expected, Reserves(Read(holed, Cumulative with { Outstanding = [File(OpenWide)] })));
    }

    [Fact]
    public void Years_that_were_not_kept_are_not_zero_but_a_closed_origin_is()
    {
        var reading = Read(Wide, Cumulative with
        {
            Outstanding = [File("origin,1,2,3|2020,,30,|2021,80,35,|2022,90,,")],
            Absent = AbsentCells.Zero,
        });
        Assert.Equal(". 30 0|80 35 .|90 . .", Reserves(reading));
        reading.Warns("no case reserves before the end of 2021-12");
    }

    [Fact]
    public void Lines_are_paired_by_name_or_else_in_order_and_may_have_none()
    {
        var byOrder = Read([Wide, Wide], Cumulative with { Incurred = [File(IncurredWide)] });
        Assert.Equal((Expected, ""), (Reserves(byOrder), Reserves(byOrder, 1)));
        byOrder.Warns("'b' has no case reserves");

        var byName = Read([Wide, Wide], Cumulative with { Incurred = [File(IncurredWide, "b_incurred")] });
        Assert.Equal(("", Expected), (Reserves(byName), Reserves(byName, 1)));

        var columns = Read(Rows("AY,lag,x_paid,y_paid,y_inc", "{0},{1},7,{2},{3}"),
            Cumulative with { Values = ["x_paid", "y_paid"], Incurred = ["y_inc"] });
        Assert.Equal(("", Expected), (Reserves(columns), Reserves(columns, 1)));

        var blank = Read(Rows("lob,AY,lag,paid,incurred", "x,{0},{1},{2},|y,{0},{1},{2},{3}"),
            Cumulative with { Incurred = ["incurred"] });
        Assert.Equal(("", Expected), (Reserves(blank), Reserves(blank, 1)));

        var options = Cumulative with { Incurred = [File(Rows("lob,AY,lag,incurred", "z,{0},{1},{3}"))] };
        Assert.Contains("'z' match no line", Refusal(Rows("lob,AY,lag,paid", "x,{0},{1},{2}"), options));
    }

    [Fact]
    public void Listings_of_open_claims_are_added_up_over_claims_and_not_over_time()
    {
        var listings =
            File("claim,loss_date,valuation_date,reserve|A,2020-02-03,2020-06-30,999|A,2020-02-03,2020-12-31,40"
            + "|B,2020-08-09,2020-12-31,30|B,2020-08-09,2021-06-30,999|B,2020-08-09,2021-12-31,30"
            + "|C,2021-05-17,2021-12-31,80|C,2021-05-17,2022-06-30,999|C,2021-05-17,2022-12-31,35"
            + "|D,2022-11-21,2022-12-31,90");
        var options = Cumulative with { Outstanding = [listings], Sum = true, Grain = Grain.Year };
        Assert.Equal("70 30 0|80 35 .|90 . .", Reserves(Read(Wide, options)));
    }

    [Fact]
    public void In_a_list_of_transactions_each_claims_latest_balance_stands()
    {
        const string Text =
            "claim,loss_date,payment_date,paid,reserve|A,2020-02-03,2020-12-20,30,65|A,2020-02-03,2020-03-05,20,999"
            + "|B,2020-08-09,2020-09-01,0,5|A,2020-02-03,2021-07-11,30,25|A,2020-02-03,2022-12-28,10,0"
            + "|C,2021-05-17,2021-12-22,60,80|C,2021-05-17,2022-01-13,40,35|D,2022-11-21,2022-12-30,70,90";
        var options = Incremental with { Outstanding = ["reserve"], Sum = true, Grain = Grain.Year };
        var reading = Read(Text, options);
        Assert.Equal((Increments, Expected), (reading.Cells(), Reserves(reading)));
        Assert.Contains("Add a column headed 'claim'", Refusal(Text.Replace("claim,", "note,"), options));
    }

    [Fact]
    public void A_longer_period_has_the_balance_at_its_end()
    {
        const string Text = "origin,lag,paid,open|2020H1,1,1,9|2020H1,2,2,8|2020H1,3,3,7|2020H1,4,4,6|2020H2,1,5,50"
            + "|2020H2,2,6,40|2020H2,3,7,30|2021H1,1,8,200|2021H1,2,9,100|2021H2,1,10,300";
        var reading = Read(Text, Incremental with { Outstanding = ["open"], Values = ["paid"], Grain = Grain.Year });
        Assert.Equal(("8 20|27 F", "58 36|400 ."), (reading.Cells(), Reserves(reading)));
    }

    [Fact]
    public void An_earlier_valuation_sees_no_later_case_reserve()
    {
        var options = Cumulative with { Incurred = [File(IncurredWide)], AsOf = "2021" };
        var line = Assert.Single(TriangleFile.ReadEach([File(Wide, "paid")], options));
        Assert.Equal(("70 30|80 .", Expected), (Reserves(line.Reading!), Reserves(line.Uncut!)));
    }

    [Theory]
    [InlineData(IncurredWide, Wide, "swapped")]
    [InlineData(Wide, OpenWide, "pass --outstanding in place of --incurred")]
    [InlineData(Wide, "origin,1,2,3|2020,120,#REF!,95|2021,140,135,|2022,160,,", "'#REF!' is not a number")]
    [InlineData(Wide, "AY,incurred|2020,95|2021,135|2022,160", "Add a column of dates headed 'valuation'")]
    [InlineData(Wide, Wide, "the same as the payments")]
    [InlineData("origin,1,2,3,4|2019,5,8,9,9|2020,5,8,9|2021,6,9|2022,7",
        "origin,1,2,3,4|2019,90,90,90,9|2020,90,90,0|2021,90,0|2022,0", "are all zero from the end of 2022-12")]
    [InlineData(Wide, "origin,1,2,3|2020,0.12,0.11,0.095|2021,0.14,0.135,|2022,0.16,,", "in one unit")]
    [InlineData(Wide, "origin,1,2|2020,120,110|2021,140,", "they stop at the end of 2021-12")]
    [InlineData(Wide, "origin,1,2,3|2021,120,110,95|2022,140,135,|2023,160,,", "they go on to the end of 2023-12")]
    [InlineData(Wide, "origin,1,2,3|2019,5,6,7|2020,120,110,95|2021,140,135,|2022,160,,",
        "origin 2019, development 1, which the payments lack")]
    [InlineData(Wide, "origin,1,2,3|2022Q2,120,110,95|2022Q3,140,135,|2022Q4,160,,", "origins are 2022Q2, 2022Q3")]
    public void Triangles_that_do_not_match_are_refused_with_the_cause(string paid, string incurred, string cause) =>
        Assert.Contains(cause, Refusal(paid, Cumulative with { Incurred = [File(incurred)] }));

    [Fact]
    public void Incurred_amounts_and_payments_are_not_taken_for_case_reserves()
    {
        const string Paid = "origin,1,2,3,4|2019,50,85,90,92|2020,50,80,90|2021,60,100|2022,70";
        var incurred = File("origin,1,2,3,4|2019,99,97,95,93|2020,120,110,95|2021,140,135|2022,160");
        Assert.Contains("pass --incurred in place",
            Refusal(Paid.Replace(",85,", ",88,"), Cumulative with { Outstanding = [incurred] }));
        Assert.Contains("swapped", Refusal(OpenWide, Cumulative with { Outstanding = [File(Wide)] }));
    }

    [Fact]
    public void A_column_that_is_not_read_is_pointed_to()
    {
        var text = Rows("AY,lag,paid,Case incurred", "{0},{1},{2},{3}");
        const string Pointer = "To use the case reserves too, pass --incurred \"Case incurred\".";
        Assert.EndsWith(Pointer, Refusal(text));
        Assert.Equal(Pointer, Read(text, Cumulative with { Values = ["paid"] }).Statement[^1]);
        Assert.Equal(Expected, Reserves(Read(text, Cumulative with { Incurred = ["Case incurred"] })));
        Assert.Contains("Those not read are 'Case incurred'", Refusal(text, Cumulative with { Incurred = ["gross"] }));
    }

    [Theory]
    [InlineData("FleetPaid,MotorPaid,MotorIncurred", null)]
    [InlineData("FleetPaid,MotorIncurred", null)]
    [InlineData("Fleet,Motor paid,Motor incurred", null)]
    [InlineData("FleetPaid,MotorIncurred,FleetIncurred", "--incurred FleetIncurred")]
    [InlineData("Paid,Reserves", "--outstanding Reserves")]
    public void Only_a_lines_own_case_estimates_are_pointed_to(string names, string? pointer)
    {
        var lines = names.Split(',');
        var text = Rows("lob,AY,lag,value", string.Join('|', lines.Select(line => line + ",{0},{1},{2}")));
        var notes = Read(text, Cumulative with { Where = [new("lob", lines[0])] }).Statement;
        Assert.Equal(pointer, notes.SingleOrDefault(note => note.Contains("pass --"))?.Split("pass ")[1].TrimEnd('.'));
    }

    [Theory]
    [InlineData("AY,lag,CumPaidLoss,IncurLoss,BulkLoss", "{0},{1},{2},{5},{4}")]
    [InlineData("AY,lag,measure,value", "{0},{1},BulkLoss,{4}|{0},{1},IncurLoss,{5}|{0},{1},Paid,{2}")]
    public void Bulk_reserves_are_pointed_to_until_they_are_taken_off(string header, string row)
    {
        var text = Long(header, (i, j, x) => string.Format(
            null, row, 2020 + i, j + 1, x, null, 11 * i * (2 - j), x + Open[i][j] + 11 * i * (2 - j)));
        var options = Cumulative with { Incurred = ["IncurLoss"] };
        Read(text, options).Warns("pass --ibnr BulkLoss");

        var reading = Read(text, options with { Ibnr = ["BulkLoss"] });
        Assert.Equal((Increments, Expected), (reading.Cells(), Reserves(reading)));
        Assert.Empty(reading.Warnings);
    }

    [Fact]
    public void Bulk_reserves_may_be_a_file_a_table_or_a_sheet_and_are_always_a_balance()
    {
        const string Bulk = "origin,1,2,3|2020,20,10,0|2021,30,5,|2022,40,,", Net = "50 20 5|50 30 .|50 . .";
        var options = Cumulative with { Incurred = ["incurred"], Ibnr = ["ibnr"] };
        Assert.Equal(Net, Reserves(Read($"IBNR|{Bulk}||Paid|{Wide}||Incurred|{IncurredWide}", options)));

        var path = Xlsx.Write(scratch["a.xlsx"], new("IBNR", Bulk.Replace(',', ';')),
            new("Paid", Wide.Replace(',', ';')), new("Incurred", IncurredWide.Replace(',', ';')));
        Assert.Equal(Net, Reserves(TriangleFile.Read(path, options)));

        var increments = File("origin,1,2,3|2020,120,-10,-15|2021,140,-5|2022,160", "i");
        Assert.Equal(Net, Reserves(Read("origin,1,2,3|2020,50,30,10|2021,60,40|2022,70",
            Incremental with { Incurred = [increments], Ibnr = [File(Bulk)] })));
        Assert.Contains("Pass both", Refusal(Wide, options with { Incurred = [] }));
    }

    [Fact]
    public void Movements_in_case_reserves_are_added_up_whatever_the_payments_are()
    {
        var text = Long("AY,lag,paid,move",
            (i, j, x) => $"{2020 + i},{j + 1},{x},{Open[i][j] - (j == 0 ? 0 : Open[i][j - 1])}");
        Assert.Equal(Expected, Reserves(Read(text, Cumulative with { OutstandingMovements = ["move"] })));
        Assert.Contains("pass --outstanding-movements", Refusal(text, Cumulative with { Outstanding = ["move"] }));

        var list = File("claim,loss_date,transaction_date,amount|A,2020-02-03,2020-03-05,100"
            + "|A,2020-02-03,2020-12-20,-30|A,2020-02-03,2021-07-11,-40|A,2020-02-03,2022-12-28,-25"
            + "|C,2021-05-17,2021-12-22,80|C,2021-05-17,2022-01-13,-45|D,2022-11-21,2022-12-30,90");
        Assert.Equal(Expected,
            Reserves(Read(Wide, Cumulative with { OutstandingMovements = [list], Sum = true, Grain = Grain.Year })));
    }

    [Theory]
    [InlineData(false, "origin,1,2,3|2020,70,30,0|2021,80,0,|2022,0,,")]
    [InlineData(true, "origin,1,2,3|2020,120,110,90|2021,140,100,|2022,70,,")]
    public void Case_reserves_that_vanish_at_the_latest_valuation_must_be_explained(bool areIncurred, string text)
    {
        string[] file = [File(text)];
        var options = areIncurred ? Cumulative with { Incurred = file } : Cumulative with { Outstanding = file };
        Assert.Equal("70 30|80 .", Reserves(Read(Wide, options with { AsOf = "2021" })));
        Assert.Contains("case reserves are all zero from the end of 2022-12", Refusal(Wide, options));
        Assert.Equal("70 30 .|80 . .|. . .", Reserves(Read(Wide, options with { Absent = AbsentCells.Missing })));
        Assert.Equal("70 30 0|80 0 .|0 . .", Reserves(Read(Wide, options with { Absent = AbsentCells.Zero })));
    }

    [Fact]
    public void A_line_that_runs_off_needs_no_explanation() => Assert.Equal("70 30 5 0|80 35 0 .", Reserves(Read(
        "origin,1,2,3,4|2020,50,80,90,95|2021,60,100,130",
        Cumulative with { Outstanding = [File("origin,1,2,3,4|2020,70,30,5,0|2021,80,35,0")] })));

    [Theory]
    [InlineData("origin,1,2,3|2020,0.07,0.03,0.005|2021,0.08,0.035,|2022,0.09,,")]
    [InlineData("origin,1,2,3|2020,70000,30000,5000|2021,80000,35000,|2022,90000,,")]
    [InlineData("AY,valuation,open|2020,2022,0.005|2021,2022,0.035|2022,2022,0.09")]
    public void Case_reserves_in_another_unit_are_refused(string text) =>
        Assert.Contains("in one unit", Refusal(Wide, Cumulative with { Outstanding = [File(text)] }));

    [Theory]
    [InlineData("Reported losses|Motor||Accident|{1}||Paid losses|Motor||Accident|{0}", "Paid", "Reported")]
    [InlineData("Paid|Home|{1}||Paid|Motor|{0}||Reported|Home|{0}||Reported|Motor|{1}", "Paid motor", "Reported motor")]
    public void Either_line_of_a_title_names_its_table(string layout, string paid, string incurred)
    {
        var text = string.Format(null, layout, Wide, IncurredWide).Replace("origin", "Year");
        var reading = Read(text, Cumulative with { Tables = [paid], Incurred = [incurred] });
        Assert.Equal((Increments, Expected), (reading.Cells(), Reserves(reading)));
    }

    [Fact]
    public void A_line_knows_when_its_amounts_are_named_incurred()
    {
        static bool[] Marks(TriangleReading reading) => [.. reading.Claims.Lines.Select(line => line.AreIncurred)];
        var columns = File(Rows("AY,lag,paid,incurred", "{0},{1},{2},{3}"), "incurred");
        Assert.Equal([false, true], Marks(TriangleFile.Read(columns, Cumulative with { Values = ["paid", "inc"] })));
        Assert.Equal([true], Marks(TriangleFile.Read(columns, Cumulative with { Values = ["inc"] })));
        Assert.Equal([false], Marks(TriangleFile.Read(columns, Cumulative with { Values = ["paid"] })));
        Assert.Equal([false], Marks(TriangleFile.Read(columns, Cumulative with { Incurred = ["incurred"] })));
        Assert.Equal([true], Marks(TriangleFile.Read(File(IncurredWide, "motor_incurred"), Cumulative)));
        Assert.Equal([true], Marks(Read($"Reported losses|Motor|{IncurredWide}")));
        Assert.Equal([false], Marks(Read(Wide)));

        var rows = Rows("AY,lag,measure,value", "{0},{1},Incurred,{3}|{0},{1},Paid,{2}");
        Assert.Equal([true], Marks(Read(rows, Cumulative with { Where = [new("measure", "incurred")] })));
    }

    /// <summary>Each row is spelt from its origin, lag, paid amount and incurred amount.</summary>
    private static string Rows(string header, string row) =>
        Long(header, (i, j, x) => string.Format(CultureInfo.InvariantCulture, row, 2020 + i, j + 1, x, x + Open[i][j]));

    private static string Reserves(TriangleReading reading, int line = 0) => string.Join('|',
        reading.Claims.Lines[line].CaseReserves.Select(x => double.IsNaN(x) ? "." : $"{x:0}")
            .Chunk(reading.Claims.Grid.Developments.Count).Select(row => string.Join(' ', row)));

    private string File(string text, string name = "other") => scratch.Write($"{name}.csv", text.Replace('|', '\n'));
}
