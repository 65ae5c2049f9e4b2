using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance;

/// <summary>
/// Annual spot rates, compounded yearly. Between two terms the rate is linear, and before the first it is the first's.
/// </summary>
public sealed class DiscountCurve
{
    /// <summary>A curve through these points, in any order, with 3.5% as 0.035.</summary>
    /// <exception cref="InputException">It has no point, a repeated or negative term, or a rate ≤ -1.</exception>
    public DiscountCurve(IEnumerable<(double Years, double Rate)> points)
    {
        Points = [.. points.Order()];
        if (Points.Count == 0 || Points.DistinctBy(point => point.Years).Count() < Points.Count
            || !Points.All(point => point is ( >= 0, > -1) && double.IsFinite(point.Years + point.Rate)))
        {
            throw Refusal(
                "invalid-curve", $"A curve needs one rate above -1 for each of its terms, which are not negative.");
        }
    }

    /// <summary>The terms in years, ascending, and their rates.</summary>
    public IReadOnlyList<(double Years, double Rate)> Points { get; }

    /// <summary>The line that it discounts; null for all.</summary>
    public string? Line { get; init; }

    /// <summary>The file that it came from, for messages.</summary>
    public string? File { get; init; }

    internal Curve ToCore() => new([.. Points.Select(point => point.Years)], [.. Points.Select(point => point.Rate)]);

    /// <exception cref="InputException">It ends before the term at which <paramref name="use"/> falls.</exception>
    internal void CheckReach(double years, string use)
    {
        if (ToCore().Reaches(years))
            return;

        var whose = Line is null ? Wording.None : Wording.Of($" of '{Line}'");
        throw InputException.Of(Error(
            "curve-too-short",
            $"The curve{whose} ends at {Figures.Plain(Points[^1].Years)} years, and {use} falls at "
            + $"{Figures.Plain(Math.Round(years, 4))}. A curve is not extrapolated: add a rate for "
            + $"{Math.Ceiling(years)} years or more.").At(File, null, null).About(Line, null));
    }
}
