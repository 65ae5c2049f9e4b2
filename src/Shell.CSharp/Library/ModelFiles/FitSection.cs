using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.ModelFiles;

/// <summary>The model file's <c>fit</c> key.</summary>
internal static class FitSection
{
    public const string Comment = "# What the fit found. To change the model, edit its arrays and shocks, not this.";

    private static readonly string[] PredictionKeys = ["reserve", "process_sd", "prediction_error"];

    public static FitRecord Read(Field field)
    {
        var fit = field.Section(
            "a fit", "sources", "power_interval", "missing", "total", "arrays", "shares", "warnings",
            "tail", "observed", "trends");
        var sources = fit.Optional("sources")?.OneOrMore(source => source.Text()) ?? [];
        return new(
            ReadData(fit) is { } data ? new SourcesWithData(sources, data) : sources,
            fit.Optional("power_interval") is { } interval ? ReadInterval(interval) : null,
            fit.Optional("missing")?.List(ReadCell) ?? [],
            ReadPrediction(fit.Required("total").Section("a fit's total", PredictionKeys)),
            fit.Required("arrays").List(ReadArray),
            fit.Optional("shares")?.List(ReadShare) ?? [],
            fit.Optional("warnings")?.OneOrMore(warning => warning.Text()) ?? []);
    }

    public static Map Write(FitRecord fit) => new()
    {
        { "sources", Listed(fit.Sources, source => source) },
        { "power_interval", fit.PowerInterval is { } interval ? new[] { interval.Lower, interval.Upper } : null },
        { "missing", Listed(fit.Missing, Write) },
        { "total", new Map(Entries(fit.Total)) },
        { "arrays", Listed(fit.Arrays, Write) },
        { "shares", Listed(fit.Shares, Write) },
        { "warnings", Listed(fit.Warnings, warning => warning) },
        { "tail", fit.Data?.Value.Tail is > 0 and var tail ? tail : null },
        { "observed", fit.Data?.Value.Observed.Select(ObservedSection.Write) },
        { "trends", fit.Data?.Value.Trends is { } trends ? TrendsSection.Write(trends.Value) : null },
    };

    private static FitData? ReadData(Section fit)
    {
        var (observed, tail) = (fit.Optional("observed")?.List(ObservedSection.Read), fit.Optional("tail")?.Integer());
        var trends = fit.Optional("trends") is { } record ? TrendsSection.Read(record) : null;
        return observed is null && tail is null && trends is null
            ? null
            : new(observed ?? [], tail ?? 0, FSharpInterop.Option(trends));
    }

    private static PowerInterval ReadInterval(Field field) => field.List(end => end.Number()) switch
    {
        [var lower, var upper] => new(lower, upper),
        _ when field.IsList => field.Refuse("a list of two numbers", new PowerInterval(1, 1)),
        _ => new(1, 1),
    };

    private static Cell ReadCell(Field field)
    {
        var cell = field.Section("a missing cell", "array", "origin", "development");
        return new(
            cell.Required("array").Text(), cell.Required("origin").Integer(), cell.Required("development").Integer());
    }

    private static Prediction ReadPrediction(Section section) => new(
        section.Required("reserve").Number(),
        section.Required("process_sd").Number(),
        section.Required("prediction_error").Number());

    private static ArrayFit ReadArray(Field field)
    {
        var array = field.Section("a fitted array", ["name", "dispersion", .. PredictionKeys]);
        return new(array.Required("name").Text(), array.Required("dispersion").Number(), ReadPrediction(array));
    }

    private static ShareEstimate ReadShare(Field field)
    {
        var share = field.Section("a fitted share", "shock", "array", "share", "unconstrained", "standard_error");
        return new(
            share.Required("shock").Text(),
            share.Required("array").Text(),
            share.Required("share").Number(),
            share.Optional("unconstrained")?.Number(),
            share.Optional("standard_error")?.Number());
    }

    private static object[]? Listed<T>(IReadOnlyList<T> items, Func<T, object> write) =>
        items.Count == 0 ? null : [.. items.Select(write)];

    private static Map Write(Cell cell) =>
        new() { { "array", cell.Array }, { "origin", cell.Origin }, { "development", cell.Development } };

    private static Map Write(ArrayFit array) =>
        new([("name", array.Name), ("dispersion", array.Dispersion), .. Entries(array.Prediction)]);

    private static Map Write(ShareEstimate share) => new()
    {
        { "shock", share.Shock },
        { "array", share.Array },
        { "share", share.Share },
        { "unconstrained", share.Unconstrained },
        { "standard_error", share.StandardError },
    };

    private static IEnumerable<(string, object)> Entries(Prediction prediction) =>
        PredictionKeys.Zip(new object[] { prediction.Reserve, prediction.ProcessSd, prediction.PredictionError });
}
