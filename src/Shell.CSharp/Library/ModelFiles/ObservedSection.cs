using AutoBalance.Core;

namespace AutoBalance.ModelFiles;

/// <summary>One entry of a fit's <c>observed</c> key: the claims of one line. Positions count from 1.</summary>
internal static class ObservedSection
{
    public static ObservedLine Read(Field field)
    {
        var line = field.Section(
            "an observed line", "name", "increments", "openings", "excluded", "paid", "exposure");
        var name = line.Required("name").Text();
        double[] ByOrigin(string key) => line.Optional(key)?.OneOrMore(x => x.NumberOrNull() ?? double.NaN) ?? [];

        Cell ReadExcluded(Field cell)
        {
            var at = cell.Section("an excluded cell", "origin", "development");
            return new(name, at.Required("origin").Integer(), at.Required("development").Integer());
        }

        return new(
            name,
            line.Required("increments").List(row => row.OneOrMore(amount => amount.NumberOrNull())),
            line.Optional("openings")?.List(ReadOpening) ?? [],
            line.Optional("excluded")?.List(ReadExcluded) ?? [],
            ByOrigin("paid"),
            ByOrigin("exposure"));
    }

    public static Map Write(ObservedLine line) => new()
    {
        { "name", line.Name },
        { "increments", line.Increments },
        { "openings", line.Openings is [] ? null : line.Openings.Select(Write) },
        { "excluded", line.Excluded is [] ? null : line.Excluded.Select(cell => At(cell.Origin, cell.Development)) },
        { "paid", Known(line.Paid) },
        { "exposure", Known(line.Exposure) },
    };

    private static Opening ReadOpening(Field field)
    {
        var opening = field.Section("an opening", "origin", "development", "amount");
        return new(
            opening.Required("origin").Integer(),
            opening.Required("development").Integer(),
            opening.Required("amount").Number());
    }

    private static Map Write(Opening opening)
    {
        var map = At(opening.Origin, opening.Development);
        map.Add("amount", opening.Amount);
        return map;
    }

    private static Map At(int origin, int development) =>
        new() { { "origin", origin }, { "development", development } };

    private static double?[]? Known(double[] values) =>
        values is [] ? null : [.. values.Select(value => double.IsNaN(value) ? (double?)null : value)];
}
