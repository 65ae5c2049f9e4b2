using AutoBalance.Fits;

namespace AutoBalance;

/// <summary>How a reserve's distribution is found.</summary>
public enum ReserveMethod
{
    /// <summary>By inverting its transform. The parameters are taken as known.</summary>
    Exact,

    /// <summary>By Monte Carlo. The parameters are taken as known.</summary>
    Simulation,

    /// <summary>By simulating the past, refitting the means and simulating the future, for a fitted model.</summary>
    Bootstrap,
}

/// <summary>The groups of future cells to which a reserve's TVaR is allocated.</summary>
public enum ReserveGrouping
{
    /// <summary>One for each array.</summary>
    Array,

    /// <summary>One for each origin that has future cells.</summary>
    Origin,

    /// <summary>One for each calendar period that has future cells.</summary>
    Calendar,
}

/// <summary>What to find of a reserve, and how.</summary>
public sealed record ReserveOptions
{
    /// <summary>The levels of VaR and TVaR, strictly between 0 and 1.</summary>
    public IReadOnlyList<double> Levels { get; init; } = [0.75, 0.95, 0.995];

    /// <summary>The groups to which the TVaR is allocated.</summary>
    public ReserveGrouping By { get; init; }

    /// <summary>An annual rate, such as 0.03, for present values with payments in mid-period.</summary>
    public double? Discount { get; init; }

    /// <summary>By default the bootstrap for a fitted model, and otherwise exact.</summary>
    public ReserveMethod? Method { get; init; }

    /// <summary>For a sampled method. By default 100,000, or 10,000 for a model of more than 2,000 cells.</summary>
    public long? Replicates { get; init; }

    /// <summary>For a sampled method. Without one a seed is drawn, which the result records.</summary>
    public long? Seed { get; init; }

    /// <summary>Is told what fraction of the work is done.</summary>
    public IProgress<double>? Progress { get; init; }
}
