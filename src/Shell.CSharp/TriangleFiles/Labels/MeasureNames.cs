using System.Text.RegularExpressions;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>What the name of a column, a sheet or a table says that its amounts measure.</summary>
internal static partial class MeasureNames
{
    /// <summary>Null unless the name tells. Counts and ultimates are none of the measures.</summary>
    public static Measure? Of(string name) =>
        Word().Matches(Headings.Key(name)).Select(word => word.Groups["paid"].Success ? Measure.Paid
            : word.Groups["incurred"].Success ? Measure.Incurred : Measure.Outstanding).Distinct().ToList()
        is [var only] && !Headings.Is(name, Role.OtherMeasure | Role.Origin | Role.Time)
            ? only
            : null;

    /// <summary>
    /// Once the user has said where the case estimates are, a name such as Paid is enough for the rest.
    /// </summary>
    public static bool IsWanted(string name, TriangleOptions options) =>
        options.ReadsEstimates && Of(name) == options.Measure;

    public static string Noun(Measure measure) => measure == Measure.Incurred ? "incurred amounts" : "case reserves";

    /// <summary>What "Motor paid" and "motor_incurred" share.</summary>
    public static string Stem(string name) => string.Concat(name.Split([' ', '_', '-', '.', '/']).Select(Headings.Key)
        .Select(word => word == "inc" ? "" : Word().Replace(word, "")));

    /// <summary>The words by which "Paid" differs from "Net incurred". Unlike amounts are never added up.</summary>
    public static string Basis(string name) => string.Join(' ', BasisWord().Matches(name.Replace('_', ' '))
        .Select(match => match.Groups["paid"].Success ? "paid" : match.Value.ToLowerInvariant()));

    public static string Flag(Measure measure) => measure == Measure.Incurred ? "--incurred" : "--outstanding";

    /// <summary>A sentence that points to case reserves among these names, or nothing.</summary>
    public static string Pointer(IEnumerable<string> names) =>
        names.Where(name => Of(name) > Measure.Paid).MinBy(Of) is { } name
            ? $" To use the case reserves too, pass {Flag(Of(name)!.Value)} "
                + (name.All(c => char.IsLetterOrDigit(c) || c == '_') ? name : $"\"{Phrase.OneLine(name)}\"") + "."
            : "";

    [GeneratedRegex("(?<paid>(?<!un)paid|payments?|zahlung(en)?|paiements?)"
        + "|(?<incurred>(case)?incur(red)?|reported|aufwand|^charges?)"
        + "|outstanding|case(reserves?|estimates?)|^(sumof)?(case|os|oslr|(loss|claims?)?reserves?)$")]
    private static partial Regex Word();

    [GeneratedRegex(
        @"\b((?<paid>paid|payments?)|incurred|reported|outstanding|reserves?|ibnr|premiums?|counts?|gross|net"
        + @"|ceded)\b", RegexOptions.IgnoreCase)]
    private static partial Regex BasisWord();
}
