using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reserving.Futures;

namespace AutoBalance.Reserving;

/// <summary>What a reserve's figures are and are not.</summary>
internal static class ReserveCaveats
{
    public static IEnumerable<string> Of(
        ExactSums exact, FutureSource source, Claims? claims, ConditionalModel? given, EarnedClaims? earned,
        ReserveOptions options)
    {
        var question = exact.Question;
        var (model, cells) = (question.Model, question.Total.Cells);
        if (cells.Length == 0)
            return ["The model has no future cells, so the reserve is 0: no cell lies after its valuation."];

        var ofSource = model.IsFitted() && !cells.Any(model.Loadings.IsRandom)
            ? ["No future cell has a positive mean, so the error cannot be measured."]
            : source.Caveats(question.YearEnd is not null, exact.Total);
        var ofModel = OfModel(question, claims, given, options);
        return [.. ofSource, .. ofModel, .. OfEarned(earned, model), .. OfOptions(options)];
    }

    private static IEnumerable<string> OfEarned(EarnedClaims? earned, Model model)
    {
        if (earned?.Share is < 1 and var share)
        {
            yield return $"Of origin {model.Grid.Origins[^1]} they cover the {Figures.Percent(share)} that is earned: "
                + "that share of its ultimate, less what it has paid. Those claims are taken to be its earliest.";
        }
    }

    private static IEnumerable<string> OfModel(
        Question question, Claims? claims, ConditionalModel? given, ReserveOptions options)
    {
        var (model, cells) = (question.Model, question.Total.Cells);
        var extent = claims?.Tail > 0
            ? $"through {TailLength.Describe(claims)} past the data, and no further"
            : "to the last development period, with no tail beyond it";
        yield return question.YearEnd is null
            ? $"They run {extent}, and are not a one-year view."
            : $"They are the next 12 months' payments plus the reserve estimated after them, which runs {extent}. "
                + "Capital is the VaR less the opening reserve.";
        if (model.Specification.Fit?.Value.Warnings.Count > 0)
            yield return "The fit drew warnings, which qualify these figures too. The model and its report list them.";
        if (options.By == ReserveGrouping.Calendar && Calendar.Of(model.Grid).Names is null)
            yield return $"Calendar periods count from 1, and {model.Grid.Valuation + 1} follows the valuation.";

        var observed = CellSelection.Observed.Positions(model);
        if (given is not null)
        {
            var some = given.Cells == observed.Length ? "all" : $"{Figures.Count(given.Cells)} of";
            yield return $"They are conditional on {some} the model's {Figures.Count(observed.Length, "past cell")}."
                + (given.InformsFuture ? "" : " No draw of a shock reaches both those and the future, so the data "
                    + "change nothing.");
        }
        else if (Moments.spanningShocks(model, observed, cells) is [_, ..] shocks)
        {
            yield return "They are not conditional on what was observed, although observed and future cells share "
                + $"draws of {Quoted(shocks)}." + (model.IsFitted() ? "" : " Give the observed cells with --given.");
        }

        var isLater = cells.ToLookup(cell => model.Layout.Calendar(cell) > question.YearEnd);
        if (given is not { InformsFuture: true }
            && Moments.spanningShocks(model, isLater[false], isLater[true]) is [_, ..] lasting)
        {
            yield return $"The year's cells and later ones share draws of {Quoted(lasting)}. The later cells' mean "
                + "takes no account of what the year shows of those, so the one-year risk is understated.";
        }

        if (cells.Where(cell => !model.Loadings.IsRandom(cell)).ToArray() is [_, ..] fixedCells)
        {
            var amount = Figures.Amount(question.Mean(fixedCells));
            yield return fixedCells.Length == 1
                ? $"One future cell is carried as a fixed amount of {amount}, and adds no process variance."
                : $"{fixedCells.Length} future cells are carried as fixed amounts, {amount} in all, and add no "
                    + "process variance.";
        }
    }

    private static IEnumerable<string> OfOptions(ReserveOptions options)
    {
        if (options.Discount is not null || options.AllCurves.Count > 0)
        {
            var rates = options.Discount is { } rate
                ? $"at {Figures.Level(rate)} a year"
                : options.AllCurves.Count > 1 ? "at each line's own spot rates, which are linear between their terms"
                : "at the curve's spot rates, which are linear between its terms";
            yield return $"Amounts are present values at the valuation, {rates}, with payments in mid-period.";
        }

        if (options.Booked.Count > 0)
            yield return "Amounts are scaled to the booked reserves, as undiscounted means, with the model's CVs.";
        if (options.CostOfCapital is not null)
        {
            yield return "The risk margin covers reserve risk alone, and takes its capital to run off in proportion to "
                + "the best estimate. Its rates are those that you gave, not those of any regulation.";
        }
    }

    private static string Quoted(string[] names) => Figures.List(names.Select(name => $"'{name}'"));
}
