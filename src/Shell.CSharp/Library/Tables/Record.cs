namespace AutoBalance.Tables;

/// <summary>
/// A JSON object. A collection initialiser fills it from keys and values, rows of entries, and tables.
/// </summary>
internal sealed class Record : OrderedDictionary<string, object?>
{
    public static Record Of(IEnumerable<Entry> row) => new() { row };

    /// <summary>One whose keys are the user's names.</summary>
    public static Record Of<T>(IEnumerable<string> names, IEnumerable<T> values) =>
        Of(names.Zip(values, (name, value) => Entry.Data(name, value)));

    /// <summary>Adds each entry that has a key, and its error.</summary>
    public void Add(IEnumerable<Entry> row)
    {
        foreach (var entry in row)
        {
            if (entry.Key is not { } key)
                continue;

            Add(key, entry.Value is Entry[][] nested ? nested.Select(Of) : entry.Value);
            if (entry.ErrorKind != ErrorKind.None)
                Add(key + (entry.ErrorKind == ErrorKind.Numerical ? "_bound" : "_se"), entry.Error);
        }
    }

    /// <summary>Adds each table's body under its name, as a list of records.</summary>
    public void Add(IEnumerable<ResultTable> tables)
    {
        foreach (var table in tables)
            Add(table.Name, table.Body.Select(Of));
    }
}
