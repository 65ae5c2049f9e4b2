using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>One line's values by origin and lag, both counted from 0, or the reason why it has none.</summary>
internal sealed record PlacedLine(string Name, Dictionary<(int Origin, int Lag), CellValue> Values)
{
    public Message? Refusal { get; init; }

    public IReadOnlyList<Message> Warnings { get; init; } = [];

    /// <summary>The exposure of each origin that has one.</summary>
    public Dictionary<int, double> Exposure { get; init; } = [];

    public ExposureCover ExposureCover { get; init; }

    /// <summary>The cumulative incurred amounts or the case reserves that are known, if it has either.</summary>
    public Dictionary<(int Origin, int Lag), double>? Estimates { get; init; }

    public IEnumerable<KeyValuePair<(int Origin, int Lag), CellValue>> Amounts =>
        Values.Where(pair => pair.Value.Written == Written.Amount);

    public PlacedLine Refused(Message error, string? origin = null) =>
        new(Name, []) { Refusal = error.About(Name, origin ?? error.Origin) };

    public PlacedLine Warned(Message warning, string? origin = null) =>
        this with { Warnings = [.. Warnings, warning.About(Name, origin)] };

    /// <summary>A message about this line under its present name, which may have gained a prefix since.</summary>
    public Message About(Message message) => message.About(Name, message.Origin);
}
