using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;
using AutoBalance.Fits;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace AutoBalance;

/// <summary>Fits models to triangles, and tells how a model was fitted.</summary>
public static class Fitting
{
    /// <summary>Fits an auto-balanced model: each line's means, then the shocks.</summary>
    /// <exception cref="InputException">An option is invalid, or lines cannot be fitted. It names each.</exception>
    public static FittedModel Fit(
        this Claims claims, FitOptions? options = null, CancellationToken cancellation = default)
    {
        options = FitOptions.Declarations.Check(options ?? new());
        return Fit(
            Preparation.Prepare(claims, options, cancellation), options,
            new(options.Seed, options.Progress, cancellation));
    }

    internal static FittedModel Fit(PreparedClaims prepared, FitOptions options, Chains chains)
    {
        var (claims, trends, warnings) = prepared;
        var settings = new FitSettings(
            OptionModule.OfNullable(options.Power),
            OptionModule.OfNullable(options.Shocks),
            FSharpInterop.Option(options.Bands is null ? null : ListModule.OfSeq(options.Bands)),
            ListModule.OfSeq(options.Sources));
        FSharpResult<FittedMeans, FSharpList<Message>> FitTheMeans() =>
            options.MeansFor(claims.HasCaseReserves) == FitMeans.Glm
                ? GlmMeans.fit(settings.Power, claims)
                : TrendMeans.fit(settings, trends, options.IsCompared, claims, chains.Run);
        return Core.Fit.byMethod(FitTheMeans, settings, warnings, claims).OrThrow().WithEarned(options.Earned);
    }

    /// <summary>The same fit, with figures for the claims that are earned. Null leaves it as it is.</summary>
    /// <exception cref="InputException">The share is that of time, and none of the last origin has passed.</exception>
    public static FittedModel WithEarned(this FittedModel fit, Earned? earned) =>
        earned?.ShareOf(fit.Model.Calendar) is { } share && share != fit.Earned
            ? Core.Fit.withEarned(share, fit)
            : fit;

    /// <exception cref="InputException">The share is that of time, and none of the last origin has passed.</exception>
    internal static double ShareOf(this Earned earned, Calendar calendar) =>
        earned.ShareAt(EarnedClaimsModule.passed(calendar)) is > 0 and var share ? share : throw Refusal(
            "origin-not-begun",
            $"Origin {calendar.Grid.Origins[^1]} had not begun at the valuation, so none of it is earned. Remove it.");

    /// <summary>Fits triangles as their claims are fitted, and gives the figures as a record.</summary>
    /// <exception cref="InputException">An option is invalid, or lines cannot be fitted. It names each.</exception>
    public static FitResult Fit(this Triangles triangles, FitOptions? options = null) =>
        triangles.Fit(options, CancellationToken.None);

    /// <inheritdoc cref="Fit(Triangles, FitOptions?)"/>
    public static FitResult Fit(this Triangles triangles, FitOptions? options, CancellationToken cancellation) =>
        triangles.ToClaims().Fit(options, cancellation).ToResult();

    /// <summary>Checks triangles, and gives them as claims.</summary>
    /// <exception cref="InputException">A line does not fit the grid, or its amounts are not finite.</exception>
    public static Claims ToClaims(this Triangles triangles) =>
        triangles.Lines.Select(line => line.ToLine()).ToClaims(triangles.Grid);

    /// <summary>Checks lines against their grid, and gives them as claims.</summary>
    /// <exception cref="InputException">A line does not fit the grid, or its amounts are not finite.</exception>
    public static Claims ToClaims(this IEnumerable<ClaimLine> lines, Grid grid) =>
        ClaimsModule.validate(grid, lines).OrThrow();

    /// <summary>A replicate's observed cells as triangles, to see what a fit makes of a known model.</summary>
    public static Triangles ToTriangles(this Replicate replicate)
    {
        var (model, grid) = (replicate.Model, replicate.Model.Grid);

        Observation Observe(Cell cell) =>
            model.IndexOf(cell) < 0 ? Observation.Absent
            : grid.IsObserved(cell.Origin, cell.Development) ? Observation.NewIncrement(replicate[cell])
            : Observation.Future;

        Triangle Line(string name) => new(
            name, [.. Enumerable.Range(0, grid.Size).Select(place => Observe(grid.CellAt(name, place)))]);

        return new Triangles(grid, [.. model.ArrayNames.Select(Line)]);
    }

    /// <summary>Whether the model records a fit, so that its estimation error can be measured.</summary>
    public static bool IsFitted(this Model model) => model.Specification.Fit is not null;

    /// <summary>
    /// The model with all that its fit knows; null if it was not fitted. Keep the result for several questions, since
    /// a posterior that was read from a file is rebuilt for the first.
    /// </summary>
    public static FittedModel? Fitted(this Model model) => Core.Fit.ofModel(model)?.Value;

    /// <summary>What the fit found; null if the model was not fitted, or has been edited so that it is stale.</summary>
    public static FitRecord? CurrentFit(this Model model) =>
        model.Fitted() is { IsCurrent: true } fitted ? fitted.Record : null;
}
