using System.Globalization;
using AutoBalance.Core;

namespace AutoBalance.ModelFiles;

/// <summary>
/// A value of a model file, read as one type or another. Reading never throws: it notes the problem and returns a
/// stand-in, so that the rest of the file is read too.
/// </summary>
/// <param name="Node">The value.</param>
/// <param name="Name">What messages call it, such as "'power'".</param>
/// <param name="Findings">Where problems go. It is null for a missing value, which has been reported already.</param>
internal readonly record struct Field(Node Node, string Name, Findings? Findings)
{
    public static Field Missing { get; } = new(new Node.Scalar(0, 0, "", IsPlain: true), "", null);

    public bool IsList => Node is Node.Sequence;

    public bool IsMap => Node is Node.Mapping;

    public double Number() => TryNumber(out var number) ? number : Refuse("a number", 1, NumberMend());

    public double? NumberOrNull() => Node.IsNull ? null : Number();

    public int Integer(string expected = "a whole number") =>
        !TryNumber(out var number) || !double.IsInteger(number) ? Refuse(expected, 0)
        : Math.Abs(number) <= int.MaxValue ? (int)number
        : Refuse("within the limit of 10 million", 0);

    public string Text() => Node is Node.Scalar { IsNull: false } scalar ? scalar.Text : Refuse("text", "?");

    public string? TextOrNull() => Node.IsNull ? null : Text();

    /// <summary>The member of an enumeration that the value names.</summary>
    public T Choice<T>(T standIn) where T : struct, Enum
    {
        var choices = Enum.GetValues<T>().ToDictionary(choice => choice.ToString().ToLowerInvariant());
        var text = (Node as Node.Scalar)?.Text.Trim().ToLowerInvariant() ?? "";
        if (choices.TryGetValue(text, out var choice))
            return choice;

        var nearest = Spelling.nearest(text, choices.Keys)?.Value;
        var mend = nearest is null ? Wording.None : Wording.Of($" Did you mean '{nearest}'?");
        return Refuse($"one of {string.Join(", ", choices.Keys)}", standIn, mend);
    }

    public T[] List<T>(Func<Field, T> read)
    {
        if (Node is not Node.Sequence list)
            return Refuse<T[]>("a list, such as [1, 2, 3]", []);

        var entry = this with { Name = $"Each entry of {Name.Replace("Each", "each")}" };
        return [.. list.Items.Select(item => read(entry with { Node = item }))];
    }

    /// <summary>A list, or one value for a list of one, which is how R writes such a list.</summary>
    public T[] OneOrMore<T>(Func<Field, T> read) => Node is Node.Scalar ? [read(this)] : List(read);

    /// <summary>A map whose keys the user chooses.</summary>
    public Tuple<string, T>[] Pairs<T>(Func<Field, T> read)
    {
        var (findings, name) = (Findings, Name);
        return Node is Node.Mapping map
            ? [.. map.Entries.Select(entry =>
                Tuple.Create(entry.Key.Text, read(new(entry.Value, $"{name} for '{entry.Key.Text}'", findings))))]
            : Refuse<Tuple<string, T>[]>("a map from the arrays' names, such as { motor: 0.1 }", []);
    }

    /// <summary>A map with these keys and no others. <paramref name="what"/> is such as "a shock".</summary>
    public Section Section(string what, params string[] keys) =>
        new(IsMap ? this : Refuse($"a map with keys such as {string.Join(", ", keys.Take(3))}", Missing), what, keys);

    /// <summary>Notes that the value is not what was expected.</summary>
    public T Refuse<T>(string expected, T standIn, Wording? mend = null)
    {
        var found = Node switch
        {
            { IsNull: true } => "empty",
            Node.Scalar { Text: var text } => text.Length > 40 ? $"'{text[..40]}...'" : $"'{text}'",
            Node.Sequence => "a list",
            _ => "a map",
        };
        Findings?.Unread(Node, Error("unexpected-value", $"{Name} must be {expected}, but it is {found}.{mend}"));
        return standIn;
    }

    private bool TryNumber(out double number)
    {
        var text = (Node as Node.Scalar)?.Text.Replace("_", "").Replace('\u2212', '-');
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number)
            && double.IsFinite(number)
            && !HasLeadingZero(text);
    }

    /// <summary>In a list, 1,050 is the two entries 1 and 050; and other YAML readers take 050 as octal.</summary>
    private static bool HasLeadingZero(string text) => text is ['0', >= '0' and <= '9', ..];

    private Wording NumberMend() => (Node as Node.Scalar)?.Text.ToLowerInvariant() switch
    {
        null or "" => Wording.None,
        var text when HasLeadingZero(text) || text.Contains(',') =>
            $" Write a decimal point, with no thousands separator or leading zero: 1050.5.",
        [.., '%'] => $" Write a fraction: 0.05 for 5%.",
        "na" or "nan" or ".nan" or "none" or ".na" or ".na.real" => $" In a list, write null for no value.",
        _ => $" Write a finite number, such as 1050.5 or 1e-3.",
    };
}
