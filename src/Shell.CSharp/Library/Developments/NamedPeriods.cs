using System.Text.RegularExpressions;
using AutoBalance.Core;

namespace AutoBalance.Developments;

/// <summary>
/// Finds the positions of the periods that selections name. Each method refuses a label that names none.
/// </summary>
internal sealed partial class NamedPeriods(Calendar calendar)
{
    public Grid Grid => calendar.Grid;

    public int Development(string label) =>
        Found(calendar.FindDevelopments(label), "development", label, Grid.Developments)[0];

    /// <summary>
    /// From a label, A..B, A.., ..B or "last N". A label may cover several origins, as a year does quarters.
    /// </summary>
    public OriginRange Range(string text)
    {
        if (Latest().Match(text) is { Success: true, Groups: [_, var count] })
            return OriginRange.NewLast(int.Parse(count.Value, System.Globalization.CultureInfo.InvariantCulture));

        var ends = text.Split("..", 2, StringSplitOptions.TrimEntries);
        var (first, last) =
            (ends[0] == "" ? (int?)null : Origins(ends[0])[0], ends[^1] == "" ? (int?)null : Origins(ends[^1])[^1]);
        return first > last
            ? throw Refusal("bad-value", $"The origins '{text}' run backwards. Put the earlier one first.")
            : OriginRange.NewBetween(first, last);
    }

    /// <summary>What a selection drops, each with the words that follow "link ratio" to describe it.</summary>
    public IEnumerable<(string What, List<Dropped> Rules)> Dropped(Selection each) =>
    [
        .. each.Drop.Select(cell => (
            $"from origin {cell.Origin}, development {cell.Development}",
            Origins(cell.Origin).Select(i => Core.Dropped.NewRatio(i, Development(cell.Development))).ToList())),
        .. each.DropOrigins.Select(label =>
            ($"of origin {label}", Origins(label).Select(Core.Dropped.NewOrigin).ToList())),
        .. each.DropCalendars.Select(label =>
            ($"that ends in {label}", Calendars(label).Select(Core.Dropped.NewDiagonal).ToList())),
    ];

    /// <summary>Whether origins are named by how recent they are, and so move on with each valuation.</summary>
    public static bool IsRelative(string origins) => Latest().IsMatch(origins) || origins.Trim() == "..";

    private static IReadOnlyList<int> Found(
        IReadOnlyList<int> found, string kind, string label, IReadOnlyList<string> labels) =>
        found.Count > 0
            ? found
            : throw Refusal(
                "unknown-period", $"There is no {kind} '{label}'. Name one from {labels[0]} to {labels[^1]}.");

    [GeneratedRegex(@"^\s*last\s*([1-9][0-9]{0,5})\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Latest();

    private IReadOnlyList<int> Origins(string label) =>
        Found(calendar.FindOrigins(label), "origin", label, Grid.Origins);

    private IReadOnlyList<int> Calendars(string label) => Found(
        calendar.FindPeriods(label), "calendar period", label,
        calendar.Names?.Take(Grid.Valuation).ToList() ?? ["1", $"{Grid.Valuation}"]);
}
