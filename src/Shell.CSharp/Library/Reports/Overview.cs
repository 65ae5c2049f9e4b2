using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Reports;

/// <summary>What a reader wants first, at the top of the page and on a workbook's first sheet.</summary>
internal static class Overview
{
    private const string RiskMargin = "Risk margin";

    /// <summary>What follows "Valued at": a date, where the labels give one.</summary>
    public static string Valuation(Calendar calendar) => calendar switch
    {
        { ValuationDate: { } date } => date.ToString("d MMMM yyyy", System.Globalization.CultureInfo.InvariantCulture),
        { Grid.Valuation: var last } =>
            $"the end of {calendar.Names?.ElementAtOrDefault(last - 1) ?? $"calendar period {last}"}",
    };

    /// <summary>How far ahead a headline looks. A risk margin is the same at either horizon.</summary>
    public static string Horizon(Reserve reserve, Entry headline) =>
        headline.Heading == RiskMargin ? "each year to ultimate" : Horizons.Name(reserve.Horizon);

    public static string Outline(Model model)
    {
        var grid = model.Grid;
        return string.Join(" · ",
            Figures.Count(model.ArrayNames.Count, "array"),
            $"{Figures.Count(grid.Origins.Count, "origin")} ({grid.Origins[0]} to {grid.Origins[^1]})",
            Figures.Count(grid.Developments.Count, "development"),
            Figures.Count(model.ShockNames.Count, "shock"),
            $"Tweedie power {Figures.Plain(model.Power)}");
    }

    public static IEnumerable<Entry> Headlines(Reserve reserve)
    {
        Entry Amount(string name, double value) => Entry.Number(null, name, value, reserve.Format);

        var total = reserve.Total;
        var basis = (reserve is { Booked.Count: > 0, IsWhollyBooked: false } ? ", partly booked" : "")
            + (reserve.IsStressed ? ", with excess inflation" : "")
            + (reserve.IsDiscounted ? ", discounted" : "");
        var risk = reserve.Method is ReserveMethod.Exact or ReserveMethod.Simulation
            ? "process risk alone"
            : "with estimation error";
        var (position, highest) = total.Levels.Index().MaxBy(at => at.Item.Level);
        var level = Figures.Level(highest.Level);
        if (total.Opening is { } opening)
        {
            yield return Amount($"Opening reserve{basis}", opening);
            yield return Amount($"One-year SD, {risk}", total.Sd.Value);
            yield return Amount($"One-year VaR {level}", highest.Var.Value);
            yield return Amount($"Capital at {level}", total.Capital[position].Value);
        }
        else
        {
            // Refitting moves a bootstrap's mean off the reserve that was fitted, except where that is booked.
            var isMoved = reserve is { Method: ReserveMethod.Bootstrap, IsWhollyBooked: false };
            if (isMoved)
                yield return Amount($"Fitted reserve{basis}", reserve.ProcessMean);
            var mean = reserve.IsWhollyBooked ? "Booked reserve" : "Mean reserve";
            yield return Amount(isMoved ? "Bootstrap mean" : mean + basis, total.Mean.Value);
            yield return Amount($"SD, {risk}", total.Sd.Value);
            yield return Amount($"VaR {level}", highest.Var.Value);
            yield return Amount($"TVaR {level}", highest.Tvar.Value);
        }

        if (reserve.RiskMargin is { } margin)
            yield return Amount(RiskMargin, margin.Amount.Value);
        if (reserve.LevelOf is { Amount: var amount, Probability.Value: var probability })
            yield return Entry.Percent(null, $"Probability that {reserve.Format(amount)} is enough", probability, 2);
    }
}
