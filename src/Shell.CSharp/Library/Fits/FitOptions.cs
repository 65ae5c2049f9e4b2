using AutoBalance.Core;
using AutoBalance.Models;

namespace AutoBalance;

/// <summary>How a fit estimates the means.</summary>
public enum FitMeans
{
    /// <summary>A Tweedie GLM with a fixed payment pattern. At power 1 it is the chain ladder.</summary>
    Glm,

    /// <summary>
    /// A Bayesian model in which the speed of settlement and the calendar trend may move. Its power is 1.5.
    /// </summary>
    Trends,
}

/// <summary>What to fit. The defaults give the chain ladder's means, with the usual shocks.</summary>
public sealed partial record FitOptions
{
    /// <summary>
    /// The model of the means. Left unset, it reads as the GLM, but claims with case reserves are fitted by trends.
    /// A price index or a benchmark chooses trends too.
    /// </summary>
    public FitMeans Means
    {
        get => ChosenMeans ?? (Inflation.Count + Benchmarks.Count > 0 ? FitMeans.Trends : FitMeans.Glm);
        init => ChosenMeans = value;
    }

    /// <summary>For trends: the correlation, from 0 to 1, between the errors of the lines' mean surfaces.</summary>
    public double TrendCorrelation { get; init; } = 0.3;

    /// <summary>For trends: how far the means may move.</summary>
    public TrendPriors Priors { get; init; } = new();

    /// <summary>
    /// For trends: a price index for all lines, or for each. The claims are fitted in real terms, and inflated again.
    /// </summary>
    public IReadOnlyList<PriceIndex> Inflation { get; init; } = [];

    /// <summary>
    /// For trends: similar books from which lines borrow their patterns. A line that is given no tail runs on to its
    /// benchmark's last development.
    /// </summary>
    public IReadOnlyList<Benchmark> Benchmarks { get; init; } = [];

    /// <summary>For trends: the seed of the chains. It is fixed, so that a fit can be repeated.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>For trends: is told roughly what fraction of the work is done, from any thread.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>The GLM's Tweedie power; null estimates it by profile likelihood.</summary>
    public double? Power
    {
        get;
        init => (field, HasPower) = (value, true);
    } = 1;

    /// <summary>By default a shock to each line's diagonals and, for several lines, an umbrella to each cell.</summary>
    public FitShocks? Shocks { get; init; }

    /// <summary>
    /// The developments, counted from 1, after which diagonals are split. By default they are split after
    /// 1, 3, 6, 10, 15... origin periods of development.
    /// </summary>
    public IReadOnlyList<int>? Bands { get; init; }

    /// <summary>Where the triangles came from, for the model's record.</summary>
    public IReadOnlyList<string> Sources { get; init; } = [];

    /// <summary>
    /// The warnings from reading the triangles, for the model's record. The fit's own warnings follow these.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>How many development periods to add past each line's last.</summary>
    public int Tail { get; init; }

    /// <summary>Tails in place of <see cref="Tail"/>: automatic ones, and those of single lines.</summary>
    public IReadOnlyList<TailLength> Tails { get; init; } = [];

    /// <summary>Cells that the fit is to ignore.</summary>
    public IReadOnlyList<Exclusion> Exclude { get; init; } = [];

    /// <summary>How much of the last origin's claims the reserve is to cover; all by default.</summary>
    public Earned? Earned { get; init; }

    /// <summary>The CV of what each origin's known large claims will still pay.</summary>
    /// <seealso cref="TriangleOptions.LargeClaims"/>
    public double LargeClaimsCv { get; init; } = LargeClaims.DefaultCv;

    /// <summary>Whether a trends fit is also given the forecasts to show beside it, which take time.</summary>
    internal bool IsCompared { get; init; } = true;

    private FitMeans? ChosenMeans { get; init; }

    private bool HasPower { get; init; }

    internal FitMeans MeansFor(bool hasCaseReserves) => ChosenMeans ?? (hasCaseReserves ? FitMeans.Trends : Means);

    /// <exception cref="InputException">A tail, exclusion or benchmark is for none of these lines.</exception>
    internal void CheckLines(IReadOnlyCollection<string> names)
    {
        var named = Tails.Select(tail => tail.Line).Concat(Exclude.Select(exclusion => exclusion.Line))
            .Concat(Benchmarks.Select(benchmark => benchmark.Line));
        if (named.OfType<string>().FirstOrDefault(name => LineNames.Find(names, name) is null) is { } unknown)
            throw Refusal("unknown-line", $"There is no line '{unknown}'. {Spelling.suggest(unknown, names)}");
    }

    /// <summary>The options for one line that is fitted alone, without what they say of the others.</summary>
    internal FitOptions For(string line)
    {
        bool Applies(string? name) => name is null || LineNames.Find([line], name) is not null;
        return this with
        {
            Tails = [.. Tails.Where(tail => Applies(tail.Line))],
            Exclude = [.. Exclude.Where(exclusion => Applies(exclusion.Line))],
            Benchmarks = [.. Benchmarks.Where(benchmark => Applies(benchmark.Line))],
            ChosenMeans = Benchmarks.Count > 0 ? Means : ChosenMeans,
            // A line that has no index keeps the others', so that it is refused.
            Inflation = Inflation.Where(index => Applies(index.Line)).ToList() is [_, ..] own ? own : Inflation,
        };
    }
}
