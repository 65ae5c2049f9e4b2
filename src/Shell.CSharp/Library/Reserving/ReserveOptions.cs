using AutoBalance.Core;

namespace AutoBalance;

/// <summary>How a reserve's distribution is found.</summary>
public enum ReserveMethod
{
    /// <summary>
    /// By numerically inverting the transform of the reserve's distribution. The parameters are taken as known.
    /// </summary>
    Exact,

    /// <summary>By Monte Carlo. The parameters are taken as known.</summary>
    Simulation,

    /// <summary>By simulating the past, refitting the means and simulating the future, for a fitted model.</summary>
    Bootstrap,

    /// <summary>By drawing the means from their posterior and then the cells, for a model fitted with trends.</summary>
    Posterior,
}

/// <summary>How far ahead a reserve looks.</summary>
public enum ReserveHorizon
{
    /// <summary>Until all is paid.</summary>
    Ultimate,

    /// <summary>Twelve months: their payments, plus the reserve that is estimated after them.</summary>
    OneYear,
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
public sealed partial record ReserveOptions
{
    /// <summary>The default replicates. Those of a larger model are fewer, to keep a run to a few seconds.</summary>
    internal const int SmallModelCells = 2000, SmallModelReplicates = 100_000, LargeModelReplicates = 10_000;

    /// <summary>The levels of VaR and TVaR, strictly between 0 and 1.</summary>
    public IReadOnlyList<double> Levels { get; init; } = [0.75, 0.95, 0.995];

    /// <summary>The groups to which the TVaR is allocated.</summary>
    public ReserveGrouping By { get; init; }

    /// <summary>
    /// Whether groups by origin or calendar period are also split by array. If not, each spans all the arrays.
    /// </summary>
    public bool WithinArrays { get; init; }

    /// <summary>An annual rate, such as 0.03, for present values with payments in mid-period.</summary>
    public double? Discount { get; init; }

    /// <summary>Spot rates, in place of one <see cref="Discount"/> rate. They must reach the last payment.</summary>
    public DiscountCurve? Curve { get; init; }

    /// <summary>Spot rates for each line. A curve that names no line serves those that have none.</summary>
    public IReadOnlyList<DiscountCurve> Curves { get; init; } = [];

    /// <summary>
    /// Inflation beyond the model's, for all lines or for some. It comes after <see cref="Booked"/>, and before
    /// discounting.
    /// </summary>
    public IReadOnlyList<ExcessInflation> ExcessInflation { get; init; } = [];

    /// <summary>How far ahead to look.</summary>
    public ReserveHorizon Horizon { get; init; }

    /// <summary>An annual rate, such as 0.06, that asks for a risk margin.</summary>
    public double? CostOfCapital { get; init; }

    /// <summary>Weighs the risk margin's year t by the larger of Factor^t and Floor.</summary>
    public (double Factor, double Floor)? Taper { get; init; }

    /// <summary>An amount, to ask how likely it is to be enough.</summary>
    public double? LevelOf { get; init; }

    /// <summary>Best estimates to which lines, or their origins, are scaled.</summary>
    public IReadOnlyList<BookedReserve> Booked { get; init; } = [];

    /// <summary>How much of the last origin's claims to cover; by default as the fit says, or else all.</summary>
    public Earned? Earned { get; init; }

    /// <summary>Observed cells of a model that was written by hand. The figures are conditional on them.</summary>
    public Claims? Given { get; init; }

    /// <summary>Whether the result keeps its replicates. The default method is then never the exact one.</summary>
    public bool KeepReplicates { get; init; }

    /// <summary>By default the bootstrap for a GLM, the posterior for trends, and otherwise exact.</summary>
    public ReserveMethod? Method { get; init; }

    /// <summary>For a sampled method. By default 100,000, or 10,000 for a model of more than 2,000 cells.</summary>
    public long? Replicates { get; init; }

    /// <summary>For a sampled method. Without one a seed is drawn, which the result records.</summary>
    public long? Seed { get; init; }

    /// <summary>Is told what fraction of the work is done.</summary>
    public IProgress<double>? Progress { get; init; }

    internal IReadOnlyList<DiscountCurve> AllCurves => Curve is null ? Curves : [Curve, .. Curves];
}
