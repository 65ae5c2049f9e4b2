using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>One line's figures by origin and lag, both counted from 0.</summary>
internal sealed record PlacedLine(string Name, Dictionary<(int Origin, int Lag), Figure> Figures)
{
    /// <summary>The exposure of each origin that has one.</summary>
    public Dictionary<int, double> Exposure { get; } = [];

    public IEnumerable<KeyValuePair<(int Origin, int Lag), Figure>> Amounts =>
        Figures.Where(pair => pair.Value.Written == Written.Amount);
}
