using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.Models;

/// <summary>Matches the lines of one file to those of another.</summary>
internal static class LineNames
{
    /// <summary>
    /// The name itself, or else the only one that is another spelling of it; null if there is none. Our CSV puts an
    /// apostrophe before a name that a spreadsheet would take for a formula.
    /// </summary>
    public static string? Find(IReadOnlyCollection<string> names, string name) => names.Contains(name) ? name
        : names.Where(other => Phrase.Same(other, name)).ToList() is [var only] ? only
        : name is ['\'', '=' or '+' or '-' or '@', ..] ? Find(names, name[1..])
        : null;
}
