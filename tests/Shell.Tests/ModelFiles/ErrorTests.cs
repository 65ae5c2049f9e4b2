namespace AutoBalance.Tests;

public sealed class ErrorTests
{
    private const string Valid = """
        power: 1.5
        origins: 2
        developments: 2
        arrays:
          - name: motor
            mean: { by_development: [900, 100] }
            cv: 0.1
        shocks:
          - name: inflation
            partition: diagonal
            multiple: { motor: 0.04 }
        """;

    [Theory]
    [InlineData("power: 1.5", "power: 0.5", "1:8: No Tweedie distribution has the power 0.5")]
    [InlineData("power: 1.5", "power: 1,5", "1:8: 'power' must be a number, but it is '1,5'. Write a decimal point")]
    [InlineData("power: 1.5", "power: .nan", "1:8: 'power' must be a number")]
    [InlineData("power: 1.5\n", "", "1:1: 'power' is missing")]
    [InlineData("power: 1.5", "power: 1.5\npower: 2", "2:1: 'power' is given twice")]
    [InlineData("power: 1.5", "version: 2\nnew: 1", "1:10: 'version' must be 1, but it is '2'. If a later")]
    [InlineData("power: 1.5", "power: 1.5\nvaluation: 2025", "2:12: The valuation 2025 lies outside the grid")]
    [InlineData("power: 1.5", "power: 1.5\nbasis: total", "12:5: Shock 'inflation' has a 'multiple', which needs")]
    [InlineData("origins: 2", "origins: 2.5", "2:10: 'origins' must be a count, or a list of labels")]
    [InlineData("origins: 2", "origins: [a, a]", "2:14: Two origins have the label 'a'")]
    [InlineData("origins: 2", "origins: 5000001", "2:10: The model has 10000002 cells")]
    [InlineData("by_development", "by_developement",
        "6:13: 'by_developement' is not a key of a surface. Did you mean 'by_development'?")]
    [InlineData("[900, 100]", "[900]", "6:13: 'by_development' in the mean of array 'motor' has 1 entries for 2")]
    [InlineData("[900, 100]", "[1,050]", "6:32: Each entry of 'by_development' must be a number, but it is '050'")]
    [InlineData("[900, 100]", "[null, null]", "6:5: The mean of array 'motor' is null in every cell")]
    [InlineData("[900, 100]", "[1e200, 1], level: 1e200", "6:5: The mean of array 'motor' overflows")]
    [InlineData("[900, 100]", "[1e200, 1]",
        "5:5: Array 'motor' overflows or underflows a double at motor (origin 1, development 1)")]
    [InlineData("{ by_development: [900, 100] }", "[900, 100]", "6:11: 'mean' must be a number or a map of factors")]
    [InlineData("{ by_development: [900, 100] }", "{ file: none.csv }", "6:19: 'file' must be a file")]
    [InlineData("cv: 0.1", "cv: 10%", "7:9: 'cv' must be a number, but it is '10%'. Write a fraction")]
    [InlineData("cv: 0.1", "cv: -0.1", "7:9: The cv of array 'motor' holds the negative number -0.1")]
    [InlineData("cv: 0.1", "cv: { by_origin: [0.1, 0] }",
        "7:5: The cv of array 'motor' is 0 at motor (origin 2, development 1)")]
    [InlineData(
        "    cv: 0.1\n", "", "5:5: The cv of array 'motor' is not determined at motor (origin 1, development 1)")]
    [InlineData("    cv: 0.1", "\tcv: 0.1", "7:1: This line is indented with a tab")]
    [InlineData("cv: 0.1", "cv: { by_origin: [0.1, 0.2] }",
        "11:5: The multiple of shock 'inflation' makes CVs contradict each other: motor (origin 2, development 1) "
        + "has a CV of 0.2, but the CV of 0.1 at motor (origin 1, development 2)")]
    [InlineData("diagonal", "diagonal\n    cv: 0.4", "the shock's CV of 0.4")]
    [InlineData("diagonal", "diagonal\n    mean: { by_origin: [1, 2] }",
        "11:5: The mean of shock 'inflation' is 1 at motor (origin 1, development 2) "
        + "but 2 at motor (origin 2, development 1)")]
    [InlineData(
        "diagonal", "diagnol",
        "whole, cell, row, column, diagonal, but it is 'diagnol'. Did you mean 'diagonal'?")]
    [InlineData("diagonal", "{ base: row, split_origins_after: [2020] }",
        "10:51: The partition of shock 'inflation' is split after 2020")]
    [InlineData("diagonal", "{ labels: [[a, b], [a, null]] }",
        "10:5: The partition of shock 'inflation' has no label for motor (origin 2, development 2)")]
    [InlineData("name: inflation", "name: idiosyncratic", "9:11: 'idiosyncratic' names each cell's own part")]
    [InlineData("{ motor: 0.04 }", "{ motr: 0.04 }", "names 'motr', which is not an array. Did you mean 'motor'?")]
    [InlineData("{ motor: 0.04 }", "{ motor: 0 }", "11:24: The multiple of shock 'inflation' for 'motor' is 0")]
    [InlineData("{ motor: 0.04 }", "{ motor: 0.04 }\n    arrays: [motor]", "takes 'arrays' or 'multiple', not both")]
    [InlineData("{ motor: 0.04 }", "{ motor: 0.04", "not valid YAML or JSON")]
    [InlineData("multiple: { motor: 0.04 }", "arrays: [motor]", "9:5: Shock 'inflation' has no CV")]
    [InlineData("shocks:", "---\nshocks:", "8:1: A second document starts here")]
    public void One_mistake_gives_one_message(string right, string wrong, string message)
    {
        var failure = Assert.Throws<InputException>(() => ModelFile.Parse(Valid.Replace(right, wrong)));

        Assert.Contains(message, Assert.Single(failure.Problems).ToString());
    }

    [Fact]
    public void Mistakes_of_every_kind_come_at_once_with_their_file()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("bad.yaml", Valid
            .Replace("1.5", "0.5").Replace("100]", "x]").Replace("0.1", "-1").Replace("partition", "partiton"));

        Assert.Equal(
            [$"{path}:1:8", $"{path}:6:35", $"{path}:7:9", $"{path}:10:5"],
            Run.Refusal("check", path).TrimEnd().Split('\n').Select(line => line.Split(": ")[1]));
    }

    [Fact]
    public void Shares_must_leave_room_for_the_cell() => Assert.Contains("add up to 1.1", Refusal("""
        { basis: total, power: 1, origins: 1, developments: 1, arrays: [{ name: a, mean: 1, cv: 1 }],
          shocks: [{ name: s, partition: cell, share: { a: 0.85 } }, { name: t, partition: cell, cv: 2 }] }
        """));

    [Theory]
    [InlineData("origins: [2023, 2022, 2021]", "2022 follows 2023")]
    [InlineData("origins: [2019, 2021, 2022]", "2021 follows 2019")]
    [InlineData("origins: [2021, 2022], period_months: 3", "Set 'developments_per_origin: 4'")]
    [InlineData("origins: [2021, 2022], period_months: 3, developments_per_origin: 4", null)]
    [InlineData("origins: [2020, 2022, 2024], period_months: 24", null)]
    [InlineData("origins: [202311, 202312, 202401], period_months: 1", null)]
    public void Years_that_contradict_the_calendar_draw_a_warning(string periods, string? warning)
    {
        var model = ModelFile.Parse(
            $"{{ power: 1, {periods}, developments: 8, arrays: [{{ name: a, mean: 1, cv: 1 }}] }}");

        Assert.Equal(warning is null ? [] : [true], model.Warnings.Select(given => given.Message.Contains(warning!)));
    }

    [Fact]
    public void Nesting_is_limited_to_32()
    {
        Assert.Contains("must be a map", Refusal(new string('[', 32) + new string(']', 32)));
        Assert.Contains("1:33: Lists and maps are nested past the limit of 32", Refusal(new string('[', 100_000)));
    }

    [Fact]
    public void Runaway_aliases_are_refused()
    {
        var levels = Enumerable.Range(1, 20)
            .Select(k => $"a{k}: &a{k} [{string.Join(", ", Enumerable.Repeat($"*a{k - 1}", 9))}]");

        Assert.Contains("Aliases expand", Refusal(string.Join('\n', levels.Prepend("a0: &a0 x"))));
        Assert.Contains("anchor &a", Refusal("a: &a [*a]"));
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("# only a comment\n", "is empty")]
    [InlineData("origin,development,paid\n1,1,5\n", "To make a model of triangles, use 'fit'")]
    [InlineData("- 1", "must be a map with keys such as power")]
    [InlineData("PK\u0003\u0004\0\0", "not a text file")]
    public void Another_kind_of_file_is_refused(string text, string message) => Assert.Contains(message, Refusal(text));

    private static string Refusal(string text) => Assert.Throws<InputException>(() => ModelFile.Parse(text)).Message;
}
