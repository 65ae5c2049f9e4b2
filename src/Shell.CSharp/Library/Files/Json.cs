using System.Collections;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace AutoBalance.Files;

/// <summary>How every JSON file and result is spelt.</summary>
internal static class Json
{
    private const int BufferBytes = 1 << 16;

    private static readonly JsonWriterOptions Options =
        new() { NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Writes text, a number, a boolean, null, or a dictionary or sequence of such values.</summary>
    /// <exception cref="OverflowException">A number is not finite.</exception>
    public static void Write(Stream stream, object value, bool indented = true)
    {
        // It is flushed on success alone, so that a short result is printed whole or not at all.
        var writer = new Utf8JsonWriter(stream, Options with { Indented = indented });
        Write(writer, value);
        writer.Flush();
        stream.WriteByte((byte)'\n');
    }

    private static void Write(Utf8JsonWriter writer, object? value)
    {
        switch (value)
        {
            case null:
                writer.WriteNullValue();
                break;
            case string text:
                writer.WriteStringValue(text);
                break;
            case bool flag:
                writer.WriteBooleanValue(flag);
                break;
            case double number:
                writer.WriteNumberValue(Figures.Finite(number));
                break;
            case int or long:
                writer.WriteNumberValue(Convert.ToInt64(value));
                break;
            case IDictionary map:
                writer.WriteStartObject();
                foreach (DictionaryEntry entry in map)
                {
                    writer.WritePropertyName((string)entry.Key);
                    Write(writer, entry.Value);
                }

                writer.WriteEndObject();
                break;
            case IEnumerable items:
                writer.WriteStartArray();
                foreach (var item in items)
                    Write(writer, item);
                writer.WriteEndArray();
                break;
            default:
                throw new ArgumentException($"JSON has no form for a {value.GetType().Name}.", nameof(value));
        }

        if (writer.BytesPending > BufferBytes)
            writer.Flush();
    }
}
