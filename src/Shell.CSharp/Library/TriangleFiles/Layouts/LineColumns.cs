using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>The columns that say which line a row belongs to, and whether it is wanted.</summary>
internal sealed class LineColumns
{
    private readonly Sheet sheet;
    private readonly Headings headings;
    private readonly ILookup<int, string> wanted;
    private readonly Dictionary<string, string> spellings = [];

    public LineColumns(Sheet sheet, Headings headings, TriangleOptions options, IEnumerable<int> taken)
    {
        (this.sheet, this.headings) = (sheet, headings);
        wanted = options.Where.ToLookup(pair => headings.Find(pair.Key, "--where"), pair => pair.Value);
        Columns = options.Arrays.Count > 0
            ? [.. options.Arrays.Select(name => headings.Find(name, "--array")).Distinct()]
            : [.. headings.Where(Headings.IsLine).Except(taken)];
    }

    public IReadOnlyList<int> Columns { get; }

    public IEnumerable<int> Filtered => wanted.Select(group => group.Key);

    /// <summary>The wanted rows and their lines, given the <paramref name="label"/> at a row and a column.</summary>
    public List<(int Row, string Line)> Select(
        IReadOnlyList<int> rows, Func<int, int, string> label, List<string> notes, List<string> warnings)
    {
        foreach (var group in wanted)
        {
            var present = rows.Select(row => label(row, group.Key)).Distinct().ToList();
            if (group.FirstOrDefault(value => !present.Any(text => Phrase.Same(text, value))) is { } unmatched)
            {
                throw headings.Problem($"No row has {Phrase.Quote(unmatched)} under {headings[group.Key]}. "
                    + $"Give --where one of {Phrase.Names(present)}.");
            }
        }

        var kept = rows
            .Where(row => wanted.All(group => group.Any(value => Phrase.Same(label(row, group.Key), value)))).ToList();
        if (kept.Count == 0)
            throw headings.Problem("No row meets every --where at once. Drop or change one of them.");

        var named = Columns.Where(column => kept.Exists(row => label(row, column) != "")).ToList();
        if (named.Count > 0)
            notes.Add($"lines from {headings.List(named)}");
        var lines = kept.ConvertAll(row => (Row: row, Parts: named.ConvertAll(column => Name(row, column))));

        // A line that adds up the others would double the reserve.
        var totals = spellings.Values.Where(name => Headings.IsTotal(name) && !IsWanted(name)).ToList();
        var certain = totals.FindAll(Headings.IsOnlyTotal);
        if (certain.Count > 0 && lines.Exists(line => !line.Parts.Exists(certain.Contains)))
        {
            lines.RemoveAll(line => line.Parts.Exists(certain.Contains));
            warnings.Add($"The line {Phrase.Names(certain)} is left out as a total. To read it, name it in --where.");
        }

        if (totals.Count > certain.Count && spellings.Count > totals.Count)
        {
            warnings.Add($"{Phrase.Names(totals.Except(certain))} is read as a line. If it adds up others, choose "
                + "lines with --where.");
        }

        return lines.ConvertAll(line => (line.Row, string.Join(" / ", line.Parts)));

        // Each line is spelt as it first was.
        string Name(int row, int column)
        {
            var text = label(row, column);
            if (text == "")
                throw sheet.Problem(new Spot(row, column), "The row names no line. Fill it in, or remove the row.");
            var key = Phrase.Canonical(text);
            return spellings.TryGetValue(key, out var name) ? name : spellings[key] = Phrase.OneLine(text);
        }
    }

    private bool IsWanted(string name) => wanted.Any(group => group.Any(value => Phrase.Same(value, name)));
}
