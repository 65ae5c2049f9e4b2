using AutoBalance.Core;
using AutoBalance.Simulations;

namespace AutoBalance.Reserving;

/// <summary>A reserve's figures from the exact distributions of its sums.</summary>
internal static class ExactReserve
{
    /// <summary>The error that goes without saying, as a fraction of the TVaR.</summary>
    private const double Accuracy = 1e-8;

    public static Reserve Of(FutureCells future, ReserveOptions options, CancellationToken cancellation)
    {
        var (levels, total) = (options.Levels, future.ExactTotal);
        var sums = future.Sums.ToDictionary(group => group, future.Exact);
        var parts = future.Groups.Select(group => sums[group]).ToArray();

        var jobs = sums.Values.Distinct().SelectMany(sum => levels.Distinct().Select(level => (sum, level))).ToArray();
        var results = new Dictionary<(WeightedSum, double), Allocation>();
        Allocation Run((WeightedSum Sum, double Level) job)
        {
            if (job.Sum == total && parts.Length != 1)
                return total.Allocate(job.Level, parts);

            var measures = job.Sum.Risk(job.Level);
            return new(measures, [measures.Tvar]);
        }

        foreach (var result in new Workers(Environment.ProcessorCount, cancellation).Map(jobs, Run, 0))
        {
            results[jobs[results.Count]] = result;
            options.Progress?.Report((double)results.Count / jobs.Length);
        }

        ReserveFigures Describe(CellGroup group)
        {
            var sum = sums[group];
            var measures = levels.Select(level => results[(sum, level)].Measures);
            return new(group.Name, new(sum.Mean, 0), new(sum.Sd, 0), Exactly(sum.Skewness), [.. measures]);
        }

        ReserveAllocation Allocate(double level)
        {
            var whole = results[(total, level)];
            var alone = parts.Select(part => results[(part, level)].Measures.Tvar).ToArray();
            var benefit = Math.Max(0, alone.Sum(tvar => tvar.Value) - whole.Measures.Tvar.Value);
            return new(level, whole.Parts, new(benefit, alone.Sum(tvar => tvar.Error) + whole.Measures.Tvar.Error));
        }

        Estimate? Correlation(CellGroup a, CellGroup b) =>
            Exactly(a == b && sums[a].Sd > 0 ? 1 : sums[a].Correlation(sums[b]));

        var reserve = new Reserve
        {
            Total = Describe(future.Total),
            Arrays = [.. future.Arrays.Select(Describe)],
            Groups = [.. future.Groups.Select(Describe)],
            Allocations = [.. levels.Select(Allocate)],
            Correlations = future.Correlations(Correlation, cancellation),
            Bins = total.Histogram,
        };
        return reserve with { Warnings = [.. Shortfalls(reserve, options.By)] };
    }

    private static Estimate? Exactly(double? value) => value is { } number ? new(number, 0) : null;

    private static IEnumerable<string> Shortfalls(Reserve reserve, ReserveGrouping by)
    {
        var wide = Bounds(reserve, by)
            .Where(bound => bound.Error > Accuracy)
            .OrderByDescending(bound => bound.Error)
            .Select(bound => FormattableString.Invariant($"{bound.Of} ({RoundedUp(bound.Error):0e0})"))
            .ToArray();
        if (wide.Length > 0)
        {
            yield return "The exact method did not reach its usual accuracy of 1e-8 everywhere. As fractions of the "
                + $"TVaR, its error bounds are wider for {ProblemModule.some(wide.Length, wide)}.";
        }
    }

    /// <summary>The widest bounds, over the TVaR; or over the SD, where fixed amounts bring the TVaR near 0.</summary>
    private static IEnumerable<(string Of, double Error)> Bounds(Reserve reserve, ReserveGrouping by)
    {
        static double Widest(ReserveFigures sum, Func<RiskMeasures, int, double> error) => sum.Sd.Value == 0
            ? 0
            : sum.Levels.Select((at, k) => error(at, k) / Math.Max(Math.Abs(at.Tvar.Value), sum.Sd.Value)).Max();
        static double Own(ReserveFigures sum) => Widest(sum, (at, _) => Math.Max(at.Var.Error, at.Tvar.Error));
        double OfAllocation(RiskMeasures _, int k) => reserve.Allocations[k].Amounts.Max(amount => amount.Error);

        yield return ("the total", Own(reserve.Total));
        if (reserve.Groups.Count > 1)
            yield return ("the allocation", Widest(reserve.Total, OfAllocation));
        foreach (var array in reserve.Arrays.Count > 1 ? reserve.Arrays : [])
            yield return (array.Name, Own(array));
        foreach (var sum in by == ReserveGrouping.Array ? [] : reserve.Groups)
            yield return ($"{(by == ReserveGrouping.Origin ? "origin" : "calendar period")} {sum.Name}", Own(sum));
    }

    private static double RoundedUp(double bound)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(bound)));
        return Math.Ceiling(bound / unit) * unit;
    }
}
