using System.Globalization;
using System.Text.RegularExpressions;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>The ways in which people write an amount, or the lack of one.</summary>
internal static partial class Numerals
{
    private static readonly NumberFormatInfo CommaFormat = new() { NumberDecimalSeparator = "," };

    /// <summary>A formula without its value counts as one, so that it is refused rather than passed over.</summary>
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

        // Schedule P marks the cells before an origin so.
        var upper when upper.Trim('.', ' ') is "X" or "XX" or "XXX" or "XXXX" or "XXXXX" => Written.Unknown,
        _ => WithoutCurrency(text) is "-" or "--" ? Written.Dash : null,
    };

    public static double? Parse(string text, DecimalMark mark)
    {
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

        // No percentage runs into thousands, so 3,125% shows its decimal mark.
        return Unsigned().IsMatch(bare) && (scale == 1 || !bare.Contains(','))
            ? sign * double.Parse(Grouping().Replace(bare, ""), CultureInfo.InvariantCulture) / scale
            : null;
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
