using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Cli;

internal sealed class FitResults(FitResult fit, bool byOrigin) : IResults
{
    private static readonly string[] Errors = ["reserve", "process SD", "estimation SD", "prediction error", "CV"];

    private readonly FitRecord record = fit.Record;

    public void Show(Terminal terminal)
    {
        terminal.Paragraph($"Tweedie GLM with power {Figures.Plain(fit.Model.Power)}{Method()}.");
        terminal.Line();
        var arrays = record.Arrays.Select(array =>
            Row([array.Name], array.Prediction).Append(Figures.Amount(array.Dispersion)));
        terminal.Table(
            ["array", .. Errors, "dispersion"],
            record.Arrays.Count == 1 ? arrays : arrays.Append(Row(["total"], record.Total)));

        if (byOrigin)
        {
            terminal.Line();
            terminal.Table(
                ["array", "origin", .. Errors],
                fit.Origins.Select(origin => Row([origin.Array, origin.Origin], origin.Prediction)),
                labels: 2);
        }

        if (record.Shares.Count > 0)
            ShowShocks(terminal);
        terminal.Line();
        terminal.Paragraph(
            "The prediction error covers process and estimation error, up to the last development period. "
            + (fit.Model.ShockNames.Count > 0 ? "The dispersion is the GLM's; the shocks' model has its own CVs. " : "")
            + "On real data, errors of this kind have proved too small.");
    }

    public object ToJson() => new
    {
        fit.Model.Power,
        record.PowerInterval,
        record.Total,
        Arrays = record.Arrays.Select(array => new
        {
            array.Name,
            array.Prediction.Reserve,
            array.Prediction.ProcessSd,
            array.Prediction.PredictionError,
            array.Prediction.EstimationSd,
            array.Dispersion,
            Origins = Origins(array).Select(origin => new
            {
                origin.Origin,
                origin.Prediction.Reserve,
                origin.Prediction.ProcessSd,
                origin.Prediction.PredictionError,
                origin.Prediction.EstimationSd,
            }),
        }),
        record.Shares,
        fit.Correlations,
        fit.Warnings,
    };

    /// <summary>A row for each array, origin, share and pair, and the total. Each fills its own columns.</summary>
    public Tidy ToCsv()
    {
        string[] header =
        [
            "scope", "array", "origin", "reserve", "process_sd", "prediction_error", "estimation_sd", "dispersion",
            "power", "power_lower", "power_upper",
            "shock", "share", "other_array", "correlation", "unconstrained", "standard_error", "ceiling",
        ];

        static Dictionary<string, object?> Forecast(
            string scope, Prediction prediction, params (string, object?)[] more) => Fields(scope, [
                ("reserve", prediction.Reserve), ("process_sd", prediction.ProcessSd),
                ("prediction_error", prediction.PredictionError), ("estimation_sd", prediction.EstimationSd), .. more]);

        static Dictionary<string, object?> Fields(string scope, params (string, object?)[] fields) =>
            fields.Append(("scope", scope)).ToDictionary();

        Dictionary<string, object?>[] rows =
        [
            .. record.Arrays.Select(array =>
                Forecast("array", array.Prediction, ("array", array.Name), ("dispersion", array.Dispersion))),
            Forecast(
                "total", record.Total, ("power", fit.Model.Power),
                ("power_lower", record.PowerInterval?.Lower), ("power_upper", record.PowerInterval?.Upper)),
            .. fit.Origins.Where(_ => byOrigin).Select(origin =>
                Forecast("origin", origin.Prediction, ("array", origin.Array), ("origin", origin.Origin))),
            .. record.Shares.Select(share => Fields(
                "share", ("array", share.Array), ("shock", share.Shock), ("share", share.Share),
                ("unconstrained", share.Unconstrained), ("standard_error", share.StandardError))),
            .. fit.Correlations.Select(pair => Fields(
                "correlation", ("array", pair.First), ("other_array", pair.Second), ("correlation", pair.Fitted),
                ("unconstrained", pair.Unconstrained), ("standard_error", pair.StandardError),
                ("ceiling", pair.Ceiling))),
        ];
        return new(header, rows.Select(row => header.Select(column => row.GetValueOrDefault(column))));
    }

    private IEnumerable<OriginFit> Origins(ArrayFit array) => fit.Origins.Where(origin => origin.Array == array.Name);

    private string Method() =>
        record.PowerInterval is { } interval
            ? $", estimated (95% interval {Figures.Plain(interval.Lower)} to {Figures.Plain(interval.Upper)})"
            : fit.Model.Power == 1 && record.Missing.Count == 0 ? ", which is the chain ladder" : "";

    private IEnumerable<string> Row(string[] labels, Prediction prediction)
    {
        var scale = record.Arrays.Select(array => array.Prediction.PredictionError).Where(error => error > 0)
            .DefaultIfEmpty(record.Total.Reserve).Min();
        double[] amounts =
            [prediction.Reserve, prediction.ProcessSd, prediction.EstimationSd, prediction.PredictionError];
        return
        [
            .. labels,
            .. amounts.Select(amount => Figures.Amount(amount, scale)),
            prediction.Reserve > 0 ? Figures.Percent(prediction.PredictionError / prediction.Reserve) : "-",
        ];
    }

    private void ShowShocks(Terminal terminal)
    {
        static string Percent(double? share) => share is { } known ? Figures.Percent(known) : "-";
        static string Ratio(double? ratio) => ratio is { } known ? Figures.Fixed(known, 2) : "-";

        terminal.Line();
        terminal.Table(
            ["shock", "array", "share", "unconstrained", "standard error"],
            record.Shares.Select(share => new[]
            {
                share.Shock, share.Array,
                Percent(share.Share), Percent(share.Unconstrained), Percent(share.StandardError),
            }),
            labels: 2);
        if (fit.Correlations.Count == 0)
            return;

        terminal.Line();
        terminal.Table(
            ["array", "with", "cell correlation", "unconstrained", "standard error", "ceiling"],
            fit.Correlations.Select(pair => new[]
            {
                pair.First, pair.Second,
                Ratio(pair.Fitted), Ratio(pair.Unconstrained), Ratio(pair.StandardError), Ratio(pair.Ceiling),
            }),
            labels: 2);
    }
}
