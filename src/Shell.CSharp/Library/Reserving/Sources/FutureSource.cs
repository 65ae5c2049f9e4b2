using AutoBalance.Core;

namespace AutoBalance.Reserving.Sources;

/// <summary>Where the replicates of a model's future cells come from, whatever is asked of them.</summary>
internal abstract class FutureSource(Model model)
{
    public Model Model => model;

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
    /// <param name="sums">Each sum's cells, by their positions in the model's cells.</param>
    /// <param name="draws">What to draw.</param>
    /// <param name="weights">For each of the model's cells, its weight; 1 by default.</param>
    /// <exception cref="InputException">The source cannot give these draws.</exception>
    public Futures Sample(IReadOnlyList<int[]> sums, Draws draws, double[]? weights = null)
    {
        var totals = new ReplicateSums(model, sums, weights, draws.Count);
        var warnings = Run(draws, totals.Add);
        var (values, numbers) = totals.Finish();
        return new(values, numbers, SharedDraws(draws.Count), warnings);
    }

    /// <summary>What figures from this source take in and leave out.</summary>
    public abstract IEnumerable<string> Caveats(Question question);

    /// <summary>Where a sample of a question's sums is not what this source should give.</summary>
    public virtual IEnumerable<string> Doubts(Question question, IReadOnlyDictionary<CellGroup, Sample> samples) => [];

    /// <summary>How many consecutive replicates, in a run of so many, share one draw of the parameters.</summary>
    protected virtual int SharedDraws(int count) => 1;

    /// <summary>Hands over each replicate once, from any threads.</summary>
    /// <returns>Warnings.</returns>
    protected abstract string[] Run(Draws draws, Action<FutureBlock> receive);
}
