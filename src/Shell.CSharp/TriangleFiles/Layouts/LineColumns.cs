using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>The columns that say which line a row belongs to, and whether it is wanted.</summary>
internal sealed class LineColumns
{
    private const char Joint = '\0';

    private readonly Sheet sheet;
    private readonly Headings headings;
    private readonly bool isExact;
    private readonly Filter[] filters;
    private readonly int[] columns;
    private readonly Dictionary<string, Spelling> spellings = [];
    private readonly Dictionary<int, int> firstBlanks = [];
    private readonly HashSet<string> keys = [];

    public LineColumns(Sheet sheet, Headings headings, TriangleOptions options, IEnumerable<int> taken)
    {
        (this.sheet, this.headings, isExact) = (sheet, headings, options.ExactNames);
        filters =
        [
            .. options.Where.GroupBy(pair => headings.Find(pair.Key, "--where"), pair => pair.Value)
                .Select(group => new Filter(group.Key, [.. group], [])),
        ];
        columns = options.Arrays.Count > 0
            ? [.. options.Arrays.Select(name => headings.Find(name, "--array")).Distinct()]
            : [.. headings.Where(Headings.IsLine).Except(taken)];
    }

    /// <summary>The columns that name lines or choose rows.</summary>
    public IEnumerable<int> Columns => columns.Union(filters.Select(filter => filter.Column));

    /// <summary>What the spellings of a row's line share, or null if the row is not wanted.</summary>
    public string? Key(SheetRow row)
    {
        var isWanted = true;
        foreach (var filter in filters)
            isWanted &= Passes(filter, Text(row, filter.Column));
        if (!isWanted)
            return null;

        var key = "";
        for (var i = 0; i < columns.Length; i++)
        {
            var text = Text(row, columns[i]);
            if (!spellings.TryGetValue(text, out var spelling))
                spellings[text] = spelling = new Spelling(Canonical(text));
            if (text == "")
                firstBlanks.TryAdd(i, row.Index);
            spelling.Count++;
            key = i == 0 ? spelling.Key : key + Joint + spelling.Key;
        }

        keys.Add(key);
        return key;
    }

    /// <summary>The values of <c>--where</c> that no row has had, with their refusals.</summary>
    public Dictionary<string, InputException> Unmatched() => filters
        .SelectMany(
            filter => filter.Values.Where(value => !filter.Seen.Keys.Any(text => Canonical(text) == Canonical(value))),
            (filter, value) => (Value: value, Refusal: headings.Problem($"No row has {Phrase.Quote(value)} under "
                + $"{headings[filter.Column]}. Give --where one of {Phrase.Names(filter.Seen.Keys)}.")))
        .DistinctBy(each => each.Value).ToDictionary();

    /// <summary>Once all rows have been seen: each wanted line's name, in its most common spelling.</summary>
    public Dictionary<string, string> Names(Remarks remarks)
    {
        var named = Enumerable.Range(0, columns.Length).Where(i => keys.Any(key => key.Split(Joint)[i] != "")).ToList();
        if (named.FindAll(firstBlanks.ContainsKey) is [var blank, ..])
        {
            throw sheet.Problem(
                new(firstBlanks[blank], columns[blank]), "The row names no line. Fill it in, or remove the row.");
        }

        if (named.Count > 0)
            remarks.Notes.Add($"lines from {headings.List(named.Select(i => columns[i]))}");

        var usual = spellings.GroupBy(pair => pair.Value.Key)
            .ToDictionary(same => same.Key, same => same.MaxBy(pair => pair.Value.Count).Key);
        var lines = keys.ToDictionary(key => key, key => named.ConvertAll(i => usual[key.Split(Joint)[i]]));
        var totals = isExact ? [] : Totals([.. usual.Values], [.. lines.Values], remarks);
        return lines.Where(line => !line.Value.Exists(totals.Contains)).ToDictionary(
            line => line.Key, line => string.Join(" / ", isExact ? line.Value : line.Value.Select(Phrase.OneLine)));
    }

    /// <summary>A line that adds up the others would double the reserve.</summary>
    private List<string> Totals(List<string> names, List<List<string>> lines, Remarks remarks)
    {
        var totals = names.FindAll(name => Headings.IsTotal(name) && !filters.Any(filter => Passes(filter, name)));
        var certain = totals.FindAll(Headings.IsOnlyTotal);
        if (totals.Count > certain.Count && names.Count > totals.Count)
        {
            remarks.Warnings.Add($"{Phrase.Names(totals.Except(certain))} is read as a line. If it adds up others, "
                + "choose lines with --where.");
        }

        if (certain.Count == 0 || lines.TrueForAll(parts => parts.Exists(certain.Contains)))
            return [];
        remarks.Warnings.Add(
            $"The line {Phrase.Names(certain)} is left out as a total. To read it, name it in --where.");
        return certain;
    }

    private bool Passes(Filter filter, string text)
    {
        if (filter.Seen.TryGetValue(text, out var passes))
            return passes;

        // A column of claim numbers is not worth remembering.
        var key = Canonical(text);
        passes = filter.Values.Select(Canonical).Contains(key);
        return passes || filter.Seen.Count < 10_000 ? filter.Seen[text] = passes : passes;
    }

    private string Text(SheetRow row, int column) => isExact ? row.Cell(column).AsWritten : row[column];

    private string Canonical(string name) => isExact ? name : Phrase.Canonical(name);

    private sealed record Filter(int Column, List<string> Values, Dictionary<string, bool> Seen);

    private sealed class Spelling(string key)
    {
        public string Key => key;

        public long Count { get; set; }
    }
}
