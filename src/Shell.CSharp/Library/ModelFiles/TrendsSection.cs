using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;
using Microsoft.FSharp.Collections;

namespace AutoBalance.ModelFiles;

/// <summary>
/// Reads and writes <c>fit.trends</c> in a model file, which holds the core's <see cref="TrendsMethod"/>. A user's file
/// of priors has the same form as <c>fit.trends.priors</c>, and so is read here too.
/// </summary>
internal static class TrendsSection
{
    /// <summary>A limit on a file's draws, since each costs a Cholesky factorisation when the model is used.</summary>
    private const int MaxDraws = 1000;

    /// <summary>The hyperparameters of an early file, which has no <c>parameters</c> to name them.</summary>
    private static readonly string[] Unnamed =
        [.. Keys(TrendModel.paymentScales), "dispersion", "dispersion_slope", "first_year", "relative_noise"];

    private static readonly (string Key, Core.Trends.Measure Of)[] Precisions =
    [
        ("payment_precisions", Core.Trends.Measure.Payment),
        ("case_reserve_precisions", Core.Trends.Measure.CaseReserve),
    ];

    public static IMethod Read(Field field)
    {
        var trends = field.Section(
            "a trends fit", "correlation", "seed", "priors", "benchmarks", "parameters", "lines");
        var names = ReadNames(trends) ?? Unnamed;
        var settings = new TrendSettings(
            ReadPriors(trends.Required("priors"), TrendsMethod.UnrecordedPriors),
            new(trends.Optional("benchmarks")?.List(ReadBenchmark) ?? []),
            Within(trends.Required("correlation"), 1),
            ReadSeed(trends.Required("seed")));
        return new TrendsMethod(settings, trends.Required("lines").List(line => ReadLine(line, names)));
    }

    /// <summary>A setting that the map leaves out keeps its value in <paramref name="priors"/>.</summary>
    public static LinePriors ReadPriors(Field field, LinePriors priors)
    {
        var section = field.Section("the priors", Keys(TrendModel.settings));
        foreach (var setting in TrendModel.settings)
        {
            if (section.Optional(setting.Key) is { } given)
                priors = priors.With(setting, Within(given, Suitability.MaxScale));
        }

        return priors;
    }

    /// <summary>
    /// Null if the method is not the trends model. The first line's hyperparameters are named once for the whole fit,
    /// and another line names its own only if they differ.
    /// </summary>
    public static Map? Write(IMethod method) => method is not TrendsMethod trends ? null : new()
    {
        { "correlation", trends.Settings.Correlation },
        { "seed", trends.Settings.Seed },
        { "priors", Write(trends.Settings.Priors) },
        { "benchmarks", trends.Settings.Benchmarks is { IsEmpty: false } all ? all.Select(Write) : null },
        { "parameters", trends.Lines.FirstOrDefault()?.Parameters },
        { "lines", trends.Lines.Select(line => Write(line, trends.Lines[0].Parameters)) },
    };

    public static Map Write(LinePriors priors) =>
        new(TrendModel.settings.Select(setting => (setting.Key, (object)priors[setting])));

    private static string[] Keys(PriorSetting[] settings) => Array.ConvertAll(settings, setting => setting.Key);

    private static string[]? ReadNames(Section section) => section.Optional("parameters")?.List(name => name.Text());

    private static double Within(Field field, double most) =>
        field.Number() is var x && x >= 0 && x <= most ? x : field.Refuse($"from 0 to {most}", 0);

    /// <summary>
    /// Accepts a long seed that another program has rewritten as a floating-point number. The rounding does no harm,
    /// since the saved seed is only a record, and nothing is drawn from it again.
    /// </summary>
    private static long ReadSeed(Field field) =>
        long.TryParse(field.Text(), out var seed) ? seed : (long)field.Number();

    private static LineChains ReadLine(Field field, string[] names)
    {
        var line = field.Section(
            "a line's draws",
            "name", "steps", "r_hat", "effective_size", "payments_alone", "growth_mean", "multiples",
            "payment_precisions", "case_reserve_precisions", "parameters", "centre", "draws");
        names = ReadNames(line) ?? names;
        var listed = line.Required("draws");
        var draws = listed.List(draw => ReadValues(draw, names));
        if (listed.IsList && draws.Length is 0 or > MaxDraws)
            listed.Refuse($"from 1 to {MaxDraws} draws", draws);

        return new(
            line.Required("name").Text(),
            names,
            ReadValues(line.Required("centre"), names),
            draws,
            line.Optional("growth_mean")?.Number() ?? 0,
            FSharpInterop.Option(line.Optional("multiples") is { } multiples ? ReadMultiples(multiples) : null),
            [.. Precisions.SelectMany(x => line.Optional(x.Key)?.List(cell => ReadPrecision(cell, x.Of)) ?? [])],
            line.Required("steps").Integer(),
            line.Required("r_hat").Number(),
            line.Required("effective_size").Number(),
            FSharpInterop.Option(line.Optional("payments_alone") is { } alone ? PredictionKeys.Read(alone) : null));
    }

    private static Tuple<string, BenchmarkPatterns> ReadBenchmark(Field field)
    {
        var borrowed = field.Section("a benchmark", "line", "name", "pattern", "reserve_pattern");
        static FSharpList<double> Logs(Field? list) => ListModule.OfSeq(list?.OneOrMore(log => log.Number()) ?? []);
        return new(
            borrowed.Required("line").Text(),
            new(
                borrowed.Required("name").Text(), Logs(borrowed.Required("pattern")),
                Logs(borrowed.Optional("reserve_pattern"))));
    }

    private static Map Write(KeyValuePair<string, BenchmarkPatterns> borrowed) => new()
    {
        { "line", borrowed.Key },
        { "name", borrowed.Value.Name },
        { "pattern", borrowed.Value.Pattern.ToArray() },
        { "reserve_pattern", borrowed.Value.ReservePattern is { IsEmpty: false } logs ? logs.ToArray() : null },
    };

    private static DrawMultiples ReadMultiples(Field field)
    {
        var multiples = field.Section("the draws' multiples", "variance", "log_sd");
        static double Positive(Field number) => number.Number() is > 0 and var x ? x : number.Refuse("above 0", 1);
        return new(Positive(multiples.Required("variance")), Positive(multiples.Required("log_sd")), false);
    }

    private static Map Write(DrawMultiples multiples) =>
        new() { { "variance", multiples.Variance }, { "log_sd", multiples.LogSd } };

    private static CellPrecision ReadPrecision(Field field, Core.Trends.Measure measure) =>
        field.List(value => value.Number()) is [var origin, var development, > 0 and <= 1 and var lambda]
            ? new(measure, (int)origin, (int)development, lambda)
            : field.Refuse("an origin, a development, and a precision above 0 and at most 1", default(CellPrecision));

    private static double[][]? Write(CellPrecision[] all, Core.Trends.Measure measure) =>
        Array.FindAll(all, cell => cell.Measure.Equals(measure)) is [_, ..] cells
            ? Array.ConvertAll(cells, cell => new[] { cell.Origin, cell.Development, cell.Lambda })
            : null;

    private static double[] ReadValues(Field field, string[] names) => field.List(value => value.Number()) switch
    {
        var values when !field.IsList => values,
        var values when values.Length == names.Length
            && names.Zip(values).All(x => !x.First.EndsWith("dispersion", StringComparison.Ordinal) || x.Second > 0)
            => values,
        var values => field.Refuse($"{names.Length} numbers, with a positive dispersion", values),
    };

    private static Map Write(LineChains line, string[] usual) => new()
    {
        { "name", line.Name },
        { "steps", line.Steps },
        { "r_hat", line.RHat },
        { "effective_size", line.EffectiveSize },
        { "payments_alone", line.PaymentsAlone is { } alone ? new Map(PredictionKeys.Write(alone.Value)) : null },
        { "growth_mean", line.GrowthMean == 0 ? null : line.GrowthMean },
        { "multiples", line.Multiples is { } multiples ? Write(multiples.Value) : null },
        { Precisions[0].Key, Write(line.Precisions, Precisions[0].Of) },
        { Precisions[1].Key, Write(line.Precisions, Precisions[1].Of) },
        { "parameters", line.Parameters.SequenceEqual(usual) ? null : line.Parameters },
        { "centre", line.Centre },
        { "draws", line.Draws },
    };
}
