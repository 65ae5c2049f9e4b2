using System.Globalization;
using System.Text.RegularExpressions;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>A month, quarter or half-year that is written in a different cell from its year: 2020 | Q3.</summary>
internal static partial class YearPart
{
    /// <summary>Whether it names a part of any year, as Qtr1, H2 and Mar do.</summary>
    public static bool IsNamed(string text) => Named(text) is not null;

    /// <summary>Whether it names a part of a year, or is a number from 1 to 12 that could count such parts.</summary>
    public static bool IsOne(string text) => IsNamed(text) || Counted(text) is not null;

    public static bool IsYear(string text) => PeriodText.guess(text)?.Kind == PeriodKind.Year;

    /// <summary>
    /// One label for a year and its part: 2020Q3 for 2020 and Q3. If the part is a bare number, its column's heading
    /// may say whether it counts months, quarters or halves.
    /// </summary>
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
