namespace AutoBalance;

/// <summary>
/// Makes messages. Each has a code in lower case with hyphens, which stays the same in later releases.
/// </summary>
public static class Say
{
    /// <summary>An account of what was done.</summary>
    public static Message Note(string code, Wording wording) => new(code, Severity.Note, wording.Parts);

    /// <summary>A limit of the method.</summary>
    public static Message Caveat(string code, Wording wording) => new(code, Severity.Caveat, wording.Parts);

    /// <summary>A doubt about the data or the figures.</summary>
    public static Message Warning(string code, Wording wording) => new(code, Severity.Warning, wording.Parts);

    /// <summary>One reason for a refusal.</summary>
    public static Message Error(string code, Wording wording) => new(code, Severity.Error, wording.Parts);

    /// <summary>A refusal for one reason, to be thrown.</summary>
    public static InputException Refusal(
        string code, Wording wording, string? file = null, int? line = null, int? column = null) =>
        InputException.Of(Error(code, wording).At(file, line, column));

    /// <inheritdoc cref="MessagePart.Option"/>
    public static MessagePart Option(string name, string? value = null, string? command = null) =>
        MessagePart.Option(name, value, command);
}
