using AutoBalance.Core;
using AutoBalance.TriangleFiles.Calendar;

namespace AutoBalance;

/// <summary>Increments that a fit ignores, in every line. They still count as paid. Periods go by label.</summary>
public sealed class Exclusion
{
    private readonly string text;
    private readonly Func<Grid, IEnumerable<int>> places;

    private Exclusion(string text, Func<Grid, IEnumerable<int>> places) => (this.text, this.places) = (text, places);

    /// <summary>An origin, or all those within a period such as 2020.</summary>
    public static Exclusion Origin(string origin) =>
        new($"origin={origin}", grid => Places(grid, grid.OriginAt, Origins(grid, origin)));

    /// <summary>A calendar period, or all those within a period such as 2020. Undated ones count from 1.</summary>
    public static Exclusion Calendar(string period) => new($"calendar={period}", grid => Places(
        grid, grid.CalendarAt, Found(PeriodNames.FindCalendars(grid, period), "calendar period", period,
            PeriodNames.Calendars(grid)?.Take(grid.Valuation).ToList() ?? ["1", $"{grid.Valuation}"])));

    /// <summary>One cell.</summary>
    public static Exclusion Cell(string origin, string development) => new($"cell={origin}:{development}", grid =>
        Places(grid, grid.OriginAt, Origins(grid, origin)).Intersect(Places(grid, grid.DevelopmentAt,
            Found(PeriodNames.FindDevelopments(grid, development), "development", development, grid.Developments))));

    /// <summary>From <c>origin=X</c>, <c>calendar=X</c> or <c>cell=ORIGIN:DEV</c>.</summary>
    /// <exception cref="InputException">It is none of those.</exception>
    public static Exclusion Parse(string text)
    {
        var (kind, label) = text.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, [_, ..] value]
            ? (key.ToLowerInvariant(), value)
            : ("", "");
        return (kind, label.LastIndexOf(':')) switch
        {
            ("origin", _) => Origin(label),
            ("calendar", _) => Calendar(label),
            ("cell", > 0 and var colon) => Cell(label[..colon].TrimEnd(), label[(colon + 1)..].TrimStart()),
            _ => throw new InputException(
                $"'{text}' is not an exclusion. Write origin=2019, calendar=2020 or cell=ORIGIN:DEVELOPMENT."),
        };
    }

    /// <summary>The form that <see cref="Parse"/> reads.</summary>
    public override string ToString() => text;

    internal Claims ApplyTo(Claims claims) => ClaimsModule.exclude(_ => true, places(claims.Grid), claims)?.Value
        ?? throw new InputException(
            $"The exclusion {text} names no observed cell: it lies after the valuation, or outside the triangles. "
            + "Name an observed one.");

    private static IReadOnlyList<int> Origins(Grid grid, string origin) =>
        Found(PeriodNames.FindOrigins(grid, origin), "origin", origin, grid.Origins);

    private static IEnumerable<int> Places(Grid grid, Func<int, int> period, IReadOnlyList<int> indices) =>
        Enumerable.Range(0, grid.Size).Where(place => indices.Contains(period(place) - 1));

    private static IReadOnlyList<int> Found(
        IReadOnlyList<int> found, string kind, string label, IReadOnlyList<string> all) =>
        found.Count > 0 ? found : throw new InputException(
            $"There is no {kind} '{label}' to exclude. Name one from {all[0]} to {all[^1]}, and repeat the exclusion "
            + "for several.");
}
