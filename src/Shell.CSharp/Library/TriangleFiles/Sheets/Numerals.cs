using System.Globalization;
using System.Text.RegularExpressions;
using AutoBalance.Sampling;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>What a table holds for a cell.</summary>
internal enum Written
{
    NoRow,
    Blank,

    /// <summary>How accounting formats show zero, and how people show nothing.</summary>
    Dash,

    /// <summary>NA and its like.</summary>
    Unknown,
    Amount,
}

/// <summary>A cell's amount, which is 0 unless one is written.</summary>
internal readonly record struct Figure(Written Written, double Amount, Spot Spot);

/// <summary>Reads amounts as people write them, with one decimal mark for a whole table.</summary>
internal sealed partial class Numerals
{
    private readonly Sheet sheet;
    private readonly DecimalMark mark;

    /// <summary>Finds the decimal mark from the cells at <paramref name="spots"/>, unless it is stated.</summary>
    public Numerals(Sheet sheet, IEnumerable<Spot> spots, DecimalMark? stated, string mend)
    {
        this.sheet = sheet;
        mark = stated ?? FindMark(spots.Where(spot => sheet[spot] != ""), mend);
    }

    /// <summary>Says so if the decimal mark rests on convention alone.</summary>
    public string? Doubt { get; private set; }

    public static bool IsNumber(string text) =>
        Parse(text, DecimalMark.Point) is not null || Parse(text, DecimalMark.Comma) is not null;

    public static Written? Placeholder(string text) => text.ToUpperInvariant() switch
    {
        "" => Written.Blank,
        "NA" or "N/A" or "#N/A" or "N.A." or "<NA>" or "NAN" or "NULL" or "NONE" or "#NV" or "." or "?" =>
            Written.Unknown,
        _ => WithoutCurrency(text) is "-" or "--" ? Written.Dash : null,
    };

    public Figure Read(Spot spot)
    {
        var text = sheet[spot];
        if (Parse(text, sheet.IsExact(spot) ? DecimalMark.Point : mark) is { } amount)
        {
            return Math.Abs(amount) <= 1e100
                ? new Figure(Written.Amount, amount, spot)
                : throw sheet.Problem(spot, $"{Phrase.Quote(text)} is over the limit of 1e100. Use a larger unit.");
        }

        return Placeholder(text) is { } written
            ? new Figure(written, 0, spot)
            : throw sheet.Problem(spot, IsNumber(text)
                ? $"{Phrase.Quote(text)} is not a number with a decimal {Name(mark)}. Mend it, or the --decimal-mark."
                : $"{Phrase.Quote(text)} is not a number. Write the number alone, or NA if it is unknown.");
    }

    private DecimalMark FindMark(IEnumerable<Spot> spots, string mend)
    {
        Spot? point = null, comma = null, either = null;
        var (hasSmallWhole, hasLargeWhole, openCount) = (false, false, 0);
        foreach (var spot in spots)
        {
            var text = sheet[spot];
            if (point is not null && !text.Contains(',') && text.IndexOf('.') == text.LastIndexOf('.'))
                continue;

            switch (Parse(text, DecimalMark.Point), Parse(text, DecimalMark.Comma))
            {
                case ({ } a, { } b) when a == b:
                    hasSmallWhole |= Math.Abs(a) is >= 10 and < 1000;
                    hasLargeWhole |= Math.Abs(a) >= 1000;
                    break;
                case var _ when sheet.IsExact(spot):
                    break;
                case (not null, not null):
                    either ??= spot;
                    openCount++;
                    break;
                case (not null, null):
                    point ??= spot;
                    break;
                case (null, not null):
                    comma ??= spot;
                    break;
            }
        }

        if (point is { } p && comma is { } c)
        {
            throw sheet.Problem(c, $"{Phrase.Quote(sheet[c])} needs a decimal comma, but {Phrase.Quote(sheet[p])} on "
                + $"{sheet.Place(p.Row)} needs a decimal point. Write all the numbers one way.");
        }

        var looksGrouped = hasSmallWhole && !hasLargeWhole && openCount >= 3;
        return comma is not null ? DecimalMark.Comma
            : point is null && either is { } open ? ByConvention(open, looksGrouped, mend)
            : DecimalMark.Point;
    }

    /// <summary>
    /// Every mark is followed by three digits. Amounts such as 804 beside 5.506 suggest that it groups thousands,
    /// and the separator suggests a country. Where the two disagree, or neither speaks, the user must say.
    /// </summary>
    private DecimalMark ByConvention(Spot spot, bool looksGrouped, string mend)
    {
        var text = sheet[spot];
        var hasComma = text.Contains(',');
        var mark = (sheet.Separator, hasComma, looksGrouped) switch
        {
            (',', true, _) or (',', false, false) or (not ';', true, true) => DecimalMark.Point,
            (';', false, true) => DecimalMark.Comma,
            _ => throw sheet.Problem(spot, $"{Phrase.Quote(text)} may be {Reading(DecimalMark.Point)} or "
                + $"{Reading(DecimalMark.Comma)}, and no other number shows the decimal mark. {mend}"),
        };
        if (!(hasComma && looksGrouped))
        {
            var other = mark == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;
            Doubt = $"{Phrase.Quote(text)} is read as {Reading(mark)}, though no number shows the decimal mark. "
                + $"If that is wrong, pass --decimal-mark {Name(other)}.";
        }

        return mark;

        string Reading(DecimalMark candidate) => Phrase.Number(Parse(text, candidate)!.Value);
    }

    private static string Name(DecimalMark mark) => mark == DecimalMark.Point ? "point" : "comma";

    private static double? Parse(string text, DecimalMark mark)
    {
        var style = NumberStyles.AllowLeadingSign | (mark == DecimalMark.Point ? NumberStyles.AllowDecimalPoint : 0);
        if (double.TryParse(text, style, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number))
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
        return Unsigned().IsMatch(bare)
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
