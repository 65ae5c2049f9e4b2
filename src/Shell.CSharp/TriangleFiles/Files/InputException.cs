namespace AutoBalance;

/// <summary>A view of a <see cref="Core.Message"/> as a record: a fault of an input, and where it is.</summary>
/// <param name="Message">The cause and the mend.</param>
/// <param name="File">The file, if there is one.</param>
/// <param name="Line">The line, counted from 1, if the problem has one.</param>
/// <param name="Column">The column, counted from 1, if the problem has one.</param>
public sealed record Diagnostic(string Message, string? File = null, int? Line = null, int? Column = null)
{
    /// <summary>The form that editors recognise: <c>file:line:column: message</c>.</summary>
    public override string ToString()
    {
        var place = string.Join(':', new object?[] { File, Line, Column }.OfType<object>());
        return place.Length == 0 ? Message : $"{place}: {Message}";
    }

    internal static Diagnostic Of(Message message) => new(message.Text, message.File, message.Line, message.Column);
}

/// <summary>Input that the user can mend. It holds every problem that was found.</summary>
public sealed class InputException : Exception
{
    /// <summary>Several problems, of which only the text and the place are known.</summary>
    public InputException(IReadOnlyList<Diagnostic> problems)
        : this(problems.Select(each =>
            Core.Message.OfText(Severity.Error, each.Message).At(each.File, each.Line, each.Column)).ToArray())
    {
    }

    /// <summary>One problem, of which only the text and the place are known.</summary>
    public InputException(string message, string? file = null, int? line = null, int? column = null)
        : this(new[] { new Diagnostic(message, file, line, column) })
    {
    }

    private InputException(Message[] errors)
        : base(string.Join<Message>('\n', errors)) => Diagnostics = errors;

    /// <summary>The problems, in the order of their places.</summary>
    public IReadOnlyList<Message> Diagnostics { get; }

    /// <summary>The same as records.</summary>
    public IReadOnlyList<Diagnostic> Problems => [.. Diagnostics.Select(Diagnostic.Of)];

    /// <summary>A refusal for these reasons.</summary>
    public static InputException Of(params IEnumerable<Message> errors) => new(errors.ToArray());
}
