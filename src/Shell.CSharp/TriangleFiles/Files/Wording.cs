using System.Runtime.CompilerServices;

namespace AutoBalance;

/// <summary>
/// The words of a message, made from an interpolated string. Its holes become the message's arguments. A hole may also
/// hold an option, other wording or a whole message, and those keep their parts.
/// </summary>
[InterpolatedStringHandler]
public sealed class Wording
{
    private readonly List<MessagePart> parts;

    /// <summary>The compiler calls this for an interpolated string.</summary>
    public Wording(int literalLength, int formattedCount) => parts = new(2 * formattedCount + Math.Sign(literalLength));

    /// <summary>No words, for a sentence that does not apply.</summary>
    public static Wording None => new(0, 0);

    /// <summary>The parts, in order.</summary>
    public IReadOnlyList<MessagePart> Parts => parts;

    /// <summary>An interpolated string as wording, where its type would otherwise be <c>string</c>.</summary>
    public static Wording Of(Wording wording) => wording;

    /// <summary>The compiler calls this for the fixed words.</summary>
    public void AppendLiteral(string words) => parts.Add(MessagePart.Words(words));

    /// <summary>The compiler calls this for each hole.</summary>
    public void AppendFormatted(object? hole, string? format = null) => parts.AddRange(hole switch
    {
        null or "" => [],
        MessagePart part => [part],
        Wording wording => wording.Parts,
        Message message => message.Parts,
        _ => [MessagePart.Argument(hole, format)],
    });

    /// <summary>The words, with options spelt for the shell.</summary>
    public override string ToString() => string.Concat(parts);
}
