using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>
/// A column that says which rows are payments, and which are incurred amounts or case reserves:
/// <code>
/// origin, lag, measure,  amount
/// 2020,   1,   Paid,     50
/// 2020,   1,   Incurred, 90
/// </code>
/// </summary>
internal sealed class MeasureColumn
{
    private readonly Headings headings;
    private readonly TriangleOptions options;
    private readonly bool isStated;
    private readonly List<string> paid;
    private readonly Dictionary<string, Measure?> seen = [];

    private MeasureColumn(Headings headings, int column, List<string> texts, TriangleOptions options)
    {
        (this.headings, Column, this.options) = (headings, column, options);
        paid = [.. options.Where.Where(pair => headings.Matching(pair.Key).Contains(column))
            .Select(pair => pair.Value)];
        isStated = paid.Count > 0;
        var others = texts.Where(text => !IsNamed(text, options)).DistinctBy(Phrase.Canonical).ToList();
        if (!isStated && others is [var only] && MeasureNames.Of(only) is null)
            paid.Add(only);
    }

    public int Column { get; }

    /// <summary>Those of the user's names for case estimates that some row has had.</summary>
    public List<string> Found => [.. options.Estimates.Where(name => seen.Keys.Any(text => Phrase.Same(name, text)))];

    /// <summary>The values of the rows that were not read.</summary>
    public IEnumerable<string> Unread => seen.Where(pair => pair.Value is null).Select(pair => pair.Key);

    /// <summary>
    /// The column in whose first rows there is one of the user's names for case estimates. If the file is sorted by
    /// measure, its first rows may all be payments, so a column that holds only a word such as "Paid" is taken next.
    /// </summary>
    public static MeasureColumn? Find(
        Headings headings, IEnumerable<int> columns, List<SheetRow> head, TriangleOptions options)
    {
        var words = columns.Where(_ => options.Estimates.Count > 0).Select(column => (
            Column: column,
            Texts: head.Select(row => row[column]).Distinct().Where(Numerals.IsWord).ToList())).ToList();
        return words.Where(each => each.Texts.Exists(text => IsNamed(text, options)))
            .Concat(words.Where(each => each.Texts is [var only] && MeasureNames.Stem(only) == ""))
            .Select(each => new MeasureColumn(headings, each.Column, each.Texts, options)).FirstOrDefault();
    }

    /// <summary>The row's measure, or null if it is one that is not being read.</summary>
    public Measure? Of(SheetRow row)
    {
        var text = row[Column];
        if (seen.TryGetValue(text, out var measure))
            return measure;
        if (IsNamed(text, options))
            return seen[text] = options.MeasureOf(options.Estimates.First(name => Phrase.Same(name, text)));
        if (paid.Exists(name => Phrase.Same(name, text)))
            return seen[text] = Measure.Paid;
        if (isStated || MeasureNames.Of(text) != Measure.Paid)
            return seen[text] = null;

        paid.Add(text);
        return seen[text] = paid.Count == 1 ? Measure.Paid : throw Unclear(paid);
    }

    public void CheckPaid()
    {
        if (!seen.ContainsValue(Measure.Paid))
            throw Unclear(seen.Keys);
    }

    private static bool IsNamed(string text, TriangleOptions options) =>
        options.Estimates.Any(name => Phrase.Same(name, text));

    private InputException Unclear(IEnumerable<string> texts) => headings.Refusal("ambiguous-payment-rows",
        $"It is unclear which rows are the payments: {headings[Column]} has {Phrase.Names(texts)}. Name them with "
        + $"{Option("where", "COLUMN=VALUE")}.");
}
