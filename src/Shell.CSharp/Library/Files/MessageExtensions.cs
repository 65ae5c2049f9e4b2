using AutoBalance.Core;

namespace AutoBalance.Files;

/// <summary>What several results do with their messages.</summary>
internal static class MessageExtensions
{
    /// <summary>The messages of one severity, as the released lists of strings have them.</summary>
    public static IReadOnlyList<string> Texts(this IEnumerable<Message> messages, Severity severity) =>
        [.. messages.Where(message => message.Severity == severity).Select(message => message.ToString())];

    /// <summary>Says which line of business a message is about, if these are all the same one.</summary>
    public static Message About(this Message message, IEnumerable<string> lines) =>
        message.About(lines.Distinct().ToList() is [var only] ? only : null, null);

    /// <summary>The same message, with some words before all that it prints. Any place joins its text.</summary>
    public static Message After(this Message message, Wording opening)
    {
        var place = string.Join(':', new object?[] { message.File, message.Line, message.Column }.OfType<object>());
        var text = place == "" ? Wording.Of($"{opening}{message}") : Wording.Of($"{opening}{place}: {message}");
        return message.WithParts(text.Parts).At(null, null, null);
    }

    /// <summary>Whether a message is about a line, and has its name among its arguments.</summary>
    public static bool Names(this Message message, string line) =>
        message.Array == line && message.Arguments.Any(argument => argument.Contains(line));
}
