using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>What a fit found, for <c>fit</c> to print.</summary>
internal sealed class FitTables(FitResult fit, bool byOrigin)
{
    private static readonly string[] CsvColumns =
    [
        "array", "origin", "reserve", "process_sd", "prediction_error", "estimation_sd", "dispersion",
        "power", "power_lower", "power_upper",
        "shock", "share", "other_array", "correlation", "unconstrained", "standard_error", "ceiling",
    ];

    private readonly FitRecord record = fit.Record;
    private readonly FitRecordTables recorded = new(fit.Model, fit.Record);
    private readonly TrendSettings? trends = fit.Record.Data?.Value.Trends?.Value.Settings;
    private readonly int tail = fit.Record.Data?.Value.Tail ?? 0;
    private readonly Dictionary<string, int> origins =
        fit.Model.Grid.Origins.Index().ToDictionary(x => x.Item, x => x.Index);

    private readonly Dictionary<string, ObservedLine> observed =
        (fit.Record.Data?.Value.Observed ?? []).ToDictionary(line => line.Name);

    private int Excluded => observed.Values.Sum(line => line.Excluded.Length);

    public ResultTables All() => new(Blocks(), Json, () => Tidy.Stacked(CsvColumns, CsvRows()));

    private static Entry[] Row(CorrelationFit pair) =>
    [
        Entry.Label("array", "array", pair.First),
        Entry.Label("other_array", "with", pair.Second),
        Entry.Fixed("correlation", "cell correlation", pair.Fitted, 2),
        Entry.Fixed("unconstrained", "unconstrained", pair.Unconstrained, 2),
        Entry.Fixed("standard_error", "standard error", pair.StandardError, 2),
        Entry.Fixed("ceiling", "ceiling", pair.Ceiling, 2),
    ];

    private Entry[] Row(OriginFit origin) =>
    [
        Entry.Label("array", "array", origin.Array),
        Entry.Label("origin", "origin", origin.Origin),
        .. recorded.Forecast(origin.Prediction),
    ];

    /// <summary>The CSV form's header is released, so it goes without these.</summary>
    private Entry[] WithUltimate(OriginFit origin)
    {
        var paid = observed.GetValueOrDefault(origin.Array)?.Paid[origins[origin.Origin]];
        paid = paid is double.NaN ? null : paid;
        var ultimate = paid + origin.Prediction.Reserve;
        return [.. Row(origin), recorded.Amount("paid", paid), recorded.Amount("ultimate", ultimate)];
    }

    private IEnumerable<IBlock> Blocks()
    {
        var means = trends is null
            ? $"Tweedie GLM with power {Figures.Plain(fit.Model.Power)}{Method()}."
            : "Trends model: the speed of settlement and the calendar trend may move. Reserves are posterior means.";
        yield return new Prose(
            means
            + (tail > 0 ? $" The pattern runs on for a tail of {Figures.Count(tail, "development")}." : "")
            + (Excluded > 0 ? $" The fit leaves out {Figures.Count(Excluded, "excluded cell")}." : ""));
        yield return recorded.Arrays();
        if (byOrigin && fit.Origins.Count > 0)
            yield return new ResultTable("origins", "Each origin’s reserve", fit.Origins.Select(WithUltimate));
        foreach (var table in recorded.Further())
            yield return table;
        if (record.Shares.Count > 0)
        {
            yield return recorded.Shares();
            if (fit.Correlations.Count > 0)
                yield return new ResultTable("correlations", "Cells’ correlations", fit.Correlations.Select(Row));
        }

        yield return new Prose(
            "The prediction error covers process and estimation error, up to the "
            + (tail > 0 ? "end of the tail. " : "last development period. ") + Caveat());
    }

    private string Caveat() => trends is null
        ? (fit.Model.ShockNames.Count > 0 ? "The dispersion is the GLM's; the shocks' model has its own CVs. " : "")
            + "On real data, errors of this kind have proved too small, because the payment pattern and inflation "
            + "move. --means trends allows for that."
        : "It is usually wider than the chain ladder's, which counts the noise in past and future cells, and takes the "
            + "speed of settlement and the rate of inflation as fixed."
            + (record.Arrays.Count > 1
                ? $" In the total, the lines' mean surfaces have a correlation of {Figures.Plain(trends.Correlation)}."
                : "");

    private string Method() =>
        record.PowerInterval is { } interval
            ? $", estimated (95% interval {Figures.Plain(interval.Lower)} to {Figures.Plain(interval.Upper)})"
            : fit.Model.Power == 1 && record.Missing.Count == 0 ? ", which is the chain ladder" : "";

    private Record Json() => new()
    {
        { "power", fit.Model.Power },
        { "power_interval", record.PowerInterval is { } x ? Record.Of(["lower", "upper"], [x.Lower, x.Upper]) : null },
        { "total", Record.Of(recorded.Forecast(record.Total)) },
        { "arrays", record.Arrays.Select(Json) },
        { "shares", recorded.Shares().Body.Select(Record.Of) },
        { "correlations", fit.Correlations.Select(Json) },
        recorded.Further(),
        { "warnings", fit.Warnings },
        { "tail", tail },
        { "excluded_cells", Excluded },
        { "means", Figures.Name(trends is null ? FitMeans.Glm : FitMeans.Trends) },
        trends is null ? [] : TrendsTables.Data(fit.Model, trends),
    };

    private Record Json(ArrayFit array) => new()
    {
        { "name", array.Name },
        recorded.Row(array)[1..],
        { "origins", fit.Origins.Where(x => x.Array == array.Name).Select(x => Record.Of(WithUltimate(x)[1..])) },
    };

    private static Record Json(CorrelationFit pair) =>
        new() { { "first", pair.First }, { "second", pair.Second }, { "fitted", pair.Fitted }, Row(pair)[3..] };

    private IEnumerable<(string Scope, Entry[] Row)> CsvRows() =>
    [
        .. record.Arrays.Select(array => ("array", recorded.Row(array))),
        ("total",
        [
            .. recorded.Forecast(record.Total),
            Entry.Data("power", fit.Model.Power),
            Entry.Data("power_lower", record.PowerInterval?.Lower),
            Entry.Data("power_upper", record.PowerInterval?.Upper),
        ]),
        .. fit.Origins.Where(_ => byOrigin).Select(origin => ("origin", Row(origin))),
        .. recorded.Shares().Body.Select(row => ("share", row)),
        .. fit.Correlations.Select(pair => ("correlation", Row(pair))),
        .. recorded.Further().SelectMany(table => table.Body.Select(row => (table.Name, row))),
    ];
}
