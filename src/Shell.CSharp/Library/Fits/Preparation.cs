using AutoBalance.Core;
using AutoBalance.TriangleFiles.Calendar;

namespace AutoBalance.Fits;

/// <summary>What every fit starts from: checked claims, less their exclusions, with room for a tail.</summary>
internal static class Preparation
{
    /// <summary>A hundred years of months.</summary>
    private const int MaxTail = 1200;

    /// <exception cref="InputException">The triangles are malformed, or an option does not suit them.</exception>
    public static Claims Claims(Triangles triangles, FitOptions options)
    {
        if (options.Tail is < 0 or > MaxTail)
            throw new InputException($"A tail has from 0 to {MaxTail} development periods.");

        var created = triangles.ToClaims().WithWarnings(options.Warnings);
        var claims = options.Exclude.Aggregate(created, (kept, exclusion) => exclusion.ApplyTo(kept));
        return options.Tail == 0
            ? claims
            : ClaimsModule.withTails(
                [.. claims.Lines.Select(_ => options.Tail)], PeriodNames.LaterDevelopments(claims.Grid, options.Tail),
                claims);
    }
}
