namespace AutoBalance.Tests;

public sealed class CoarseningTests
{
    [Fact]
    public void Increments_are_not_lost_in_a_long_period_whose_other_parts_have_no_row()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("paid.csv", """
            origin,valuation,paid
            2023Q1,2023-12-31,100
            2023Q1,2024-12-31,50
            2023Q2,2023-12-31,90
            2023Q2,2024-12-31,60
            2024Q1,2024-12-31,120
            2024Q2,2024-12-31,110
            """);
        var options = new TriangleOptions(Amounts.Incremental) { Grain = Grain.Year };
        Assert.Contains("--absent zero", Assert.Throws<InputException>(() => TriangleFile.Read(file, options)).Message);

        var cells = TriangleFile.Read(file, options with { Absent = AbsentCells.Zero }).Triangles.Lines[0].Cells;
        Assert.Equal([190, 110, 230], cells.Where(cell => cell.IsIncrement).Select(cell => cell.amount));
    }
}
