using System.Text;
using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance;

/// <summary>Users' words in a program's messages.</summary>
public static class Messages
{
    /// <summary>The text with its control characters spelt out, so that it cannot steer a terminal.</summary>
    public static string Printable(string text) => text.Any(char.IsControl)
        ? string.Concat(text.Select(c => char.IsControl(c) ? $"\\x{(int)c:x2}" : c.ToString()))
        : text;

    /// <summary>Such as "a, b and c", or the first few and how many more there are.</summary>
    public static string List(IEnumerable<string> names) => Figures.List(names);

    /// <summary>A sentence that offers the choice nearest to a misspelt word, or else lists the choices.</summary>
    public static string Suggest(string word, IEnumerable<string> choices) => Spelling.suggest(word, choices);

    /// <summary>One line of JSON, with the message's place and parts, from which a program can word it anew.</summary>
    public static string ToJson(Message message)
    {
        using var bytes = new MemoryStream();
        Json.Write(bytes, KeysInFull(message), indented: false);
        return Encoding.UTF8.GetString(bytes.ToArray()).TrimEnd('\n');
    }

    internal static OrderedDictionary<string, object?> KeysInFull(Message message) => new(Keys(message))
    {
        ["file"] = message.File,
        ["line"] = message.Line,
        ["column"] = message.Column,
        ["parts"] = message.Parts.Select(part => new OrderedDictionary<string, object?>
        {
            ["kind"] = Figures.Name(part.Kind),
            ["text"] = part.Text,
            ["value"] = part.Value,
            ["command"] = part.Command,
        }),
    };

    /// <summary>A message as it stands among a result's <c>diagnostics</c>.</summary>
    internal static OrderedDictionary<string, object?> Keys(Message message) => new()
    {
        ["code"] = message.Code,
        ["severity"] = Figures.Name(message.Severity),
        ["message"] = message.ToString(),
        ["options"] = message.Options,
        ["array"] = message.Array,
        ["origin"] = message.Origin,
    };
}
