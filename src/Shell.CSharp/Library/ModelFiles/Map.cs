namespace AutoBalance.ModelFiles;

/// <summary>
/// Keys and values to be written, in order. A value is text, a number, a map or a sequence of values.
/// </summary>
internal sealed class Map() : OrderedDictionary<string, object>
{
    public Map(IEnumerable<(string Key, object Value)> entries)
        : this()
    {
        foreach (var (key, value) in entries)
            Add(key, value);
    }

    /// <summary>Adds a key, unless its value is null.</summary>
    public new void Add(string key, object? value)
    {
        if (value is not null)
            base.Add(key, value);
    }
}
