using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>One table that is kept in several files.</summary>
public sealed class PartFileTests : IDisposable
{
    private const string First = "AY,lag,paid|2020,1,50|2021,2,100|2022,1,70";
    private const string Second = "AY,lag,paid|2020,2,80|2020,3,90|2021,1,60";

    private static readonly TriangleOptions InParts = Cumulative with { Parts = true };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(First, Second)]
    [InlineData(First, "Extract 2||paid,AY,lag|80,2020,2|90,2020,3|60,2021,1")]
    [InlineData("origin,1,2,3|2020,50,80,90", "origin,1,2,3|2021,60,100|2022,70")]
    public void The_parts_in_a_folder_give_the_whole_without_their_markers(string first, string second)
    {
        Write("", first, "", second);
        scratch.Write("_SUCCESS", "done");
        scratch.Write(".part-1.csv.crc", "crc");
        var folder = Path.GetDirectoryName(scratch["_SUCCESS"])!;

        var reading = TriangleFile.Read(folder, InParts);
        Assert.Equal([Path.GetFileNameWithoutExtension(folder)], reading.Names());
        Assert.Equal(Increments, reading.Cells());
        Assert.Contains("no rows in 'part-0.csv', 'part-2.csv'.", Assert.Single(reading.Warnings));
        Assert.Equal(Increments, TriangleFile.Read(Directory.GetFiles(folder), InParts).Cells());
        Assert.Contains("--parts", Assert.Throws<InputException>(() => TriangleFile.Read(folder, Cumulative)).Message);
    }

    [Theory]
    [InlineData("AY,lag,paid|2020,2,tbc", "part-1.csv:2:3: 'tbc'")]
    [InlineData("AY,lag,paid|2020,2,80|2021,2,100", "part-1.csv:3:3: .* also on line 3 of .*part-0.csv")]
    [InlineData("paid,AY,lag|1,080,2020,2", "part-1.csv:2")]
    [InlineData("AY,lag,incurred|2020,2,80", "part-1.csv: This part does not have")]
    [InlineData("2020,2,80", "part-1.csv: This part does not have")]
    public void A_fault_is_placed_in_its_own_part(string second, string error) => Assert.Matches(
        error, Assert.Throws<InputException>(() => TriangleFile.Read(Write(First, second), InParts)).Message);

    [Fact]
    public void Long_parts_are_streamed_to_their_ends()
    {
        var part = Long("AY,lag,paid", (i, j, x) => string.Join('|', Enumerable.Repeat($"{2020 + i},{j},{x}", 1000)));
        var options = Incremental with { Sum = true, Parts = true };
        Assert.Equal(2 * 450_000, TriangleFile.Read(Write(part, part), options).Lines.Single().LatestTotal);
        Assert.Contains("part-1.csv:6002:3",
            Assert.Throws<InputException>(() => TriangleFile.Read(Write(part, $"{part}|2020,1,x"), options)).Message);
    }

    [Fact]
    public void Numbered_files_that_are_read_as_lines_draw_the_flag()
    {
        var whole = Long("AY,lag,paid", (i, j, x) => $"{2020 + i},{j},{x}");
        TriangleFile.Read(Write(whole, whole), Incremental with { Sum = true }).Warns("pass --parts");
        Assert.Empty(TriangleFile.Read(Write(whole, whole), Cumulative).Warnings);
        Assert.Contains("pass --parts",
            Assert.Throws<InputException>(() => TriangleFile.Read(Write(First, Second), Incremental)).Message);
    }

    private string[] Write(params string[] texts) =>
        [.. texts.Select((text, i) => scratch.Write($"part-{i}.csv", text.Replace('|', '\n')))];
}
