namespace AutoBalance;

public sealed partial record DevelopOptions
{
    /// <summary>Reads claims, and with them any columns of loss ratios that the selections name.</summary>
    /// <returns>
    /// The claims as they were read, and these options with the loss ratios in place of their columns.
    /// </returns>
    /// <exception cref="InputException">A file is at fault, or a column of loss ratios cannot be read so.</exception>
    public (TriangleReading Reading, DevelopOptions Options) Read(IReadOnlyList<string> paths, TriangleOptions reading)
    {
        string[] columns = [.. Selections.Select(each => each.LossRatioColumn).OfType<string>()];
        if (columns.Length > 0 && (reading.Sum || reading.Grain is not null))
        {
            throw Refusal(
                "conflicting-options",
                $"{Option("sum")} and {Option("grain")} would add up a column of loss ratios. Give a number.");
        }

        if (columns.Length > 0 && paths.Contains("-"))
            throw Refusal("needs-a-file", $"A column of loss ratios cannot come from standard input. Name a file.");

        Selection WithRatios(Selection each) => each.LossRatioColumn is not { } column ? each : each with
        {
            LossRatioColumn = null,
            LossRatios = TriangleFile.Read(paths, reading with { Exposure = column }).Claims.Lines
                .ToDictionary(line => line.Name, line => line.Exposure),
        };
        var claims = TriangleFile.Read(paths, reading with { OtherColumns = columns });
        return (claims, this with { Selections = [.. Selections.Select(WithRatios)] });
    }
}
