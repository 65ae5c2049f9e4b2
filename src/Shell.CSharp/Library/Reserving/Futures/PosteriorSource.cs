using System.Runtime.CompilerServices;
using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;
using AutoBalance.Sampling;
using AutoBalance.Simulations;

namespace AutoBalance.Reserving.Futures;

/// <summary>
/// A trends fit's posterior: draw a balanced model, then its future. At the one-year horizon the year's news then
/// updates the later means. Each draw of the hyperparameters serves a run of consecutive replicates.
/// </summary>
internal sealed class PosteriorSource(FittedModel fit, Posteriors posteriors) : FutureSource(fit.Model)
{
    /// <summary>
    /// A block's replicates hold about this many cells together, which bounds the memory of a thread.
    /// </summary>
    private const int BlockCells = 1 << 19;

    /// <summary>A standard error above this fraction means that some fifteen draws or fewer make a figure.</summary>
    private const double LooseError = 0.25;

    /// <summary>These put 20 replicates beyond 99.5%. A smaller sample has a warning of its own.</summary>
    private const int AmpleReplicates = 4000;

    private readonly ModelDraws models = new(fit.Model, posteriors);
    private readonly Sampler sampler = Sampler.For(fit.Model.Power, []);

    public override IEnumerable<string> Caveats(bool overOneYear, WeightedSum process)
    {
        yield return "The figures include the error in the means and the variances, with the speed of settlement "
            + "and inflation free to move as the fit's priors allow. They take the power and the shocks as known.";
        if (posteriors.Lines.Length > 1)
        {
            yield return $"The lines' mean surfaces have a correlation of {Figures.Plain(posteriors.Correlation)}, "
                + "which is a judgement and not an estimate: see fit --trend-correlation.";
        }

        if (overOneYear)
        {
            var news = posteriors.Lines.Any(line => line.History.HasCaseReserves) ? " and case reserves" : "";
            yield return $"In each replicate the year's payments{news} update the later means, linearly.";
        }

        yield return TrackRecord.OfTrends(fit, overOneYear);
    }

    /// <summary>Names the arrays whose mean or far tail comes mostly from a few draws of the hyperparameters.</summary>
    public override IEnumerable<string> Diagnose(SampledSum total, IReadOnlyList<SampledSum> arrays, int? yearEnd)
    {
        static bool IsLoose(Estimate figure) => figure.Error > LooseError * Math.Abs(figure.Value);
        static bool IsWild(Sample sample) =>
            sample.Values.Length >= AmpleReplicates && (IsLoose(sample.Mean) || IsLoose(sample.Risk([0.995])[0].Tvar));

        var wild = arrays.Where(array => IsWild(array.Sample)).Select(array => $"'{array.Name}'").ToList();
        if (wild.Count > 0)
        {
            yield return $"The mean or the 99.5% TVaR of {Figures.List(wild)} rests on a few wild draws: its standard "
                + $"error is over {Figures.Level(LooseError)} of it. Do not use it. The data say too little, so "
                + "fit with --exposure or with narrower --priors.";
        }
    }

    protected override int SharedDraws(int count) => (count - 1) / posteriors.Draws + 1;

    protected override string[] Run(Draws draws, Action<FutureBlock> receive)
    {
        var workers = new Workers(Environment.ProcessorCount, draws.Cancellation);
        var (shared, done) = (SharedDraws(draws.Count), 0);
        OneYearUpdate[] updates = draws.YearEnd is { } end
            ? [.. posteriors.Lines.Select((line, n) => new OneYearUpdate(Model, n, line, end))]
            : [];
        var longest = Math.Clamp(BlockCells / Math.Max(1, Model.Layout.Future.Length), 1, Sampler.MaxDraws / 4);

        int RunDraw(int draw)
        {
            var (roots, random) = (models.Roots(draw), new RandomStream());
            var (first, last) = (draw * shared, Math.Min(draws.Count, (draw + 1) * shared));
            random.Start(draws.Seed, draw, 0);
            for (var start = first; start < last; start += longest)
            {
                draws.Cancellation.ThrowIfCancellationRequested();
                var count = Math.Min(longest, last - start);
                var drawn = Draw(draw, roots, count, random);
                var values = models.Cells(drawn, drawn.Indices);
                foreach (var (update, line) in updates.Zip(drawn.Lines))
                    update.Apply(values, line);
                receive(new(start, count, values));
            }

            return last - first;
        }

        foreach (var count in workers.Map(Enumerable.Range(0, (draws.Count - 1) / shared + 1), RunDraw, 0))
        {
            done += count;
            draws.Progress?.Report((double)done / draws.Count);
        }

        return fit.IsCurrent
            ? []
            :
            [
                "The model has been edited since it was fitted, so the figures in its 'fit' section are stale. The "
                + "draws take the model's means, CVs and shocks as they now stand, with the fit's relative errors.",
            ];
    }

    private static Span<double> Part(double[] all, int at) =>
        all.AsSpan(at, Math.Min(Sampler.MaxDraws, all.Length - at));

    /// <summary>Models, whose indices have become draws of their variates.</summary>
    [MethodImpl(VectorLoop.Hot)]
    private DrawnModels Draw(int draw, Dense[] roots, int count, RandomStream random)
    {
        var normals = GC.AllocateUninitializedArray<double>(models.Normals * count);
        for (var at = 0; at < normals.Length; at += Sampler.MaxDraws)
            Ziggurat.Fill(random, Part(normals, at));

        double[][] paths =
            [.. posteriors.Lines.Select((line, n) => Paths(line, posteriors.Predictive(n, draw), count, random))];
        var drawn = models.Draw(draw, roots, normals, paths);
        for (var at = 0; at < drawn.Indices.Length; at += Sampler.MaxDraws)
            sampler.Replace(Part(drawn.Indices, at), random);
        return drawn;
    }

    /// <summary>Steps a line's case reserves forward. There is a row of replicates for each that is unknown.</summary>
    private double[] Paths(Posterior line, Predictive predictive, int count, RandomStream random)
    {
        var steps = line.Unknown.Count - line.Unknown.Payments;
        var (paths, variates) = (new double[steps * count], new double[count]);
        for (var step = 0; step < steps; step++)
        {
            predictive.Step(step, paths, variates);
            sampler.Replace(variates, random);
            for (var i = 0; i < count; i++)
                paths[step * count + i] *= variates[i];
        }

        return paths;
    }
}
