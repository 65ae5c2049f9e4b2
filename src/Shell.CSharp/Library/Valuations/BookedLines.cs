using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reserving;

namespace AutoBalance.Valuations;

/// <summary>One origin of one line as it is booked.</summary>
/// <param name="Developed">Its amounts to date, and its selected estimate if there is a section <c>develop</c>.</param>
/// <param name="Reserve">Its booked reserve, before discounting and excess inflation.</param>
/// <param name="Model">The fitted model's own forecast; null if the model has no such origin.</param>
/// <param name="Booked">What the next valuation's movement needs of it.</param>
internal sealed record OriginFigures(DevelopedOrigin Developed, double Reserve, Prediction? Model, BookedOrigin Booked)
{
    /// <summary>The origin, counted from 1.</summary>
    public int Position => Developed.Origin;

    public OriginEstimate Estimate => Booked.Estimate;

    /// <summary>NaN if they are unknown.</summary>
    public double CaseReserves => Developed.Figures.CaseReserves ?? double.NaN;

    /// <summary>An amount as a ratio to its exposure, if both are known.</summary>
    public double? Over(double amount) =>
        Developed.Figures.Exposure is > 0 and var exposure ? Figures.Known(amount / exposure) : null;
}

internal sealed record LineFigures(DevelopedLine Developed, Curve Curve, IReadOnlyList<OriginFigures> Origins)
{
    public string Name => Developed.Name;

    public double Reserve => Origins.Sum(origin => origin.Reserve);
}

/// <summary>Gathers what a valuation books, and what it expects to happen next, by line and origin.</summary>
internal sealed class BookedLines(ValuationFigures figures)
{
    private readonly Model model = figures.Fit.Model;
    private readonly Development development = figures.Plan.Developed.Development;
    private readonly bool isSelected = figures.Development is not null;
    private readonly Question question =
        Questions.Ask(figures.Fit.Model, figures.Options, figures.Fit.EarnedClaims).Question;

    /// <summary>An origin by its selected estimate. Incurred claims read in place of payments stand for them.</summary>
    public static OriginEstimate Estimate(DevelopedOrigin origin)
    {
        var figures = origin.Figures;
        var paid = figures.Paid ?? figures.Ultimate - figures.Reserve ?? double.NaN;
        var incurred = paid + figures.CaseReserves ?? double.NaN;
        return new(figures.Ultimate ?? double.NaN, paid, origin.IsProjected, incurred, origin.Expected);
    }

    /// <summary>
    /// Each origin by a fit's own forecast. A development of the same claims has the amounts to date.
    /// </summary>
    public static Dictionary<(string Line, int Origin), OriginEstimate> Estimates(FittedModel fit, Development toDate)
    {
        var (model, forecasts) = (fit.Model, Forecasts(fit));
        return (
            from line in toDate.Lines.Index()
            let means = model.Layout.Of(line.Index).ToLookup(model.Layout.Origin, cell => Moments.mean(model, cell))
            from origin in line.Item.Origins
            let key = (line.Item.Name, origin.Origin)
            let known = Estimate(origin)
            let ultimate = known.Paid + (forecasts.GetValueOrDefault(key)?.Reserve ?? 0)
            let expected = new ExpectedUltimate(means[origin.Origin].Sum(), 0)
            select (key, new OriginEstimate(ultimate, known.Paid, known.IsProjected, known.Incurred, expected)))
            .ToDictionary();
    }

    public List<LineFigures> All()
    {
        var (curves, forecasts) = (new Discounting(model, figures.Options).OfArrays, Forecasts(figures.Fit));
        var own = Estimates(figures.Fit, development);
        LineFigures Line(DevelopedLine line, int n)
        {
            var future = CellGroupModule.origins(model, question.Arrays[n]).ToLookup(group => group.Period);
            OriginFigures Origin(DevelopedOrigin origin)
            {
                var forecast = forecasts.GetValueOrDefault((line.Name, origin.Origin));
                var estimate = isSelected ? Estimate(origin) : own[(line.Name, origin.Origin)];
                var booked =
                    new BookedOrigin(estimate, Expected(line, origin, estimate, future[origin.Origin]), curves[n]);
                return new(
                    origin, isSelected ? origin.Figures.Reserve!.Value : forecast?.Reserve ?? 0, forecast, booked);
            }

            return new(line, curves[n], [.. line.Origins.Select(Origin)]);
        }

        return [.. development.Lines.Select(Line)];
    }

    private static Dictionary<(string Line, int Origin), Prediction> Forecasts(FittedModel fit)
    {
        var positions = fit.Model.Grid.Origins.Index().ToDictionary(origin => origin.Item, origin => origin.Index + 1);
        return fit.Origins.ToDictionary(each => (each.Array, positions[each.Origin]), each => each.Prediction);
    }

    /// <summary>The sum in each period after the valuation, counted from 0, up to the last that has any.</summary>
    private static double[] ByPeriod(IEnumerable<(int Period, double Amount)> amounts)
    {
        var all = amounts.ToLookup(each => each.Period, each => each.Amount);
        var count = all.Select(same => same.Key + 1).DefaultIfEmpty().Max();
        return [.. Enumerable.Range(0, count).Select(period => all[period].Sum())];
    }

    private Expectation Expected(
        DevelopedLine line, DevelopedOrigin origin, OriginEstimate estimate, IEnumerable<CellGroup> future)
    {
        var grid = model.Grid;
        var cashFlows = ByPeriod(
            from payment in future.SelectMany(question.Payments)
            let period = (int)(payment.Years * 12 / grid.AssumedMonths)
            select (period, payment.PresentValue / payment.Curve.Factor(payment.Years)));
        var means = ByPeriod(
            from cell in future.SelectMany(part => part.Cells)
            select (model.Layout.Calendar(cell) - grid.Valuation - 1, Moments.mean(model, cell)));

        // What is seen next is of the whole origin, since no triangle shows which of its claims were earned when.
        var isPart = origin.Origin == grid.Origins.Count && development.Earned < 1;
        var whole = estimate.Ultimate + (isPart ? (1 - development.Earned) * estimate.Expected.Total : 0);
        double[] On(DevelopmentPattern pattern, double soFar) =>
            ExpectationModule.onPattern(pattern, origin, whole - soFar, cashFlows);
        return new(
            grid.AssumedMonths,
            isSelected ? On(line.Patterns[0], estimate.Paid) : ExpectationModule.runningTotals(means),
            line.Patterns is [_, var incurred] ? On(incurred, estimate.Incurred) : [double.NaN],
            cashFlows);
    }
}
