using AutoBalance.Core;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>What a fit found, for <c>fit</c> to print.</summary>
internal sealed class FitTables(FittedModel fit, bool byOrigin, bool withResiduals)
{
    private static readonly string[] CsvColumns =
    [
        "array", "origin", "reserve", "process_sd", "prediction_error", "estimation_sd", "dispersion",
        "power", "power_lower", "power_upper",
        "shock", "share", "other_array", "correlation", "unconstrained", "standard_error", "ceiling",
    ];

    private readonly FitRecord record = fit.Record;
    private readonly FitRecordTables recorded = new(fit);

    private Entry[] Total => [.. recorded.Forecast(null, record.Total), .. recorded.CaseReserves(null, record.Total)];

    private IEnumerable<ResultTable> OfMethod => recorded.Method.Tables(withChainLadder: true);

    private ResultTable[] Residuals => withResiduals ? [ReviewTables.Cells(fit)] : [];

    public ResultTables All() => new ResultTables(Blocks(), Json, () => Tidy.Stacked(CsvColumns, CsvRows()))
        .With([.. fit.Claims?.Diagnostics ?? [], .. fit.Diagnostics]);

    private static Entry[] Row(CorrelationFit pair) =>
    [
        Entry.Label("array", "array", pair.First),
        Entry.Label("other_array", "with", pair.Second),
        Entry.Fixed("correlation", "cell correlation", pair.Fitted, 2),
        Entry.Fixed("unconstrained", "unconstrained", pair.Unconstrained, 2),
        Entry.Fixed("standard_error", "standard error", pair.StandardError, 2),
        Entry.Fixed("ceiling", "ceiling", pair.Ceiling, 2),
    ];

    private Entry[] Row(ArrayFit array) =>
        [.. recorded.Row(array), .. recorded.CaseReserves(array.Name, array.Prediction)];

    private IEnumerable<IBlock> Blocks()
    {
        yield return new Prose(recorded.Summary);
        yield return recorded.Arrays();
        foreach (var table in recorded.Ibnr())
            yield return table;
        if (byOrigin && fit.Origins.Count > 0)
            yield return recorded.Origins();
        foreach (var table in OfMethod)
            yield return table;
        if (record.Shares.Count > 0)
        {
            yield return recorded.Shares();
            if (fit.Correlations.Count > 0)
                yield return new ResultTable("correlations", "Cells’ correlations", fit.Correlations.Select(Row));
        }

        foreach (var table in Residuals)
            yield return table;
        yield return new Prose(
            "The prediction error covers process and estimation error, up to the "
            + (recorded.Tail > 0 ? "end of the tail. " : "last development period. ") + recorded.Method.Caveat);
    }

    private Record Json() => new()
    {
        { "power", fit.Model.Power },
        { "power_interval", record.PowerInterval is { } x ? Record.Of(["lower", "upper"], [x.Lower, x.Upper]) : null },
        { "total", Record.Of(Total) },
        { "arrays", record.Arrays.Select(Json) },
        { "shares", recorded.Shares().Body.Select(Record.Of) },
        { "correlations", fit.Correlations.Select(Json) },
        OfMethod,
        { "warnings", record.Warnings },
        { "tail", recorded.Tail },
        { "excluded_cells", recorded.Excluded },
        { "means", fit.Means },
        { "earned", fit.Earned ?? 1 },
        recorded.Method.Data,
        recorded.PriceIndex(),
        Residuals,
    };

    private Record Json(ArrayFit array) => new()
    {
        { "name", array.Name },
        Row(array)[1..],
        {
            "origins",
            fit.Origins.Where(x => x.Array == array.Name).Select(x => Record.Of(recorded.WithUltimate(x)[1..]))
        },
        { "tail", fit.Claims?.Lines.FirstOrDefault(line => line.Name == array.Name)?.Tail ?? 0 },
    };

    private static Record Json(CorrelationFit pair) =>
        new() { { "first", pair.First }, { "second", pair.Second }, { "fitted", pair.Fitted }, Row(pair)[3..] };

    private IEnumerable<(string Scope, Entry[] Row)> CsvRows() =>
    [
        .. record.Arrays.Select(array => ("array", Row(array))),
        ("total",
        [
            .. Total,
            Entry.Data("power", fit.Model.Power),
            Entry.Data("power_lower", record.PowerInterval?.Lower),
            Entry.Data("power_upper", record.PowerInterval?.Upper),
        ]),
        .. fit.Origins.Where(_ => byOrigin).Select(origin => ("origin", recorded.Row(origin))),
        .. recorded.Shares().Body.Select(row => ("share", row)),
        .. fit.Correlations.Select(pair => ("correlation", Row(pair))),
        .. OfMethod.SelectMany(table => table.Body.Select(row => (table.Name, row))),
    ];
}
