using AutoBalance.Files;

namespace AutoBalance.Tables;

/// <summary>A result's CSV form: a header, and rows of text, numbers, booleans and nulls.</summary>
internal sealed record Tidy(IEnumerable<string> Header, IEnumerable<IEnumerable<object?>> Rows)
{
    /// <summary>One row or more, which all have the same keys.</summary>
    public static Tidy Of(params IEnumerable<Entry[]> rows) => new(
        rows.First().Select(entry => entry.Key).OfType<string>(),
        rows.Select(row => row.Where(entry => entry.Key is not null).Select(entry => entry.Value)));

    /// <summary>
    /// Rows of several kinds, each of which fills its own columns after a first, <c>scope</c>, that names the kind.
    /// A key that <paramref name="columns"/> lacks becomes a further column.
    /// </summary>
    public static Tidy Stacked(string[] columns, IEnumerable<(string Scope, Entry[] Row)> rows)
    {
        var header = columns.Prepend("scope").Distinct().Index().ToDictionary(key => key.Item, key => key.Index);
        var filled = rows.Select(row =>
        {
            var record = new Record { { "scope", row.Scope }, row.Row };
            foreach (var key in record.Keys)
                header.TryAdd(key, header.Count);
            var values = new object?[header.Count];
            foreach (var (key, value) in record)
                values[header[key]] = value;
            return values;
        }).ToList();
        return new(
            header.Keys.OrderBy(key => header[key]),
            filled.Select(values => values.Concat(new object?[header.Count - values.Length])));
    }

    /// <summary>Each column's name, type and values, from which a data frame is made without parsing.</summary>
    public IEnumerable<Record> Columns()
    {
        var rows = Rows.Select(row => row.ToArray()).ToList();
        return Header.Select((name, column) =>
        {
            var values = rows.ConvertAll(row => row[column]);
            return new Record { { "name", name }, { "type", TypeOf(values) }, { "values", values } };
        });
    }

    public void Write(TextWriter writer) => Csv.Write(writer, Header, Rows);

    private static string TypeOf(List<object?> values) =>
        values.Any(value => value is string) ? "text"
        : values.Any(value => value is bool) ? "boolean"
        : values.Any(value => value is int or long) && !values.Any(value => value is double) ? "integer"
        : "number";
}
