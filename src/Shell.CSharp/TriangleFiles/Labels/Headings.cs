using System.Text.RegularExpressions;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>The headings of a table's columns, and the usual names by which they are found.</summary>
internal sealed partial class Headings(Sheet sheet, int row, IReadOnlyList<string> names)
{
    private const string Unit = "(year|yr|halfyear|half|quarter|qtr|month|mth|period|date|dt|time|index)s?";

    private readonly Role[] roles = [.. names.Select(RoleOf)];

    public int Row => row;

    public IEnumerable<int> Columns => Enumerable.Range(0, names.Count);

    public string this[int column] => names[column] == "" ? Column(column) : Phrase.Quote(names[column]);

    public static Headings Of(Sheet sheet, int row) => new(sheet, row, [.. sheet.Rows[row].Select(cell => cell.Text)]);

    /// <summary>A header whose names run over two rows, such as "Accident" with "year" under it.</summary>
    public static Headings OfTwo(Sheet sheet, int row) => new(sheet, row,
        [.. sheet.Columns(row).Select(column => $"{sheet[row - 1, column]} {sheet[row, column]}".Trim())]);

    public static Role RoleOf(string name)
    {
        if (!name.Any(char.IsLetter))
            return Role.None;

        var key = Key(name);
        var role = If(Origin(), Role.Origin) | If(Valuation(), Role.Valuation) | If(Development(), Role.Development)
            | If(Lag(), Role.Lag) | If(Line(), Role.Line) | If(Claim(), Role.Claim) | If(Exposure(), Role.Exposure)
            | If(OtherMeasure(), Role.OtherMeasure) | (RowLabels.IsSummary(name) ? Role.Summary : Role.None);
        return (role & (Role.Exposure | Role.OtherMeasure | Role.Claim)) == 0 ? role | If(Amount(), Role.Amount) : role;

        Role If(Regex names, Role meant) => names.IsMatch(key) ? meant : Role.None;
    }

    /// <summary>Whether a name has any of these roles.</summary>
    public static bool Is(string name, Role any) => (RoleOf(name) & any) != 0;

    public static bool IsOrigin(string name) => Is(name, Role.Origin);

    /// <summary>
    /// Whether the heading says that its dates are the ends of periods, as "Valuation" and "As at" do. Other dates,
    /// such as those of payments, may fall anywhere within a period.
    /// </summary>
    public static bool IsClosing(string name) => Closing().IsMatch(Key(name));

    public static bool IsRatio(string name) => Ratio().IsMatch(name.Replace('_', ' '));

    public static bool IsPercent(string name) => Percent().IsMatch(name);

    /// <summary>
    /// Whether a heading can only mean money: it says "amount", has a currency sign, or has no words but those such as
    /// "net" and "paid". "Paid claims" and "Payment lag" do not pass, since they may be counts or lags.
    /// </summary>
    public static bool IsMoney(string name) =>
        Money().IsMatch(Key(name)) && !name.Contains('#') || CurrencySign().IsMatch(name);

    /// <summary>Whether a heading says that its numbers only identify rows, as "policy_id" does.</summary>
    public static bool IsIdentifier(string name) => Identifier().IsMatch(Key(name));

    public static bool IsPremium(string name) => Is(name, Role.Exposure) && !Key(name).Contains("exposure");

    public static bool IsExposure(string name) => Exposure().IsMatch(Key(name));

    /// <summary>Whether a label names something, such as a line or a measure, and is no period or total.</summary>
    public static bool IsName(string text) =>
        Numerals.IsWord(text) && PeriodText.guess(text) is null && !RowLabels.IsTotal(text);

    /// <summary>The months in a period, if the heading states its unit: 3 for "Development quarter".</summary>
    public static int? Months(string name) => Key(name) switch
    {
        var key when key.Contains("month") || key is "m" or "mth" or "monat" or "mois" => 1,
        var key when key.Contains("quart") || key.Contains("qtr") || key is "q" or "aq" or "trimestre" => 3,
        var key when key.Contains("half") || key.Contains("semest") => 6,
        var key when key.Contains("year") => 12,
        _ => null,
    };

    /// <summary>The form in which names are compared: without case, accents, spaces or punctuation.</summary>
    public static string Key(string name) =>
        string.Concat(Phrase.Decomposed(name).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public string Name(int column) => names[column];

    /// <summary>How a message names a column: "column 'paid'", or "column C" if it has no heading.</summary>
    public string Column(int column) =>
        $"column {(names[column] == "" ? sheet.Letters(column) : Phrase.Quote(names[column]))}";

    public bool Is(int column, Role any) => (roles[column] & any) != 0;

    public List<int> With(Role any) => [.. Columns.Where(column => Is(column, any))];

    /// <summary>
    /// A column's roles within <see cref="Role.Time"/>. The greater the value, the more the column is preferred as the
    /// development.
    /// </summary>
    public Role Time(int column) => roles[column] & Role.Time;

    public List<int> Where(Func<string, bool> test) => [.. Columns.Where(column => test(names[column]))];

    /// <summary>
    /// The columns that a user's name refers to. An exact heading is tried first, then one with the same <see
    /// cref="Key"/>, then one that begins with the name. A column without a heading is named by its letter.
    /// </summary>
    public List<int> Matching(string name)
    {
        if (!names.Contains(name) && Where("".Equals).FindAll(c => sheet.Letters(c) == name) is [var bare])
            return [bare];

        var key = Key(name);
        Func<string, bool>[] tests =
        [
            heading => heading == name,
            heading => key != "" && Key(heading) == key,
            heading => key != "" && Key(heading).StartsWith(key, StringComparison.Ordinal),
        ];
        return tests.Select(Where).FirstOrDefault(found => found.Count > 0) ?? [];
    }

    /// <summary>The one column that an option names, other than those already <paramref name="taken"/>.</summary>
    public int Find(string name, MessagePart option, params int[] taken) => Matching(name).Except(taken).ToList() switch
    {
        [var column] => column,
        [] => throw Refusal("unknown-column",
            $"{option} names {Phrase.Quote(name)}, but there is no such column. {Listing()}"),
        var several => throw Refusal("ambiguous-column", $"{option} {Phrase.Quote(name)} fits the columns "
            + $"{List(several)}. Give the whole name, and make the headings differ."),
    };

    /// <summary>The column of exposure, if the options name one. A table of case estimates need not have it.</summary>
    public int? Exposure(TriangleOptions options) =>
        options.Exposure is { } name && (options.Measure == Measure.Paid || Matching(name).Count > 0)
            ? Find(name, options.ReadsLossRatios ? Option("loss_ratio") : Option("exposure"))
            : null;

    public string List(IEnumerable<int> columns) => Phrase.List(columns.Select(column => this[column]), 20);

    public string Listing() => Where(name => name != "") is [_, ..] named
        ? $"The columns are {List(named)}."
        : "No column of labels has a heading.";

    /// <summary>A refusal that points to the header.</summary>
    public InputException Refusal(string code, Wording wording) => sheet.Refusal(code, new Spot(row, 0), wording);

    public InputException Problem(string message) => sheet.Problem(new Spot(row, 0), message);

    [GeneratedRegex("^((origin|accident|acc|underwriting|uw|policy|occurrence|loss|incident|event|injury|report|treaty"
        + $"|incurred|incurral|service)({Unit})+(start|begin|from)?|(policy)?period(start|begin|from)(date)?"
        + "|origin|accident|cohort|(year|date)of(origin|account|loss|accident|occurrence|service)"
        + "|ay|uy|uwy|aq|yoa|dol|years?inwhich.*"
        + "|(anfall|schaden|zeichnungs|ursprungs)jahr|(annee|exercice)?(de)?survenance|origine)$")]
    private static partial Regex Origin();

    [GeneratedRegex($"^(development|dev)?(lag|age|delay|delai|maturity|duration)((in)?{Unit})*$")]
    private static partial Regex Lag();

    [GeneratedRegex($"^((development|devt?|elapsed)((in)?{Unit})*|{Unit}ofdevelopment|months|dy|dq"
        + "|(abwicklungs|entwicklungs)jahr|(anneede)?developpement)$")]
    private static partial Regex Development();

    [GeneratedRegex($"^((valuation|evaluation|calendar|asof|asat)({Unit})*|(val|eval|cal|payment|transaction)({Unit})+"
        + $"|(pay|paid|trans|txn|posting|booking|accounting|process(ed)?|check)({Unit})+|paidon"
        + $"|{Unit}(of)?(paid|payment|transaction"
        + "|valuation)|(period|year|quarter|month)end(ing|date)?|cy|kalenderjahr|stichtag|zahlungsdatum)$")]
    private static partial Regex Valuation();

    [GeneratedRegex("val|asof|asat|end|stichtag")]
    private static partial Regex Closing();

    [GeneratedRegex("^((line|lob|array|segment|portfolio|product|triangle|branch|(reserving)?class)(name)?"
        + "|(line|class)ofbusiness|businessline|sparte|branche)$")]
    private static partial Regex Line();

    [GeneratedRegex("paid|pay|incur|reported|loss|claim|amount|value|cumul|increment|zahlung|betrag|montant")]
    private static partial Regex Amount();

    /// <summary>
    /// Headings such as "Claim count" and "Loss ratio". They contain a word for an amount, but must not be chosen as
    /// the amounts in preference to a column such as "Net".
    /// </summary>
    [GeneratedRegex(
        "(?<!ac|dis)count|number|anzahl|ratio|ultimate|(claim|payment|loss)(id|no|nr|num|ref|key|code|type)$")]
    private static partial Regex OtherMeasure();

    [GeneratedRegex("^((claim|case|file|loss)(id|no|nr|num|number|ref|reference|key)|claim|schaden(nr|nummer))$")]
    private static partial Regex Claim();

    [GeneratedRegex(@"%|\b(pct|percent(age)?s?|lr)\b|ratios?\b|schadenquote", RegexOptions.IgnoreCase)]
    private static partial Regex Ratio();

    [GeneratedRegex("%|pct|per[ _]?cent|prozent", RegexOptions.IgnoreCase)]
    private static partial Regex Percent();

    /// <summary>The words may end in the letter of a part of Schedule P, or in a unit such as 000s.</summary>
    [GeneratedRegex("amount|(?<!ges)amt|betrag|montant|^(paid|payment|incur(red)?|loss|(paid|incurred)losses"
        + "|values?|cum(ul|ulative)?|incr?|increment(al)?|gross|net|total|sumof|todate|and|a?lae|dcc|indemnity"
        + "|expenses?|usd|eur|gbp|chf|zahlung)+([b-h][0-9]?|0+s?)?$")]
    private static partial Regex Money();

    [GeneratedRegex(@"\p{Sc}")]
    private static partial Regex CurrencySign();

    [GeneratedRegex("((?<!pa)id|code|key|ref|index|row)$")]
    private static partial Regex Identifier();

    [GeneratedRegex("prem|exposure|pramie|^[gn]?[ew]p$")]
    private static partial Regex Exposure();
}
