using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace AutoBalance.Cli.Parsing;

/// <summary>
/// Options that parse strictly, whatever the locale, and say what they expect. Each is null when it is not given.
/// </summary>
internal static partial class Options
{
    public static Option<long?> Seed(string description = "The seed. Without it one is drawn and reported.") => Parsed(
        "--seed", "S", description, $"a whole number from 0 to {long.MaxValue}",
        text => ToWhole(text, 0, long.MaxValue));

    public static Option<ReserveHorizon?> Horizon(string description) =>
        Choice<ReserveHorizon>("--horizon", description);

    public static Option<string?> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    /// <summary><c>--out</c>. Its value is "-" for standard output by any name, such as /dev/stdout.</summary>
    public static Option<string?> Out(string helpName, string description) => new("--out")
    {
        HelpName = helpName,
        Description = description,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => OutputFile.IsStandardOutput(result.Tokens[0].Value) ? "-" : result.Tokens[0].Value,
    };

    /// <summary>One of an enumeration's members.</summary>
    public static Option<T?> Choice<T>(string name, string description) where T : struct, Enum
    {
        var choices = Choices<T>();
        return Parsed<T>(
            name, string.Join('|', choices.Keys), description, $"one of {string.Join(", ", choices.Keys)}",
            text => choices.TryGetValue(text, out var choice) ? choice : null);
    }

    /// <summary>An enumeration's members by their names, such as one-year, in any case.</summary>
    public static Dictionary<string, T> Choices<T>() where T : struct, Enum => Enum.GetValues<T>().ToDictionary(
        choice => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString()), StringComparer.OrdinalIgnoreCase);

    /// <summary>A finite number. <paramref name="expected"/> completes "--name takes ...".</summary>
    public static Option<double?> Number(
        string name, string helpName, string description, string expected, Func<double, bool> isValid) =>
        Parsed<double>(name, helpName, description, expected, text => ToNumber(text) is { } x && isValid(x) ? x : null);

    /// <summary>A whole number from 1 to <paramref name="max"/>.</summary>
    public static Option<long?> Count(string name, string helpName, string description, long max) =>
        Parsed(name, helpName, description, $"a whole number from 1 to {max}", text => ToWhole(text, 1, max));

    /// <summary>An option whose parser returns null for text that it does not take.</summary>
    public static Option<T?> Parsed<T>(
        string name, string helpName, string description, string expected, Func<string, T?> parse) where T : struct =>
        new(name)
        {
            HelpName = helpName,
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                var value = parse(text);
                if (value is null)
                {
                    var hint = Respelt(text) is { } other && parse(other) is not null ? $" Did you mean {other}?" : "";
                    result.AddError($"{name} takes {expected}, not '{text}'.{hint}");
                }

                return value;
            },
        };

    /// <summary>A whole number in a range, or null. R spells 100000 as 1e+05, and Python may add ".0".</summary>
    public static long? ToWhole(string text, long min, long max) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var x)
        && decimal.IsInteger(x) && x >= min && x <= max
            ? (long)x
            : null;

    /// <summary>A number with a decimal point and no thousands separator, or null.</summary>
    public static double? ToNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var x) && double.IsFinite(x)
            ? x
            : null;

    /// <summary>How we spell a number such as 10,000 or 0,03 or 6%. It is only ever offered, never assumed.</summary>
    private static string? Respelt(string text) =>
        text is [.. var digits, '%']
            ? (ToNumber(digits.Replace(',', '.')) / 100)?.ToString("G12", CultureInfo.InvariantCulture)
            : text.Replace(",", Thousands().IsMatch(text) ? "" : ".");

    [GeneratedRegex(@"\A[1-9]\d{0,2}(,\d{3})+(\.\d*)?\z")]
    private static partial Regex Thousands();
}
