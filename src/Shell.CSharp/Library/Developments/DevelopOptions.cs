using AutoBalance.Core;
using AutoBalance.Developments;

namespace AutoBalance;

/// <summary>How to develop claims. By default, the volume-weighted chain ladder of payments, with no tail.</summary>
public sealed partial record DevelopOptions
{
    /// <summary>The choices. What is selected for one line prevails over what is selected for all.</summary>
    public IReadOnlyList<Selection> Selections { get; init; } = [];

    /// <summary>The share of the last origin's claims to reserve for; null for all of them.</summary>
    public Earned? Earned { get; init; }

    /// <summary>
    /// Factors from elsewhere: see <see cref="FactorFile"/>. A selection's own factors and tail prevail.
    /// </summary>
    public IReadOnlyList<GivenFactor> Factors { get; init; } = [];

    /// <summary>
    /// A file with a row for each origin, and perhaps each line. <see cref="Read"/> looks there first for the columns
    /// of exposure and of loss ratios.
    /// </summary>
    public string? ByOrigin { get; init; }

    /// <summary>The exposure that was read from that file, which takes the place of the claims' own.</summary>
    internal OriginColumn? Exposure { get; init; }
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

    /// <summary>Drops the ratios that end in each of these calendar periods.</summary>
    public IReadOnlyList<string> DropCalendars { get; init; } = [];

    /// <summary>Drops all the ratios of each of these origins.</summary>
    public IReadOnlyList<string> DropOrigins { get; init; } = [];

    /// <summary>
    /// Estimates for some origins, in place of the basis and the method; a later one prevails. The origins are a label,
    /// A..B, A.., ..B or "last N". The estimate is a name such as "incurred-cape-cod" or "expected-loss-ratio", an
    /// ultimate, or a sum such as "0.5 paid-chain-ladder + 0.5 12000".
    /// </summary>
    public IReadOnlyList<(string Origins, string Estimate)> Select { get; init; } = [];

    /// <summary>The user's own factors for the <see cref="Basis"/>, each from a development to the next.</summary>
    public IReadOnlyList<(string Development, double Factor)> Factors { get; init; } = [];

    /// <summary>Runs the factors on for so many developments, as a GLM's tail does.</summary>
    public int? Tail { get; init; }

    /// <summary>The user's own factor from the last development to ultimate, for the <see cref="Basis"/>.</summary>
    public double? TailFactor { get; init; }

    /// <summary>The same for incurred claims, whatever the basis.</summary>
    public double? IncurredTailFactor { get; init; }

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
