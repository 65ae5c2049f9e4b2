using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>
/// A part of a line that is added up with others, such as Motor's rows for one region. It may turn out to be a subtotal
/// of the others.
/// </summary>
/// <param name="Name">Its rows' labels, such as "North".</param>
/// <param name="IsTotal">Whether a label says only "Total".</param>
/// <param name="Rank">
/// Rows without a label are told apart by order: this is 1 for the first row of each cell, 2 for the second, and so on.
/// It is 0 for rows with a label.
/// </param>
internal readonly record struct Segment(string Name, bool IsTotal = false, int Rank = 0)
{
    public static Segment None { get; } = new("");

    public Series ToSeries(double[] amounts, bool areMostLabelled) =>
        Rank > 0 ? new($"each cell's unlabelled row {Rank}", areMostLabelled ? Hint.Blank : Hint.None, amounts)
        : Name == "" ? new("the rest", Hint.None, amounts)
        : Series.Named(Name, amounts);
}

/// <summary>Finds each row's segment, from the columns that are otherwise unused, when rows are added up.</summary>
internal sealed class Segments(Sheet sheet, Headings headings, List<int> columns, List<SheetRow> head)
{
    /// <summary>
    /// A column with more different values than this is taken to identify claims or policies, and not segments.
    /// </summary>
    private const int MaxValues = 200;

    /// <summary>
    /// Each column, whether it names segments, and for each value seen in it whether that is a total.
    /// </summary>
    private readonly List<(int Column, bool IsClass, Dictionary<string, bool> Totals)> watched =
        [.. columns.Select(column => (column, IsClass(headings, column, [.. head.Select(row => row[column])]),
            new Dictionary<string, bool>()))];

    /// <summary>The columns that label a row. A row that is blank in all of them has no label.</summary>
    private readonly List<int> labels = columns.FindAll(column => headings.Is(column, Role.Claim)
        || !headings.Is(column, Role.Amount | Role.Exposure | Role.OtherMeasure | Role.Time | Role.Origin)
            && (!sheet.IsWhole || head.Exists(row => row[column] != head[0][column])));

    /// <summary>The columns that had several values, over which the rows were therefore added up.</summary>
    public IEnumerable<int> Varying => watched.Where(each => each.Totals.Count > 1).Select(each => each.Column);

    public bool HasLabel(SheetRow row) => labels.Exists(column => row[column] != "");

    /// <summary>
    /// A row's segment. If <paramref name="isNamed"/> is false, segments are not kept apart, and only a row labelled
    /// "Total" gets a name, so that it can be left out.
    /// </summary>
    public Segment Of(in SheetRow row, bool isNamed)
    {
        var (name, isTotal) = ((string?)null, false);
        foreach (var (column, isClass, totals) in watched)
        {
            if (totals.Count > MaxValues)
                continue;

            // A value that has been seen, and is no total, adds nothing unless it names the segment.
            if (!(isClass && isNamed) && row.Peek(column) is [_, ..] peeked
                && totals.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(peeked, out var wasTotal) && !wasTotal)
            {
                continue;
            }

            var text = row[column];
            if (!totals.TryGetValue(text, out var isKnownTotal))
            {
                CheckAlike(new Spot(row.Index, column), text, totals.Keys);
                totals[text] = isKnownTotal = RowLabels.IsOnlyTotal(text);
            }

            if (isKnownTotal || isClass && isNamed)
                name = name is null ? text : $"{name} / {text}";
            isTotal |= isKnownTotal;
        }

        return new(name ?? "", isTotal);
    }

    /// <summary>
    /// Whether a column names segments: it has few values, each on several rows, and they are words or short codes.
    /// </summary>
    private static bool IsClass(Headings headings, int column, List<string> texts) =>
        texts.Distinct().ToList() is { Count: <= MaxValues } values && 3 * values.Count <= texts.Count
        && !headings.Is(column, Role.Claim | Role.Time | Role.Origin)
        && (values.Exists(text => Numerals.IsWord(text) && PeriodText.guess(text) is null)
            || !headings.Is(column, Role.Amount | Role.Exposure | Role.OtherMeasure)
                && values.TrueForAll(text => text.Length < 4));

    /// <summary>
    /// Refuses to add up rows of different kinds, such as paid and incurred, gross and net, or two currencies.
    /// </summary>
    private void CheckAlike(Spot spot, string text, IEnumerable<string> earlier)
    {
        var isCurrency = Headings.Key(headings.Name(spot.Column)) is "currency" or "ccy" or "currencycode";
        string Basis(string value) => isCurrency ? Phrase.Canonical(value)
            : value.Count(' '.Equals) < 3 ? MeasureNames.Basis(value)
            : "";

        if (Basis(text) is [_, ..] basis
            && earlier.FirstOrDefault(value => Basis(value) is [_, ..] other && other != basis) is { } unlike)
        {
            throw sheet.Refusal("unlike-amounts", spot,
                $"{Option("sum")} would add {Phrase.Quote(text)} to {Phrase.Quote(unlike)}. Choose the values of "
                + $"{headings[spot.Column]} to read with {Option("where", "COLUMN=VALUE")}, which may be "
                + $"repeated.{MeasureNames.CaseReserveHint([text, unlike])}");
        }
    }
}
