using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance;

/// <summary>How far a fit runs on past the last development.</summary>
/// <param name="Periods">So many development periods; null runs on until few case reserves are left open.</param>
/// <param name="Line">The line, or null for every line that has no tail of its own.</param>
public sealed record TailLength(int? Periods, string? Line = null)
{
    /// <summary>For every line with case reserves, until little is left open.</summary>
    public static TailLength Auto { get; } = new(Periods: null);

    /// <summary>From <c>N</c> or <c>auto</c>, either of which may follow <c>LINE:</c>.</summary>
    /// <exception cref="InputException">It is none of those.</exception>
    public static TailLength Parse(string text) =>
        FitOptions.Declarations.Read(new[] { text }.ToLookup(_ => "tail")).Tails[0];

    /// <summary>Such as "a tail of 5 developments", or each line's where they differ.</summary>
    internal static string Describe(Claims claims) => claims.Lines.All(line => line.Tail == claims.Tail)
        ? $"a tail of {Figures.Count(claims.Tail, "development")}"
        : $"tails of {Figures.List(claims.Lines.Select(line => $"{line.Tail} for '{line.Name}'"))}";
}
