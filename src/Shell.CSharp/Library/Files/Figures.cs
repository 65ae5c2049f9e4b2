using System.Globalization;
using System.Text.Json;
using AutoBalance.Core;

namespace AutoBalance.Files;

/// <summary>Numbers rounded for people to read, the same in every locale.</summary>
/// <remarks>Each method throws an <see cref="OverflowException"/> rather than show NaN or infinity.</remarks>
internal static class Figures
{
    /// <summary>
    /// An amount with thousands separators. It has the decimals that give <paramref name="scale"/> (by default the
    /// amount itself) four significant digits, so that a column with one scale lines up.
    /// </summary>
    public static string Amount(double amount, double? scale = null) =>
        Words.rounded(Finite(scale ?? amount), Finite(amount));

    /// <summary>
    /// A scale that gives a typical one of these amounts three digits. The largest may be far larger.
    /// </summary>
    public static double Typical(IEnumerable<double?> amounts)
    {
        var sizes = amounts.Select(amount => Math.Abs(amount ?? 0)).Where(size => size > 0).Order().ToList();
        return sizes.Count > 0 ? 10 * sizes[sizes.Count / 2] : 0;
    }

    /// <summary>A whole number with thousands separators.</summary>
    public static string Count(double count) => Amount(count, scale: 1e4);

    /// <summary>Such as "1 array" or "2 arrays".</summary>
    public static string Count(long count, string thing) => TriangleFiles.Sheets.Phrase.Count(count, thing);

    /// <summary>A ratio such as κ, a correlation or a skewness, with a fixed number of decimals.</summary>
    public static string Fixed(double value, int decimals = 3) =>
        Format(value, Math.Abs(value) < 1e9 ? $"F{decimals}" : "0.000e+0");

    /// <summary>A fraction as a percentage: 0.114 is 11.4%.</summary>
    public static string Percent(double fraction, int decimals = 1) => Fixed(100 * fraction, decimals) + "%";

    /// <summary>
    /// A share as a percentage, or its range if it varies, with the decimals that tell the ends apart.
    /// </summary>
    public static string Share(ShareRange range) =>
        range.Constant ? Share(range, range.Max) : $"{Share(range, range.Min)} to {Share(range, range.Max)}";

    /// <summary>One share as a percentage, with the decimals that its range needs.</summary>
    public static string Share(ShareRange range, double share)
    {
        var detail = range.Constant ? range.Max : range.Max - range.Min;
        return Percent(share, detail > 0 ? Math.Clamp(-1 - (int)Math.Floor(Math.Log10(detail)), 2, 15) : 2);
    }

    /// <summary>A VaR's level: 0.995 is 99.5%.</summary>
    public static string Level(double level) => $"{Plain(100 * level)}%";

    /// <summary>A parameter such as a power, with no more digits than it needs.</summary>
    public static string Plain(double value) => Format(value, "G10").ToLowerInvariant();

    /// <summary>A choice, as flags and keys spell it.</summary>
    public static string Name(Enum choice) => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    /// <summary>Such as "a, b and c", or the first few and how many more there are.</summary>
    public static string List(IEnumerable<string> names) => Words.some(names.Count(), names);

    /// <summary>The same list, with each name in quotes.</summary>
    public static string Quoted(IEnumerable<string> names) => List(names.Select(name => $"'{name}'"));

    /// <summary>A heading of ours, which is in lower case for the terminal, as a report has it.</summary>
    public static string Capital(string heading) =>
        heading is [>= 'a' and <= 'z', ..] ? char.ToUpperInvariant(heading[0]) + heading[1..] : heading;

    /// <summary>Null for NaN, which stands for an amount that is unknown.</summary>
    public static double? Known(double value) => double.IsNaN(value) ? null : value;

    internal static double Finite(double value) => double.IsFinite(value)
        ? value
        : throw new OverflowException("A result is too large for a double. State the amounts in a larger unit.");

    private static string Format(double value, string format)
    {
        var text = Finite(value).ToString(format, CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }
}
