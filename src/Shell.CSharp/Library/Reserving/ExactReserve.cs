using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Simulations;

namespace AutoBalance.Reserving;

/// <summary>Answers a question from the exact distributions of its sums.</summary>
internal static class ExactReserve
{
    /// <summary>A numerical error above this fraction of the TVaR gets a warning.</summary>
    private const double Accuracy = 1e-8;

    public static Reserve Of(
        ExactSums sums, ReserveOptions options, Bookings booked, IProgress<double>? progress,
        CancellationToken cancellation)
    {
        var (question, levels, total) = (sums.Question, options.Levels, sums.Total);
        var parts = question.Groups.Select(group => sums[group]).ToArray();

        var jobs = question.Sums.Select(group => sums[group]).Distinct()
            .SelectMany(sum => levels.Distinct().Select(level => (sum, level))).ToArray();
        var results = new Dictionary<(WeightedSum, double), Allocation>();
        Allocation Run((WeightedSum Sum, double Level) job)
        {
            if (job.Sum == total && parts.Length != 1)
                return sums.Allocate(job.Level);

            var measures = job.Sum.Risk(job.Level);
            return new(measures, [measures.Tvar]);
        }

        foreach (var result in new Workers(Environment.ProcessorCount, cancellation).Map(jobs, Run, 0))
        {
            results[jobs[results.Count]] = result;
            progress?.Report((double)results.Count / jobs.Length);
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
            return new(level, whole.Parts, Capital.diversification(alone, whole.Measures.Tvar));
        }

        Estimate? Correlation(CellGroup a, CellGroup b) =>
            Exactly(a == b && sums[a].Sd > 0 ? 1 : sums.Correlation(a, b));

        var reserve = new Reserve
        {
            Total = Describe(question.Total),
            Arrays = [.. question.Arrays.Select(Describe)],
            Groups = [.. question.Groups.Select(Describe)],
            Allocations = [.. levels.Select(Allocate)],
            Correlations = SymmetricMatrix.Of(question.Arrays, Correlation, cancellation),
            Cdf = total.Cdf,
            Booked = booked.Factors,
            Bins = total.Histogram,
        };
        return reserve with { Shortfalls = [.. Warnings(reserve, question, options.By)] };
    }

    private static Estimate? Exactly(double? value) => value is { } number ? new(number, 0) : null;

    private static IEnumerable<Message> Warnings(Reserve reserve, Question question, ReserveGrouping by)
    {
        var large = Errors(reserve, question, by)
            .Where(each => each.Error > Accuracy)
            .OrderByDescending(each => each.Error)
            .Select(each => FormattableString.Invariant($"{each.Of} ({RoundedUp(each.Error):0e0})"))
            .ToArray();
        if (large.Length > 0)
        {
            yield return Warning(
                "large-numerical-error",
                $"The exact method did not reach its usual accuracy of 1e-8 everywhere. As fractions of the "
                + $"TVaR, its estimated errors are larger for {Figures.List(large)}.");
        }
    }

    /// <summary>
    /// Each sum's largest numerical error, as a fraction of its TVaR. The SD takes the TVaR's place if it is larger,
    /// since negative fixed amounts can bring the TVaR near 0.
    /// </summary>
    private static IEnumerable<(string Of, double Error)> Errors(Reserve reserve, Question question, ReserveGrouping by)
    {
        static double Largest(ReserveFigures sum, Func<RiskMeasures, int, double> error) => sum.Sd.Value == 0
            ? 0
            : sum.Levels.Select((at, k) => error(at, k) / Math.Max(Math.Abs(at.Tvar.Value), sum.Sd.Value)).Max();
        static double Own(ReserveFigures sum) => Largest(sum, (at, _) => Math.Max(at.Var.Error, at.Tvar.Error));
        double OfAllocation(RiskMeasures _, int k) => reserve.Allocations[k].Amounts.Max(amount => amount.Error);

        yield return ("the total", Own(reserve.Total));
        if (reserve.Groups.Count > 1)
            yield return ("the allocation", Largest(reserve.Total, OfAllocation));
        foreach (var array in reserve.Arrays.Count > 1 ? reserve.Arrays : [])
            yield return (array.Name, Own(array));
        foreach (var (sum, group) in by == ReserveGrouping.Array ? [] : reserve.Groups.Zip(question.Groups))
        {
            var of = group.Array is { } n ? $" of {reserve.Arrays[n].Name}" : "";
            yield return ($"{(by == ReserveGrouping.Origin ? "origin" : "calendar period")} {sum.Name}{of}", Own(sum));
        }
    }

    private static double RoundedUp(double error)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(error)));
        return Math.Ceiling(error / unit) * unit;
    }
}
