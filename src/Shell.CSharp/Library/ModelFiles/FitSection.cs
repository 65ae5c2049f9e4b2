using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.ModelFiles;

/// <summary>The model file's <c>fit</c> key.</summary>
internal static class FitSection
{
    public const string Comment = "# What the fit found. To change the model, edit its arrays and shocks, not this.";

    public static FitRecord Read(Field field)
    {
        var fit = field.Section(
            "a fit", "sources", "power_interval", "missing", "total", "arrays", "shares", "warnings",
            "diagnostics", "tail", "earned", "observed", "trends");
        var tail = fit.Optional("tail")?.Integer() ?? 0;
        var warnings = fit.Optional("warnings")?.OneOrMore(warning => warning.Text()) ?? [];
        var saved = new SavedFit(
            fit.Optional("observed")?.List(line => ObservedSection.Read(line, tail)) ?? [],
            tail,
            fit.Optional("trends") is { } trends ? TrendsSection.Read(trends) : new GlmMethod(),
            FSharpInterop.Option(fit.Optional("earned") is { } earned ? ReadEarned(earned) : default(double?)),
            ReadDiagnostics(fit.Optional("diagnostics"), warnings));
        return new(
            fit.Optional("sources")?.OneOrMore(source => source.Text()) ?? [],
            fit.Optional("power_interval") is { } interval ? ReadInterval(interval) : null,
            fit.Optional("missing")?.List(ReadCell) ?? [],
            PredictionKeys.Read(fit.Required("total")),
            new ArraysOfFit(fit.Required("arrays").List(ReadArray), saved, null),
            fit.Optional("shares")?.List(ReadShare) ?? [],
            warnings);
    }

    public static Map Write(FitRecord fit) => Write(fit, Records.saved(fit));

    private static Map Write(FitRecord fit, SavedFit saved) => new()
    {
        { "sources", Listed(fit.Sources, source => source) },
        { "power_interval", fit.PowerInterval is { } interval ? new[] { interval.Lower, interval.Upper } : null },
        { "missing", Listed(fit.Missing, Write) },
        { "total", new Map(PredictionKeys.Write(fit.Total)) },
        { "arrays", Listed(fit.Arrays, Write) },
        { "shares", Listed(fit.Shares, Write) },
        { "warnings", Listed(fit.Warnings, warning => warning) },
        { "diagnostics", saved.Warnings.All(warning => warning.IsText) ? null : Listed(saved.Warnings, Write) },
        { "tail", saved.Tail > 0 ? saved.Tail : null },
        { "earned", saved.Earned?.Value },
        { "observed", Listed(saved.Lines, line => ObservedSection.Write(line, saved.Tail)) },
        { "trends", TrendsSection.Write(saved.Method) },
    };

    /// <summary>
    /// Each entry describes the warning at the same position. If the lists differ in length, as when a warning has been
    /// deleted by hand, the warnings are known only as text.
    /// </summary>
    private static Message[] ReadDiagnostics(Field? field, string[] warnings)
    {
        var read = field?.List(entry =>
        {
            var keys = entry.Section("a diagnostic", "code", "options", "array", "origin");
            return new Message(keys.Required("code").Text(), Severity.Warning, [])
                .MendedBy(keys.Optional("options")?.OneOrMore(option => option.Text()) ?? [])
                .About(keys.Optional("array")?.Text(), keys.Optional("origin")?.Text());
        }) ?? [];
        return read.Length == warnings.Length
            ? [.. read.Zip(warnings, (message, text) => message.WithParts([MessagePart.Argument(text, null)]))]
            : [];
    }

    private static double ReadEarned(Field field) =>
        field.Number() is > 0 and <= 1 and var share ? share : field.Refuse("a share above 0 and at most 1", 1.0);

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

    private static ArrayFit ReadArray(Field field)
    {
        var array = field.Section("a fitted array", ["name", "dispersion", .. PredictionKeys.Names]);
        return new(array.Required("name").Text(), array.Required("dispersion").Number(), PredictionKeys.Read(array));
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

    private static Map Write(Message warning) => new()
    {
        { "code", warning.Code },
        { "options", Listed(warning.Options, option => option) },
        { "array", warning.Array },
        { "origin", warning.Origin },
    };

    private static Map Write(Cell cell) =>
        new() { { "array", cell.Array }, { "origin", cell.Origin }, { "development", cell.Development } };

    private static Map Write(ArrayFit array) =>
        new([("name", array.Name), ("dispersion", array.Dispersion), .. PredictionKeys.Write(array.Prediction)]);

    private static Map Write(ShareEstimate share) => new()
    {
        { "shock", share.Shock },
        { "array", share.Array },
        { "share", share.Share },
        { "unconstrained", share.Unconstrained },
        { "standard_error", share.StandardError },
    };
}
