namespace AutoBalance;

/// <summary>One thing wrong with an input, and where it is.</summary>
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
}

/// <summary>Input that the user can mend. It holds every problem that was found.</summary>
public sealed class InputException : Exception
{
    /// <summary>Several problems.</summary>
    public InputException(IReadOnlyList<Diagnostic> problems)
        : base(string.Join('\n', problems)) => Problems = problems;

    /// <summary>One problem.</summary>
    public InputException(string message, string? file = null, int? line = null, int? column = null)
        : this([new Diagnostic(message, file, line, column)])
    {
    }

    /// <summary>The problems, in the order of their places.</summary>
    public IReadOnlyList<Diagnostic> Problems { get; }
}
