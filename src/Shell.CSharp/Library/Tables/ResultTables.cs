using System.Text;
using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance;

/// <summary>The forms in which results are written.</summary>
public enum ResultFormat
{
    /// <summary>Aligned tables and sentences, rounded for people.</summary>
    Table,

    /// <summary>One JSON object, at full precision.</summary>
    Json,

    /// <summary>One tidy table, at full precision.</summary>
    Csv,
}

/// <summary>A result as the command line prints it.</summary>
public sealed class ResultTables
{
    private readonly IEnumerable<IBlock> blocks;
    private readonly Func<Record> json;
    private readonly Func<Tidy> csv;

    internal ResultTables(IEnumerable<IBlock> blocks, Func<Record> json, Func<Tidy> csv) =>
        (this.blocks, this.json, this.csv) = (blocks, json, csv);

    /// <summary>The tables that people are shown, in order.</summary>
    public IReadOnlyList<ResultTable> Tables => [.. blocks.OfType<ResultTable>()];

    /// <summary>The warnings and caveats that go with the result. The JSON form lists them.</summary>
    public IReadOnlyList<Message> Diagnostics { get; private init; } = [];

    /// <summary>For a result with many topics, a tidy table of each, which <see cref="Save"/> saves too.</summary>
    internal IEnumerable<ResultTable> Topics { get; init; } = [];

    /// <summary>The same result with these diagnostics too, before its own. Each is listed once.</summary>
    public ResultTables With(IEnumerable<Message> diagnostics) =>
        new(blocks, json, csv) { Diagnostics = [.. diagnostics.Union(Diagnostics)], Topics = Topics };

    /// <summary>Writes the result in UTF-8.</summary>
    /// <param name="stream">Where to write it. It is left open.</param>
    /// <param name="format">The form.</param>
    /// <param name="colour">Whether heat maps may use a terminal's colours.</param>
    /// <exception cref="OverflowException">A figure is too large for a double.</exception>
    public void Write(Stream stream, ResultFormat format, bool colour = false)
    {
        if (format == ResultFormat.Json)
            Json.Write(stream, ToJson());
        else if (format == ResultFormat.Csv)
            OutputFile.WriteText(stream, csv().Write);
        else
            OutputFile.WriteText(stream, writer => new TextFormat(writer, colour).Write(blocks));
    }

    /// <summary>
    /// Saves one JSON object, whole or not at all. It has the JSON form under <c>results</c>, and under <c>table</c>
    /// the <c>name</c>, <c>type</c> and <c>values</c> of each column of the CSV form. Under <c>messages</c> it has
    /// the diagnostics as <see cref="Messages.ToJson"/> gives them. A valuation's also has <c>topics</c>: the columns
    /// of a
    /// table for each.
    /// </summary>
    public void Save(string path, CancellationToken cancellation = default)
    {
        var all = new Record
        {
            { "results", ToJson() },
            { "table", csv().Columns() },
            { "messages", Diagnostics.Select(Messages.KeysInFull) },
        };
        if (Topics.Where(topic => topic.Body.Any()).ToList() is [_, ..] topics)
            all.Add("topics", Record.Of(topics.Select(topic => Entry.Data(topic.Name, Tidy.Of(topic.Body).Columns()))));
        OutputFile.Write(path, stream => Json.Write(stream, all), cancellation);
    }

    /// <summary>The result as text in one of the forms.</summary>
    public string ToString(ResultFormat format)
    {
        using var bytes = new MemoryStream();
        Write(bytes, format);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    /// <summary>The result for people.</summary>
    public override string ToString() => ToString(ResultFormat.Table);

    internal Record ToJson()
    {
        var record = json();
        record["diagnostics"] = Diagnostics.Select(Messages.Keys);
        return record;
    }
}
