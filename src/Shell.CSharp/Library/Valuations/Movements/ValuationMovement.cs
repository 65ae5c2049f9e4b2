using AutoBalance.Core;

namespace AutoBalance;

/// <summary>What moved since the previous valuation.</summary>
public sealed class ValuationMovement
{
    internal ValuationMovement(string since, int months, Movement total, IReadOnlyList<LineMovement> lines) =>
        (Since, Months, Total, Lines) = (since, months, total, lines);

    /// <summary>The previous valuation's date, in words.</summary>
    public string Since { get; }

    /// <summary>The months between the two.</summary>
    public int Months { get; }

    /// <summary>All the lines together.</summary>
    public Movement Total { get; }

    /// <summary>Today's lines, and then any that only the previous valuation had.</summary>
    public IReadOnlyList<LineMovement> Lines { get; }
}

/// <summary>The movement of one line.</summary>
public sealed class LineMovement
{
    internal LineMovement(string name, Movement total, IReadOnlyList<(string Origin, Movement Movement)> origins) =>
        (Name, Total, Origins) = (name, total, origins);

    /// <summary>The line's name.</summary>
    public string Name { get; }

    /// <summary>All its origins together.</summary>
    public Movement Total { get; }

    /// <summary>Each origin that either valuation has, with its label.</summary>
    public IReadOnlyList<(string Origin, Movement Movement)> Origins { get; }
}
