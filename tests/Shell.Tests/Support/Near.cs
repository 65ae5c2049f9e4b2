using System.Text.Json;
using System.Text.Json.Nodes;

namespace AutoBalance.Tests;

/// <summary>Comparisons to a relative tolerance.</summary>
internal static class Near
{
    public static void Equal(double expected, double actual, double tolerance, string what = "") => Assert.True(
        Math.Abs(expected - actual) <= tolerance * Math.Abs(expected),
            $"{what}: expected {expected:R}, got {actual:R}");

    /// <summary>
    /// Everything in <paramref name="expected"/> is in <paramref name="actual"/>, which may have more keys.
    /// </summary>
    public static void Json(JsonNode? expected, JsonNode? actual, double tolerance)
    {
        switch (expected)
        {
            case JsonObject members:
                foreach (var (key, value) in members)
                {
                    Assert.True(actual!.AsObject().ContainsKey(key), $"{expected.GetPath()} lacks {key}");
                    Json(value, actual[key], tolerance);
                }

                break;
            case JsonArray items:
                Assert.Equal(items.Count, actual!.AsArray().Count);
                Assert.All(items.Index(), item => Json(item.Item, actual[item.Index], tolerance));
                break;
            case JsonValue number when number.GetValueKind() == JsonValueKind.Number:
                Equal((double)number, (double)actual!, tolerance, number.GetPath());
                break;
            default:
                Assert.Equal(expected?.ToJsonString(), actual?.ToJsonString());
                break;
        }
    }
}
