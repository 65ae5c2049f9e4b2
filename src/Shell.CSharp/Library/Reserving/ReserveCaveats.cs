using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reserving.Futures;

namespace AutoBalance.Reserving;

/// <summary>What a reserve's figures are and are not.</summary>
internal static class ReserveCaveats
{
    public static IEnumerable<Message> Of(
        ExactSums exact, FutureSource source, Assumptions assumptions, Bookings booked, ReserveOptions options)
    {
        var question = exact.Question;
        var (model, cells) = (question.Model, question.Total.Cells);
        if (question.Total.IsEmpty)
        {
            return
            [
                Caveat(
                    "no-future-cells",
                    $"The model has no future cells, so the reserve is 0: no cell lies after its valuation."),
            ];
        }

        var ofSource = model.IsFitted() && !cells.Any(model.Loadings.IsRandom)
            ? [Caveat("no-random-cells", $"No future cell has a positive mean, so the error cannot be measured.")]
            : source.Caveats(question.YearEnd is not null, exact.Total);

        // A booked sample is centred, so refitting does not move its mean.
        ofSource = ofSource.Where(caveat => booked.Factors.Count == 0 || caveat.Code != "refits-move-mean");
        return
        [
            .. ofSource, .. OfModel(question, assumptions.Claims, options), .. OfShocks(question, assumptions.Given),
            .. OfFixedCells(question), .. OfEarned(assumptions.Earned, model), .. OfOptions(options, booked),
            .. ExcessInflations.Caveats(model, options),
        ];
    }

    private static IEnumerable<Message> OfModel(Question question, Claims? claims, ReserveOptions options)
    {
        var model = question.Model;
        var extent = claims?.Tail > 0
            ? Wording.Of($"through {TailLength.Describe(claims)} past the data, and no further")
            : Wording.Of($"to the last development period, with no tail beyond it");
        yield return question.YearEnd is null
            ? Caveat("ultimate-horizon", $"They run {extent}, and are not a one-year view.")
            : Caveat(
                "one-year-horizon",
                $"They are the next 12 months' payments plus the reserve estimated after them, which runs {extent}. "
                + $"Capital is the VaR less the opening reserve.");
        if (model.Lines.HasLargeClaims)
        {
            var later = question.YearEnd is null ? Wording.None : Wording.Of(
                $" Only the year's payments on them vary. Their later case reserves do not, which understates the "
                + $"risk.");
            yield return Caveat(
                "large-claims-included",
                $"They include the known large claims at their case reserves, independent of all else.{later}");
        }

        if (claims is { HasPriceIndex: true })
        {
            yield return Caveat(
                "stated-price-index", $"They follow the price index that the fit was given, with trends beyond it.");
        }

        if (model.Specification.Fit?.Value.Warnings.Count > 0)
        {
            yield return Caveat(
                "fit-has-warnings",
                $"The fit drew warnings, which qualify these figures too. The model and its report list them.");
        }

        if (options.By == ReserveGrouping.Calendar && model.Calendar.Names is null)
        {
            yield return Caveat(
                "numbered-calendar-periods",
                $"Calendar periods count from 1, and {model.Grid.Valuation + 1} follows the valuation.");
        }
    }

    /// <summary>Whether the figures use what earlier cells show of the shocks in later ones.</summary>
    private static IEnumerable<Message> OfShocks(Question question, ConditionalModel? given)
    {
        var (model, cells) = (question.Model, question.Total.Cells);
        var observed = CellSelection.Observed.Positions(model);
        if (given is not null)
        {
            var some = given.Cells == observed.Length ? "all" : $"{Figures.Count(given.Cells)} of";
            var effect = given.InformsFuture
                ? Wording.None
                : Wording.Of($" No draw of a shock reaches both those and the future, so the data change nothing.");
            yield return Caveat(
                "conditional-on-data",
                $"They are conditional on {some} the model's {Figures.Count(observed.Length, "past cell")}.{effect}");
        }
        else if (Moments.spanningShocks(model, observed, cells) is [_, ..] shocks)
        {
            var mend = model.IsFitted()
                ? Wording.None
                : Wording.Of($" Give the observed cells with {Option("given")}.");
            yield return Caveat(
                "not-conditional-on-data",
                $"They are not conditional on what was observed, although observed and future cells share "
                + $"draws of {Figures.Quoted(shocks)}.{mend}");
        }

        var isLater = cells.ToLookup(cell => model.Layout.Calendar(cell) > question.YearEnd);
        if (given is not { InformsFuture: true }
            && Moments.spanningShocks(model, isLater[false], isLater[true]) is [_, ..] lasting)
        {
            yield return Caveat(
                "one-year-risk-understated",
                $"The year's cells and later ones share draws of {Figures.Quoted(lasting)}. The later cells' mean "
                + $"takes no account of what the year shows of those, so the one-year risk is understated.");
        }
    }

    private static IEnumerable<Message> OfFixedCells(Question question)
    {
        if (Array.FindAll(question.Total.Cells, cell => !question.Model.Loadings.IsRandom(cell)) is [_, ..] cells)
        {
            var amount = Figures.Amount(question.Mean(cells));
            yield return Caveat("fixed-future-cells", cells.Length == 1
                ? Wording.Of($"One future cell is carried as a fixed amount of {amount}, and adds no process variance.")
                : Wording.Of($"{cells.Length} future cells are carried as fixed amounts, {amount} in all, and add no "
                    + $"process variance."));
        }
    }

    private static IEnumerable<Message> OfEarned(EarnedClaims? earned, Model model)
    {
        if (earned?.Share is < 1 and var share)
        {
            var origin = model.Grid.Origins[^1];
            yield return Caveat(
                "earned-claims-only",
                $"Of origin {origin} they cover the {Figures.Percent(share)} that is earned, and leave out the rest "
                + $"of its expected ultimate. The earned claims are taken to be its earliest.").About(null, origin);
        }
    }

    private static IEnumerable<Message> OfOptions(ReserveOptions options, Bookings booked)
    {
        if (options.Discount is not null || options.AllCurves.Count > 0)
        {
            var rates = options.Discount is { } rate ? Wording.Of($"at {Figures.Level(rate)} a year")
                : options.AllCurves.Count > 1
                    ? Wording.Of($"at each line's own spot rates, which are linear between their terms")
                    : Wording.Of($"at the curve's spot rates, which are linear between its terms");
            yield return Caveat(
                "present-values",
                $"Amounts are present values at the valuation, {rates}, with payments in mid-period.");
        }

        foreach (var caveat in BookingMessages.Caveats(booked))
            yield return caveat;

        if (options.CostOfCapital is not null)
        {
            yield return Caveat(
                "risk-margin-scope",
                $"The risk margin covers reserve risk alone, and takes its capital to run off in proportion to "
                + $"the best estimate. Its rates are those that you gave, not those of any regulation.");
        }
    }
}
