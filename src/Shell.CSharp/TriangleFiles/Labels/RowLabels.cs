using System.Text.RegularExpressions;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>The words by which a label says that its row or column is not ordinary data, such as a total.</summary>
internal static partial class RowLabels
{
    /// <summary>Whether it contains a word for a total: "Total", "Motor total" or "Total loss".</summary>
    public static bool IsTotal(string text) => Total().IsMatch(text);

    /// <summary>Whether it is only "Total" or "Grand total", and so cannot be the name of a line or a peril.</summary>
    public static bool IsOnlyTotal(string text) =>
        IsTotal(text) && Headings.Key(Total().Replace(text, "")) is "" or "grand";

    /// <summary>Whether it names the total of something, as "Motor total" does. "Total loss" is a peril.</summary>
    public static bool IsSubtotal(string text) =>
        IsTotal(text) && !IsOnlyTotal(text) && !Headings.Key(text).EndsWith("totalloss", StringComparison.Ordinal);

    /// <summary>Whether it labels numbers that go with a triangle, such as totals, premiums or factors.</summary>
    public static bool IsSummary(string text) =>
        IsTotal(text) || Headings.IsExposure(text) || Statistic().IsMatch(text);

    /// <summary>Whether it lumps the early origins together, as "2014 and prior" does.</summary>
    public static bool IsPrior(string text) => Prior().IsMatch(text);

    [GeneratedRegex(@"\b((sub|grand)?tota(l|ls|le|al|ux)|sum|summe|somme|gesamt\w*|insgesamt|итого)\b"
        + "|^(all( (years|origins|lines|classes))?|合計|合计)$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex(@"\b(ult|ultimates?|latest|diagonal|to date|ibnr|reserves?|outstanding|average|avg|mean|factors?"
        + @"|ratios?|[lc]dfs?|selected|current)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Statistic();

    [GeneratedRegex(@"\b(prior|before|earlier|older|pre)\b|^(<=?|≤) ?[0-9]", RegexOptions.IgnoreCase)]
    private static partial Regex Prior();
}
