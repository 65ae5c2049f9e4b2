using AutoBalance.Core;
using AutoBalance.Core.Conditional;
using AutoBalance.Files;
using AutoBalance.Simulations;
using AutoBalance.Simulations.Given;

namespace AutoBalance;

/// <summary>Tells models what has been observed.</summary>
public static class ModelConditioning
{
    /// <summary>A model that was written by hand, given some of its past cells. It depends on no seed.</summary>
    /// <exception cref="InputException">The model has other cells, or could not produce these amounts.</exception>
    public static ConditionalModel Given(this Model model, Claims claims, CancellationToken cancellation = default) =>
        model.Specification.Fit is not null
            ? throw Refusal(
                "given-with-fit",
                $"This model was fitted to its observed cells, so giving them would count them twice. Leave them out, "
                + $"or delete the model's 'fit' section to take its parameters as known.")
            : claims.HasLargeClaims
                ? throw Refusal(
                    "conflicting-options",
                    $"Observed cells are given whole. Read them without {Option("large_claims")}.")
            : new(model, ObservedAmounts.Of(model, claims), claims.Diagnostics, cancellation);
}

/// <summary>A model, given observed cells. The shock variates that touch them have a posterior.</summary>
public sealed class ConditionalModel
{
    /// <summary>A pilot chain updates a variate about this many times, which takes a fraction of a second.</summary>
    private const int ChainWork = 600_000;

    /// <summary>Chains of this length give a mean to about 0.5% of its SD.</summary>
    private const int LongestChain = 25_000;

    /// <summary>So many independent draws give a mean to 7% of its SD.</summary>
    private const double FewestDraws = 200;

    private readonly Dictionary<int, ShockPosterior> byVariate;

    internal ConditionalModel(
        Model model, double[] amounts, IEnumerable<Message> ofReading, CancellationToken cancellation,
        int chainWork = ChainWork)
    {
        (Model, Amounts, Cells) = (model, amounts, amounts.Count(double.IsFinite));
        Sets = Solve(model, ConnectedSetModule.ofAmounts(model, amounts), chainWork, cancellation);
        Moments = MomentsOf(model);
        Shocks = [.. ShockPosteriors().OrderBy(shock => shock.Variate)];
        byVariate = Shocks.ToDictionary(shock => shock.Variate);

        var sampled = Sets.OfType<SampledPosterior>().ToList();
        if (sampled.Count > 0)
        {
            var worst = MixingModule.worst(sampled.SelectMany(each => each.Mixing));
            (RHat, EffectiveSize) = (worst.RHat, worst.EffectiveSize);
            Autocorrelation = sampled.Max(each => each.Autocorrelation);
        }

        Diagnostics = [.. ofReading, .. Unlikely(cancellation), .. Approximations()];
    }

    /// <summary>The model.</summary>
    public Model Model { get; private set; }

    /// <summary>How many cells were observed.</summary>
    public int Cells { get; }

    /// <summary>Each shock variate that touches an observed cell.</summary>
    public IReadOnlyList<ShockPosterior> Shocks { get; }

    /// <summary>The worst split R-hat of a shock variate, near 1 if the chains agree; null without any.</summary>
    public double? RHat { get; }

    /// <summary>The fewest independent draws that a shock variate's moments are worth; null without chains.</summary>
    public double? EffectiveSize { get; }

    /// <summary>Where the data are unlikely, the chains fall short, or the figures are only linear.</summary>
    public IReadOnlyList<Message> Diagnostics { get; }

    /// <summary>The same as text.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Texts(Severity.Warning);

    /// <summary>For each of the model's cells, its amount; NaN if it was not observed.</summary>
    internal double[] Amounts { get; }

    internal SetPosterior[] Sets { get; }

    internal ConditionalMoments Moments { get; private set; }

    /// <summary>How many consecutive replicates are worth one independent one, at worst.</summary>
    internal double Autocorrelation { get; } = 1;

    /// <summary>Whether the data say anything of the future cells.</summary>
    internal bool InformsFuture => Shocks.Any(shock => shock.ReachesFuture);

    /// <summary>"exact", "sampled" or "linear".</summary>
    internal string Method => Model.Power > 1 ? "sampled" : Model.Power == 0 ? "exact" : "linear";

    /// <summary>
    /// Replicates 1 to <paramref name="replicates"/>, in which the observed cells are as they were given. Above p = 1,
    /// neighbouring replicates are correlated.
    /// </summary>
    /// <exception cref="InputException">There are no replicates, or the model is too extreme to draw.</exception>
    public Simulation Simulate(long replicates, long seed, CancellationToken cancellation = default) =>
        new(Model, this, replicates, seed, cancellation);

    /// <summary>The same posterior, for a model that differs only in its future cells' own parts.</summary>
    internal ConditionalModel For(Model other)
    {
        var copy = (ConditionalModel)MemberwiseClone();
        (copy.Model, copy.Moments) = (other, other == Model ? Moments : MomentsOf(other));
        return copy;
    }

    /// <summary>The posterior of a shock's variate in a cell of the model; null if no data touch it.</summary>
    internal ShockPosterior? Find(Cell cell, string shock) =>
        Model.IndexOf(cell) is var position && Model.Loadings.IsRandom(position)
            ? ConnectedSetModule.shocksOf(Model.Loadings, position).Select(byVariate.GetValueOrDefault)
                .FirstOrDefault(posterior => posterior?.Name == shock)
            : null;

    private static SetPosterior[] Solve(Model model, ConnectedSet[] sets, int chainWork, CancellationToken cancellation)
    {
        var directions = Array.ConvertAll(
            sets, set => model.Power > 1 ? DirectionModule.all(model.Loadings.Component, set) : []);
        var work = directions.Sum(all => all.Sum(direction => (long)direction.Variates.Length));
        var length = (int)Math.Min(chainWork / Math.Max(1, work), LongestChain);
        var workers = new Workers(Environment.ProcessorCount, cancellation);
        using var density = new ThreadLocal<VariateDensity>(() => new(model.Power));
        return
        [
            .. sets.Zip(directions, SetPosterior (set, along) => along.Length == 0
                ? new LinearPosterior(set)
                : SampledPosterior.Of(set, along, length, workers, () => density.Value!, cancellation)),
        ];
    }

    private ConditionalMoments MomentsOf(Model model) =>
        new(model, Amounts, Sets.Select(each => Tuple.Create(each.Set, each.Moments)));

    private IEnumerable<ShockPosterior> ShockPosteriors()
    {
        var (loadings, calendar) = (Model.Loadings, Model.Calendar);
        var ofFuture = Model.Layout.Future.Where(loadings.IsRandom)
            .SelectMany(cell => ConnectedSetModule.shocksOf(loadings, cell)).ToHashSet();
        foreach (var posterior in Sets)
        {
            var (set, moments) = (posterior.Set, posterior.Moments);
            var cells = set.Cells.Zip(set.Equations)
                .SelectMany(each => each.Second.Shocks, (each, shock) => (Shock: shock, Cell: each.First))
                .ToLookup(each => each.Shock, each => each.Cell);
            for (var k = 0; k < set.Shocks; k++)
            {
                var shock = Model.Specification.Shocks[loadings.Component[set.Variates[k]] - 1];
                var index = set.Indices[k];
                yield return new()
                {
                    Variate = set.Variates[k],
                    Name = shock.Name,
                    Subset = Subsets.name(calendar, shock.Partition, Model.Layout.PlaceOf(cells[k].First())),
                    Cells = cells[k].Count(),
                    ReachesFuture = ofFuture.Contains(set.Variates[k]),
                    Mean = new(
                        moments.Means[k] / index,
                        posterior is SampledPosterior chains
                            ? moments.Sds[k] / index / Math.Sqrt(chains.Mixing[k].EffectiveSize)
                            : 0),
                    Sd = moments.Sds[k] / index,
                    PriorSd = 1 / Math.Sqrt(index),
                };
            }
        }
    }

    private IEnumerable<Message> Unlikely(CancellationToken cancellation)
    {
        var pValues = new Workers(Environment.ProcessorCount, cancellation)
            .Map(Sets, each => Plausibility.pValues(Model.Power, each.Set, each.Typical), 0);
        if (!Plausibility.isUnlikely([.. pValues.SelectMany(ofSet => ofSet)]))
            yield break;

        double Residual(int cell) =>
            Math.Abs(Amounts[cell] - Core.Moments.mean(Model, cell)) / Math.Sqrt(Core.Moments.variance(Model, cell));
        var worst = Sets.SelectMany(each => each.Set.Cells).MaxBy(Residual);
        yield return Warning(
            "unlikely-observations",
            $"The observed amounts are very unlikely under the model, so do not trust what it makes of them. "
            + $"The furthest out is {Model.Layout.Describe(worst)}: {Words.amount(Amounts[worst])}, where the "
            + $"mean is {Words.amount(Core.Moments.mean(Model, worst))} and the SD "
            + $"{Words.amount(Math.Sqrt(Core.Moments.variance(Model, worst)))}. Check the units, whether the "
            + $"amounts are cumulative, and the model's means and CVs.");
    }

    private IEnumerable<Message> Approximations()
    {
        if (RHat > MixingModule.MaxRHat || EffectiveSize < FewestDraws)
        {
            yield return Warning(
                "chains-not-converged",
                $"The chains have not converged: R-hat is up to {Figures.Fixed(RHat!.Value, 2)}, and the "
                + $"effective sample size as low as {Figures.Count(EffectiveSize!.Value)}. The figures given the data, "
                + $"and their standard errors, are unreliable. That happens where the cells' own parts are very small "
                + $"beside the shocks, or are so often zero that amounts are exactly tied.");
        }

        if (Method == "linear" && Shocks.Count > 0)
        {
            var cause = Model.Power == 1 ? "real amounts miss the model's lattice" : "the posterior is not sampled";
            yield return Warning(
                "linear-posterior",
                $"At a power of {Figures.Plain(Model.Power)} {cause}, so means and SDs are the best linear "
                + $"(credibility) ones. The shocks that the data touch are drawn as normal with those moments, so "
                + $"quantiles are approximate.");
        }
    }
}

/// <summary>What observed cells say of one shock variate. Its figures are multiples of its prior mean.</summary>
public sealed class ShockPosterior
{
    internal ShockPosterior()
    {
    }

    /// <summary>The shock's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its subset of the shock's partition, such as an origin's label.</summary>
    public string Subset { get; internal init; } = "";

    /// <summary>How many observed cells it touches.</summary>
    public int Cells { get; internal init; }

    /// <summary>Whether it also touches a future cell.</summary>
    public bool ReachesFuture { get; internal init; }

    /// <summary>Its mean given the data, with the standard error of a sampled one.</summary>
    public Estimate Mean { get; internal init; }

    /// <summary>Its SD given the data.</summary>
    public double Sd { get; internal init; }

    /// <summary>Its SD before them, which is the shock's CV.</summary>
    public double PriorSd { get; internal init; }

    internal int Variate { get; init; }
}
