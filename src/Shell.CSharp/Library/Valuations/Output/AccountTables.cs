using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Results;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>What a valuation books, from paid to ultimate, with the model's own estimate as a second opinion.</summary>
internal sealed class AccountTables(ValuationFigures figures, double scale)
{
    private readonly Grid grid = figures.Fit.Model.Grid;
    private readonly bool isSelected = figures.Development is not null;
    private readonly bool hasCaseReserves = figures.Lines.Any(line => line.Developed.Total.CaseReserves is not null);
    private readonly bool hasLargeClaims = figures.Lines.Any(line => line.Developed.Total.LargeClaims != 0);
    private readonly bool hasExposure = figures.Lines.Any(line => line.Origins.Any(each => each.Over(1) is not null));

    public ResultTable Lines()
    {
        Entry[] Row(string name, IReadOnlyList<OriginFigures> origins) =>
            [CommonEntries.Line(name), .. Booked(origins)];
        return new("lines", "The booked reserve", figures.Lines.Select(line => Row(line.Name, line.Origins)))
        {
            Foot = [Row("total", [.. figures.Lines.SelectMany(line => line.Origins)])],
            Caption = "The booked reserve, undiscounted:",
            Remark = "",
        };
    }

    /// <summary>Every line's origins.</summary>
    public ResultTable Origins() => new("origins", "The booked reserve by origin, beside the model’s own",
        from line in figures.Lines
        from origin in line.Origins
        select (Entry[])
        [
            CommonEntries.Line(line.Name),
            Entry.Label("origin", "origin", grid.Origins[origin.Position - 1]),
            .. Booked([origin]),
            Amount("exposure", "exposure", origin.Developed.Figures.Exposure, hasExposure),
            Entry.Percent(
                "ultimate_loss_ratio", hasExposure ? "loss ratio" : null, origin.Over(origin.Estimate.Ultimate)),
            .. Opinion(origin.Reserve, origin.Model),
        ]);

    /// <summary>One line's. If they are selected, their exhibit has the other amounts already.</summary>
    public ResultTable Origins(LineFigures line)
    {
        Entry[] Row(string label, IReadOnlyList<OriginFigures> origins, Prediction? model) =>
        [
            Entry.Label("origin", "origin", label),
            .. Booked(origins).Where(entry => !isSelected || entry.Key == "reserve"),
            .. Opinion(origins.Sum(origin => origin.Reserve), model),
        ];

        var rows = line.Origins.Select(origin => Row(grid.Origins[origin.Position - 1], [origin], origin.Model));
        var own = figures.Fit.Record.Arrays.First(array => array.Name == line.Name).Prediction;
        return new("origins", isSelected ? "The model’s second opinion" : "The reserve by origin", rows)
        {
            Foot = [Row("total", line.Origins, own)],
            Remark = isSelected ? "The model sees the same claims, and none of the selections." : null,
        };
    }

    public ResultTable CashFlows() => new("cash_flows", "The best estimate’s payments",
        from line in figures.Lines
        from flows in line.Origins.SelectMany(origin => origin.Booked.Expectation.CashFlows.Index())
            .GroupBy(flow => flow.Index, flow => flow.Item)
        let period = grid.Valuation + flows.Key
        let years = (flows.Key + 0.5) * grid.AssumedMonths / 12
        select new[]
        {
            CommonEntries.Line(line.Name),
            Entry.Label(
                "period", "period", figures.Fit.Model.Calendar.Names?.ElementAtOrDefault(period) ?? $"{period + 1}"),
            Entry.Fixed("years", "years ahead", years),
            Amount("payments", "payments", flows.Sum()),
            Amount("present_value", "present value", flows.Sum() * line.Curve.Factor(years)),
        });

    private Entry Amount(string key, string heading, double? amount, bool isShown = true) =>
        Entry.Amount(key, isShown ? heading : null, amount, scale);

    private Entry[] Booked(IReadOnlyList<OriginFigures> origins)
    {
        double? Sum(Func<OriginFigures, double> amount) => Figures.Known(origins.Sum(amount));
        var (open, reserve) = (Sum(each => each.CaseReserves), Sum(each => each.Reserve));
        var large = Sum(each => each.Developed.Figures.LargeClaims);
        return
        [
            Amount("paid", "paid", Sum(each => each.Estimate.Paid)),
            Amount("case_reserves", "case reserves", open, hasCaseReserves),
            Amount("ibnr", "IBNR", reserve - open, hasCaseReserves),
            Amount("reserve", "reserve", reserve),
            Amount("large_claims", CommonEntries.OfWhichLarge, large, hasLargeClaims),
            Amount("ultimate", "ultimate", Sum(each => each.Estimate.Ultimate)),
        ];
    }

    private Entry[] Opinion(double booked, Prediction? model) =>
    [
        Amount("model_reserve", "model’s", model?.Reserve ?? 0, isSelected),
        Amount("difference", "difference", booked - (model?.Reserve ?? 0), isSelected),
        Amount("prediction_error", "prediction error", model?.PredictionError ?? 0),
    ];
}
