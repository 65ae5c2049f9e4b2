using System.Text.Json;

namespace AutoBalance.Files;

/// <summary>Reads the keys of JSON that we wrote. A key that is missing or of another type throws.</summary>
internal static class JsonReading
{
    /// <summary>Null if the key is missing or null.</summary>
    public static JsonElement? Optional(this JsonElement map, string key) =>
        map.TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    public static string Text(this JsonElement map, string key) =>
        map.GetProperty(key).GetString() ?? throw new FormatException();

    public static int Integer(this JsonElement map, string key) => map.GetProperty(key).GetInt32();

    /// <summary>NaN for null.</summary>
    public static double Number(this JsonElement map, string key) => Number(map.GetProperty(key));

    public static double[] Numbers(this JsonElement map, string key) => [.. map.Items(key).Select(Number)];

    public static IEnumerable<JsonElement> Items(this JsonElement map, string key) =>
        map.GetProperty(key).EnumerateArray();

    private static double Number(JsonElement value) =>
        value.ValueKind == JsonValueKind.Null ? double.NaN : value.GetDouble();
}
