using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reserving.Futures;
using AutoBalance.Simulations;

namespace AutoBalance.Reserving;

/// <summary>Answers a question from a sample of a source's futures.</summary>
internal static class SampledReserve
{
    private const long MinReplicates = 2;

    /// <summary>With fewer replicates than this beyond a level, even the standard errors cannot be trusted.</summary>
    private const int FewInTail = 20;

    /// <exception cref="InputException">Too few or too many are asked for.</exception>
    public static int Replicates(Question question, ReserveOptions options)
    {
        var sums = Math.Max(Sums(question, options).Length, options.Booked.Count);
        var most = Draws.MaxValues / sums;
        var usual = question.Model.Cells.Count > ReserveOptions.SmallModelCells
            ? ReserveOptions.LargeModelReplicates
            : ReserveOptions.SmallModelReplicates;
        var count = options.Replicates ?? Math.Min(most, usual);
        if (count < MinReplicates)
        {
            throw Refusal(
                "too-few-replicates", $"A sampled reserve needs at least {MinReplicates} replicates. Ask for more.");
        }

        return count <= most ? (int)count : throw Refusal(
            "too-many-replicates",
            $"This reserve keeps {sums} sums for every replicate, and so is limited to {most} replicates. Ask for "
            + $"fewer, or use the exact method.");
    }

    public static Reserve Of(
        Question question, ReserveOptions options, FutureSource source, Draws draws, Bookings booked)
    {
        var levels = options.Levels;
        var (futures, factors) = QuestionSample.Draw(question, Sums(question, options), source, draws, booked);

        var workers = new Workers(Environment.ProcessorCount, draws.Cancellation);
        (Sample Sample, ReserveFigures Figures) Describe((int Index, CellGroup Sum) each)
        {
            var sample = futures.Sample(each.Index);
            return (sample, new(each.Sum.Name, sample.Mean, sample.Sd, sample.Skewness, sample.Risk(levels)));
        }

        var described = question.Sums.Zip(workers.Map(question.Sums.Index(), Describe, 0)).ToDictionary();
        var samples = described.ToDictionary(sum => sum.Key, sum => sum.Value.Sample);
        var (total, whole) = described[question.Total];
        var parts = Array.ConvertAll(question.Groups, group => samples[group]);
        var amounts = workers.Map(parts, part => total.Allocate(whole.Levels, part), 0).ToList();

        // At p = 1 the total may lie on a lattice, which a histogram must respect. With uncertain parameters it cannot.
        var step = source is KnownParameters ? question.Exact(question.Total).Step : 0;
        var sampling = new ReserveSampling(draws.Count, draws.Seed, draws.Count - futures.Numbers.Length);
        return new()
        {
            Sampling = sampling,
            Total = whole,
            Arrays = [.. question.Arrays.Select(array => described[array].Figures)],
            Groups = [.. question.Groups.Select(group => described[group].Figures)],
            Allocations =
            [
                .. total.Diversification(levels, parts).Select((benefit, k) =>
                    new ReserveAllocation(levels[k], [.. amounts.Select(part => part[k])], benefit)),
            ],
            Correlations = SymmetricMatrix.Of(
                question.Arrays, (a, b) => samples[a].Correlation(samples[b]), draws.Cancellation),
            Cdf = total.Cdf,
            Replicates = options.KeepReplicates
                ? new(question, options.By, futures.Numbers, futures.Values[question.Sums.Length..])
                : null,
            Booked = factors,
            Shortfalls = [.. futures.Warnings, .. Warnings(sampling, levels)],
            Bins = bins => total.Histogram(bins, step),
        };
    }

    private static CellGroup[] Sums(Question question, ReserveOptions options) =>
        [.. question.Sums, .. options.KeepReplicates ? question.Pieces : []];

    private static IEnumerable<Message> Warnings(ReserveSampling sampling, IReadOnlyList<double> levels)
    {
        var thinnest = levels.MinBy(level => Math.Min(level, 1 - level));
        var needed = Math.Ceiling(FewInTail / Math.Min(thinnest, 1 - thinnest) * (1 - 1e-9));
        if (sampling.Replicates - sampling.FailedRefits < needed)
        {
            var which = sampling.FailedRefits > 0 ? Wording.Of($" whose refit succeeds") : Wording.None;
            yield return Warning(
                "thin-tail-sample",
                $"Fewer than {FewInTail} replicates lie beyond the level {Figures.Plain(thinnest)}, so its figures "
                + $"and their standard errors are unreliable. It takes {Figures.Count(needed)} replicates{which}.");
        }
    }
}
