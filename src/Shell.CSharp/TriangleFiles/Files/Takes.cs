using System.Collections;
using System.Globalization;
using System.Text.Json;

namespace AutoBalance;

/// <summary>What sort of value an option takes. A front end decides by this how to accept it and pass it on.</summary>
public enum OptionKind
{
    /// <summary>None: it is given or it is not.</summary>
    Switch,

    /// <summary>A finite number.</summary>
    Number,

    /// <summary>A whole number.</summary>
    Integer,

    /// <summary>One of a few words.</summary>
    Choice,

    /// <summary>Any text, such as a column's name.</summary>
    Text,

    /// <summary>A year, a date or a period's label.</summary>
    Period,

    /// <summary>Items with commas between them, or "none".</summary>
    List,

    /// <summary>KEY=VALUE.</summary>
    Pair,

    /// <summary>ORIGIN:DEVELOPMENT.</summary>
    Cell,

    /// <summary>A file of claims, or the name of a part of one.</summary>
    Claims,

    /// <summary>A rate, or a file of spot rates.</summary>
    Curve,

    /// <summary>A file of reserves by line, and perhaps by origin.</summary>
    Reserves,

    /// <summary>A file of priors.</summary>
    Priors,

    /// <summary>The path of a file to write.</summary>
    Output,

    /// <summary>A file of prices by calendar period.</summary>
    Prices,

    /// <summary>A model file.</summary>
    Model,

    /// <summary>A file that holds a small table, such as factors by development.</summary>
    Table,
}

/// <summary>The values that an option takes: how one is read from text, and which are in range.</summary>
/// <param name="Kind">What sort of value it is.</param>
/// <param name="Placeholder">What stands for the value in the help, such as RATE.</param>
/// <param name="Expected">Completes the sentence "The option takes ...".</param>
/// <param name="Parse">Reads a value, or throws a <see cref="FormatException"/>. It opens no file.</param>
public sealed record Takes<T>(OptionKind Kind, string Placeholder, string Expected, Func<string, T> Parse)
{
    /// <summary>Whether a value is in range, whether it was read from text or set by a program.</summary>
    public Func<T, bool> Accepts { get; init; } = _ => true;

    /// <summary>What to add when a value is refused, such as the option that may have been meant.</summary>
    public Wording? Hint { get; init; }

    /// <summary>The words that it takes, beside any numbers.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>Whether it may be given more than once.</summary>
    public bool Repeats { get; init; }

    /// <summary>Whether a value may begin with LINE:, to be for that line alone.</summary>
    public bool ByLine { get; init; }

    /// <summary>The line that a value is for; null if it is for all.</summary>
    internal Func<T, string?> LineOf { get; init; } = _ => null;

    /// <summary>The same, any number of times.</summary>
    public Takes<T> Repeated() => this with { Repeats = true };

    /// <summary>The same, perhaps after LINE:, for a value that may be a path with colons of its own.</summary>
    internal Takes<(string? Line, T Value)> PathByLine() => new(
        Kind, Placeholder, $"{Expected}, perhaps after LINE:",
        text => EndOfLine(text) is > 0 and var colon
            ? (text[..colon].Trim(), Parse(text[(colon + 1)..].Trim()))
            : (null, Parse(text)))
    {
        Accepts = given => Accepts(given.Value),
        Repeats = true,
        ByLine = true,
        LineOf = given => given.Line,
    };

    /// <summary>
    /// The colon after a line's name: the first that a file follows, or else the last. A path has none.
    /// </summary>
    private static int EndOfLine(string text) => Path.Exists(text) || Path.IsPathRooted(text)
        ? -1
        : Enumerable.Range(0, text.Length)
            .FirstOrDefault(at => text[at] == ':' && Path.Exists(text[(at + 1)..]), text.LastIndexOf(':'));
}

/// <summary>The usual kinds of values. They are read strictly, and alike in every locale.</summary>
public static class Takes
{
    /// <summary>No value.</summary>
    public static Takes<bool> Switch { get; } =
        new(OptionKind.Switch, "", "no value", text => text == "" ? true : throw new FormatException());

    /// <summary>Any text.</summary>
    public static Takes<string> Text(string placeholder, OptionKind kind = OptionKind.Text) =>
        new(kind, placeholder, "text", text => text);

    /// <summary>One of an enumeration's members, by a name such as one-year, in any case.</summary>
    public static Takes<T> Choice<T>() where T : struct, Enum =>
        Choice([.. Enum.GetValues<T>().Select(choice => (Spell(choice), choice))]) with { Accepts = Enum.IsDefined };

    /// <summary>One of these words, in any case.</summary>
    public static Takes<T> Choice<T>(params (string Word, T Value)[] choices)
    {
        var words = Array.ConvertAll(choices, choice => choice.Word);
        T Parse(string text) =>
            Array.IndexOf(words, text.ToLowerInvariant()) is >= 0 and var found
                ? choices[found].Value
                : throw new FormatException();
        return new(OptionKind.Choice, string.Join('|', words), $"one of {string.Join(", ", words)}", Parse)
        {
            Choices = words,
        };
    }

    /// <summary>A finite number in a range.</summary>
    public static Takes<double> Number(string placeholder, string expected, Func<double, bool> accepts) =>
        new(OptionKind.Number, placeholder, expected, ToNumber) { Accepts = x => double.IsFinite(x) && accepts(x) };

    /// <summary>A whole number from <paramref name="min"/> to <paramref name="max"/>.</summary>
    public static Takes<T> Integer<T>(string placeholder, T min, T max) where T : System.Numerics.IBinaryInteger<T> =>
        new(OptionKind.Integer, placeholder, $"a whole number from {min} to {max}", ToInteger<T>)
        {
            Accepts = n => min <= n && n <= max,
        };

    /// <summary>A finite number with a decimal point and no thousands separator.</summary>
    internal static double ToNumber(string text) => IsNumber(text, out var x) ? x : throw new FormatException();

    internal static bool IsNumber(string text, out double x) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out x) && double.IsFinite(x);

    /// <summary>R spells 100000 as 1e+05, and Python may add ".0".</summary>
    internal static T ToInteger<T>(string text) where T : System.Numerics.IBinaryInteger<T> =>
        T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var n) ? n : throw new FormatException();

    /// <summary>The items of a list, in lower case.</summary>
    internal static string[] Items(string list) =>
        list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries) is var items and not ["none"] ? items : [];

    /// <summary>A value as it would be typed.</summary>
    internal static string Spell(object? value) => value switch
    {
        string text => text,
        Enum choice => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString()),
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture).ToLowerInvariant(),
        IEnumerable items => string.Join(',', items.Cast<object>().Select(Spell)),
        (double first, double second) => Spell(new[] { first, second }),
        _ => $"{value}",
    };
}
