using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;

namespace AutoBalance.ModelFiles;

/// <summary>A fit's <c>trends</c> key, and a file of priors, which has the form of its <c>priors</c>.</summary>
internal static class TrendsSection
{
    /// <summary>Each draw costs a factorisation whenever the model is used.</summary>
    private const int MaxDraws = 1000;

    private static readonly string[] Priors = [.. TrendModel.defaultPriors.Select(prior => prior.Item1)];

    /// <summary>The hyperparameters of a file that does not name them.</summary>
    private static readonly string[] Unnamed =
        [.. Priors[..7], "dispersion", "dispersion_slope", "first_year", "relative_noise"];

    public static IMethod Read(Field field)
    {
        var trends = field.Section("a trends fit", "correlation", "seed", "priors", "parameters", "lines");
        var names = ReadNames(trends) ?? Unnamed;
        var settings = new TrendSettings(
            ReadPriors(trends.Required("priors")), Within(trends.Required("correlation"), 1),
            ReadSeed(trends.Required("seed")));
        return new TrendsMethod(settings, trends.Required("lines").List(line => ReadLine(line, names)));
    }

    /// <summary>Those that are given.</summary>
    public static IReadOnlyDictionary<string, double> ReadPriors(Field field)
    {
        var priors = field.Section("the priors", Priors);
        return new OrderedDictionary<string, double>(
            from name in Priors
            let scale = priors.Optional(name)
            where scale is not null
            select KeyValuePair.Create(name, Within(scale.Value, Suitability.MaxScale)));
    }

    /// <summary>Null for another method. A line names its own parameters where they are not the first line's.</summary>
    public static Map? Write(IMethod method) => method is not TrendsMethod trends ? null : new()
    {
        { "correlation", trends.Settings.Correlation },
        { "seed", trends.Settings.Seed },
        { "priors", Write(trends.Settings.Priors) },
        { "parameters", trends.Lines.FirstOrDefault()?.Parameters },
        { "lines", trends.Lines.Select(line => Write(line, trends.Lines[0].Parameters)) },
    };

    public static Map Write(IReadOnlyDictionary<string, double> priors) =>
        new(priors.Select(prior => (prior.Key, (object)prior.Value)));

    private static string[]? ReadNames(Section section) => section.Optional("parameters")?.List(name => name.Text());

    private static double Within(Field field, double most) =>
        field.Number() is var x && x >= 0 && x <= most ? x : field.Refuse($"from 0 to {most}", 0);

    /// <summary>
    /// Another program may have rounded a long seed on its way through, and nothing is drawn from it again.
    /// </summary>
    private static long ReadSeed(Field field) =>
        long.TryParse(field.Text(), out var seed) ? seed : (long)field.Number();

    private static LineChains ReadLine(Field field, string[] names)
    {
        var line = field.Section(
            "a line's draws",
            "name", "steps", "r_hat", "effective_size", "payments_alone", "parameters", "centre", "draws");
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
            line.Required("steps").Integer(),
            line.Required("r_hat").Number(),
            line.Required("effective_size").Number(),
            FSharpInterop.Option(line.Optional("payments_alone") is { } alone ? PredictionKeys.Read(alone) : null));
    }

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
        { "parameters", line.Parameters.SequenceEqual(usual) ? null : line.Parameters },
        { "centre", line.Centre },
        { "draws", line.Draws },
    };
}
