using System.Text.Json;
using System.Text.Json.Nodes;
using Parquet.Meta;

namespace AutoBalance.TriangleFiles.Sheets.ParquetFiles;

/// <summary>
/// The JSON that pandas adds to a Parquet file's footer, as "Storing pandas DataFrame objects in Apache Parquet format"
/// in its manual describes. Two things may be recorded nowhere else: a time zone, and an evenly spaced index.
/// </summary>
internal sealed class PandasMetadata(FileMetaData footer)
{
    private readonly JsonNode? root = Parse(footer.KeyValueMetadata?.Find(pair => pair.Key == "pandas")?.Value);

    /// <summary>
    /// The index, if it is kept only as a start, a stop and a step, as pandas 3 keeps a run of years. Null if it has no
    /// name and is not years, since it then only numbers the rows. Null too if its length is not the file's, as after
    /// another program has dropped rows and copied the metadata.
    /// </summary>
    public (string Name, IEnumerable<long> Values)? RangeIndex()
    {
        if (root?["index_columns"] is not JsonArray { Count: 1 } indices || indices[0] is not JsonObject range)
            return null;

        var (start, stop, step) = ((long)range["start"]!, (long)range["stop"]!, (long)range["step"]!);
        var name = range["name"]?.ToString() ?? "";
        var areYears = new[] { start, stop }.All(end => PeriodText.guess($"{end}")?.Kind == PeriodKind.Year);
        return (name != "" || areYears) && Math.Ceiling((stop - start) / (double)step) == footer.NumRows
            ? (name, Enumerable.InfiniteSequence(start, step))
            : null;
    }

    /// <summary>A column's time zone. fastparquet records it here, and writes no Arrow schema.</summary>
    public string? Zone(string column) => (root?["columns"] as JsonArray)?
        .FirstOrDefault(each => (each?["field_name"] ?? each?["name"])?.ToString() == column)?["metadata"]?["timezone"]?
        .ToString();

    private static JsonNode? Parse(string? text)
    {
        try
        {
            return JsonNode.Parse(text ?? "null");
        }
        catch (JsonException)
        {
            // Python writes NaN among a data frame's attributes, which is not JSON. The columns can still be read.
            return null;
        }
    }
}
