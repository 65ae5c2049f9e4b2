using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>The tables of a reserve that appear only when an option asks for them.</summary>
internal sealed class ReportedTables(Reserve reserve, ReserveTables tables)
{
    private bool HasCurveByLine => reserve.Curves.Any(curve => curve.Line is not null);

    /// <summary>Those that people are shown.</summary>
    public IEnumerable<ResultTable> Shown() =>
        new[] { WithoutData(), Ultimates(), Capital(), Sufficiency(), RunOff(), Margins(), Booked(), Stress() }
            .OfType<ResultTable>();

    /// <summary>Those that JSON has under their names, and CSV as scopes of their own.</summary>
    public IEnumerable<ResultTable> Data() =>
        new[] { Curve(), RunOff(), Booked(), StressRates() }.OfType<ResultTable>();

    public Entry[] Margin() => reserve.RiskMargin is { } margin
        ?
        [
            tables.Risk("risk_margin", null, margin.Amount),
            tables.Risk("risk_margin_capital", null, margin.Capital),
            Entry.Data("cost_of_capital", margin.Rate),
        ]
        : [];

    public Entry[] LevelOf() => reserve.LevelOf is { Amount: var amount, Probability: var probability }
        ?
        [
            tables.Amount("level_of_amount", "amount", amount),
            Entry.Percent("level_of", "probability that it is enough", probability.Value, 2)
                .With(tables.RiskError, probability.Error),
        ]
        : [];

    private ResultTable? Sufficiency() => reserve.LevelOf is null
        ? null
        : new("level_of", "Probability of sufficiency", [[Entry.Label(null, "sum", reserve.Total.Name), .. LevelOf()]]);

    private ResultTable? WithoutData()
    {
        Entry[] Row(ReserveFigures sum) =>
        [
            Entry.Label(null, "array", sum.Name),
            tables.Amount(null, "mean without the data", sum.WithoutData?.Mean),
            tables.Amount(null, "mean given them", sum.Mean.Value),
            tables.Amount(null, "SD without the data", sum.WithoutData?.Sd),
            tables.Amount(null, "SD given them", sum.Sd.Value),
        ];
        return reserve.Total.WithoutData is null
            ? null
            : new("without_data", "What the data change", reserve.Arrays.Select(Row)) { Foot = [Row(reserve.Total)] };
    }

    private ResultTable? Ultimates()
    {
        if (reserve.By != ReserveGrouping.Origin || reserve.Groups.All(origin => origin.Paid is null))
            return null;

        Entry[] Row(Entry[] names, double? paid, double mean, double? ultimate) =>
        [
            .. names,
            tables.Amount(null, "paid to date", paid),
            tables.Amount(null, "mean reserve", mean),
            .. reserve.IsDiscounted ? [tables.Amount(null, "discount", ultimate - paid - mean)] : Array.Empty<Entry>(),
            tables.Amount(null, "ultimate", ultimate),
        ];
        Entry[] Of(ReserveFigures sum) => Row(tables.Names(sum), sum.Paid, sum.Mean.Value, sum.Ultimate);

        IEnumerable<Entry[]> Origins(ReserveFigures whole, string? array)
        {
            var open = reserve.Groups.Where(origin => origin.Array == array).ToList();
            var closed = whole.Paid - open.Sum(origin => origin.Paid);
            return closed is { } paid && Math.Abs(paid) > 1e-9 * Math.Abs(whole.Paid!.Value)
                ? open.Select(Of).Prepend(Row(tables.Names(array, "fully developed"), paid, 0, paid))
                : open.Select(Of);
        }

        var rows = reserve.WithinArrays
            ? reserve.Arrays.SelectMany(array => Origins(array, array.Name))
            : Origins(reserve.Total, null);
        return new("ultimates", "Paid and ultimate", rows) { Foot = [Of(reserve.Total)] };
    }

    private ResultTable? Capital()
    {
        if (reserve.Horizon != ReserveHorizon.OneYear)
            return null;

        var isShared = reserve.Groups.Count > 1;
        return new("capital", "Capital", isShared ? tables.ByLevel(at => at.Capital) : [])
        {
            Caption = isShared
                ? "Capital, the total VaR less the opening reserve, allocated as the TVaR is:"
                : "Capital, the VaR less the opening reserve:",
            Foot = [tables.ByLevel(reserve.Total.Name, reserve.Total.Capital)],
        };
    }

    private ResultTable? RunOff()
    {
        if (reserve.RiskMargin is not { } margin)
            return null;

        string[] headings = ["best estimate", "capital", "taper", "discount factor"];
        var sum = tables.Risk(null, "cost", margin.Amount);
        return new("run_off", "Risk margin", margin.RunOff.Select(year => new[]
        {
            Entry.Label("year", "year", year.Year),
            tables.Amount("best_estimate", headings[0], year.BestEstimate),
            tables.Amount("capital", headings[1], year.Capital),
            Entry.Fixed("taper", headings[2], year.Taper),
            Entry.Fixed("discount_factor", headings[3], year.DiscountFactor, 4),
            tables.Amount("cost", "cost", year.Cost),
        }))
        {
            Caption = $"The risk margin, at {Figures.Level(margin.Rate)} a year on the one-year 99.5% capital:",
            Foot = [[Entry.Label(null, "year", "risk margin"), .. headings.Select(Entry.Blank), sum]],
        };
    }

    private ResultTable? Margins()
    {
        if (reserve.RiskMargin is not { } margin || reserve.Arrays.Count < 2)
            return null;

        Entry[] Row(string name, double? amount) =>
            [Entry.Label(null, "array", name), tables.Amount(null, "risk margin", amount)];
        return new("risk_margins", "Risk margin by array", reserve.Arrays.Select(sum => Row(sum.Name, sum.RiskMargin)))
        {
            Caption = "The risk margin, shared by what each array's part of the capital costs over its own run-off:",
            Foot = [Row(reserve.Total.Name, margin.Amount.Value)],
        };
    }

    private ResultTable? Booked()
    {
        var all = reserve.Booked;
        var (anyCentred, anyFixed) = (all.Any(each => each.Centring != 1), all.Any(each => each.Fixed != 0));
        Entry[] Row(string line, string? origin, IReadOnlyList<BookedFactor> parts, BookedFactor? only) =>
        [
            Entry.Label("line", "array", line),
            Entry.Label("origin", "origin", origin) with { Display = origin ?? "all" },
            tables.Amount("model_reserve", "model's reserve", parts.Sum(each => each.ModelReserve)),
            tables.Amount("reserve", "booked", parts.Sum(each => each.Reserve)),
            .. reserve.Total.LargeClaims is null
                ? []
                : new[] { tables.Amount("large_claims", CommonEntries.OfWhichLarge, parts.Sum(x => x.LargeClaims)) },
            Entry.Fixed("factor", "factor", only?.Factor),
            Entry.Fixed("centring", anyCentred ? "centring the sample" : null, only?.Centring),
            Entry.Fixed("applied", anyCentred ? "applied" : null, only?.Applied),
            tables.Amount("fixed", anyFixed ? "fixed amount" : null, parts.Sum(each => each.Fixed)),
        ];

        var rows = all.Select(each => Row(each.Line, each.Origin, [each], each));
        return all.Count == 0 ? null : new("booked", "Booked reserves", rows)
        {
            Caption = "The model, scaled to the booked reserves before any "
                + (reserve.IsStressed ? "excess inflation or discounting:" : "discounting:"),
            Foot = all.Count > 1 ? [Row(reserve.Total.Name, "", all, null)] : [],
        };
    }

    private ResultTable? Stress()
    {
        Entry[] Row(ReserveFigures sum, string rate) =>
        [
            Entry.Label(null, "array", sum.Name),
            Entry.Label(null, "at", rate),
            tables.Amount(null, "best estimate without", sum.Undiscounted - sum.ExcessInflation),
            tables.Amount(null, "excess inflation", sum.ExcessInflation),
            tables.Amount(null, "best estimate with", sum.Undiscounted),
        ];

        var rows = reserve.Arrays.Zip(reserve.ExcessInflation, (sum, applied) => Row(sum, applied.Description));
        return !reserve.IsStressed ? null : new("excess_inflation_added", "Excess inflation", rows)
        {
            Caption = "What excess inflation adds, before any discounting:",
            Foot = [Row(reserve.Total, "")],
        };
    }

    /// <summary>A rate that holds at every term has no <c>years</c>.</summary>
    private ResultTable? StressRates()
    {
        static Entry[] Row(string? line, double? years, double? rate) =>
        [
            Entry.Label("line", "line", line),
            Entry.Label("years", "years", years),
            Entry.Percent("rate", "rate", rate, 3),
        ];

        var rows = reserve.ExcessInflation.SelectMany(each =>
            each.Curve?.Points.Select(point => Row(each.Line, point.Years, point.Rate))
                ?? [Row(each.Line, null, each.Rate)]);
        return reserve.IsStressed ? new("excess_inflation", "Rates of excess inflation", rows) : null;
    }

    private ResultTable? Curve() => reserve.Curves.Count == 0 ? null : new(
        "discount_curve", "Discount curve", reserve.Curves.SelectMany(curve => curve.Points, (curve, point) => (Entry[])
        [
            Entry.Label("years", "years", point.Years),
            .. HasCurveByLine ? new[] { Entry.Label("line", "line", curve.Line) } : [],
            Entry.Percent("rate", "spot rate", point.Rate, 3),
        ]));
}
