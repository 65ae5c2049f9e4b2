using System.Text.Json;
using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>One line of an earlier valuation.</summary>
/// <param name="Name">Its name then.</param>
/// <param name="Curve">What discounted it.</param>
/// <param name="Choices">Its selections; null if the model's own reserves were booked.</param>
/// <param name="Origins">By their positions then.</param>
internal sealed record CarriedLine(string Name, Curve Curve, Choices? Choices, Dictionary<int, CarriedOrigin> Origins);

/// <summary>One of its origins, with the exposure of its whole period, or NaN.</summary>
internal sealed record CarriedOrigin(string Label, double Exposure, BookedOrigin Booked);

/// <summary>
/// Writes and reads a line under <c>carried_forward</c> in results.json. Periods go by position, and selections hold
/// the numbers that their files had, so that the next valuation needs neither the same labels nor those files.
/// </summary>
internal static class CarriedForward
{
    public static Record Write(LineFigures line, ClaimLine claims, Grid grid, bool develops) => new()
    {
        { "name", line.Name },
        // A flat rate has one term, which is infinite. Beyond its last term any curve is read as level.
        {
            "curve",
            new Record
            {
                { "years", line.Curve.Terms.Select(term => Math.Min(term, 1000)) },
                { "rates", line.Curve.Rates },
            }
        },
        { "selections", develops ? Write(line.Developed.Choices) : null },
        {
            "origins",
            line.Origins.Select(origin => new Record
            {
                { "position", origin.Position },
                { "origin", grid.Origins[origin.Position - 1] },
                { "ultimate", Figures.Known(origin.Estimate.Ultimate) },
                { "paid", Figures.Known(origin.Estimate.Paid) },
                { "incurred", Figures.Known(origin.Estimate.Incurred) },
                { "exposure", claims.Exposure.Count > 0 ? Figures.Known(claims.Exposure[origin.Position - 1]) : null },
                { "expected_paid", origin.Booked.Expectation.Paid.Select(Figures.Known) },
                { "expected_incurred", origin.Booked.Expectation.Incurred.Select(Figures.Known) },
                { "cash_flows", origin.Booked.Expectation.CashFlows },
            })
        },
    };

    public static CarriedLine Read(JsonElement line, ValuationDate date)
    {
        var curve = new Curve(line.GetProperty("curve").Numbers("years"), line.GetProperty("curve").Numbers("rates"));
        CarriedOrigin Origin(JsonElement origin)
        {
            var estimate = new OriginEstimate(
                origin.Number("ultimate"), origin.Number("paid"), isProjected: false, origin.Number("incurred"),
                expected: default);
            var expectation = new Expectation(
                date.Timeline.DevelopmentMonths, origin.Numbers("expected_paid"), origin.Numbers("expected_incurred"),
                origin.Numbers("cash_flows"));
            return new(origin.Text("origin"), origin.Number("exposure"), new(estimate, expectation, curve));
        }

        return new(
            line.Text("name"),
            curve,
            line.Optional("selections") is { } selections ? ReadChoices(selections) : null,
            line.Items("origins").ToDictionary(origin => origin.Integer("position"), Origin));
    }

    private static Record Write(Choices choices) => new()
    {
        { "basis", Figures.Name(choices.Basis) },
        { "method", Figures.Name(choices.Method) },
        { "select", choices.Selections.Select(Write) },
        { "average", Figures.Name(choices.Average) },
        { "last", choices.Last == int.MaxValue ? null : choices.Last },
        { "drop_extremes", choices.DropExtremes },
        { "drop", choices.Dropped.Select(Write) },
        { "paid", Write(choices.Paid) },
        { "incurred", Write(choices.Incurred) },
        { "tail", choices.Tail },
        { "sigma", Figures.Name(choices.Sigma) },
        { "loss_ratios", choices.LossRatios.Select(Figures.Known) },
    };

    private static Choices ReadChoices(JsonElement choices) => new(
        Takes.Choice<DevelopmentBasis>().Parse(choices.Text("basis")),
        Takes.Choice<DevelopmentMethod>().Parse(choices.Text("method")),
        [.. choices.Items("select").Select(ReadSelected)],
        Takes.Choice<LinkAverage>().Parse(choices.Text("average")),
        choices.Optional("last")?.GetInt32() ?? int.MaxValue,
        choices.GetProperty("drop_extremes").GetBoolean(),
        [.. choices.Items("drop").Select(ReadDropped)],
        ReadOwn(choices.GetProperty("paid")),
        ReadOwn(choices.GetProperty("incurred")),
        choices.Integer("tail"),
        Takes.Choice<SigmaRule>().Parse(choices.Text("sigma")),
        choices.Numbers("loss_ratios"),
        earned: 1);

    private static Record Write(SelectedEstimate selected) => selected.Range is OriginRange.Between range
        ? new() { { "from", range.first }, { "to", range.last }, { "estimate", selected.Blend.Name } }
        : new() { { "last", ((OriginRange.Last)selected.Range).count }, { "estimate", selected.Blend.Name } };

    private static SelectedEstimate ReadSelected(JsonElement selected) => new(
        selected.Optional("last") is { } count
            ? OriginRange.NewLast(count.GetInt32())
            : OriginRange.NewBetween(selected.Optional("from")?.GetInt32(), selected.Optional("to")?.GetInt32()),
        BlendModule.parse(selected.Text("estimate")) is { IsOk: true } blend
            ? blend.ResultValue
            : throw new FormatException());

    private static Record Write(Dropped dropped) => dropped switch
    {
        Dropped.Ratio ratio => new() { { "origin", ratio.origin }, { "development", ratio.development } },
        Dropped.Diagonal diagonal => new() { { "calendar", diagonal.calendar } },
        _ => new() { { "origin", ((Dropped.Origin)dropped).position } },
    };

    private static Dropped ReadDropped(JsonElement dropped) =>
        dropped.Optional("calendar") is { } calendar ? Dropped.NewDiagonal(calendar.GetInt32())
        : dropped.Optional("development") is { } j ? Dropped.NewRatio(dropped.Integer("origin"), j.GetInt32())
        : Dropped.NewOrigin(dropped.Integer("origin"));

    private static Record Write(OwnFactors own) => new()
    {
        {
            "factors",
            own.Factors.Select(factor => new Record { { "development", factor.Key }, { "factor", factor.Value } })
        },
        { "tail_factor", own.TailFactor },
    };

    private static OwnFactors ReadOwn(JsonElement own) => new(
        own.Items("factors").ToDictionary(factor => factor.Integer("development"), factor => factor.Number("factor")),
        own.Number("tail_factor"));
}
