using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Fits;

/// <summary>
/// Every method takes the exposure of an origin's whole period, and an earned share then cuts the result. So exposure
/// that is earned to date is first divided by that share, or else it would be cut twice.
/// </summary>
internal static class WholeExposure
{
    /// <param name="claims">The claims as they were read.</param>
    /// <param name="earned">The last origin's earned share, if one was given.</param>
    /// <param name="isUsed">Whether a line's figures depend on its exposure.</param>
    /// <returns>The claims with whole periods' exposure, and a warning if it had to be assumed to be that.</returns>
    /// <exception cref="InputException">A share is to cut exposure that may have been cut already.</exception>
    public static (Claims Claims, Message[] Warnings) Of(Claims claims, Earned? earned, Func<ClaimLine, bool> isUsed)
    {
        var (calendar, origins) = (claims.Calendar, claims.Grid.Origins);
        var share = earned?.ShareOf(calendar) ?? 1;

        // A share of 1 asks to keep the unearned claims, and does not say that the period is over.
        double Covered(int origin) => origin == origins.Count && share < 1 ? share
            : calendar.Elapsed(origin) is > 0 and var elapsed ? elapsed
            : 1;

        ClaimLine Whole(ClaimLine line) => line.ExposureCover != ExposureCover.ToDate ? line : line
            .WithExposure(line.Exposure.Select((toDate, i) => toDate / Covered(i + 1)))
            .WithExposureCover(ExposureCover.WholePeriod);

        var whole = claims.With([.. claims.Lines.Select(Whole)]);
        var doubtful = claims.Lines
            .Where(line => line is { ExposureCover: ExposureCover.Unstated, Exposure: [.., > 0] } && isUsed(line))
            .Select(line => line.Name).ToList();
        if (doubtful.Count == 0 || Covered(origins.Count) == 1)
            return (whole, []);

        var warning = Warning(
            "unstated-exposure-basis",
            $"The exposure of {Figures.Quoted(doubtful)} grows from one valuation to the next, so that of origin "
            + $"{origins[^1]} may be only what is earned so far. If it is, pass {Option("exposure_basis", "to-date")}. "
            + $"If it is that of the whole period, pass {Option("exposure_basis", "whole")}.")
            .About(doubtful is [var only] ? only : null, origins[^1]);
        return share < 1 ? throw InputException.Of(warning.WithSeverity(Severity.Error)) : (whole, [warning]);
    }
}
