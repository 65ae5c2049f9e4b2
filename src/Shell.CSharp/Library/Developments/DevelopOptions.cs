using AutoBalance.Core;

namespace AutoBalance;

/// <summary>How to develop claims. By default, the volume-weighted chain ladder of payments, with no tail.</summary>
public sealed partial record DevelopOptions
{
    /// <summary>The choices. What is selected for one line prevails over what is selected for all.</summary>
    public IReadOnlyList<Selection> Selections { get; init; } = [];

    /// <summary>The share of the last origin's claims to reserve for; null for all of them.</summary>
    public Earned? Earned { get; init; }
}

/// <summary>Choices for all lines, or for one. What is null or empty is not chosen. Periods go by label.</summary>
public sealed record Selection
{
    /// <summary>What holds where nothing is chosen.</summary>
    internal static Selection Defaults { get; } = new()
    {
        Basis = DevelopmentBasis.Paid,
        Average = LinkAverage.Volume,
        Sigma = SigmaRule.Mack,
        Method = DevelopmentMethod.ChainLadder,
    };

    /// <summary>The line, or null for all.</summary>
    public string? Line { get; init; }

    /// <summary>What is developed. The reserve is the ultimate less paid on either basis.</summary>
    public DevelopmentBasis? Basis { get; init; }

    /// <summary>How the link ratios are averaged.</summary>
    public LinkAverage? Average { get; init; }

    /// <summary>Uses only so many of each development's latest ratios.</summary>
    public int? Last { get; init; }

    /// <summary>Of those, drops the highest and the lowest, where there are three or more.</summary>
    public bool? DropExtremes { get; init; }

    /// <summary>Drops the ratio from each of these cells to the next.</summary>
    public IReadOnlyList<(string Origin, string Development)> Drop { get; init; } = [];

    /// <summary>The user's own factors, each from a development to the next.</summary>
    public IReadOnlyList<(string Development, double Factor)> Factors { get; init; } = [];

    /// <summary>Runs the factors on for so many developments, as a GLM's tail does.</summary>
    public int? Tail { get; init; }

    /// <summary>The user's own factor from the last development to ultimate.</summary>
    public double? TailFactor { get; init; }

    /// <summary>How a development with one link ratio gets its sigma.</summary>
    public SigmaRule? Sigma { get; init; }

    /// <summary>How the factors give the ultimates. All but the chain ladder need the line's exposure.</summary>
    public DevelopmentMethod? Method { get; init; }

    /// <summary>The expected ultimate over the exposure, for Bornhuetter-Ferguson and Benktander.</summary>
    public double? LossRatio { get; init; }

    /// <summary>In place of that, by the line's name, one for each of the grid's origins; NaN where unknown.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? LossRatios { get; init; }

    /// <summary>A column that holds those, until <see cref="DevelopOptions.Read"/> has read it.</summary>
    public string? LossRatioColumn { get; init; }

    internal IEnumerable<double> KnownLossRatios =>
        (LossRatios?.Values ?? []).SelectMany(ratios => ratios).Where(ratio => !double.IsNaN(ratio));
}
