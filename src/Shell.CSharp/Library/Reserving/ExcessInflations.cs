using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance.Reserving;

/// <summary>Matches a user's excess inflation to a model's arrays.</summary>
internal static class ExcessInflations
{
    /// <summary>
    /// For each array, the excess inflation that applies, under that array's name. Empty if none is given.
    /// </summary>
    /// <exception cref="InputException">A line is unknown, or is given two.</exception>
    public static ExcessInflation[] OfArrays(Model model, IReadOnlyList<ExcessInflation> given)
    {
        var names = model.Lines.Names;
        var byLine = given.ToLookup(each => each.Line is not { } line ? null : LineNames.Find(names, line)
            ?? throw Refusal(
                "unknown-line",
                $"The model has no line '{line}' to give excess inflation to. Name one of {Figures.Quoted(names)}.",
                each.Curve?.File));
        if (byLine.FirstOrDefault(line => line.Count() > 1) is { } twice)
        {
            var whose = twice.Key is null ? "all lines" : $"'{twice.Key}'";
            throw Refusal("repeated-curve", $"{Option("excess_inflation")} is given twice for {whose}. Keep one.");
        }

        var ofOthers = byLine[null].FirstOrDefault(new ExcessInflation(0));
        return given.Count == 0
            ? []
            : [.. names.Select(name => byLine[name].FirstOrDefault(ofOthers) with { Line = name })];
    }

    /// <summary>Each array's curve. Without excess inflation its rates are 0.</summary>
    public static Curve[] Curves(Model model, ExcessInflation[] ofArrays) =>
        [.. model.Lines.Names.Select((_, n) => ofArrays.ElementAtOrDefault(n)?.ToCore() ?? Curve.Flat(0))];

    /// <exception cref="InputException">A curve ends before its array's last payment.</exception>
    public static void CheckReach(Question question, ExcessInflation[] ofArrays)
    {
        foreach (var (array, applied) in question.Arrays.Zip(ofArrays).Where(each => !each.First.IsEmpty))
            applied.Curve?.CheckReach(question.Payments(array).Max(payment => payment.Years), "the last payment");
    }

    public static IEnumerable<Message> Caveats(Model model, ReserveOptions options)
    {
        var lines = OfArrays(model, options.ExcessInflation).GroupBy(x => x.Description, x => x.Line!).ToList();
        if (lines.Count == 0)
            yield break;

        var rates = string.Join(
            "; ", lines.Select(same => lines.Count == 1 ? same.Key : $"{same.Key} for {Figures.Quoted(same)}"));
        var booked = options.Booked.Count > 0 ? ", on top of the booked reserves" : "";
        var opening = options.Horizon == ReserveHorizon.OneYear ? " The opening reserve includes it." : "";
        yield return Caveat(
            "excess-inflation",
            $"Amounts include excess inflation from the valuation to each payment{booked}, at {rates}. It is a stress, "
            + $"and is taken as certain.{opening}");
    }
}
