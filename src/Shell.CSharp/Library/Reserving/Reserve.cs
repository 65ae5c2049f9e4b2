using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reserving;

namespace AutoBalance;

/// <summary>
/// The distribution of a model's future cells. The error of each <see cref="Estimate"/> is a cautious estimate
/// of the numerical error under the exact method, and a Monte Carlo standard error under the others.
/// </summary>
public sealed record Reserve
{
    internal Reserve()
    {
    }

    /// <summary>The method that was used.</summary>
    public ReserveMethod Method { get; internal init; }

    /// <summary>The groups to which the TVaR is allocated.</summary>
    public ReserveGrouping By { get; internal init; }

    /// <summary>Whether each array has origins or calendar periods of its own among the groups.</summary>
    public bool WithinArrays { get; internal init; }

    /// <summary>The annual rate, if the figures are present values.</summary>
    public double? Discount { get; internal init; }

    /// <summary>The spot rates, if the figures are present values by one curve.</summary>
    public DiscountCurve? Curve { get; internal init; }

    /// <summary>The spot rates that were given: one curve, or one for each line.</summary>
    public IReadOnlyList<DiscountCurve> Curves { get; internal init; } = [];

    /// <summary>The excess inflation that each array was given, if any was.</summary>
    public IReadOnlyList<ExcessInflation> ExcessInflation { get; internal init; } = [];

    /// <summary>How far ahead every figure looks.</summary>
    public ReserveHorizon Horizon { get; internal init; }

    /// <summary>How each booked reserve scaled the model.</summary>
    public IReadOnlyList<BookedFactor> Booked { get; internal init; } = [];

    /// <summary>The share of the last origin's claims that the figures cover.</summary>
    public double Earned { get; internal init; } = 1;

    /// <summary>What the observed cells say of the shocks, if any were given.</summary>
    public ConditionalModel? Given { get; internal init; }

    /// <summary>The risk margin, if a cost of capital was given.</summary>
    public RiskMargin? RiskMargin { get; internal init; }

    /// <summary>How likely the amount that was asked about is to be enough.</summary>
    public Sufficiency? LevelOf { get; internal init; }

    /// <summary>The replicates, if they were to be kept.</summary>
    public ReserveReplicates? Replicates { get; internal init; }

    /// <summary>How the sample was drawn; null under the exact method.</summary>
    public ReserveSampling? Sampling { get; internal init; }

    /// <summary>All the future cells together.</summary>
    public ReserveFigures Total { get; internal init; } = null!;

    /// <summary>Each array alone.</summary>
    public IReadOnlyList<ReserveFigures> Arrays { get; internal init; } = [];

    /// <summary>Each group alone. By array, these are the <see cref="Arrays"/>.</summary>
    public IReadOnlyList<ReserveFigures> Groups { get; internal init; } = [];

    /// <summary>For each level, the total TVaR's allocation to the <see cref="Groups"/>.</summary>
    public IReadOnlyList<ReserveAllocation> Allocations { get; internal init; } = [];

    /// <summary>The arrays' correlation matrix. An entry is null where a reserve is certain.</summary>
    public IReadOnlyList<IReadOnlyList<Estimate?>> Correlations { get; internal init; } = [];

    /// <summary>The total's exact mean with the parameters known: a fitted model's own reserve.</summary>
    public double ProcessMean { get; internal init; }

    /// <summary>The total's exact SD with the parameters known. A bootstrap's SD adds estimation error to it.</summary>
    public double ProcessSd { get; internal init; }

    /// <summary>The exact split of the process variance: the idiosyncratic part, then each shock.</summary>
    public IReadOnlyList<VarianceShare> VarianceShares { get; internal init; } = [];

    /// <summary>The <see cref="Warnings"/> and then the <see cref="Caveats"/>, with their codes.</summary>
    public IReadOnlyList<Message> Diagnostics { get; internal init; } = [];

    /// <summary>What the figures are and are not, in sentences to show with them.</summary>
    public IReadOnlyList<string> Caveats => Diagnostics.Texts(Severity.Caveat);

    /// <summary>Where this run fell short: a large numerical error, a thin sample, failed refits.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Texts(Severity.Warning);

    /// <summary>How the figures were found, in a sentence.</summary>
    public string Summary
    {
        get
        {
            var subject = (IsDiscounted ? "Discounted reserve" : "Reserve")
                + (Horizon == ReserveHorizon.OneYear ? " over one year" : "")
                + (IsStressed ? ", with excess inflation" : "")
                + (Given is null ? "" : ", given the data");
            if (Sampling is not var (replicates, seed, failed))
                return $"{subject}, by the exact method: process risk alone.";

            var run = $"{Figures.Count(replicates, "replicate")}, seed {seed}";
            var refits = Figures.Count(failed, "failed refit");
            return Method switch
            {
                ReserveMethod.Bootstrap =>
                    $"{subject}, by bootstrap: process risk and estimation error ({run}, {refits}).",
                ReserveMethod.Posterior => $"{subject}, from the posterior: process risk and estimation error ({run}).",
                _ => $"{subject}, by simulation: process risk alone ({run}).",
            };
        }
    }

    internal bool IsDiscounted => Discount is not null || Curves.Count > 0;

    internal bool IsStressed => ExcessInflation.Count > 0;

    /// <summary>Whether reserves were booked, and none of the model's own is left beside them.</summary>
    internal bool IsWhollyBooked { get; init; }

    /// <summary>Each array's origins, if reserves were booked and the model holds its claims.</summary>
    internal IReadOnlyList<OriginAccount> Accounts { get; init; } = [];

    /// <summary>The groups, as the option <c>by</c> spells them.</summary>
    internal string Grouping => (WithinArrays ? "array," : "") + Figures.Name(By);

    /// <summary>The warnings of the figures' own calculation, apart from those of what was asked.</summary>
    internal IReadOnlyList<Message> Shortfalls { get; init; } = [];

    /// <summary>The probability that the total is no more than an amount.</summary>
    internal Func<double, Estimate> Cdf { get; init; } = null!;

    internal Func<int, IReadOnlyList<Bin>> Bins { get; init; } = null!;

    /// <summary>
    /// The total's distribution in about so many equal bins, from its 0.05% to its 99.95% quantile: exact
    /// probabilities, or the sample's frequencies. It is empty if those quantiles are equal.
    /// </summary>
    public IReadOnlyList<Bin> Histogram(int bins = 100) =>
        bins >= 1 ? Bins(bins) : throw Refusal("too-few-bins", $"A histogram needs 1 bin or more.");

    /// <summary>An amount, rounded for people so that four digits of the total's spread show.</summary>
    internal string Format(double amount) => Figures.Amount(
        amount, Total.Sd.Value > 0 ? Math.Max(Total.Sd.Value, 1e-6 * Math.Abs(Total.Mean.Value)) : Total.Mean.Value);
}

/// <summary>The distribution of one sum of future cells.</summary>
/// <param name="Name">The array's name, the origin's label, the calendar period's position, or "total".</param>
/// <param name="Mean">The mean.</param>
/// <param name="Sd">The standard deviation.</param>
/// <param name="Skewness">The skewness; null for a certain amount.</param>
/// <param name="Levels">The VaR and TVaR at each level.</param>
public sealed record ReserveFigures(
    string Name, Estimate Mean, Estimate Sd, Estimate? Skewness, IReadOnlyList<RiskMeasures> Levels)
{
    /// <summary>The coefficient of variation; null unless the mean is positive.</summary>
    public double? Cv => Mean.Value > 0 ? Sd.Value / Mean.Value : null;

    /// <summary>The array of an origin or a calendar period, where each array has its own.</summary>
    public string? Array { get; internal init; }

    /// <summary>A calendar period's name, such as 2026Q1, where the model's labels tell it.</summary>
    public string? Label { get; internal init; }

    /// <summary>
    /// The known large claims' part of the best estimate, discounted as that is; null if none were given.
    /// </summary>
    public double? LargeClaims { get; internal init; }

    /// <summary>What has been paid to date, where a fit recorded it. A calendar period has none.</summary>
    public double? Paid { get; internal init; }

    /// <summary>What has been paid, plus the mean before discounting.</summary>
    public double? Ultimate { get; internal init; }

    /// <summary>What excess inflation adds to the best estimate before discounting, if any was given.</summary>
    public double? ExcessInflation { get; internal init; }

    /// <summary>The total's or an array's moments before the observed cells were given, if they matter.</summary>
    public (double Mean, double Sd)? WithoutData { get; internal init; }

    /// <summary>An array's part of the risk margin, if a cost of capital was given.</summary>
    public double? RiskMargin { get; internal init; }

    /// <summary>At the one-year horizon, the best estimate today.</summary>
    public double? Opening { get; internal init; }

    /// <summary>At the one-year horizon, the VaR less the opening reserve at each level; otherwise empty.</summary>
    public IReadOnlyList<Estimate> Capital =>
        Opening is { } opening ? [.. Levels.Select(at => Core.Capital.over(opening, at.Var))] : [];

    /// <summary>The best estimate before discounting.</summary>
    internal double Undiscounted { get; init; }

    /// <summary>Its name in a table, such as "motor, 2026Q1".</summary>
    internal string Title => (Array is null ? "" : $"{Array}, ") + (Label ?? Name);
}

/// <summary>The Euler allocation of the total TVaR at one level.</summary>
/// <param name="Level">The level.</param>
/// <param name="Amounts">Each group's mean over the total's worst outcomes. They add up to the total TVaR.</param>
/// <param name="Diversification">The sum of the groups' own TVaRs, less the total's.</param>
public sealed record ReserveAllocation(double Level, IReadOnlyList<Estimate> Amounts, Estimate Diversification)
{
    /// <summary>At the one-year horizon, each group's share of the total's capital; otherwise empty.</summary>
    public IReadOnlyList<Estimate> Capital { get; internal init; } = [];
}

/// <summary>How much of the total's process variance one component causes.</summary>
/// <param name="Component">"idiosyncratic", or a shock's name.</param>
/// <param name="Share">The fraction. All are 0 if the total is certain.</param>
public sealed record VarianceShare(string Component, double Share);

/// <summary>How a reserve was sampled. The same replicates and seed give the same figures.</summary>
/// <param name="Replicates">How many replicates were drawn.</param>
/// <param name="Seed">The seed.</param>
/// <param name="FailedRefits">How many of a bootstrap's replicates were left out because their refit failed.</param>
public sealed record ReserveSampling(long Replicates, long Seed, long FailedRefits);
