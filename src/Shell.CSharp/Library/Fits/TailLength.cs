using System.Globalization;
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
    public static TailLength Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        var (line, length) = (colon < 0 ? null : text[..colon].Trim(), text[(colon + 1)..].Trim());
        return length.Equals("auto", StringComparison.OrdinalIgnoreCase) ? new(null, line)
            : double.TryParse(length, NumberStyles.Float, CultureInfo.InvariantCulture, out var periods)
                && double.IsInteger(periods) && periods is >= 0 and <= int.MaxValue ? new((int)periods, line)
            : throw new InputException(
                $"--tail takes a whole number of periods, such as 10, or auto, or LINE:N, not '{text}'.");
    }

    /// <summary>Such as "a tail of 5 developments", or each line's where they differ.</summary>
    internal static string Describe(Claims claims) => claims.Lines.All(line => line.Tail == claims.Tail)
        ? $"a tail of {Figures.Count(claims.Tail, "development")}"
        : $"tails of {Figures.List(claims.Lines.Select(line => $"{line.Tail} for '{line.Name}'"))}";
}
