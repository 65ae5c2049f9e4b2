using System.Text.RegularExpressions;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>What the name of a column, a sheet or a table says that its amounts measure.</summary>
internal static partial class MeasureNames
{
    /// <summary>
    /// The measure that a name such as "Paid" or "Case reserves" states. Null if it states none or several, or if it
    /// names counts or ultimates, as "Reported count" does.
    /// </summary>
    public static Measure? Of(string name) =>
        Word().Matches(Headings.Key(name)).Select(word => word.Groups["paid"].Success ? Measure.Paid
            : word.Groups["incurred"].Success ? Measure.Incurred : Measure.Outstanding).Distinct().ToList()
        is [var only] && !Headings.Is(name, Role.OtherMeasure | Role.Origin | Role.Time)
            ? only
            : null;

    /// <summary>
    /// Whether a name states the measure that is being read. This chooses among columns or sheets only if the user has
    /// named the case estimates: given that "Incurred" holds those, "Paid" must hold the payments.
    /// </summary>
    public static bool IsWanted(string name, TriangleOptions options) =>
        options.ReadsEstimates && Of(name) == options.Measure;

    public static string Noun(Measure measure) => measure == Measure.Incurred ? "incurred amounts" : "case reserves";

    /// <summary>
    /// A name without its words for a measure. "Motor paid" and "motor_incurred" both give "motor", which is how a
    /// line's payments and case estimates are paired.
    /// </summary>
    public static string Stem(string name) => string.Concat(name.Split([' ', '_', '-', '.', '/']).Select(Headings.Key)
        .Select(word => word == "inc" ? "" : Word().Replace(word, "")));

    /// <summary>
    /// The words of a name that say what kind of amount it is: "net incurred" for "Motor net incurred". Rows whose
    /// names differ in these must not be added up.
    /// </summary>
    public static string Basis(string name) => string.Join(' ', BasisWord().Matches(name.Replace('_', ' '))
        .Select(match => match.Groups["paid"].Success ? "paid" : match.Value.ToLowerInvariant()));

    /// <summary>The option that says where a measure of case estimates is.</summary>
    public static MessagePart Flag(Measure measure, string? value = null) =>
        measure == Measure.Incurred ? Option("incurred", value) : Option("outstanding", value);

    /// <summary>If one of these names looks like case estimates, a note that says how to read them too.</summary>
    public static Message? CaseReserveNote(IEnumerable<string> names)
    {
        if (names.Where(name => Of(name) > Measure.Paid).MinBy(Of) is not { } name)
            return null;

        var mend = name.All(c => char.IsLetterOrDigit(c) || c == '_')
            ? Wording.Of($"{Flag(Of(name)!.Value, name)}")
            : $"{Flag(Of(name)!.Value)} \"{Phrase.OneLine(name)}\"";
        return Note("unread-case-estimates", $"To use the case reserves too, pass {mend}.");
    }

    /// <summary>That note as a last sentence for another message, or no words.</summary>
    public static Wording CaseReserveHint(IEnumerable<string> names) =>
        CaseReserveNote(names) is { } note ? $" {note}" : Wording.None;

    [GeneratedRegex("(?<paid>(?<!un)paid|payments?|zahlung(en)?|paiements?)"
        + "|(?<incurred>(case)?incur(red)?|reported|aufwand|^charges?)"
        + "|outstanding|case(reserves?|estimates?)|^(sumof)?(case|os|oslr|(loss|claims?)?reserves?)$")]
    private static partial Regex Word();

    [GeneratedRegex(
        @"\b((?<paid>paid|payments?)|incurred|reported|outstanding|reserves?|ibnr|premiums?|counts?|gross|net"
        + @"|ceded)\b", RegexOptions.IgnoreCase)]
    private static partial Regex BasisWord();
}
