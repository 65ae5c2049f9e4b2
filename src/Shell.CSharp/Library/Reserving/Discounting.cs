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
            throw Refusal("repeated-curve", $"Two curves are for the same lines. Give each its own line, or keep one.");

        IsAsked = options.Discount is not null || curves.Count > 0;
        given = curves.Count > 0 ? [.. model.Lines.Names.Select(name => Match(curves, name))] : [];
        var (flat, converted) = (Curve.Flat(options.Discount ?? 0), curves.ToDictionary(x => x, x => x.ToCore()));
        OfArrays = [.. model.Lines.Names.Select((_, n) => given.Length > 0 ? converted[given[n]] : flat)];
    }

    public bool IsAsked { get; }

    /// <summary>Each array's curve. Without discounting its rates are 0.</summary>
    public Curve[] OfArrays { get; }

    /// <summary>Warns of curves for lines that the model lacks, since their names may be mistyped.</summary>
    public static IEnumerable<Message> Warnings(Model model, IReadOnlyList<DiscountCurve> curves)
    {
        var unused = curves.Where(curve => curve.Line is not null)
            .Except(curves.Count > 0 ? model.Lines.Names.Select(name => Match(curves, name)) : []).ToList();
        if (unused.Count > 0)
        {
            yield return Warning(
                "unused-curve",
                $"The model has no line {Figures.Quoted(unused.Select(curve => curve.Line!))}, so those "
                + $"spot rates are not used. If they belong to one of its lines, mend the name.");
        }
    }

    /// <exception cref="InputException">A curve ends before it is last needed.</exception>
    public void CheckReach(Question question, bool hasMargin)
    {
        foreach (var payments in (given.Length > 0 ? question.Payments(question.Total) : []).GroupBy(x => x.Curve))
        {
            var (years, use) = hasMargin
                ? (CostOfCapital.years(payments), "the risk margin's last cost")
                : (payments.Max(payment => payment.Years), "the last payment");
            given[payments.First().ArrayNumber].CheckReach(years, use);
        }
    }

    private static DiscountCurve Match(IReadOnlyList<DiscountCurve> curves, string array)
    {
        var lines = curves.Select(curve => curve.Line).OfType<string>().ToList();
        var line = LineNames.Find(lines, array);
        return curves.FirstOrDefault(curve => curve.Line == line) ?? throw InputException.Of(Error(
            "line-without-curve",
            $"No curve is for the line '{array}', only for {Figures.Quoted(lines)}. Add its rates, or remove the "
            + $"column of lines to use one curve for all.").At(curves[0].File, null, null).About(array, null));
    }
}
