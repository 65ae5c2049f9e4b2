using AutoBalance.Core;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>The tables of what a model's file records of its fit, which <c>fit</c> and the report both show.</summary>
internal sealed class FitRecordTables(Model model, FitRecord record)
{
    /// <summary>Amounts are rounded so that four digits of the smallest prediction error show.</summary>
    private readonly double scale = record.Arrays.Select(array => array.Prediction.PredictionError)
        .Where(error => error > 0).DefaultIfEmpty(record.Total.Reserve).Min();

    private ResultTable[]? further;

    /// <summary>
    /// Tables that reach every format as they stand: JSON has each under its name, and CSV as a scope of its own.
    /// </summary>
    public IEnumerable<ResultTable> Further() => further ??= [.. TrendsTables.Of(model, scale)];

    public ResultTable Arrays() => new("arrays", "Reserves and prediction errors", record.Arrays.Select(Row))
    {
        Foot = model.ArrayNames.Count == 1
            ? []
            : [[Entry.Label(null, "array", "total"), .. Forecast(record.Total), Entry.Blank("dispersion")]],
    };

    public ResultTable Shares() => new("shares", "The shocks’ shares", record.Shares.Select(share => new[]
    {
        Entry.Label("shock", "shock", share.Shock),
        Entry.Label("array", "array", share.Array),
        Entry.Percent("share", "share", share.Share),
        Entry.Percent("unconstrained", "unconstrained", share.Unconstrained),
        Entry.Percent("standard_error", "standard error", share.StandardError),
    }))
    {
        Remark = "The shares come from the squares and cross-products of the Pearson residuals. Triangles are small, "
            + "so they are uncertain. Where the unconstrained estimate differs, one of the model’s limits binds.",
    };

    public Entry[] Row(ArrayFit array) =>
    [
        Entry.Label("array", "array", array.Name),
        .. Forecast(array.Prediction),
        Entry.Amount("dispersion", "dispersion", array.Dispersion),
    ];

    public Entry Amount(string name, double? amount) => Entry.Amount(name, name, amount, scale);

    public Entry[] Forecast(Prediction forecast) =>
    [
        Entry.Amount("reserve", "reserve", forecast.Reserve, scale),
        Entry.Amount("process_sd", "process SD", forecast.ProcessSd, scale),
        Entry.Amount(null, "estimation SD", forecast.EstimationSd, scale),
        Entry.Amount("prediction_error", "prediction error", forecast.PredictionError, scale),
        Entry.Data("estimation_sd", forecast.EstimationSd),
        Entry.Percent(null, "CV", forecast.Reserve > 0 ? forecast.PredictionError / forecast.Reserve : null),
    ];
}
