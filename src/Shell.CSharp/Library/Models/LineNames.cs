using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.Models;

/// <summary>Matches the lines of one file to those of another.</summary>
internal static class LineNames
{
    /// <summary>The name itself, or else the only one that is another spelling of it; null if there is none.</summary>
    public static string? Find(IReadOnlyCollection<string> names, string name) => names.Contains(name) ? name
        : names.Where(other => Phrase.Same(other, name)).ToList() is [var only] ? only
        : null;
}
