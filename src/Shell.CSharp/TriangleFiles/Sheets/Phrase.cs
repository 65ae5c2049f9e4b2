using System.Globalization;
using System.Text;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>Users' text, as messages show it and as flags name it.</summary>
internal static class Phrase
{
    private const string Accented = "àáâãäåçèéêëìíîïñòóôõöùúûüýÿ";
    private const string Letters = "aaaaaaceeeeiiiinooooouuuuyy";

    /// <summary>Each letter's combining accent, counted from U+0300.</summary>
    private static readonly int[] Accents =
        [0, 1, 2, 3, 8, 10, 39, 0, 1, 2, 8, 0, 1, 2, 8, 3, 0, 1, 2, 3, 8, 0, 1, 2, 8, 1, 8];

    /// <summary>A user's text, short and on one line.</summary>
    public static string Quote(string text) =>
        $"'{OneLine(text.Length > 60 ? text[..57] + "..." : text)}'";

    public static string OneLine(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    public static string List(IEnumerable<string> items, int limit = 6, string separator = ", ") =>
        Words.first(limit, separator, separator, items.Count(), items);

    public static string Names(IEnumerable<string> names) => List(names.Select(Quote), 20);

    /// <summary>Such as "1 row" or "2,000 rows".</summary>
    public static string Count(long count, string thing) =>
        $"{count.ToString("N0", CultureInfo.InvariantCulture)} {thing}{(count == 1 ? "" : "s")}";

    public static string Number(double number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>What two spellings of one name share: "Motor", "motor" and "motor." are the same.</summary>
    public static string Canonical(string name) =>
        (Ascii.IsValid(name) ? name : Decomposed(SheetCell.Of(name).Text)).Trim().TrimEnd('.').ToUpperInvariant();

    public static bool Same(string a, string b) => Canonical(a) == Canonical(b);

    /// <summary>Lower case, with accents parted from their letters, as macOS writes them.</summary>
    /// <remarks>string.Normalize does nothing where globalization is invariant, as it is in the command line.</remarks>
    public static string Decomposed(string text) => string.Concat(text.ToLowerInvariant()
        .Select(c => Accented.IndexOf(c) is >= 0 and var i ? $"{Letters[i]}{(char)(0x300 + Accents[i])}" : $"{c}"));
}
