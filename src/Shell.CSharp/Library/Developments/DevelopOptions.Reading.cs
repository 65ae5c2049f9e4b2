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

        var read = TriangleFile.Read(paths, reading with { OtherColumns = columns });
        if (columns.Length == 0)
            return (read, this);

        // The reader keeps one value for each origin, in the place of its exposure, so each column needs its own pass.
        var ratios = columns.Distinct().ToDictionary(column => column, column => TriangleFile.Read(paths, reading with
        {
            Exposure = column,
            ExposureBasis = null,
            ReadsLossRatios = true,
            OtherColumns = [.. columns.Append(reading.Exposure).OfType<string>()],
        }));
        Selection WithRatios(Selection each) => each.LossRatioColumn is not { } column ? each : each with
        {
            LossRatioColumn = null,
            LossRatios = ratios[column].Claims.Lines.ToDictionary(line => line.Name, line => line.Exposure),
        };
        var doubts = ratios.Values.SelectMany(each => each.Diagnostics).Where(x => x.Code == "doubtful-loss-ratios");
        return (new TriangleReading(read.Claims.WithWarnings(doubts), read.Lines, read.Notes),
            this with { Selections = [.. Selections.Select(WithRatios)] });
    }
}
