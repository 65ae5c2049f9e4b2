using AutoBalance.Core;

namespace AutoBalance.ModelFiles;

/// <summary>A map in a model file whose keys are fixed. An unknown or repeated key is an error.</summary>
internal sealed class Section
{
    private readonly Dictionary<string, Field> fields = [];
    private readonly Field map;
    private readonly string what;

    public Section(Field map, string what, string[] keys)
    {
        (this.map, this.what) = (map, what);
        if (map is not { Node: Node.Mapping { Entries: var entries }, Findings: { } findings })
            return;

        foreach (var (key, value) in entries.Where(entry => keys.Contains(entry.Key.Text)))
        {
            if (!fields.TryAdd(key.Text, new Field(value, $"'{key.Text}'", findings)))
            {
                findings.Unread(key, Error(
                    "repeated-key", $"'{key.Text}' is given twice. Remove one, or start a new entry with '- '."));
            }
        }

        foreach (var (key, value) in entries.Where(entry => !keys.Contains(entry.Key.Text)))
        {
            var message = Error("unknown-key", $"'{key.Text}' is not a key of {what}. {Mend(key.Text, keys)}");
            if (Spelling.nearest(key.Text, keys)?.Value is { } meant
                && fields.TryAdd(meant, new Field(value, $"'{meant}'", findings)))
            {
                findings.Add(key, message);
                findings.Correct(key, meant);
            }
            else
            {
                findings.Unread(key, message);
            }
        }
    }

    /// <summary>A key's value, even an empty one; null if the key is not there.</summary>
    public Field? Given(string key) => fields.TryGetValue(key, out var field) ? field : null;

    /// <summary>A key's value; null if the key is not there or its value is null.</summary>
    public Field? Optional(string key) => Given(key) is { Node.IsNull: false } field ? field : null;

    public Field Required(string key)
    {
        if (Given(key) is { } field)
            return field;

        map.Findings?.Unread(map.Node, Error("missing-key", $"'{key}' is missing, and {what} needs it. Add it."));
        return Field.Missing;
    }

    private static Wording Mend(string key, string[] keys) =>
        key.Split(':') is [var name, _, ..] && keys.Contains(name)
            ? Wording.Of($"Put a space after the colon.")
            : Wording.Of($"{Spelling.suggest(key, keys)}");
}
