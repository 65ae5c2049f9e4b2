using System.Text.RegularExpressions;
using AutoBalance.Core;
using AutoBalance.Fits;

namespace AutoBalance;

/// <summary>Cells that a fit ignores, in every line or in one. They still count as paid. Periods go by label.</summary>
public sealed partial class Exclusion
{
    private readonly string text;
    private readonly Func<Calendar, Func<int, bool>> holds;

    private Exclusion(string text, Func<Calendar, Func<int, bool>> holds, string? line = null) =>
        (this.text, this.holds, Line) = (text, holds, line);

    /// <summary>The line, or null for every line.</summary>
    public string? Line { get; }

    /// <summary>An origin, or all those within a period such as 2020.</summary>
    public static Exclusion Origin(string origin) => new($"origin={origin}", calendar =>
        Among(calendar.FindOrigins(origin), calendar.Grid.OriginAt, "origin", origin, calendar.Grid.Origins));

    /// <summary>A calendar period, or all those within a period such as 2020. Undated ones count from 1.</summary>
    public static Exclusion Calendar(string period) => new($"calendar={period}", calendar => Among(
        calendar.FindPeriods(period), calendar.Grid.CalendarAt, "calendar period", period,
        calendar.Names?.Take(calendar.Grid.Valuation).ToList() ?? ["1", $"{calendar.Grid.Valuation}"]));

    /// <summary>One cell.</summary>
    public static Exclusion Cell(string origin, string development) => new($"cell={origin}:{development}", calendar =>
    {
        var (row, grid) = (Origin(origin).holds(calendar), calendar.Grid);
        var column = Among(
            calendar.FindDevelopments(development), grid.DevelopmentAt, "development", development, grid.Developments);
        return place => row(place) && column(place);
    });

    /// <summary>
    /// From <c>origin=X</c>, <c>calendar=X</c> or <c>cell=ORIGIN:DEV</c>, each of which may follow <c>LINE:</c>.
    /// </summary>
    /// <exception cref="InputException">It is none of those.</exception>
    public static Exclusion Parse(string text)
    {
        var parts = Form().Match(text).Groups;
        var label = parts["label"].Value.Trim();
        var exclusion = (parts["kind"].Value.ToLowerInvariant(), label.LastIndexOf(':')) switch
        {
            ("origin", _) => Origin(label),
            ("calendar", _) => Calendar(label),
            ("cell", > 0 and var colon) => Cell(label[..colon].TrimEnd(), label[(colon + 1)..].TrimStart()),
            _ => throw Refusal(
                "bad-value",
                $"'{text}' is not an exclusion. Write origin=2019, calendar=2020 or cell=ORIGIN:DEVELOPMENT."),
        };
        return parts["line"].Success ? exclusion.In(parts["line"].Value.Trim()) : exclusion;
    }

    /// <summary>The same cells of one line alone.</summary>
    public Exclusion In(string line) => new(text, holds, line);

    /// <summary>The form that <see cref="Parse"/> reads.</summary>
    public override string ToString() => Line is null ? text : $"{Line}:{text}";

    internal Claims ApplyTo(Claims claims) => ClaimsModule.exclude(
        Preparation.Lines(claims, Line), Enumerable.Range(0, claims.Grid.Size).Where(holds(claims.Calendar)), claims)
        ?.Value ?? throw Refusal(
            "nothing-excluded",
            $"The exclusion {this} names no observed cell: it lies after the valuation, or outside the triangles. "
            + $"Name an observed one.");

    private static Func<int, bool> Among(
        IReadOnlyList<int> found, Func<int, int> period, string kind, string label, IReadOnlyList<string> all) =>
        found.Count > 0 ? place => found.Contains(period(place)) : throw Refusal(
            "unknown-period",
            $"There is no {kind} '{label}' to exclude. Name one from {all[0]} to {all[^1]}, and repeat the exclusion "
            + $"for several.");

    [GeneratedRegex(
        @"^((?<line>.+?):)??\s*(?<kind>origin|calendar|cell)\s*=\s*(?<label>\S.*)$", RegexOptions.IgnoreCase)]
    private static partial Regex Form();
}
