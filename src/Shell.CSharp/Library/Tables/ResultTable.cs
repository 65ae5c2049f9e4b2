using AutoBalance.Tables;

namespace AutoBalance;

/// <summary>One table of results, at full precision.</summary>
public sealed class ResultTable : IBlock
{
    /// <param name="name">Its key in JSON, and its scope in CSV.</param>
    /// <param name="title">Its heading in a report.</param>
    /// <param name="rows">All have the same headings. They are enumerated at need, so there may be millions.</param>
    internal ResultTable(string name, string title, IEnumerable<Entry[]> rows) =>
        (Name, Title, Body) = (name, title, rows);

    /// <summary>A short name, such as "arrays".</summary>
    public string Name { get; }

    /// <summary>The columns' headings.</summary>
    public IReadOnlyList<string> Columns => [.. Header.Select(entry => entry.Heading!)];

    /// <summary>Each row's text, numbers, booleans and nulls, with any totals last.</summary>
    public IEnumerable<IReadOnlyList<object?>> Rows =>
        Body.Concat(Foot).Select(row => Shown(row).Select(entry => entry.Value).ToArray());

    internal string Title { get; }

    /// <summary>A line above it in text, for a table that its headings do not explain.</summary>
    internal string? Caption { get; init; }

    /// <summary>What a report says about it.</summary>
    internal string? Remark { get; init; }

    /// <summary>Its remark, or else its caption as a sentence.</summary>
    internal string? Explanation => Remark ?? (Caption is [.. var words, ':'] ? $"{words}." : Caption);

    internal IEnumerable<Entry[]> Body { get; }

    /// <summary>Totals, which a report keeps when it shortens the body.</summary>
    internal IReadOnlyList<Entry[]> Foot { get; init; } = [];

    /// <summary>The row of the foot that a page sets in bold.</summary>
    internal Index MainFoot { get; init; }

    /// <summary>The first row, which stands for the columns; empty if there is none.</summary>
    internal Entry[] Header => Shown(Body.Concat(Foot).FirstOrDefault([]));

    /// <summary>The entries of a row that people see.</summary>
    internal static Entry[] Shown(Entry[] row) =>
    [
        .. row.SelectMany(entry => entry.Value is Entry[][] nested ? nested.SelectMany(Shown) : [entry])
            .Where(entry => entry.Heading is not null),
    ];

    /// <summary>The row of standard errors that goes under a shown row; null if it has none.</summary>
    internal static Entry[]? Errors(Entry[] shown, string label) =>
        shown.Any(entry => entry.ErrorKind == ErrorKind.StandardError)
            ?
            [
                Entry.Label(null, shown[0].Heading, label),
                .. shown.Skip(1).Select(entry => entry.ErrorKind == ErrorKind.StandardError
                    ? entry with { Value = entry.Error, Display = null }
                    : Entry.Blank(entry.Heading!)),
            ]
            : null;
}
