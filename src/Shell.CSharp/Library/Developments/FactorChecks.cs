using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Developments;

/// <summary>Catches a user's factor that was typed as an increase or a percentage: 0.05 or 105 for 1.05.</summary>
internal static class FactorChecks
{
    /// <summary>
    /// A factor between these is never refused. A tail may be a little below 1 on incurred claims, or far above 1 on a
    /// young line, but it does not halve the claims. As percentages, the factors above the least begin at the greatest.
    /// </summary>
    public const double Least = 0.5, Greatest = 100 * Least;

    /// <summary>A factor is doubted if it is beyond all its development's link ratios by this multiple.</summary>
    private const double Far = 2;

    public static bool IsPlausible(double factor) => factor is > Least and < Greatest;

    /// <summary>Warns of factors that are far from their link ratios. A tail is compared with 1.</summary>
    /// <exception cref="InputException">Such a factor is not plausible either.</exception>
    public static IEnumerable<Message> Check(Grid grid, DevelopedLine line) =>
        line.Patterns.SelectMany(pattern => Check(grid, line.Name, pattern));

    private static IEnumerable<Message> Check(Grid grid, string line, DevelopmentPattern pattern)
    {
        foreach (var own in pattern.Factors.Where(each => each.Factor is not null && each.Factor != each.Average))
        {
            var (factor, label) = (own.Factor!.Value, grid.Developments[own.Development - 1]);
            var ratios = pattern.LinkRatios.Where(ratio => ratio.Cell.Development == own.Development)
                .Select(ratio => ratio.Ratio).Append(own.Average).ToList();
            var highest = own.IsTail ? 1 : ratios.Max() ?? Greatest / Far;
            if ((ratios.Min() ?? 1) / Far < factor && factor <= Math.Max(1, highest) * Far)
                continue;

            var what = own.IsTail ? Wording.Of($"its tail") : Wording.Of($"development {label}");
            var warning = Warning(
                "unlikely-factor",
                $"'{line}' is given a factor of {Figures.Plain(factor)} for {what}, which is far from what its "
                + $"link ratios suggest. Check it: an increase of 5% is a factor of 1.05.")
                .About(line, null).MendedBy([own.IsTail ? "tail_factor" : "factor"]);
            yield return IsPlausible(factor) ? warning : throw InputException.Of(warning.WithSeverity(Severity.Error));
        }
    }
}
