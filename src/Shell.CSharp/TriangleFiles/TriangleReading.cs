using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace AutoBalance;

/// <summary>The triangles in some files, and an account of how they were read.</summary>
/// <param name="Triangles">A view of the <see cref="Claims"/> as records: the increments, on one calendar.</param>
/// <param name="Lines">Each line's shape and total, to check against the source.</param>
/// <param name="Statement">The <see cref="Notes"/> as text.</param>
/// <param name="Warnings">The <see cref="Diagnostics"/> as text.</param>
public sealed record TriangleReading(
    Triangles Triangles,
    IReadOnlyList<LineRead> Lines,
    IReadOnlyList<string> Statement,
    IReadOnlyList<string> Warnings)
{
    /// <summary>
    /// What the reader made, or null if a user constructed the reading. A copy made by <c>with</c> keeps this field but
    /// may replace the views, so each part is used only while its view is still the original one.
    /// </summary>
    private readonly Original? original;

    internal TriangleReading(Claims claims, IReadOnlyList<LineRead> lines, IReadOnlyList<Message> notes)
        : this(claims.ToTriangles(), lines, [.. notes.Select(note => note.ToString())], [.. claims.Warnings]) =>
        original = new(this, claims, [.. claims.Diagnostics], notes);

    /// <summary>The lines with their case reserves and exposure, and with the warnings, which a fit records.</summary>
    /// <exception cref="InputException">The triangles were replaced by some that do not fit their grid.</exception>
    public Claims Claims =>
        ReferenceEquals(original?.Views.Triangles, Triangles) && original?.Views.Warnings == Warnings
            ? original.Claims
            : Checked(ClaimsModule.validate(Triangles.Grid, Triangles.Lines.Select(line => line.ToLine())))
                .WithWarnings(Diagnostics);

    /// <summary>What may not be as the user meant.</summary>
    public IReadOnlyList<Message> Diagnostics => original?.Views.Warnings == Warnings
        ? original.Diagnostics
        : [.. Warnings.Select(text => Message.OfText(Severity.Warning, text))];

    /// <summary>What was read, in sentences: the columns chosen, the periods and the lines.</summary>
    public IReadOnlyList<Message> Notes => original?.Views.Statement == Statement
        ? original.Notes
        : [.. Statement.Select(text => Message.OfText(Severity.Note, text))];

    /// <summary>
    /// The same files' claims at an earlier valuation, named as <see cref="TriangleOptions.AsOf"/> is. The files are
    /// opened again only if grains of origins and developments are given. Null for a reading that a user made.
    /// </summary>
    internal Func<string, (Grain Origins, Grain Developments)?, Claims>? AsOf { get; init; }

    /// <summary>Readings are equal if their four components are, whoever made them.</summary>
    public bool Equals(TriangleReading? other) => other is not null
        && (Triangles, Lines, Statement, Warnings)
            .Equals((other.Triangles, other.Lines, other.Statement, other.Warnings));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Triangles, Lines, Statement, Warnings);

    internal TriangleReading With(Claims claims) => new(claims, Lines, Notes) { AsOf = AsOf };

    internal static Claims Checked(FSharpResult<Claims, FSharpList<Message>> claims) =>
        claims.IsOk ? claims.ResultValue : throw InputException.Of(claims.ErrorValue);

    private sealed record Original(
        TriangleReading Views, Claims Claims, IReadOnlyList<Message> Diagnostics, IReadOnlyList<Message> Notes);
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

    /// <summary>
    /// The same line without the cut at <see cref="TriangleOptions.AsOf"/>, unless it was refused. It has every whole
    /// period that its file holds, so a back-test can compare with it.
    /// </summary>
    public TriangleReading? Uncut { get; init; }

    /// <summary>Why it was refused, if it was.</summary>
    public InputException? Refusal { get; init; }
}
