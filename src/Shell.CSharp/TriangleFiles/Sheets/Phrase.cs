using System.Globalization;
using System.Text;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>Puts users' text and lists into messages, and compares the names that users give.</summary>
internal static class Phrase
{
    private const string Accented = "àáâãäåçèéêëìíîïñòóôõöùúûüýÿ";
    private const string Letters = "aaaaaaceeeeiiiinooooouuuuyy";

    /// <summary>For each letter of <see cref="Accented"/>, its combining accent as an offset from U+0300.</summary>
    private static readonly int[] Accents =
        [0, 1, 2, 3, 8, 10, 39, 0, 1, 2, 8, 0, 1, 2, 8, 3, 0, 1, 2, 3, 8, 0, 1, 2, 8, 1, 8];

    /// <summary>A user's text in quotes, shortened and on one line.</summary>
    public static string Quote(string text) =>
        $"'{OneLine(text.Length > 60 ? text[..57] + "..." : text)}'";

    public static string OneLine(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    public static string List(IEnumerable<string> items, int limit = 6, string separator = ", ") =>
        Words.first(limit, separator, separator, items.Count(), items);

    /// <summary>A list of phrases that keep their parts, such as options and lines.</summary>
    public static Wording Join(IEnumerable<Wording> items, int limit = int.MaxValue)
    {
        var shown = items.Take(limit).DefaultIfEmpty(Wording.None).Aggregate((list, item) => $"{list}, {item}");
        return items.Count() - limit is > 0 and var more ? $"{shown} and {more} more" : shown;
    }

    /// <summary>The words if the condition holds, and otherwise none.</summary>
    public static Wording If(bool condition, Wording wording) => condition ? wording : Wording.None;

    /// <summary>The message with its code and place, but in other words.</summary>
    public static Message Reworded(this Message message, Wording wording) => message.WithParts(wording.Parts);

    public static string Names(IEnumerable<string> names) => List(names.Select(Quote), 20);

    /// <summary>Such as "1 row" or "2,000 rows".</summary>
    public static string Count(long count, string thing) =>
        $"{count.ToString("N0", CultureInfo.InvariantCulture)} {thing}{(count == 1 ? "" : "s")}";

    public static string Number(double number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>The form in which lines' names are compared: "Motor", "motor" and "motor." are the same.</summary>
    public static string Canonical(string name) =>
        (Ascii.IsValid(name) ? name : Decomposed(SheetCell.Of(name).Text)).Trim().TrimEnd('.').ToUpperInvariant();

    public static bool Same(string a, string b) => Canonical(a) == Canonical(b);

    /// <summary>
    /// Lower case, with each accent as a separate combining character (Unicode NFD), as macOS writes it.
    /// </summary>
    /// <remarks>string.Normalize does nothing where globalization is invariant, as it is in the command line.</remarks>
    public static string Decomposed(string text) => string.Concat(text.ToLowerInvariant()
        .Select(c => Accented.IndexOf(c) is >= 0 and var i ? $"{Letters[i]}{(char)(0x300 + Accents[i])}" : $"{c}"));
}
