using AutoBalance.Core;

namespace AutoBalance.Reserving.Futures;

/// <summary>Where the replicates of a model's future cells come from, whatever is asked of them.</summary>
internal abstract class FutureSource(Model model)
{
    public Model Model => model;

    /// <summary>Whether the replicates hold the error in the means, and so need not average to them.</summary>
    public virtual bool HasEstimationError => true;

    /// <summary>The method that takes in all that the model knows of its own error.</summary>
    public static ReserveMethod DefaultMethod(Model model) =>
        model.FitData?.Value.Trends is not null ? ReserveMethod.Posterior
        : model.IsFitted() ? ReserveMethod.Bootstrap
        : ReserveMethod.Exact;

    /// <exception cref="InputException">The method does not suit the model.</exception>
    public static FutureSource For(Model model, ReserveMethod? method = null) => (method ?? DefaultMethod(model)) switch
    {
        ReserveMethod.Bootstrap when DefaultMethod(model) == ReserveMethod.Posterior => throw new InputException(
            "A bootstrap refits a GLM, and this model has --means trends. Leave the method to its default."),
        ReserveMethod.Bootstrap => new Bootstrap(model),
        ReserveMethod.Posterior when DefaultMethod(model) == ReserveMethod.Posterior => new PosteriorSource(model),
        ReserveMethod.Posterior => throw new InputException(
            "Only a model fitted with --means trends has a posterior. Fit one, or leave the method to its default."),
        _ => new KnownParameters(model),
    };

    /// <summary>Draws sums of future cells. Their values do not depend on the threads, or on the other sums.</summary>
    /// <exception cref="InputException">The source cannot give these draws.</exception>
    public DrawnSums Sample(IReadOnlyList<CellSum> sums, Draws draws)
    {
        var totals = new ReplicateSums(model, sums, draws.Count);
        var warnings = Run(draws, totals.Add);
        var (values, numbers) = totals.Finish();
        return new(values, numbers, SharedDraws(draws.Count), warnings);
    }

    /// <summary>Draws plain sums of cells, which are given by their positions in the model's.</summary>
    public DrawnSums Sample(IReadOnlyList<int[]> sums, Draws draws) =>
        Sample([.. sums.Select(cells => new CellSum(cells))], draws);

    /// <summary>What figures from this source take in and leave out.</summary>
    /// <param name="overOneYear">Whether they are at the one-year horizon.</param>
    /// <param name="process">Their total with the parameters known.</param>
    public abstract IEnumerable<string> Caveats(bool overOneYear, WeightedSum process);

    /// <summary>Warns where samples of the total and of each array are not what this source should give.</summary>
    public virtual IEnumerable<string> Diagnose(SampledSum total, IReadOnlyList<SampledSum> arrays, int? yearEnd) => [];

    /// <summary>How many consecutive replicates, in a run of so many, share one draw of the parameters.</summary>
    protected virtual int SharedDraws(int count) => 1;

    /// <summary>Hands over each replicate once, from any threads.</summary>
    /// <returns>Warnings.</returns>
    protected abstract string[] Run(Draws draws, Action<FutureBlock> receive);
}
