using System.Collections.Concurrent;
using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;
using AutoBalance.Sampling;
using AutoBalance.Simulations;

namespace AutoBalance.Reserving.Futures;

/// <summary>
/// Simulates the future cells from a trends fit's posterior. Each replicate draws a balanced model, and then the cells
/// from that model. At the one-year horizon, the cells after the year are replaced by their updated means. The core's
/// <see cref="ModelDraws"/> and <see cref="OneYearUpdate"/> do the arithmetic, and this supplies threads and random
/// numbers. A run of consecutive replicates shares one draw of the hyperparameters, and is simulated in blocks.
/// </summary>
internal sealed class PosteriorSource(FittedModel fit, Posteriors posteriors) : FutureSource(fit.Model)
{
    /// <summary>
    /// About the most values in a block, as replicates times future cells. It bounds the memory of a thread.
    /// </summary>
    private const int BlockCells = 1 << 19;

    /// <summary>
    /// A figure is unreliable if its Monte Carlo standard error is above this share of it. That share is about one over
    /// the root of the number of draws that contribute, so such a figure rests on 16 draws or fewer.
    /// </summary>
    private const double LooseError = 0.25;

    /// <summary>
    /// The fewest replicates for which that is tested. They put 20 beyond 99.5%, and a smaller sample gets a different
    /// warning elsewhere.
    /// </summary>
    private const int AmpleReplicates = 4000;

    private readonly ModelDraws models = new(fit.Model, posteriors);
    private readonly Sampler sampler = Sampler.For(fit.Model.Power, []);

    public override IEnumerable<Message> Caveats(bool overOneYear, WeightedSum process)
    {
        yield return Caveat(
            "posterior-scope",
            $"The figures include the error in the means and the variances, with the speed of settlement and inflation "
            + $"free to move as the fit's priors allow. They take the power and the shocks as known.");
        if (posteriors.Lines.Length > 1)
        {
            yield return Caveat(
                "correlation-is-judgement",
                $"The lines' mean surfaces have a correlation of {Figures.Plain(posteriors.Correlation)}, which is a "
                + $"judgement and not an estimate: see {Option("trend_correlation", command: "fit")}.");
        }

        if (overOneYear)
        {
            var news = posteriors.Lines.Any(line => line.History.HasCaseReserves) ? " and case reserves" : "";
            yield return Caveat(
                "linear-update", $"In each replicate the year's payments{news} update the later means, linearly.");
        }

        yield return TrackRecord.OfTrends(fit, overOneYear);
    }

    /// <summary>Names the arrays whose mean or far tail comes mostly from a few draws of the hyperparameters.</summary>
    public override IEnumerable<Message> Diagnose(SampledSum total, IReadOnlyList<SampledSum> arrays, int? yearEnd)
    {
        static bool IsLoose(Estimate figure) => figure.Error > LooseError * Math.Abs(figure.Value);
        static bool IsWild(Sample sample) =>
            sample.Values.Length >= AmpleReplicates && (IsLoose(sample.Mean) || IsLoose(sample.Risk([0.995])[0].Tvar));

        var wild = arrays.Where(array => IsWild(array.Sample)).Select(array => $"'{array.Name}'").ToList();
        if (wild.Count > 0)
        {
            yield return Warning(
                "few-wild-draws",
                $"The mean or the 99.5% TVaR of {Figures.List(wild)} rests on a few wild draws: its standard error is "
                + $"over {Figures.Level(LooseError)} of it. Do not use it. The data say too little, so fit with "
                + $"{Option("exposure")} or with narrower {Option("priors")}.");
        }
    }

    protected override int SharedDraws(int count) => (count - 1) / posteriors.Draws + 1;

    protected override Message[] Run(Draws draws, Action<FutureBlock> receive)
    {
        var workers = new Workers(Environment.ProcessorCount, draws.Cancellation);
        var (shared, done) = (SharedDraws(draws.Count), 0);
        OneYearUpdate[] updates = draws.YearEnd is { } end
            ? [.. posteriors.Lines.Select((line, n) => new OneYearUpdate(Model, n, line, end))]
            : [];
        var (width, spare) = (Width(shared), new ConcurrentStack<DrawnModels>());

        int RunDraw(int draw)
        {
            var (drawn, random) = (spare.TryPop(out var used) ? used : models.Allocate(width), new RandomStream());
            var (first, last) = (draw * shared, Math.Min(draws.Count, (draw + 1) * shared));
            random.Start(draws.Seed, draw, 0);
            models.SetHyperparameters(drawn, draw);
            for (var start = first; start < last; start += width)
            {
                draws.Cancellation.ThrowIfCancellationRequested();
                Draw(drawn, random);
                foreach (var (update, line) in updates.Zip(drawn.Lines))
                    update.Apply(drawn.Values, line);
                var count = Math.Min(width, last - start);
                receive(new(start, count, cell => drawn.Values.AsSpan(cell * width, count)));
            }

            spare.Push(drawn);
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
                Warning(
                    "stale-fit",
                    $"The model has been edited since it was fitted, so the figures in its 'fit' section are stale. "
                    + $"The draws take the model's means, CVs and shocks as they now stand, with the fit's relative "
                    + $"errors."),
            ];
    }

    /// <summary>The slice that starts at a position, and is no longer than a sampler can fill in one call.</summary>
    private static Span<double> Part(double[] all, int at) =>
        all.AsSpan(at, Math.Min(Sampler.MaxDraws, all.Length - at));

    /// <summary>
    /// The number of replicates in a block. The run is split into the fewest equal blocks that fit in memory, and their
    /// length is rounded up to a whole number of SIMD vectors.
    /// </summary>
    private int Width(int run)
    {
        var longest = Math.Clamp(BlockCells / Math.Max(1, Model.Layout.Future.Length), 1, Sampler.MaxDraws / 4);
        var blocks = (run - 1) / longest + 1;
        return ((run - 1) / (blocks * VectorLoop.Lanes) + 1) * VectorLoop.Lanes;
    }

    /// <summary>Draws a block of models, and a future from each.</summary>
    public void Draw(DrawnModels drawn, RandomStream random)
    {
        for (var at = 0; at < drawn.Normals.Length; at += Sampler.MaxDraws)
            Ziggurat.Fill(random, Part(drawn.Normals, at));
        foreach (var line in drawn.Lines)
            DrawPaths(line, drawn.Count, random);

        models.Draw(drawn);
        for (var at = 0; at < drawn.Indices.Length; at += Sampler.MaxDraws)
            sampler.Replace(Part(drawn.Indices, at), random);
        models.WriteValues(drawn);
    }

    /// <summary>Simulates a line's unknown case reserves in order, each given the one before it.</summary>
    private void DrawPaths(DrawnLine line, int count, RandomStream random)
    {
        Span<double> variates = stackalloc double[count];
        for (var step = 0; step < line.Paths.Length / count; step++)
        {
            line.Predictive.PrepareCaseReserve(step, line.Paths, variates);
            variates.CopyTo(line.Errors.AsSpan(step * count));
            sampler.Replace(variates, random);
            line.Predictive.FinishCaseReserve(step, line.Paths, line.Errors, variates);
        }
    }
}
