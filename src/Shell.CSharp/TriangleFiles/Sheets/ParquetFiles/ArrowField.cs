using System.Text.Json;
using Parquet.Meta;
using Encoding = System.Text.Encoding;

namespace AutoBalance.TriangleFiles.Sheets.ParquetFiles;

/// <summary>
/// One column's entry in the Arrow schema, which pyarrow and pandas add to a Parquet file's footer. It has what
/// Parquet's own types lack: time zones, durations and pandas' periods. The schema is a FlatBuffer, and the slot
/// numbers below are the positions of fields in Arrow's Message.fbs and Schema.fbs.
/// </summary>
internal sealed class ArrowField(byte[] buffer, int table)
{
    private const int Timestamp = 10, Duration = 18;

    public bool IsTimestamp => Byte(2) == Timestamp;

    /// <summary>A timestamp's time zone.</summary>
    public string? Zone => IsTimestamp ? Child(3).Text(1) : null;

    /// <summary>A duration's unit, as decimal places of a second.</summary>
    public int? DurationPlaces => Byte(2) == Duration ? 3 * (Child(3).Byte(0) ?? 1) : null;

    /// <summary>The frequency of pandas' periods, such as <c>Q-MAR</c>.</summary>
    public string? Frequency => Extension("name") == "pandas.period"
        ? JsonElement.Parse(Extension("metadata")!).GetProperty("freq").GetString()
        : null;

    /// <summary>The fields, by name.</summary>
    public static ILookup<string?, ArrowField> Of(FileMetaData footer)
    {
        var bytes = Convert.FromBase64String(footer.KeyValueMetadata?.Find(x => x.Key == "ARROW:schema")?.Value ?? "");
        var start = bytes is [255, 255, 255, 255, ..] ? 8 : 4;
        var message = bytes is [] ? null : new ArrowField(bytes, start + BitConverter.ToInt32(bytes, start));
        return (message?.Child(2).List(1) ?? []).ToLookup(field => field.Text(0));
    }

    private string? Extension(string key) =>
        List(6).FirstOrDefault(pair => pair.Text(0) == $"ARROW:extension:{key}")?.Text(1);

    private int Int(int at) => BitConverter.ToInt32(buffer, at);

    /// <summary>
    /// The offset of a slot's value, from the table's vtable. Null if the slot is absent and so has its default.
    /// </summary>
    private int? Place(int slot)
    {
        int Short(int index) => BitConverter.ToUInt16(buffer, table - Int(table) + 2 * index);
        return 2 * (slot + 2) < Short(0) && Short(slot + 2) > 0 ? table + Short(slot + 2) : null;
    }

    private int? Target(int slot) => Place(slot) is { } at ? at + Int(at) : null;

    private int? Byte(int slot) => Place(slot) is { } at ? buffer[at] : null;

    private string? Text(int slot) => Target(slot) is { } at ? Encoding.UTF8.GetString(buffer, at + 4, Int(at)) : null;

    private ArrowField Child(int slot) => new(buffer, Target(slot)!.Value);

    private IEnumerable<ArrowField> List(int slot) => Target(slot) is { } at
        ? Enumerable.Range(1, Int(at)).Select(i => new ArrowField(buffer, at + 4 * i + Int(at + 4 * i)))
        : [];
}
