using System.Globalization;
using System.Text.RegularExpressions;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>A month, quarter or half that stands apart from its year.</summary>
internal static partial class YearPart
{
    /// <summary>Whether it names a part of any year, as Qtr1, H2 and Mar do.</summary>
    public static bool IsNamed(string text) => Named(text) is not null;

    /// <summary>Whether it is named, or is a number that could count parts of a year.</summary>
    public static bool IsOne(string text) => IsNamed(text) || Counted(text) is not null;

    public static bool IsYear(string text) => PeriodText.guess(text)?.Kind == PeriodKind.Year;

    /// <summary>One label for the two. The part's heading may tell what a bare number counts.</summary>
    public static string Join(string year, string part, string heading)
    {
        if (PeriodText.guess(year) is not { Kind: PeriodKind.Year } whole)
            return $"{year} {part}".Trim();
        if (PeriodText.guess(part) is { IsDated: true, Months: < 12 } dated && dated.Month / 12 == whole.Month / 12)
            return part;

        return (Named(part) ?? (Counted(part), Headings.Months(heading))) switch
        {
            ({ } number, 1) => $"{whole}-{number:00}",
            ({ } number, 3) => $"{whole}Q{number}",
            ({ } number, 6) => $"{whole}H{number}",
            ({ } number, _) => $"{whole}.{number}",
            _ => $"{year} / {part}",
        };
    }

    private static int? Counted(string text) =>
        PeriodText.guess(text) is { IsDated: false, Mark: Mark.None, Value: >= 1 and <= 12 } label
            ? label.Month
            : null;

    private static (int? Number, int? Months)? Named(string text) =>
        Unit().Match(text) is { Success: true } match
            ? (match.Groups["n"].Value[0] - '0', match.Groups["half"].Success ? 6 : 3)
            : DateTime.TryParseExact($"{text.TrimEnd('.')} 2000".Replace("Sept ", "Sep "), ["MMM yyyy", "MMMM yyyy"],
                CultureInfo.InvariantCulture, default, out var date) ? (date.Month, 1)
            : null;

    [GeneratedRegex("^((q|qtr|qrtl|quarter|quartal|t|trim)\\.? ?(?<n>[1-4])|(?<n>[1-4])(st|nd|rd|th)? ?(q|qtr|quarter)"
        + "|(?<half>h|s|half) ?(?<n>[12])|(?<n>[12])(?<half>h))$", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();
}
