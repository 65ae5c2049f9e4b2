using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;

namespace AutoBalance.Reserving.Futures;

/// <summary>Where the replicates of a model's future cells come from, whatever is asked of them.</summary>
internal abstract class FutureSource(Model model)
{
    public Model Model => model;

    /// <summary>Whether the replicates include estimation error. If so, they need not average to the means.</summary>
    public virtual bool HasEstimationError => true;

    /// <summary>The method that includes a fit's estimation error; the exact one for a model with no fit.</summary>
    public static ReserveMethod DefaultMethod(FittedModel? fit) => fit?.Method switch
    {
        null => ReserveMethod.Exact,
        TrendsMethod => ReserveMethod.Posterior,
        _ => ReserveMethod.Bootstrap,
    };

    /// <summary>The source that is a fitted model's default.</summary>
    /// <exception cref="InputException">The model has been edited so that its fit no longer applies.</exception>
    public static FutureSource For(FittedModel fit) => fit.Estimator.OrThrow() switch
    {
        TrendsEstimator trends => new PosteriorSource(fit, trends.Posteriors),
        var glm => new Bootstrap(fit, (GlmEstimator)glm),
    };

    /// <exception cref="InputException">The method does not suit the model.</exception>
    public static FutureSource For(Model model, FittedModel? fit, ReserveMethod? method) =>
        (method ?? DefaultMethod(fit)) switch
        {
            ReserveMethod.Exact or ReserveMethod.Simulation => new KnownParameters(model, fit),
            var asked when asked == DefaultMethod(fit) => For(fit!),
            ReserveMethod.Bootstrap when fit is null => throw Refusal(
                "method-needs-fit",
                $"A bootstrap needs a model that was fitted to triangles, and this one has no 'fit' section. "
                + $"Fit one, or use the exact method, which gives process risk alone."),
            ReserveMethod.Bootstrap => throw Refusal(
                "bootstrap-needs-glm",
                $"A bootstrap refits a GLM, and this model has {Option("means", "trends")}. Leave the method to its "
                + $"default."),
            _ => throw Refusal(
                "posterior-needs-trends",
                $"Only a model fitted with {Option("means", "trends")} has a posterior. Fit one, or keep the default "
                + $"method."),
        };

    /// <summary>Draws sums of future cells. Their values do not depend on the threads, or on the other sums.</summary>
    /// <exception cref="InputException">The source cannot give these draws.</exception>
    public DrawnSums Sample(IReadOnlyList<CellSum> sums, Draws draws)
    {
        var totals = new ReplicateSums(model, sums, draws.Count);
        var thinning = draws.Shares is { } shares ? new Thinning(model, shares, draws) : null;
        var settle = HoldLargeClaims(draws.YearEnd);
        var warnings = Run(draws, block => totals.Add(settle(thinning?.Apply(block) ?? block)));
        var (values, numbers) = totals.Finish();
        return new(values, numbers, SharedDraws(draws.Count), warnings);
    }

    /// <summary>Draws plain sums of cells, which are given by their positions in the model's.</summary>
    public DrawnSums Sample(IReadOnlyList<int[]> sums, Draws draws) =>
        Sample([.. sums.Select(cells => new CellSum(cells))], draws);

    /// <summary>What figures from this source include and leave out.</summary>
    /// <param name="overOneYear">Whether they are at the one-year horizon.</param>
    /// <param name="process">Their total with the parameters known.</param>
    public abstract IEnumerable<Message> Caveats(bool overOneYear, WeightedSum process);

    /// <summary>Warns where samples of the total and of each array are not what this source should give.</summary>
    public virtual IEnumerable<Message> Diagnose(SampledSum total, IReadOnlyList<SampledSum> arrays, int? yearEnd) =>
        [];

    /// <summary>
    /// The batch size for standard errors, in a run of so many replicates: how many consecutive ones are dependent,
    /// because they share a draw of the parameters or come from a Markov chain.
    /// </summary>
    protected virtual int SharedDraws(int count) => 1;

    /// <summary>
    /// Draws the replicates in blocks, and passes each block to <paramref name="receive"/>, on any thread.
    /// </summary>
    /// <returns>Warnings.</returns>
    protected abstract Message[] Run(Draws draws, Action<FutureBlock> receive);

    /// <summary>No fit estimates large claims again, so after the year their cells count at their means.</summary>
    private Func<FutureBlock, FutureBlock> HoldLargeClaims(int? yearEnd)
    {
        if (yearEnd is null || !model.Lines.HasLargeClaims)
            return block => block;

        var future = model.Layout.Future;
        return block => block with
        {
            Cell = position =>
            {
                var values = block.Cell(position);
                if (model.IsLargeClaims(future[position]) && model.Layout.Calendar(future[position]) > yearEnd)
                    values.Fill(Moments.mean(model, future[position]));
                return values;
            },
        };
    }
}
