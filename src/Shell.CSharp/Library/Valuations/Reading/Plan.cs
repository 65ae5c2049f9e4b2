using AutoBalance.Core;
using AutoBalance.Fits;

namespace AutoBalance.Valuations;

/// <summary>
/// A valuation or a scenario whose settings have all been checked against its claims. Only the fit and the draws
/// remain.
/// </summary>
/// <param name="Scenario">The scenario's name; null for the valuation itself.</param>
/// <param name="Settings">Its settings, with the defaults.</param>
/// <param name="Reading">Its claims, as the fit takes them.</param>
/// <param name="Developed">
/// Its section <c>develop</c>; or without one, the chain ladder, for the amounts to date and the patterns.
/// </param>
/// <param name="Fit">What it fits. Plans that would fit the same share this.</param>
/// <param name="Reserve">What it asks of the fit.</param>
internal sealed record Plan(
    string? Scenario, Settings Settings, TriangleReading Reading, DevelopedClaims Developed, PlannedFit Fit,
    ReserveOptions Reserve)
{
    /// <summary>What the valuation itself is called beside its scenarios.</summary>
    public const string BaseName = "base";
}

/// <summary>A development, with the claims as it read them, which may have an exposure that the fit's lack.</summary>
internal sealed record DevelopedClaims(TriangleReading Reading, Development Development);

internal sealed record PlannedFit(FitOptions Options, PreparedClaims Claims)
{
    /// <summary>The GLM takes payments alone, so any case reserves and exposure serve only the selections.</summary>
    /// <exception cref="InputException">An option does not suit the claims.</exception>
    public static PlannedFit Of(FitOptions options, Claims claims, CancellationToken cancellation)
    {
        if (options.Means == FitMeans.Glm)
            claims = claims.With([.. claims.Lines.Select(line => line.WithCaseReserves([]).WithExposure([]))]);
        return new(options, Preparation.Prepare(claims, options, cancellation));
    }
}
