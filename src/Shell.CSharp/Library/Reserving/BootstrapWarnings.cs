using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reserving;

/// <summary>Where a bootstrap's sample cannot be trusted.</summary>
internal static class BootstrapWarnings
{
    /// <summary>Names the arrays whose refits failed.</summary>
    public static IEnumerable<string> Failures(Model model, long[] failed, long drawn)
    {
        var names = model.ArrayNames.Where((_, n) => failed[n] > 0).Select(name => $"'{name}'").ToList();
        if (names.Count > 0)
        {
            yield return $"The refit failed in {Figures.Count(failed.Sum())} of {Figures.Count(drawn)} replicates, for "
                + $"{ProblemModule.some(names.Count, names)}. They are left out, which may narrow the range.";
        }
    }

    /// <summary>Names the sums whose SD is far from the analytic error, or whose mean is off the reserve.</summary>
    public static IEnumerable<string> Instability(
        FutureCells future, Func<int[], Prediction> forecasts, IReadOnlyDictionary<CellGroup, double[]> values)
    {
        string? Compare(string name, CellGroup sum, Prediction forecast)
        {
            var exact = future.Exact(sum);
            if (exact.Sd == 0)
                return null;

            // Discounting shrinks the error about as it does the process SD, which is near enough for this check.
            var error = forecast.PredictionError * (exact.Sd / forecast.ProcessSd);
            var (mean, sd) = SampleEstimates.MeanAndSd(values[sum]);
            var isShifted = Math.Abs(mean - exact.Mean) > error * (0.25 + 3 / Math.Sqrt(values[sum].Length));
            string Pair(double centre, double spread) =>
                $"{Figures.Amount(centre, error)} and {Figures.Amount(spread, error)}";
            return isShifted || sd / error is < 0.5 or > 2
                ? $"{name} (mean and SD {Pair(mean, sd)}, where the fit gives about {Pair(exact.Mean, error)})"
                : null;
        }

        var lines = future.Arrays.Length > 1 ? future.Arrays : [];
        var unstable = lines.Select((array, n) => Compare($"'{array.Name}'", array, forecasts(array.Cells)))
            .Prepend(Compare("the total", future.Total, forecasts(future.Total.Cells))).OfType<string>().ToList();
        if (unstable.Count > 0)
        {
            yield return $"The bootstrap is unstable for {ProblemModule.some(unstable.Count, unstable)}. Refits go "
                + "astray where amounts are sparse or nearly cancel, so do not trust that mean, SD or tail. Use the "
                + "fit's reserve and prediction error.";
        }
    }
}
