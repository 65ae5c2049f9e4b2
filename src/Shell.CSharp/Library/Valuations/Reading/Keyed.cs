using AutoBalance.Core;

namespace AutoBalance.Valuations;

/// <summary>Puts messages in a valuation file's terms: options as its keys, and paths as it writes them.</summary>
/// <param name="folder">The full path of the folder from which its paths start.</param>
internal sealed class Keyed(string folder)
{
    private readonly string prefix =
        Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar;

    public Message Of(Message message) =>
        WithPaths(message.WithParts(message.Parts.Select(Key)).MendedBy(message.Options));

    /// <summary>With short paths alone, so that results do not depend on where their folder lies.</summary>
    public Message WithPaths(Message message) => message
        .WithParts(message.Parts.Select(part =>
            part.Kind == PartKind.Argument ? MessagePart.Argument(Short(part.Text), null) : part))
        .At(message.File is { } file ? Short(file) : null, message.Line, message.Column);

    /// <summary>A path that begins with the folder, or text that begins with such a path, without the folder.</summary>
    public string Short(string text) =>
        text.StartsWith(prefix, StringComparison.Ordinal) ? text[prefix.Length..] : text;

    private static MessagePart Key(MessagePart part)
    {
        if (part.Kind != PartKind.Option)
            return part;

        var isSwitch = Settings.Sections.Values.SelectMany(options => options)
            .Any(option => option.Name == part.Text && option.Kind == OptionKind.Switch);
        var value = part.Value ?? (isSwitch ? "true" : null);
        return MessagePart.Argument(value is null ? $"'{part.Text}'" : $"'{part.Text}: {value}'", null);
    }
}
