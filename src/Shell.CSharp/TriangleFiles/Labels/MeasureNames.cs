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
    public static Measure? Of(string name)
    {
        var stated = Word().Matches(Headings.Key(name)).Select(word => word.Groups["paid"].Success ? Measure.Paid
            : word.Groups["incurred"].Success ? Measure.Incurred
            : word.Groups["ibnr"].Success ? Measure.Ibnr : Measure.Outstanding).Distinct().Order().ToList();

        // Beside another measure, IBNR only qualifies it, as in "Incurred excluding IBNR".
        return stated is [_] or [_, Measure.Ibnr] && !Headings.Is(name, Role.OtherMeasure | Role.Origin | Role.Time)
            ? stated[0]
            : null;
    }

    /// <summary>
    /// Whether a name states the measure that is being read. This chooses among columns or sheets only if the user has
    /// named the case estimates: given that "Incurred" holds those, "Paid" must hold the payments.
    /// </summary>
    public static bool IsWanted(string name, TriangleOptions options) =>
        options.ReadsEstimates && Of(name) == options.Measure;

    public static string Noun(Measure measure) =>
        measure == Measure.Incurred ? "incurred amounts" : measure == Measure.Ibnr ? "bulk reserves" : "case reserves";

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

    /// <summary>
    /// Those of the names beside a table that may be about the same claims as it. Beside "Fleet paid", that is
    /// "Incurred" or "Fleet incurred", but not "Motor incurred".
    /// </summary>
    /// <param name="read">The names of what was read.</param>
    /// <param name="unread">The names of the columns, sheets, tables and rows that were not.</param>
    public static IEnumerable<string> OfSameClaims(IEnumerable<string> read, List<string> unread)
    {
        var own = read.Where(name => Of(name) == Measure.Paid).Select(Stem).ToList();
        var others = unread.Where(name => Of(name) is null or Measure.Paid).Select(Stem).Except(own).ToList();
        return unread.Where(name => Stem(name) is var stem && (stem == "" || !others.Contains(stem))
            && (own is [] || own.Exists(each => each.Contains(stem) || stem.Contains(each))));
    }

    /// <summary>If one of these names looks like case estimates, a note that says how to read them too.</summary>
    public static Message? CaseReserveNote(IEnumerable<string> names)
    {
        if (names.Where(name => Of(name) is Measure.Incurred or Measure.Outstanding).MinBy(Of) is not { } name)
            return null;

        var mend = Naming(name, value => Of(name) == Measure.Incurred ? Option("incurred", value)
            : Movement().IsMatch(name) ? Option("outstanding_movements", value)
            : Option("outstanding", value));
        return Note("unread-case-estimates", $"To use the case reserves too, pass {mend}.");
    }

    /// <summary>If a name looks like bulk reserves, a warning that the incurred amounts may hold them.</summary>
    public static Message? IbnrWarning(IEnumerable<string> names) =>
        names.FirstOrDefault(name => Of(name) == Measure.Ibnr) is { } name
            ? Warning("unread-ibnr", $"{Phrase.Quote(name)} is not read. If the incurred amounts include it, it is "
                + $"counted as case reserves: pass {Naming(name, value => Option("ibnr", value))} to take it off.")
            : null;

    /// <summary>The <see cref="CaseReserveNote"/> as a last sentence for another message, or no words.</summary>
    public static Wording CaseReserveHint(IEnumerable<string> names) =>
        CaseReserveNote(names) is { } note ? $" {note}" : Wording.None;

    /// <summary>An option with a name as its value, in quotes if a shell would need them.</summary>
    private static Wording Naming(string name, Func<string?, MessagePart> option) =>
        name.All(c => char.IsLetterOrDigit(c) || c == '_')
            ? Wording.Of($"{option(name)}")
            : $"{option(null)} \"{Phrase.OneLine(name)}\"";

    [GeneratedRegex("movement|change", RegexOptions.IgnoreCase)]
    private static partial Regex Movement();

    [GeneratedRegex("(?<paid>(?<!un)paid|payments?|zahlung(en)?|paiements?)|(?<ibnr>ibnr|bulk|incurredbutnotreported)"
        + "|(?<incurred>(case)?incur(red)?|reported|aufwand|^charges?)"
        + "|outstanding|case(reserves?|estimates?)|^(sumof)?(case|os|oslr|(loss|claims?)?reserves?)$")]
    private static partial Regex Word();

    [GeneratedRegex(
        @"\b((?<paid>paid|payments?)|incurred|reported|outstanding|reserves?|ibnr|premiums?|counts?|gross|net"
        + @"|ceded)\b", RegexOptions.IgnoreCase)]
    private static partial Regex BasisWord();
}
