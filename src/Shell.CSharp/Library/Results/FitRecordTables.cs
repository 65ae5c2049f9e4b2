using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>The tables of a fitted model that <c>fit</c> and the report both show.</summary>
internal sealed class FitRecordTables
{
    private readonly FittedModel fit;
    private readonly Dictionary<string, Balances> lines;
    private readonly Dictionary<string, int> origins;

    /// <summary>Amounts are rounded so that four digits of the smallest prediction error show.</summary>
    private readonly double scale;

    public FitRecordTables(FittedModel fit)
    {
        var grid = fit.Model.Grid;
        this.fit = fit;
        scale = fit.Record.Arrays.Select(array => array.Prediction.PredictionError)
            .Where(error => error > 0).DefaultIfEmpty(fit.Record.Total.Reserve).Min();
        lines = (fit.Claims?.Lines ?? []).ToDictionary(
            line => line.Name,
            line => new Balances(
                WholeClaims.paid(grid, line), WholeClaims.outstanding(grid, line),
                WholeClaims.largeReserves(grid, line)));
        origins = grid.Origins.Index().ToDictionary(x => x.Item, x => x.Index);
        Method = MethodTables.Of(fit, scale);
    }

    public MethodTables Method { get; }

    public int Tail => fit.Claims?.Tail ?? 0;

    public int Excluded => fit.Claims?.Lines.Sum(line => line.Excluded.Count) ?? 0;

    /// <summary>What was fitted, in sentences.</summary>
    public string Summary =>
        Method.Summary
        + (fit.Claims is { HasPriceIndex: true }
            ? " Trends are those beyond the price index, and amounts are in the money of the day."
            : "")
        + (Tail > 0 ? $" The pattern runs on for {TailLength.Describe(fit.Claims!)}." : "")
        + (Excluded > 0 ? $" The fit leaves out {Figures.Count(Excluded, "excluded cell")}." : "")
        + (fit.Claims?.Lines.Max(line => line.LargeClaims?.Cv) is { } cv
            ? " Known large claims are left out of the fit, and of the tables that explain it. The reserves include "
                + $"their case reserves, with a CV of {Figures.Plain(cv)} in each origin."
            : "")
        + (fit.Earned is < 1 and var share
            ? $" Of origin {fit.Model.Grid.Origins[^1]}, the figures cover the {Figures.Percent(share)} that is earned."
            : "");

    private bool HasCaseReserves => fit.Claims?.HasCaseReserves ?? false;

    public ResultTable Arrays() => new("arrays", "Reserves and prediction errors", fit.Record.Arrays.Select(Row))
    {
        Foot = Total([.. Forecast(null, fit.Record.Total), Entry.Blank("dispersion")]),
    };

    /// <summary>Each line's reserve as case reserves and IBNR; none for a fit of payments alone.</summary>
    public IEnumerable<ResultTable> Ibnr()
    {
        if (!HasCaseReserves)
            yield break;

        Entry[] Row(string? array, Prediction forecast) =>
            [.. CaseReserves(array, forecast), Amount("reserve", forecast.Reserve), .. Ultimate(array, forecast)];
        yield return new("ibnr", "Case reserves and IBNR", fit.Record.Arrays.Select(array =>
            (Entry[])[Entry.Label("array", "array", array.Name), .. Row(array.Name, array.Prediction)]))
        {
            Caption = "IBNR is the reserve less the case reserves:",
            Foot = Total(Row(null, fit.Record.Total)),
        };
    }

    /// <summary>Each line's prices against the valuation's; no table for a fit that was given none.</summary>
    public IEnumerable<ResultTable> PriceIndex()
    {
        if (fit.Claims is not { HasPriceIndex: true } claims)
            yield break;

        yield return new("price_index", "Price index", claims.Lines.SelectMany(
            line => line.PriceIndex.Index(),
            (line, price) => new[]
            {
                Entry.Label("array", "array", line.Name),
                Entry.Label("calendar", "calendar", price.Index + 1),
                Entry.Label("label", "period", claims.Calendar.Names?.ElementAtOrDefault(price.Index)),
                Entry.Fixed("index", "index", price.Item),
            }));
    }

    public ResultTable Origins() => new("origins", "Each origin’s reserve", fit.Origins.Select(WithUltimate));

    /// <summary>The same without what has been paid or reserved: the forecasts alone.</summary>
    public ResultTable Forecasts() => new("origins", "Each origin’s reserve", fit.Origins.Select(Forecast));

    public ResultTable Shares() => new("shares", "The shocks’ shares", fit.Record.Shares.Select(share => new[]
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
        .. Forecast(array.Name, array.Prediction),
        Entry.Amount("dispersion", "dispersion", array.Dispersion),
    ];

    public Entry[] Row(OriginFit origin) =>
        [.. Forecast(origin), .. CaseReserves(origin.Array, origin.Prediction, origin.Origin)];

    /// <summary>The CSV form's header is released, so it goes without the amounts paid and the ultimate.</summary>
    public Entry[] WithUltimate(OriginFit origin) =>
        [.. Row(origin), .. Ultimate(origin.Array, origin.Prediction, origin.Origin)];

    /// <summary>Of one array or all, and one origin or all.</summary>
    public Entry[] Forecast(string? array, Prediction forecast, string? origin = null) =>
    [
        Amount("reserve", forecast.Reserve),
        .. fit.Claims is not { HasLargeClaims: true } ? [] : new[]
        {
            Entry.Amount("large_claims", CommonEntries.OfWhichLarge, Sum(array, origin, x => x.LargeClaims), scale),
        },
        Entry.Amount("process_sd", "process SD", forecast.ProcessSd, scale),
        Entry.Amount(null, "estimation SD", forecast.EstimationSd, scale),
        Entry.Amount("prediction_error", "prediction error", forecast.PredictionError, scale),
        Entry.Data("estimation_sd", forecast.EstimationSd),
        Entry.Percent(null, "CV", forecast.Reserve > 0 ? forecast.PredictionError / forecast.Reserve : null),
    ];

    /// <summary>Of one array or all, and one origin or all. None for a fit of payments alone.</summary>
    public Entry[] CaseReserves(string? array, Prediction forecast, string? origin = null)
    {
        var known = Sum(array, origin, line => line.CaseReserves);
        return !HasCaseReserves ? [] :
        [
            Entry.Amount("case_reserves", "case reserves", known, scale),
            Entry.Amount("ibnr", "IBNR", forecast.Reserve - known, scale),
        ];
    }

    private Entry[] Forecast(OriginFit origin) =>
    [
        Entry.Label("array", "array", origin.Array),
        Entry.Label("origin", "origin", origin.Origin),
        .. Forecast(origin.Array, origin.Prediction, origin.Origin),
    ];

    private Entry[] Ultimate(string? array, Prediction forecast, string? origin = null)
    {
        var paid = Sum(array, origin, line => line.Paid);
        return [Amount("paid", paid), Amount("ultimate", paid + forecast.Reserve)];
    }

    /// <summary>Null where a part of it is unknown.</summary>
    private double? Sum(string? array, string? origin, Func<Balances, double[]> byOrigin)
    {
        var sum = (array is null ? fit.Model.Lines.Names : [array]).Sum(name =>
            lines.GetValueOrDefault(name) is not { } line ? double.NaN
            : origin is null ? byOrigin(line).Sum()
            : byOrigin(line)[origins[origin]]);
        return double.IsNaN(sum) ? null : sum;
    }

    private Entry Amount(string name, double? amount) => Entry.Amount(name, name, amount, scale);

    private Entry[][] Total(Entry[] row) =>
        fit.Model.Lines.Count == 1 ? [] : [[Entry.Label(null, "array", "total"), .. row]];

    /// <summary>A line's balances at the valuation, by origin.</summary>
    private sealed record Balances(double[] Paid, double[] CaseReserves, double[] LargeClaims);
}
