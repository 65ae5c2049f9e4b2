using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reserving;

namespace AutoBalance.Valuations;

/// <summary>One origin of one line as it is booked. What is unknown is NaN.</summary>
/// <param name="Position">The origin, counted from 1.</param>
/// <param name="Developed">Its amounts to date, and its selected estimate if there is a section <c>develop</c>.</param>
/// <param name="Reserve">Its booked reserve, before discounting and excess inflation.</param>
/// <param name="Model">The fitted model's own forecast; null if the model has no such origin.</param>
/// <param name="Booked">What the next valuation's movement needs of it.</param>
internal sealed record BookedOriginFigures(
    int Position, DevelopedOrigin Developed, double Reserve, Prediction? Model, BookedOrigin Booked)
{
    /// <summary>An amount as a ratio to its exposure, if both are known.</summary>
    public double? Over(double amount) =>
        Developed.Figures.Exposure is > 0 and var exposure ? Figures.Known(amount / exposure) : null;
}

internal sealed record BookedLineFigures(
    DevelopedLine Developed, Curve Curve, IReadOnlyList<BookedOriginFigures> Origins)
{
    public string Name => Developed.Name;
}

/// <summary>Gathers what a valuation books, and what it expects to happen next, by line and origin.</summary>
internal static class BookedLines
{
    public static List<BookedLineFigures> Of(ValuationFigures figures)
    {
        var (fit, development) = (figures.Fit, figures.Plan.Developed.Development);
        var (model, grid) = (fit.Model, fit.Model.Grid);
        var question = Questions.Ask(model, figures.Options, fit.EarnedClaims).Question;
        var curves = new Discounting(model, figures.Options).OfArrays;
        var own = Estimates(fit, development);
        var forecasts = fit.Origins.ToDictionary(origin => (origin.Array, origin.Origin), origin => origin.Prediction);

        BookedLineFigures Line(DevelopedLine line, int n)
        {
            var groups = CellGroupModule.origins(model, question.Arrays[n]).ToLookup(group => group.Period);
            BookedOriginFigures Origin(DevelopedOrigin origin)
            {
                var (i, isSelected) = (origin.Origin, figures.Development is not null);
                var forecast = forecasts.GetValueOrDefault((line.Name, grid.Origins[i - 1]));
                var estimate = isSelected ? Estimate(origin) : own[(line.Name, i)];
                var cashFlows = ByPeriod(groups[i].SelectMany(question.Payments).Select(payment => (
                    (int)(payment.Years * 12 / grid.AssumedMonths),
                    payment.PresentValue / payment.Curve.Factor(payment.Years))));

                // What happens next happens to the whole origin, since no triangle shows which claims were earned when.
                var whole = estimate.Ultimate
                    + (
                        i == grid.Origins.Count && development.Earned < 1
                            ? (1 - development.Earned) * estimate.Expected.Total
                            : 0);
                var paid = isSelected
                    ? ExpectationModule.onPattern(line.Patterns[0], origin, whole - estimate.Paid, cashFlows)
                    : ExpectationModule.runningTotals(ByPeriod(groups[i].SelectMany(group => group.Cells).Select(cell =>
                        (model.Layout.Calendar(cell) - grid.Valuation - 1, Moments.mean(model, cell)))));
                var incurred = line.Patterns is [_, var ofIncurred]
                    ? ExpectationModule.onPattern(ofIncurred, origin, whole - estimate.Incurred, cashFlows)
                    : [double.NaN];
                return new(
                    i, origin, isSelected ? origin.Figures.Reserve!.Value : forecast?.Reserve ?? 0, forecast,
                    new(estimate, new(grid.AssumedMonths, paid, incurred, cashFlows), curves[n]));
            }

            return new(line, curves[n], [.. line.Origins.Select(Origin)]);
        }

        return [.. development.Lines.Select(Line)];
    }

    /// <summary>
    /// An origin by its selected estimate. Incurred claims that were read in place of payments stand for them.
    /// </summary>
    public static OriginEstimate Estimate(DevelopedOrigin origin)
    {
        var figures = origin.Figures;
        var paid = figures.Paid ?? figures.Ultimate - figures.Reserve ?? double.NaN;
        return new(figures.Ultimate ?? double.NaN, paid, paid + figures.CaseReserves ?? double.NaN, origin.Expected);
    }

    /// <summary>
    /// Each line's origins by a fit's own forecast. The development of the same claims has their amounts to date.
    /// </summary>
    public static Dictionary<(string Line, int Origin), OriginEstimate> Estimates(
        FittedModel fit, Development development)
    {
        var (model, origins) = (fit.Model, fit.Model.Grid.Origins);
        var reserves = fit.Origins.ToDictionary(each => (each.Array, each.Origin), each => each.Prediction.Reserve);
        return (
            from line in development.Lines.Index()
            let means = model.Layout.Of(line.Index).ToLookup(model.Layout.Origin, cell => Moments.mean(model, cell))
            from origin in line.Item.Origins
            let toDate = Estimate(origin)
            let reserve = reserves.GetValueOrDefault((line.Item.Name, origins[origin.Origin - 1]))
            select ((line.Item.Name, origin.Origin),
                new OriginEstimate(
                    toDate.Paid + reserve, toDate.Paid, toDate.Incurred, new(means[origin.Origin].Sum(), 0))))
            .ToDictionary();
    }

    /// <summary>The sum in each period after the valuation, counted from 0, up to the last that has any.</summary>
    private static double[] ByPeriod(IEnumerable<(int Period, double Amount)> amounts)
    {
        var all = amounts.ToLookup(each => each.Period, each => each.Amount);
        return
        [
            .. Enumerable.Range(0, all.Select(same => same.Key + 1).DefaultIfEmpty().Max())
                .Select(period => all[period].Sum()),
        ];
    }
}
