using System.Buffers;
using System.Runtime.CompilerServices;
using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Sampling;
using AutoBalance.Simulations;

namespace AutoBalance.Reserving.Futures;

/// <summary>
/// A GLM's parametric bootstrap: simulate the past, refit the means, simulate the future. At the one-year horizon the
/// year's payments then join the observed ones, and the means are fitted once more.
/// </summary>
internal sealed class Bootstrap(FittedModel fit, GlmEstimator estimator) : FutureSource(fit.Model)
{
    private readonly ArrayRefit[] refits = estimator.Arrays;

    /// <summary>The last of the future cells, which belong to large claims and are not refitted.</summary>
    private readonly int[] large = Array.FindAll(fit.Model.Layout.Future, fit.Model.IsLargeClaims);

    public override IEnumerable<Message> Caveats(bool overOneYear, WeightedSum process)
    {
        yield return Caveat(
            "includes-estimation-error",
            $"The figures include the error in estimating the means. They take the power, the CVs and the "
            + $"shocks' shares as known.");
        yield return Caveat("refits-move-mean", !overOneYear
            ? Wording.Of($"The fitted reserve is {Figures.Amount(process.Mean, process.Sd)}, and process risk alone "
                + $"gives an SD of {Figures.Amount(process.Sd)}. Refitting moves the bootstrap's mean off that "
                + $"reserve.")
            : Wording.Of($"In each replicate the GLM is fitted again with the year's payments. Refitting moves the "
                + $"bootstrap's mean off the opening reserve."));
        yield return TrackRecord.OfGlm(fit, overOneYear);
        if (Model.Power < 0)
        {
            yield return Caveat(
                "refits-stop-at-zero",
                $"At a negative power a refitted mean stops at zero, which raises the bootstrap's mean.");
        }
    }

    /// <summary>Names the sums whose SD is far from the analytic error, or whose mean is off the reserve.</summary>
    public override IEnumerable<Message> Diagnose(SampledSum total, IReadOnlyList<SampledSum> arrays, int? yearEnd)
    {
        string? Compare(string name, SampledSum sum)
        {
            var reserve = sum.Cells.Sum(cell => sum.Weights[cell] * Moments.mean(Model, cell));
            var processSd = LinearFormModule.ofCells(Model, sum.Cells, sum.Weights).Sd;
            if (processSd == 0)
                return null;

            // The analytic prediction error is of the unweighted sum. Discounting and booking are taken to scale it
            // as they scale the process SD, which is near enough for this check.
            var forecast = fit.Forecast(sum.Cells).OrThrow();
            var error = forecast.PredictionError * processSd / (fit.EarnedClaims is { } earned
                ? LinearFormModule.ofCells(Model, sum.Cells, earned.Shares).Sd
                : forecast.ProcessSd);
            var (mean, sd) = (sum.Sample.Mean.Value, sum.Sample.Sd.Value);
            var isShifted = Math.Abs(mean - reserve) > error * (0.25 + 3 / Math.Sqrt(sum.Sample.Values.Length));
            string Pair(double centre, double spread) =>
                $"{Figures.Amount(centre, error)} and {Figures.Amount(spread, error)}";

            // A low SD is no fault over one year, in which only a small part of the error may emerge.
            return isShifted || sd > 2 * error || sd < error / 2 && yearEnd is null
                ? $"{name} (mean and SD {Pair(mean, sd)}, where the fit gives about {Pair(reserve, error)})"
                : null;
        }

        var lines = arrays.Count > 1 ? arrays : [];
        var unstable = lines.Select(array => (Line: (string?)array.Name, Text: Compare($"'{array.Name}'", array)))
            .Prepend((Line: null, Text: Compare("the total", total))).Where(sum => sum.Text is not null).ToList();
        if (unstable.Count > 0)
        {
            yield return Warning(
                "unstable-bootstrap",
                $"The bootstrap is unstable for {Figures.List(unstable.Select(sum => sum.Text!))}. Refits go "
                + $"astray where amounts are sparse or nearly cancel, so do not trust that mean, SD or tail. Use the "
                + $"fit's reserve and prediction error.").About(unstable.Select(sum => sum.Line).OfType<string>());
        }
    }

    protected override Message[] Run(Draws draws, Action<FutureBlock> receive)
    {
        var years = draws.YearEnd is { } end
            ? NextYearModule.ofModel(Model, fit.Claims, end, refits).OrThrow()
            : null;
        var failures = draws.Simulate(Model).MapBlocks(block => RunBlock(block, years, receive))
            .SelectMany(failed => failed).ToList();
        if (draws.Count - failures.Count < 2)
        {
            throw Refusal(
                "no-bootstrap-sample",
                $"The refit failed in {failures.Count} of the bootstrap's {draws.Count} replicates, which leaves no "
                + $"sample. The triangles are too sparse for it. The exact method gives process risk alone.");
        }

        return [.. Warnings(failures, draws.Count)];
    }

    private IEnumerable<Message> Warnings(List<int> failures, int drawn)
    {
        if (!fit.IsCurrent)
        {
            yield return Warning(
                "stale-fit",
                $"The model has been edited since it was fitted, so the figures in its 'fit' section are "
                + $"stale. The bootstrap takes the model as it now stands, as if its means had been fitted to its "
                + $"observed cells.");
        }

        if (failures.Distinct().Order().Select(array => Model.ArrayNames[array]).ToList() is [_, ..] names)
        {
            yield return Warning(
                "failed-refits",
                $"The refit failed in {Figures.Count(failures.Count)} of {Figures.Count(drawn)} replicates, "
                + $"for {Figures.Quoted(names)}. They are left out, which may narrow the range.").About(names);
        }
    }

    /// <returns>For each replicate that failed, the first array whose refit did.</returns>
    [MethodImpl(VectorLoop.Hot)]
    private List<int> RunBlock(ReplicateBlock block, NextYear[]? years, Action<FutureBlock> receive)
    {
        // Blocks are stored cell by cell, but a refit needs one replicate's cells together. So the block is transposed
        // into `draws`, and the refitted futures are transposed back into `futures`.
        var (cells, count) = (Model.Cells.Count, block.Count);
        var future = new double[refits.Sum(array => array.Future.Length)];
        var (draws, futures) = (Rent(count * cells), Rent(count * (future.Length + large.Length)));
        for (var cell = 0; cell < cells; cell++)
        {
            var values = block.Cell(cell);
            for (var i = 0; i < count; i++)
                draws[i * cells + cell] = values[i];
        }

        var (failed, culprits) = (new List<int>(), new List<int>());
        for (var i = 0; i < count; i++)
        {
            if (FailedArray(draws.AsSpan(i * cells, cells), years, future) is { } array)
            {
                failed.Add(i);
                culprits.Add(array);
            }

            for (var cell = 0; cell < future.Length; cell++)
                futures[cell * count + i] = future[cell];
        }

        foreach (var (k, cell) in large.Index())
            block.Cell(cell).CopyTo(futures.AsSpan((future.Length + k) * count));

        receive(new((int)block.First - 1, count, futures) { Failed = failed });
        ArrayPool<double>.Shared.Return(draws);
        ArrayPool<double>.Shared.Return(futures);
        return culprits;

        static double[] Rent(int length) => ArrayPool<double>.Shared.Rent(length);
    }

    /// <summary>Refits each array and fills in its future cells. Returns the first that fails, or null.</summary>
    [MethodImpl(VectorLoop.Hot)]
    private int? FailedArray(ReadOnlySpan<double> draw, NextYear[]? years, Span<double> future)
    {
        for (var n = 0; n < refits.Length; n++)
        {
            if (!Refit.replicate(Model.Power, refits[n], draw, future)
                || years is not null && !NextYearModule.reestimate(Model.Power, refits[n], years[n], future))
            {
                return n;
            }

            future = future[refits[n].Future.Length..];
        }

        return null;
    }
}
