using AutoBalance.Core;

namespace AutoBalance;

/// <summary>Users' words in a program's messages.</summary>
public static class Messages
{
    /// <summary>The text with its control characters spelt out, so that it cannot steer a terminal.</summary>
    public static string Printable(string text) => text.Any(char.IsControl)
        ? string.Concat(text.Select(c => char.IsControl(c) ? $"\\x{(int)c:x2}" : c.ToString()))
        : text;

    /// <summary>Such as "a, b and c", or the first few and how many more there are.</summary>
    public static string List(IEnumerable<string> names) => Files.Figures.List(names);

    /// <summary>A sentence that offers the choice nearest to a misspelt word, or else lists the choices.</summary>
    public static string Suggest(string word, IEnumerable<string> choices) => Spelling.suggest(word, choices);
}
