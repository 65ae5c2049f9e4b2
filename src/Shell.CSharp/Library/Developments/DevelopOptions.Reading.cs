using AutoBalance.Developments;

namespace AutoBalance;

public sealed partial record DevelopOptions
{
    /// <summary>
    /// Reads claims, and with them any columns of loss ratios that the selections name. Those and the exposure are
    /// looked for first in <see cref="ByOrigin"/>.
    /// </summary>
    /// <returns>The claims as they were read, and these options with the values in place of their columns.</returns>
    /// <exception cref="InputException">A file is at fault, or a column of loss ratios cannot be read so.</exception>
    public (TriangleReading Reading, DevelopOptions Options) Read(
        IReadOnlyList<string> paths, TriangleOptions reading) =>
        ReadBy(paths, reading, how => TriangleFile.Read(paths, how));

    /// <summary>The same, where <paramref name="read"/> reads those paths, and may remember what it has read.</summary>
    internal (TriangleReading Reading, DevelopOptions Options) ReadBy(
        IReadOnlyList<string> paths, TriangleOptions reading, Func<TriangleOptions, TriangleReading> read)
    {
        OriginColumn? Apart(string? name) =>
            ByOrigin is null || name is null ? null : OriginColumn.Read(ByOrigin, name);
        var apart = Selections.Select(each => each.LossRatioColumn).OfType<string>().Distinct()
            .ToDictionary(name => name, Apart);
        var exposure = Apart(reading.Exposure) is { } found ? found with { Basis = reading.ExposureBasis } : null;
        if (ByOrigin is not null && exposure is null && apart.Values.All(column => column is null))
        {
            throw Refusal(
                "idle-option",
                $"The table needs a column 'origin', and one that {Option("exposure")} or {Option("loss_ratio")} "
                + $"names. Check its headings, or leave out {Option("by_origin")}.", ByOrigin);
        }

        string[] columns = [.. apart.Where(column => column.Value is null).Select(column => column.Key)];
        if (columns.Length > 0 && (reading.Sum || reading.Grain is not null))
        {
            throw Refusal(
                "conflicting-options",
                $"{Option("sum")} and {Option("grain")} would add up a column of loss ratios. Give a number, or put "
                + $"the column in {Option("by_origin")}.");
        }

        if (columns.Length > 0 && paths.Contains("-"))
            throw Refusal("needs-a-file", $"A column of loss ratios cannot come from standard input. Name a file.");

        reading = exposure is null ? reading : reading with { Exposure = null, ExposureBasis = null };
        var whole = read(reading with { OtherColumns = columns });

        // The reader keeps one value for each origin, in the place of its exposure, so each column needs its own pass.
        var ratios = columns.ToDictionary(column => column, column => read(reading with
        {
            Exposure = column,
            ExposureBasis = null,
            ReadsLossRatios = true,
            OtherColumns = [.. columns.Append(reading.Exposure).OfType<string>()],
        }));
        Selection WithRatios(Selection each) => each.LossRatioColumn is not { } column ? each : each with
        {
            LossRatioColumn = null,
            LossRatios = apart[column]?.AsLossRatios(whole.Claims)
                ?? ratios[column].Claims.Lines.ToDictionary(line => line.Name, line => line.Exposure),
        };
        var doubts = ratios.Values.SelectMany(each => each.Diagnostics).Where(x => x.Code == "doubtful-loss-ratios");
        return (columns.Length == 0 ? whole : whole.With(whole.Claims.WithWarnings(doubts)),
            this with { Selections = [.. Selections.Select(WithRatios)], Exposure = exposure, ByOrigin = null });
    }
}
