using System.Globalization;
using System.Text.RegularExpressions;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Labels;

internal enum PeriodKind
{
    /// <summary>A position, a lag or an age: nothing that a calendar shows.</summary>
    Number,
    Year,

    /// <summary>Such as 2020/21. The month in which it begins is not known.</summary>
    FiscalYear,
    Half,
    Quarter,

    /// <summary>A month or a day, which may stand for a longer period.</summary>
    Date,
}

/// <summary>What a label says beyond its period.</summary>
internal enum Mark
{
    None,

    /// <summary>It covers only the start of its period, as 2024 YTD does.</summary>
    Part,

    /// <summary>It gathers all later developments, as 5+ does.</summary>
    Open,

    /// <summary>It is written from one age or date to another.</summary>
    Range,

    /// <summary>It is a year and a bare number, as 202203 is, which may count months, quarters or halves.</summary>
    Numbered,

    /// <summary>It counts from the latest year, as N-2 does.</summary>
    Relative,

    /// <summary>It is a phrase, such as "two years later".</summary>
    Worded,
}

/// <summary>What a label such as 12, AY2020, 2020Q3 or 31/12/2020 says.</summary>
/// <param name="Kind">How the label is written.</param>
/// <param name="Value">The number, or the first month counted from January of year 0.</param>
/// <param name="Day">The day of the month, or 0 if the label has none.</param>
internal readonly partial record struct PeriodLabel(PeriodKind Kind, double Value, int Day = 0)
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private static readonly string[] NamedMonths =
        ["MMM yyyy", "MMMM yyyy", "yyyy MMM", "yyyy MMMM", "MMM yy", "MMMM yy", "MMMyyyy", "MMMyy"];

    private static readonly string[] NamedDays =
        ["d MMM yyyy", "d MMMM yyyy", "MMM d yyyy", "MMMM d yyyy", "d MMM yy", "ddMMMyyyy", "yyyy MMM d"];

    public bool IsDated => Kind != PeriodKind.Number;

    public int Month => (int)Value;

    public Mark Mark { get; init; }

    /// <summary>The months that the label itself covers.</summary>
    public int Months { get; init; } = Kind switch
    {
        PeriodKind.Year or PeriodKind.FiscalYear => 12,
        PeriodKind.Half => 6,
        PeriodKind.Quarter => 3,
        _ => 1,
    };

    /// <summary>Its number within its year, from 1.</summary>
    public int Ordinal => Month % 12 / Months + 1;

    /// <summary>When it ends, in months and their fractions.</summary>
    public double End => !IsDated ? Value
        : Day == 0 || Mark == Mark.Range ? Value + Months
        : Value + Day / (double)DateTime.DaysInMonth(Month / 12, Month % 12 + 1);

    /// <summary>The calendar year, half, quarter or month that holds a month.</summary>
    public static PeriodLabel Holding(int month, int months) => new(
        months switch { 12 => PeriodKind.Year, 6 => PeriodKind.Half, 3 => PeriodKind.Quarter, _ => PeriodKind.Date },
        months is 12 or 6 or 3 ? month - month % months : month);

    /// <summary>The period of this length that holds it, unless it is longer itself.</summary>
    public PeriodLabel Gathered(int months) => IsDated && Months <= months ? Holding(Month, months) : this;

    /// <summary>A year and a number, if the number counts periods of this length.</summary>
    public PeriodLabel Counting(int months) => Holding(Month / 12 * 12 + (Ordinal - 1) * months, months);

    /// <summary>Any reading of a label, for finding a table before its labels are read together.</summary>
    public static PeriodLabel? Guess(string text) =>
        Parse(text, DateOrder.DayFirst, fiscal: true) ?? Parse(text, DateOrder.MonthFirst, fiscal: true);

    /// <summary>With <paramref name="fiscal"/>, 2003-04 is a fiscal year and not April.</summary>
    public static PeriodLabel? Parse(string text, DateOrder order, bool fiscal)
    {
        if (text.Length is 0 or > 80)
            return null;
        if (text.Length < 6 && text.All(char.IsAsciiDigit))
            return FromNumber(text);

        var (clean, mark) = LabelText.Clean(text);
        return (FromRelative(clean) ?? FromOne(clean, order, fiscal) ?? FromRange(clean, order), mark) switch
        {
            ({ IsDated: true }, Mark.Open) => null,
            ({ IsDated: true } label, Mark.Part) => label with { Mark = mark },
            ({ IsDated: false } label, Mark.Open or Mark.Worded) => label with { Mark = mark },
            var (label, _) => label,
        };
    }

    /// <summary>A label for a period that the file skips, or for the valuation.</summary>
    public override string ToString() => Kind switch
    {
        PeriodKind.Number => Value < 0 ? $"N{Phrase.Number(Value)}" : Phrase.Number(Value),
        PeriodKind.Year => $"{Month / 12}",
        PeriodKind.FiscalYear => $"{Month / 12}/{(Month / 12 + 1) % 100:00}",
        PeriodKind.Half => $"{Month / 12}H{Ordinal}",
        PeriodKind.Quarter => $"{Month / 12}Q{Ordinal}",
        _ => $"{Month / 12}-{Month % 12 + 1:00}",
    };

    private static PeriodLabel? FromRelative(string text) => Relative().Match(text) is { Success: true } match
        ? new(PeriodKind.Number, (text.Contains('-') ? -1 : 1) * Whole(match.Groups["offset"])) { Mark = Mark.Relative }
        : null;

    /// <summary>Ages go by their end, and dates by their start. Either end may be left out: 0-11 is 1-12.</summary>
    private static PeriodLabel? FromRange(string text, DateOrder order)
    {
        foreach (Match dash in Dash().Matches(text))
        {
            var (from, to) = (text[..dash.Index], text[(dash.Index + dash.Length)..]);
            switch (FromOne(from, order, false), FromOne(to, order, false))
            {
                case ({ IsDated: false } a, { IsDated: false } b) when b.Value - a.Value is > 0 and <= 12:
                    var end = a.Value % 3 == 0 && b.Value % 3 == 2 ? b.Value + 1 : b.Value;
                    return new(PeriodKind.Number, end) { Mark = Mark.Range };
                case ({ Kind: PeriodKind.Date } a, { Kind: PeriodKind.Date } b)
                    when b.End - (a.Day == 0 ? a.Value : a.End) is >= 0.8 and < 12.1 and var length
                        && Math.Abs(length - Math.Round(length)) < 0.1:
                    return a with { Mark = Mark.Range, Months = (int)Math.Round(length) };
            }
        }

        return null;
    }

    private static PeriodLabel? FromOne(string text, DateOrder order, bool fiscal)
    {
        if (!text.AsSpan().ContainsAnyInRange('0', '9'))
            return null;

        var bare = Decoration().Replace(text, "");
        if (Fiscal().Match(bare) is { Success: true } years && (fiscal || years.Groups[2].Length == 4)
            && (Year(years.Groups[1]) + 1) % 100 == Whole(years.Groups[2]) % 100)
        {
            return Dated(PeriodKind.FiscalYear, Year(years.Groups[1]), 1);
        }

        if (Part().Match(bare) is { Success: true } part)
        {
            var (year, number) = (Year(part.Groups["year"]), Whole(part.Groups["number"]));
            return char.ToUpperInvariant(part.Groups["unit"].Value[0]) switch
            {
                'Q' or 'T' => Dated(PeriodKind.Quarter, year, 3 * number - 2),
                'H' or 'S' => Dated(PeriodKind.Half, year, 6 * number - 5),
                _ => Dated(PeriodKind.Date, year, number),
            };
        }

        if (NumericDate().Match(bare) is { Success: true } date)
        {
            var (month, day) = (Whole(date.Groups["month"]), Whole(date.Groups["day"]));
            if (date.Groups["swappable"].Success && order == DateOrder.MonthFirst)
                (month, day) = (day, month);
            if (Dated(PeriodKind.Date, Year(date.Groups["year"]), month, day) is { } label)
                return day == 0 ? label with { Mark = Mark.Numbered } : label;
        }

        return ShortYear().Match(text) is { Success: true } shortYear
            ? Dated(PeriodKind.Year, Year(shortYear.Groups[1]), 1)
            : FromNumber(bare) ?? FromNamedMonth(bare);
    }

    private static PeriodLabel? FromNumber(string text)
    {
        var digits = GroupedYear().IsMatch(text) ? text.Remove(1, 1) : text.Replace(',', '.');
        if (!double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            return null;
        if (number is >= 0 and < 1800)
            return new PeriodLabel(PeriodKind.Number, number);
        if (number is not (>= 1800 and < 60_000))
            return null;

        // R's zoo writes the second quarter of 2020 as 2020.25.
        var whole = (int)number;
        if (number != whole)
            return number * 4 % 1 == 0 ? Dated(PeriodKind.Quarter, whole, (int)(number % 1 * 12) + 1) : null;
        if (whole < 25_000)
        {
            return whole < 10_000
                ? Dated(PeriodKind.Year, whole, 1)
                : Dated(PeriodKind.Quarter, whole / 10, whole % 10 * 3 - 2) is { } quarter
                    ? quarter with { Mark = Mark.Numbered }
                    : null;
        }

        // An Excel date that has lost its format.
        var date = DateTime.FromOADate(whole);
        return date.Day == 1 || date.AddDays(1).Day == 1
            ? Dated(PeriodKind.Date, date.Year, date.Month, date.Day)
            : null;
    }

    private static PeriodLabel? FromNamedMonth(string text)
    {
        var spaced = Punctuation().Replace(text, " ").Replace("Sept ", "Sep ", StringComparison.OrdinalIgnoreCase);
        return Try(NamedMonths) is { } month ? Dated(PeriodKind.Date, month.Year, month.Month)
            : Try(NamedDays) is { } day ? Dated(PeriodKind.Date, day.Year, day.Month, day.Day)
            : null;

        DateTime? Try(string[] formats) =>
            DateTime.TryParseExact(spaced, formats, CultureInfo.InvariantCulture, default, out var date) ? date : null;
    }

    private static PeriodLabel? Dated(PeriodKind kind, int year, int month, int day = 0) =>
        year is >= 1800 and <= 2200 && month is >= 1 and <= 12 && day <= DateTime.DaysInMonth(year, month)
            ? new PeriodLabel(kind, year * 12 + month - 1, day)
            : null;

    private static int Whole(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static int Year(Group digits) =>
        digits.Length == 2 ? CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(Whole(digits)) : Whole(digits);

    /// <summary>The words round a label, its footnote mark, and a date's time of day.</summary>
    [GeneratedRegex(@"^((accident|underwriting|policy|origin|development|dev|calendar|lag|age|year|yr|quarter|qtr"
        + @"|month|period|paid|as at|as of|[acdfpuy]y|uwy|[adu]q|ye|[dxvy]|[qm](?=[0-9]+$))[ _.:-]*)+(?=[0-9q])|^'"
        + "|^(year|quarter|period) end(ed|ing) "
        + @"|(?<=[0-9]) ?(months?|mths?|mos?|m|years?|yrs?|y|[acfpu]y|年度?)\.?$"
        + @"|[ T][0-9]{1,2}:[0-9]{2}[0-9:.]* ?([ap]m|z|utc|[+-][0-9:]+)?$", Options)]
    private static partial Regex Decoration();

    [GeneratedRegex("^([0-9]{4}|[0-9]{2}) ?[-/] ?([0-9]{4}|[0-9]{2})$")]
    private static partial Regex Fiscal();

    [GeneratedRegex("^(?<year>[0-9]{4}|[0-9]{2})[ _./-]*(?<unit>[qthsm])(tr|uarter)? ?(?<number>[0-9]{1,2})$"
        + "|^(?<unit>[qths])(tr ?|uarter )?(?<number>[1-4])[ _./'-]*(?<year>[0-9]{4}|[0-9]{2})$"
        + "|^(?<number>[1-4])(?<unit>[qh])[ _./'-]*(?<year>[0-9]{4}|[0-9]{2})$", Options)]
    private static partial Regex Part();

    [GeneratedRegex("^(?<year>[0-9]{4})[-/年._, ](?<month>[0-9]{1,2})月?$"
        + "|^(?<year>[0-9]{4})[-/.年](?<month>[0-9]{1,2})[-/.月](?<day>[0-9]{1,2})日?$"
        + "|^(?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2})?$"
        + "|^(?<month>[0-9]{1,2})[-/.](?<year>[0-9]{4})$"
        + @"|^(?<day>[0-9]{1,2})(\.(?<month>[0-9]{1,2})\.|(?<swappable>[-/])(?<month>[0-9]{1,2})[-/])"
        + "(?<year>[0-9]{4}|[0-9]{2})$")]
    private static partial Regex NumericDate();

    [GeneratedRegex("^(year |ay |année )?([nty]|cy|current year)( ?[-+] ?(?<offset>[0-9]{1,2}))?$", Options)]
    private static partial Regex Relative();

    [GeneratedRegex(" ?- ?| (to|through|until|bis|au|à) ", Options)]
    private static partial Regex Dash();

    /// <summary>FY21 is a year, but AY10 may as well be the tenth origin.</summary>
    [GeneratedRegex("^(?:fy ?'?|[acpu]y ?')([0-9]{2})$", Options)]
    private static partial Regex ShortYear();

    [GeneratedRegex("^(1[,. '’][89]|2[,. '’][01])[0-9]{2}$")]
    private static partial Regex GroupedYear();

    [GeneratedRegex("[ ,./'-]+")]
    private static partial Regex Punctuation();
}
