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

    public override IEnumerable<string> Caveats(bool overOneYear, WeightedSum process)
    {
        yield return "The figures include the error in estimating the means. They take the power, the CVs and the "
            + "shocks' shares as known.";
        yield return !overOneYear
            ? $"The fitted reserve is {Figures.Amount(process.Mean, process.Sd)}, and process risk alone gives an SD "
                + $"of {Figures.Amount(process.Sd)}. Refitting moves the bootstrap's mean off that reserve."
            : "In each replicate the GLM is fitted again with the year's payments. Refitting moves the bootstrap's "
                + "mean off the opening reserve.";
        yield return TrackRecord.OfGlm(fit, overOneYear);
        if (Model.Power < 0)
            yield return "At a negative power a refitted mean stops at zero, which raises the bootstrap's mean.";
    }

    /// <summary>Names the sums whose SD is far from the analytic error, or whose mean is off the reserve.</summary>
    public override IEnumerable<string> Diagnose(SampledSum total, IReadOnlyList<SampledSum> arrays, int? yearEnd)
    {
        string? Compare(string name, SampledSum sum)
        {
            var reserve = sum.Cells.Sum(cell => sum.Weights[cell] * Moments.mean(Model, cell));
            var processSd = LinearFormModule.ofCells(Model, sum.Cells, sum.Weights).Sd;
            if (processSd == 0)
                return null;

            // Weights change the error about as they do the process SD, which is near enough for this check.
            var forecast = fit.Forecast(sum.Cells).OrThrow();
            var error = forecast.PredictionError * processSd / (fit.EarnedClaims is { } earned
                ? LinearFormModule.ofCells(Model, sum.Cells, earned.Shares).Sd
                : forecast.ProcessSd);
            var (mean, sd) = (sum.Sample.Mean.Value, sum.Sample.Sd.Value);
            var isShifted = Math.Abs(mean - reserve) > error * (0.25 + 3 / Math.Sqrt(sum.Sample.Values.Length));
            string Pair(double centre, double spread) =>
                $"{Figures.Amount(centre, error)} and {Figures.Amount(spread, error)}";

            // One year may show only a small part of the error.
            return isShifted || sd > 2 * error || sd < error / 2 && yearEnd is null
                ? $"{name} (mean and SD {Pair(mean, sd)}, where the fit gives about {Pair(reserve, error)})"
                : null;
        }

        var lines = arrays.Count > 1 ? arrays : [];
        var unstable = lines.Select(array => Compare($"'{array.Name}'", array))
            .Prepend(Compare("the total", total)).OfType<string>().ToList();
        if (unstable.Count > 0)
        {
            yield return $"The bootstrap is unstable for {Figures.List(unstable)}. Refits go "
                + "astray where amounts are sparse or nearly cancel, so do not trust that mean, SD or tail. Use the "
                + "fit's reserve and prediction error.";
        }
    }

    protected override string[] Run(Draws draws, Action<FutureBlock> receive)
    {
        var years = draws.YearEnd is { } end
            ? NextYearModule.ofModel(Model, fit.Claims, end, refits).OrThrow()
            : null;
        var failures = draws.Simulate(Model).MapBlocks(block => RunBlock(block, years, receive))
            .SelectMany(failed => failed).ToList();
        if (draws.Count - failures.Count < 2)
        {
            throw new InputException(
                $"The refit failed in {failures.Count} of the bootstrap's {draws.Count} replicates, which leaves no "
                + "sample. The triangles are too sparse for it. The exact method gives process risk alone.");
        }

        return [.. Warnings(failures, draws.Count)];
    }

    private IEnumerable<string> Warnings(List<int> failures, int drawn)
    {
        if (!fit.IsCurrent)
        {
            yield return "The model has been edited since it was fitted, so the figures in its 'fit' section are "
                + "stale. The bootstrap takes the model as it now stands, as if its means had been fitted to its "
                + "observed cells.";
        }

        if (failures.Distinct().Order().Select(array => $"'{Model.ArrayNames[array]}'").ToList() is [_, ..] names)
        {
            yield return $"The refit failed in {Figures.Count(failures.Count)} of {Figures.Count(drawn)} replicates, "
                + $"for {Figures.List(names)}. They are left out, which may narrow the range.";
        }
    }

    /// <returns>For each replicate that failed, the first array whose refit did.</returns>
    [MethodImpl(VectorLoop.Hot)]
    private List<int> RunBlock(ReplicateBlock block, NextYear[]? years, Action<FutureBlock> receive)
    {
        // The simulator and the receiver keep a cell's replicates together, and a refit needs a replicate's cells.
        var (cells, count) = (Model.Cells.Count, block.Count);
        var future = new double[refits.Sum(array => array.Future.Length)];
        var (draws, futures) = (Rent(count * cells), Rent(count * future.Length));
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

        receive(new((int)block.First - 1, count, futures) { Failed = failed });
        ArrayPool<double>.Shared.Return(draws);
        ArrayPool<double>.Shared.Return(futures);
        return culprits;

        static double[] Rent(int length) => ArrayPool<double>.Shared.Rent(length);
    }

    /// <summary>Fills in the future cells, as far as the first array whose refit fails.</summary>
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
