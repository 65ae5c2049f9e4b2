using AutoBalance.Files;

namespace AutoBalance.Tables;

/// <summary>What an entry's error is.</summary>
internal enum ErrorKind
{
    None,

    /// <summary>Of a sampled figure. People see it under the figure, and JSON has it as <c>KEY_se</c>.</summary>
    StandardError,

    /// <summary>Of a figure found by inversion. JSON has it as <c>KEY_bound</c>.</summary>
    Numerical,
}

/// <summary>One value in a row of results, with all that any format needs to write it.</summary>
/// <param name="Key">Its name in JSON and CSV; null if it is for people alone.</param>
/// <param name="Heading">Its column in text, HTML and workbooks; null if it is for programs alone.</param>
/// <param name="Value">Text, a number, a boolean or null. JSON also takes records and lists.</param>
internal readonly record struct Entry(string? Key, string? Heading, object? Value)
{
    /// <summary>What people see where there is no value.</summary>
    public const string Nothing = "-";

    /// <summary>Whether it names its row, and so is aligned left.</summary>
    public bool IsLabel { get; init; }

    /// <summary>How a number is rounded for people.</summary>
    public Func<double, string>? Spell { get; private init; }

    /// <summary>What people see in place of the value, such as a blank for a name that is repeated.</summary>
    public string? Display { get; init; }

    public ErrorKind ErrorKind { get; private init; }

    public object? Error { get; private init; }

    /// <summary>The value as people read it.</summary>
    public string Text => Display ?? Value switch
    {
        null => Nothing,
        bool flag => flag ? "yes" : "no",
        double number => (Spell ?? Figures.Plain)(number),
        _ => Convert.ToString(Value, System.Globalization.CultureInfo.InvariantCulture)!,
    };

    public static Entry Label(string? key, string? heading, object? name) => new(key, heading, name) { IsLabel = true };

    /// <summary>A value for programs alone.</summary>
    public static Entry Data(string key, object? value) => new(key, null, value);

    /// <summary>A column that this row leaves empty.</summary>
    public static Entry Blank(string heading) => new(null, heading, null) { Display = "" };

    public static Entry Number(string? key, string? heading, double? value, Func<double, string> spell) =>
        new(key, heading, value) { Spell = spell };

    /// <summary>
    /// An amount, with the decimals that <paramref name="scale"/> needs, or else that it needs itself.
    /// </summary>
    public static Entry Amount(string? key, string? heading, double? value, double? scale = null) =>
        Number(key, heading, value, amount => Figures.Amount(amount, scale));

    public static Entry Fixed(string? key, string? heading, double? value, int decimals = 3) =>
        Number(key, heading, value, ratio => Figures.Fixed(ratio, decimals));

    public static Entry Percent(string? key, string? heading, double? value, int decimals = 1) =>
        Number(key, heading, value, fraction => Figures.Percent(fraction, decimals));

    /// <summary>Rows within a row, as a sum has levels. JSON nests them, and people see them side by side.</summary>
    public static Entry Nested(string key, IEnumerable<Entry[]> rows) => new(key, null, rows.ToArray());

    public Entry With(ErrorKind kind, object? error) => this with { ErrorKind = kind, Error = error };
}
