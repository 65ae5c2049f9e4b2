using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>One line's figures by origin and lag, both counted from 0, or the reason why it has none.</summary>
internal sealed record PlacedLine(string Name, Dictionary<(int Origin, int Lag), Figure> Figures)
{
    public InputException? Refusal { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The exposure of each origin that has one.</summary>
    public Dictionary<int, double> Exposure { get; init; } = [];

    /// <summary>The cumulative incurred amounts or the case reserves that are known, if it has either.</summary>
    public Dictionary<(int Origin, int Lag), double>? Estimates { get; init; }

    public IEnumerable<KeyValuePair<(int Origin, int Lag), Figure>> Amounts =>
        Figures.Where(pair => pair.Value.Written == Written.Amount);

    public PlacedLine Refused(InputException refusal) => new(Name, []) { Refusal = refusal };

    public PlacedLine Warned(string warning) => this with { Warnings = [.. Warnings, warning] };
}
