using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance.Reserving;

/// <summary>A user's rate or curves, matched to a model's arrays.</summary>
internal sealed class Discounting
{
    /// <summary>For each array, the curve that was given for it; empty if there are none.</summary>
    private readonly DiscountCurve[] given;

    /// <exception cref="InputException">There are curves, and an array has none or several.</exception>
    public Discounting(Model model, ReserveOptions options)
    {
        var curves = options.AllCurves;
        if (curves.CountBy(curve => curve.Line ?? "").Any(line => line.Value > 1))
            throw new InputException("Two curves are for the same lines. Give each its own line, or keep one.");

        IsAsked = options.Discount is not null || curves.Count > 0;
        given = curves.Count > 0 ? [.. model.ArrayNames.Select(name => Match(curves, name))] : [];
        var (flat, converted) = (Curve.Flat(options.Discount ?? 0), curves.ToDictionary(x => x, x => x.ToCore()));
        OfArrays = [.. model.ArrayNames.Select((_, n) => given.Length > 0 ? converted[given[n]] : flat)];
    }

    public bool IsAsked { get; }

    /// <summary>Each array's curve. Without discounting its rates are 0.</summary>
    public Curve[] OfArrays { get; }

    /// <summary>A curve for no line may be some rows of another, with its name mistyped.</summary>
    public static IEnumerable<string> Warnings(Model model, IReadOnlyList<DiscountCurve> curves)
    {
        var unused = curves.Where(curve => curve.Line is not null)
            .Except(curves.Count > 0 ? model.ArrayNames.Select(name => Match(curves, name)) : []).ToList();
        if (unused.Count > 0)
        {
            yield return $"The model has no line {Figures.List(unused.Select(curve => $"'{curve.Line}'"))}, so those "
                + "spot rates are not used. If they belong to one of its lines, mend the name.";
        }
    }

    /// <exception cref="InputException">A curve ends before it is last needed.</exception>
    public void CheckReach(Question question, bool hasMargin)
    {
        foreach (var (core, cells) in given.Length > 0 ? question.ByCurve(question.Total.Cells) : [])
        {
            var curve = given[question.Model.Layout.ArrayOf(cells[0])];
            var (years, use) = hasMargin
                ? (CostOfCapital.years(question, cells), "the risk margin's last cost")
                : (cells.Max(question.Years), "the last payment");
            if (!core.Reaches(years))
            {
                throw new InputException(
                    $"The curve{(curve.Line is null ? "" : $" of '{curve.Line}'")} ends at "
                    + $"{Figures.Plain(curve.Points[^1].Years)} years, and {use} falls at "
                    + $"{Figures.Plain(Math.Round(years, 4))}. A curve is not extrapolated: add a rate for "
                    + $"{Math.Ceiling(years)} years or more.", curve.File);
            }
        }
    }

    private static DiscountCurve Match(IReadOnlyList<DiscountCurve> curves, string array)
    {
        var lines = curves.Select(curve => curve.Line).OfType<string>().ToList();
        var line = LineNames.Find(lines, array);
        return curves.FirstOrDefault(curve => curve.Line == line) ?? throw new InputException(
            $"No curve is for the line '{array}', only for {Figures.List(lines.Select(name => $"'{name}'"))}. Add its "
            + "rates, or remove the column of lines to use one curve for all.", curves[0].File);
    }
}
