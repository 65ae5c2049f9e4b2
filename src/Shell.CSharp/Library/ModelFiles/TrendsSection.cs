using AutoBalance.Core;
using AutoBalance.Core.Trends;

namespace AutoBalance.ModelFiles;

/// <summary>A fit's <c>trends</c> key, and a file of priors, which has the form of its <c>priors</c>.</summary>
internal static class TrendsSection
{
    /// <summary>Each draw costs a factorisation whenever the model is used.</summary>
    private const int MaxDraws = 1000;

    private const string Spread = "spread";

    private static readonly string[] Scales = Parameters.names[..Parameters.defaultPriors.Medians.Length];

    public static TrendsRecord Read(Field field)
    {
        var trends = field.Section("a trends fit", "correlation", "seed", "priors", "parameters", "lines");
        if (trends.Optional("parameters") is { } names
            && !names.List(name => name.Text()).SequenceEqual(Parameters.names))
        {
            names.Refuse($"[{string.Join(", ", Parameters.names)}], in that order", 0);
        }

        var priors = ReadPriors(trends.Required("priors"));
        var settings = new TrendSettings(
            priors, Within(trends.Required("correlation"), 1), ReadSeed(trends.Required("seed")));
        return new(settings, trends.Required("lines").List(ReadLine));
    }

    /// <summary>A prior that is left out has its default.</summary>
    public static Priors ReadPriors(Field field)
    {
        var (priors, defaults) = (field.Section("the priors", [.. Scales, Spread]), Parameters.defaultPriors);
        double Scale(string key, double otherwise) =>
            priors.Optional(key) is { } scale ? Within(scale, Suitability.MaxScale) : otherwise;

        return new([.. Scales.Zip(defaults.Medians, Scale)], Scale(Spread, defaults.Spread));
    }

    public static Map Write(TrendsRecord trends) => new()
    {
        { "correlation", trends.Settings.Correlation },
        { "seed", trends.Settings.Seed },
        { "priors", Write(trends.Settings.Priors) },
        { "parameters", Parameters.names },
        { "lines", trends.Lines.Select(Write) },
    };

    private static double Within(Field field, double most) =>
        field.Number() is var x && x >= 0 && x <= most ? x : field.Refuse($"from 0 to {most}", 0);

    /// <summary>
    /// Another program may have rounded a long seed on its way through, and nothing is drawn from it again.
    /// </summary>
    private static long ReadSeed(Field field) =>
        long.TryParse(field.Text(), out var seed) ? seed : (long)field.Number();

    private static LineDraws ReadLine(Field field)
    {
        var line = field.Section("a line's draws", "name", "steps", "r_hat", "effective_size", "centre", "draws");
        var listed = line.Required("draws");
        var draws = listed.List(ReadParameters);
        if (listed.IsList && draws.Length is 0 or > MaxDraws)
            listed.Refuse($"from 1 to {MaxDraws} draws", draws);

        return new(
            line.Required("name").Text(),
            ReadParameters(line.Required("centre")),
            draws,
            line.Required("steps").Integer(),
            line.Required("r_hat").Number(),
            line.Required("effective_size").Number());
    }

    private static double[] ReadParameters(Field field) => field.List(value => value.Number()) switch
    {
        var values when values.Length == Parameters.names.Length && values[(int)Parameter.Dispersion] > 0 => values,
        var values when !field.IsList => values,
        var values => field.Refuse($"{Parameters.names.Length} numbers, with a positive dispersion", values),
    };

    public static Map Write(Priors priors) =>
        new([.. Scales.Zip(priors.Medians.Cast<object>()), (Spread, priors.Spread)]);

    private static Map Write(LineDraws line) => new()
    {
        { "name", line.Name },
        { "steps", line.Steps },
        { "r_hat", line.RHat },
        { "effective_size", line.EffectiveSize },
        { "centre", line.Centre },
        { "draws", line.Draws },
    };
}
