using AutoBalance.Core;

namespace AutoBalance.ModelFiles;

/// <summary>One entry of a fit's <c>observed</c> key: the claims of one line. Positions count from 1.</summary>
internal static class ObservedSection
{
    public static SavedLine Read(Field field, int tail)
    {
        var line = field.Section(
            "an observed line", "name", "increments", "case_reserves", "openings", "excluded", "paid", "exposure",
            "price_index", "tail", "large_claims");
        var name = line.Required("name").Text();
        double[] ByOrigin(string key) => line.Optional(key)?.OneOrMore(x => x.NumberOrNull() ?? double.NaN) ?? [];

        Cell ReadExcluded(Field cell)
        {
            var at = cell.Section("an excluded cell", "origin", "development");
            return new(name, at.Required("origin").Integer(), at.Required("development").Integer());
        }

        return new(
            name,
            ReadRows(line.Required("increments")),
            line.Optional("case_reserves") is { } reserves ? ReadRows(reserves) : [],
            line.Optional("openings")?.List(ReadFirst) ?? [],
            line.Optional("excluded")?.List(ReadExcluded) ?? [],
            ByOrigin("paid"),
            ByOrigin("exposure"),
            line.Optional("price_index")?.OneOrMore(ReadPrice) ?? [],
            line.Optional("tail")?.Integer() ?? tail,
            line.Optional("large_claims") is { } large ? ReadLarge(large) : null);
    }

    /// <summary>A line states its tail where that is not the fit's.</summary>
    public static Map Write(SavedLine line, int tail) => new()
    {
        { "name", line.Name },
        { "increments", line.Increments },
        { "case_reserves", line.CaseReserves is [] ? null : line.CaseReserves },
        { "openings", line.FirstCumulatives is [] ? null : line.FirstCumulatives.Select(Write) },
        { "excluded", line.Excluded is [] ? null : line.Excluded.Select(cell => At(cell.Origin, cell.Development)) },
        { "paid", Known(line.Paid) },
        { "exposure", Known(line.Exposure) },
        { "price_index", line.PriceIndex is [] ? null : line.PriceIndex },
        { "tail", line.Tail == tail ? null : line.Tail },
        { "large_claims", line.LargeClaims is { } large ? Write(large) : null },
    };

    private static LargeClaims ReadLarge(Field field)
    {
        var large = field.Section("a line's large claims", "cv", "paid", "case_reserves");
        double[][] Rows(string key) => large.Required(key).List(row => row.OneOrMore(x => x.Number()));
        return new(Rows("paid"), Rows("case_reserves"), large.Required("cv").Number());
    }

    private static Map Write(LargeClaims large) =>
        new() { { "cv", large.Cv }, { "paid", large.Paid }, { "case_reserves", large.CaseReserves } };

    private static double?[][] ReadRows(Field field) => field.List(row => row.OneOrMore(x => x.NumberOrNull()));

    private static double ReadPrice(Field field) =>
        field.Number() is > 0 and var price ? price : field.Refuse("a number above 0", 1.0);

    private static FirstCumulative ReadFirst(Field field)
    {
        var first = field.Section("a first cumulative amount", "origin", "development", "amount");
        return new(
            first.Required("origin").Integer(),
            first.Required("development").Integer(),
            first.Required("amount").Number());
    }

    private static Map Write(FirstCumulative first)
    {
        var map = At(first.Origin, first.Development);
        map.Add("amount", first.Amount);
        return map;
    }

    private static Map At(int origin, int development) =>
        new() { { "origin", origin }, { "development", development } };

    private static double?[]? Known(double[] values) =>
        values is [] ? null : [.. values.Select(value => double.IsNaN(value) ? (double?)null : value)];
}
