using System.Globalization;
using System.Text.RegularExpressions;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>The ways in which people write an amount, or the lack of one.</summary>
internal static partial class Numerals
{
    private static readonly NumberFormatInfo CommaFormat = new() { NumberDecimalSeparator = "," };

    /// <summary>
    /// Whether it is a number under either decimal mark. A formula that was saved without its value counts as a number,
    /// so that its cell is refused later and not skipped as text.
    /// </summary>
    public static bool IsNumber(string text) => text == SheetCell.Unsaved
        || Parse(text, DecimalMark.Point) is not null || Parse(text, DecimalMark.Comma) is not null;

    public static bool IsWord(string text) => Placeholder(text) is null && !IsNumber(text);

    /// <summary>Whether it is a spreadsheet's error value, in any language, such as #DIV/0! or #NAME?.</summary>
    public static bool IsError(string text) => text is ['#', .., '!' or '?'] or ['E', 'r', 'r', ':', ..];

    /// <summary>Whether it is blank, or a currency sign alone.</summary>
    public static bool IsSpacer(string text) => text == "" || text.Length <= 3 && WithoutCurrency(text) == "";

    public static Written? Placeholder(string text) => text.ToUpperInvariant() switch
    {
        "" => Written.Blank,
        "NA" or "N/A" or "#N/A" or "N.A." or "<NA>" or "NAN" or "NULL" or "NONE" or "#NV" or "." or "?" =>
            Written.Unknown,

        // Schedule P, the US statutory return, writes XXX in the cells that come before an origin begins.
        var upper when upper.Trim('.', ' ') is "X" or "XX" or "XXX" or "XXXX" or "XXXXX" => Written.Unknown,
        _ => WithoutCurrency(text) is "-" or "--" ? Written.Dash : null,
    };

    /// <summary>
    /// Reads a number such as 1,234.5, (1,234), 1234-, $1 234 or 12%. Null if it is not a number under this decimal
    /// mark.
    /// </summary>
    public static double? Parse(string text, DecimalMark mark)
    {
        if (ShortDecimal(text, mark) is { } simple)
            return simple;

        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        var format = mark == DecimalMark.Point ? NumberFormatInfo.InvariantInfo : CommaFormat;
        if (double.TryParse(text, Plain, format, out var number) && double.IsFinite(number))
            return number;

        var (sign, digits) = WithoutCurrency(text) switch
        {
            ['(', .. var inner, ')'] => (-1.0, inner.Trim()),
            ['-', .. var rest] => (-1.0, rest.Trim()),
            [.. var rest, '-'] => (-1.0, rest.Trim()),
            ['+' or '\'', .. var rest] => (1.0, rest.Trim()),
            var plain => (1.0, plain),
        };
        var (scale, bare) = digits.EndsWith('%') ? (100, digits[..^1].Trim()) : (1, digits);
        if (mark == DecimalMark.Comma)
            bare = bare.Replace(',', '\0').Replace('.', ',').Replace('\0', '.');

        // A percentage is never in the thousands, so the comma in 3,125% can only be a decimal mark.
        return Unsigned().IsMatch(bare) && (scale == 1 || !bare.Contains(','))
            ? sign * double.Parse(Grouping().Replace(bare, ""), CultureInfo.InvariantCulture) / scale
            : null;
    }

    /// <summary>
    /// Clinger's fast path, for unsigned numbers such as 1234.56, which most amounts are. With up to 15 digits, both
    /// the digits as an integer and the power of ten are exact as doubles. So one division gives the same correctly
    /// rounded result as <c>double.Parse</c>, in a fraction of the time.
    /// </summary>
    public static double? ShortDecimal(ReadOnlySpan<char> text, DecimalMark mark)
    {
        if (text.Length is 0 or > 15)
            return null;

        var (digits, scale, hasMark) = (0L, 1L, false);
        foreach (var c in text)
        {
            if (char.IsAsciiDigit(c))
                (digits, scale) = (10 * digits + (c - '0'), hasMark ? 10 * scale : 1);
            else if (c == (mark == DecimalMark.Point ? '.' : ',') && !hasMark && text.Length > 1)
                hasMark = true;
            else
                return null;
        }

        return (double)digits / scale;
    }

    private static string WithoutCurrency(string text) => Currency().Replace(text, "").Trim();

    /// <summary>Digits, perhaps in groups of three (or India's twos), then a fraction and an exponent.</summary>
    [GeneratedRegex(@"^(?=\.?[0-9])([0-9]*|[1-9][0-9]{0,2}([,'’ ])([0-9]{3}\2)*[0-9]{3}"
        + @"|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?([eE][+-]?[0-9]+)?\z")]
    private static partial Regex Unsigned();

    [GeneratedRegex("[,'’ ]")]
    private static partial Regex Grouping();

    [GeneratedRegex(@"(\b(US|AU|A|NZ|CA|C|HK|R))?\p{Sc}|\b(USD|EUR|GBP|CHF|AUD|CAD|NZD|JPY|ZAR|SEK|NOK|DKK|kr)\b")]
    private static partial Regex Currency();
}
