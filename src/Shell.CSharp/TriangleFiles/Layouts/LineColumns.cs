using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>A line's number within its table, which is quicker to look up than its name.</summary>
internal readonly record struct LineKey(int Number);

/// <summary>The columns that say which line a row belongs to, and whether it is wanted.</summary>
internal sealed class LineColumns
{
    /// <summary>Joins the names from several columns into one key. No name contains it.</summary>
    private const char KeySeparator = '\0';

    private readonly Sheet sheet;
    private readonly Headings headings;
    private readonly TriangleOptions options;
    private readonly MeasureColumn? measures;
    private readonly Filter[] filters;
    private readonly int[] columns;

    private readonly Dictionary<string, Spelling>.AlternateLookup<ReadOnlySpan<char>> spellings =
        new Dictionary<string, Spelling>().GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly Dictionary<int, int> firstBlanks = [];
    private readonly Dictionary<string, LineKey> keys = [];

    public LineColumns(Sheet sheet, Headings headings, TriangleOptions options, List<int> taken, List<SheetRow> head)
    {
        (this.sheet, this.headings, this.options, Head) = (sheet, headings, options, head);
        measures = MeasureColumn.Find(headings, headings.Columns.Except(taken), head, options);
        filters =
        [
            .. options.Where.GroupBy(pair => headings.Find(pair.Key, Option("where")), pair => pair.Value)
                .Where(group => group.Key != measures?.Column).Select(group => new Filter(group.Key, [.. group], [])),
        ];
        var named = options.Arrays.Count > 0
            ? options.Arrays.Select(name => headings.Find(name, Option("array")))
            : headings.With(Role.Line).Except(taken);
        columns = [.. named.Distinct().Where(column => column != measures?.Column)];
        if (Columns.Where(column => sheet.Cell(new(headings.Row + 1, column)).IsUnread).ToList() is [var unread, ..])
        {
            throw headings.Refusal("unreadable-column",
                $"{headings[unread]} is nested or encrypted, so it cannot name lines or choose rows. Save it as plain "
                + $"text, or name another column with {Option("array")} or {Option("where")}.");
        }
    }

    /// <summary>The first rows, which show what the columns hold.</summary>
    public List<SheetRow> Head { get; }

    /// <summary>The columns that name lines or choose rows.</summary>
    public IEnumerable<int> Columns =>
        columns.Union(filters.Select(filter => filter.Column)).Append(measures?.Column ?? -1);

    public bool HasMeasures => measures is not null;

    /// <summary>The names of case estimates that were found as values of the <see cref="MeasureColumn"/>.</summary>
    public List<string> Estimates => measures?.Found ?? [];

    /// <summary>
    /// The key of a row's line, which is the same for "Motor" and "motor", and the measure of the row's amounts. Null
    /// if the options filter the row out.
    /// </summary>
    public (LineKey Line, Measure Measure)? Of(in SheetRow row)
    {
        var isWanted = true;
        foreach (var filter in filters)
            isWanted &= Passes(filter, Text(row, filter.Column));
        if (!isWanted || (measures is null ? options.Measure : measures.Of(row)) is not { } measure)
            return null;

        var (key, last) = ("", (Spelling?)null);
        for (var i = 0; i < columns.Length; i++)
        {
            if (row.Peek(columns[i]) is not [_, ..] peeked || !spellings.TryGetValue(peeked, out var spelling))
            {
                var text = Text(row, columns[i]);
                if (!spellings.TryGetValue(text, out spelling))
                    spellings[text] = spelling = new Spelling(Canonical(text));
                if (text == "")
                    firstBlanks.TryAdd(i, row.Index);
            }

            spelling.Count++;
            key = i == 0 ? spelling.Key : key + KeySeparator + spelling.Key;
            last = spelling;
        }

        // With one column, which is usual, the spelling remembers its line and saves a second look-up.
        return (columns.Length == 1 ? last!.Line ??= Line(key) : Line(key), measure);
    }

    /// <summary>The values of <see cref="TriangleOptions.Where"/> that no row has had, with their refusals.</summary>
    public Dictionary<string, InputException> Unmatched() => filters
        .SelectMany(
            filter => filter.Values.Where(value => !filter.Seen.Keys.Any(text => Canonical(text) == Canonical(value))),
            (filter, value) => (Value: value, Refusal: headings.Refusal("unmatched-filter",
                $"No row has {Phrase.Quote(value)} under {headings[filter.Column]}. Give {Option("where")} one of "
                + $"{Phrase.Names(filter.Seen.Keys)}.")))
        .DistinctBy(each => each.Value).ToDictionary();

    /// <summary>
    /// Each line's name by its key, in its most common spelling. Lines named only "Total" are left out, unless they are
    /// asked for or are all that there is. Call it after the last row.
    /// </summary>
    public Dictionary<LineKey, string> Names(Remarks remarks)
    {
        if (Estimates.Count > 0)
            measures!.CheckPaid();
        remarks.Unread.AddRange(filters.SelectMany(filter => filter.Seen).Where(pair => !pair.Value)
            .Select(pair => pair.Key).Concat(measures?.Unread ?? []).Where(text => MeasureNames.Of(text) is not null));

        var named = Enumerable.Range(0, columns.Length)
            .Where(i => keys.Keys.Any(key => key.Split(KeySeparator)[i] != "")).ToList();
        if (named.FindAll(firstBlanks.ContainsKey) is [var blank, ..])
        {
            throw sheet.Refusal("blank-line-name", new(firstBlanks[blank], columns[blank]),
                $"The row names no line. Fill it in, or remove the row.");
        }

        if (named.Count > 0)
            remarks.Notes.Add($"lines from {headings.List(named.Select(i => columns[i]))}");

        var usual = spellings.Dictionary.GroupBy(pair => pair.Value.Key)
            .ToDictionary(same => same.Key, same => same.MaxBy(pair => pair.Value.Count).Key);
        var lines = keys.ToDictionary(
            pair => pair.Value, pair => named.ConvertAll(i => usual[pair.Key.Split(KeySeparator)[i]]));
        var totals = usual.Values.Where(name => !options.ExactNames && RowLabels.IsOnlyTotal(name)
            && !filters.Any(filter => Passes(filter, name))).ToList();
        if (lines.Values.All(parts => parts.Exists(totals.Contains)))
            totals.Clear();
        if (totals.Count > 0)
        {
            remarks.Warnings.Add(Warning("total-left-out",
                $"{Phrase.Names(totals)} is left out as a total. To read it, name it in {Option("where")}."));
        }

        return lines.Where(line => !line.Value.Exists(totals.Contains)).ToDictionary(line => line.Key,
            line => string.Join(" / ", options.ExactNames ? line.Value : line.Value.Select(Phrase.OneLine)));
    }

    private LineKey Line(string key) => keys.TryGetValue(key, out var line) ? line : keys[key] = new(keys.Count);

    private bool Passes(Filter filter, string text)
    {
        if (filter.Seen.TryGetValue(text, out var passes))
            return passes;

        // The cache is limited, so that a filter on a column of claim numbers cannot fill the memory.
        var key = Canonical(text);
        passes = filter.Values.Select(Canonical).Contains(key);
        return passes || filter.Seen.Count < 10_000 ? filter.Seen[text] = passes : passes;
    }

    private string Text(SheetRow row, int column) => options.ExactNames ? row.Cell(column).AsWritten : row[column];

    private string Canonical(string name) => options.ExactNames ? name : Phrase.Canonical(name);

    private sealed record Filter(int Column, List<string> Values, Dictionary<string, bool> Seen);

    private sealed class Spelling(string key)
    {
        public string Key => key;

        public long Count { get; set; }

        public LineKey? Line { get; set; }
    }
}
