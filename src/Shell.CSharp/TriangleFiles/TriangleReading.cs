namespace AutoBalance;

/// <summary>The triangles in some files, and an account of how they were read.</summary>
/// <param name="Triangles">The increments, on one calendar.</param>
/// <param name="Lines">Each line's shape and total, to check against the source.</param>
/// <param name="Statement">What was read, in sentences: the columns chosen, the periods and the lines.</param>
/// <param name="Warnings">What may not be as the user meant.</param>
public sealed record TriangleReading(
    Triangles Triangles,
    IReadOnlyList<LineRead> Lines,
    IReadOnlyList<string> Statement,
    IReadOnlyList<string> Warnings)
{
    /// <summary>The lines with their case reserves and exposure, and with the warnings, which a fit records.</summary>
    /// <exception cref="InputException">The triangles were replaced by some that do not fit their grid.</exception>
    public Claims Claims => ClaimsModule.ofTriangles(Triangles) switch
    {
        { IsOk: true } claims => claims.ResultValue.WithWarnings(Warnings.Select(text => Message.OfText(Severity.Warning, text))),
        var faults => throw new InputException([.. faults.ErrorValue.Select(fault => new Diagnostic(fault.Message))]),
    };
}

/// <summary>One line as it was read.</summary>
/// <param name="Name">The line's name.</param>
/// <param name="Origins">How many origins have data.</param>
/// <param name="Developments">How many development periods the line has.</param>
/// <param name="LatestTotal">The sum over origins of the latest known cumulative amount.</param>
public sealed record LineRead(string Name, int Origins, int Developments, double LatestTotal);

/// <summary>One line read on a grid of its own, or the reason why it could not be.</summary>
public sealed class LineReading
{
    /// <summary>The line's name.</summary>
    public required string Name { get; init; }

    /// <summary>The line up to <see cref="TriangleOptions.AsOf"/>, unless it was refused.</summary>
    public TriangleReading? Reading { get; init; }

    /// <summary>The line with every whole period that its file holds, unless it was refused.</summary>
    public TriangleReading? Uncut { get; init; }

    /// <summary>Why it was refused, if it was.</summary>
    public InputException? Refusal { get; init; }
}
