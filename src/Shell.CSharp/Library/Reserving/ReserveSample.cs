using AutoBalance.Files;
using AutoBalance.Fits;

namespace AutoBalance.Reserving;

/// <summary>Each of a reserve's sums in each replicate, in the replicates' order whatever the threads.</summary>
internal sealed record ReserveSample(
    FutureCells Future, IReadOnlyDictionary<CellGroup, double[]> Values, ReserveSampling Sampling, string[] Warnings)
{
    /// <summary>The most numbers that a sample may hold, which is 320 MB.</summary>
    private const long MaxValues = 40_000_000;

    private const long MinReplicates = 2;

    /// <summary>The step of a lattice that holds the totals, or 0. Refitted means take a bootstrap off it.</summary>
    public double Step { get; private init; }

    public static ReserveSample Draw(
        FutureCells future, ReserveMethod method, ReserveOptions options, CancellationToken cancellation)
    {
        var count = Replicates(future, options.Replicates);
        var run = future.Model.Simulate(count, options.Seed ?? Simulation.NewSeed(), cancellation)
            .WithProgress(options.Progress is { } progress ? new Fraction(progress, count) : null);
        return method == ReserveMethod.Bootstrap ? Bootstrapped(future, run) : Simulated(future, run);
    }

    private static long Replicates(FutureCells future, long? asked)
    {
        var most = MaxValues / future.Sums.Length;
        var count = asked ?? Math.Min(most, future.Model.Cells.Count > 2000 ? 10_000 : 100_000);
        if (count < MinReplicates)
            throw new InputException($"A sampled reserve needs at least {MinReplicates} replicates. Ask for more.");

        return count <= most ? count : throw new InputException(
            $"This reserve keeps {future.Sums.Length} sums for every replicate, and so is limited to {most} "
            + "replicates. Ask for fewer, or use the exact method.");
    }

    private static ReserveSample Simulated(FutureCells future, Simulation run)
    {
        var sums = new ReplicateSums(future, (int)run.Count);
        run.ForEachBlock(sums.Add);
        var (values, exact) = (sums.Finish(), future.ExactTotal);
        var sd = SampleEstimates.MeanAndSd(values[future.Total]).Sd;
        string[] warnings = exact.Sd > 0 && sd / exact.Sd is < 0.5 or > 2
            ?
            [
                $"The sample's SD, {Figures.Amount(sd)}, is far from the exact one, {Figures.Amount(exact.Sd)}. Rare "
                + "large outcomes rule this reserve, so the standard errors mislead. Use the exact method.",
            ]
            : [];
        return new(future, values, new(run.Count, run.Seed, FailedRefits: 0), warnings) { Step = exact.Step };
    }

    private static ReserveSample Bootstrapped(FutureCells future, Simulation run)
    {
        var bootstrap = new Bootstrap(future.Model);
        var sums = new ReplicateSums(future, (int)run.Count);
        var failures = bootstrap.Run(run, sums.Add);
        var failed = failures.Sum();
        if (run.Count - failed < MinReplicates)
        {
            throw new InputException(
                $"The refit failed in {failed} of the bootstrap's {run.Count} replicates, which leaves no sample. The "
                + "triangles are too sparse for it. The exact method gives process risk alone.");
        }

        var values = sums.Finish();
        return new(future, values, new(run.Count, run.Seed, failed),
        [
            .. bootstrap.Warning is { } stale ? [stale] : Array.Empty<string>(),
            .. BootstrapWarnings.Instability(future, bootstrap.Forecasts, values),
            .. BootstrapWarnings.Failures(future.Model, failures, run.Count),
        ]);
    }

    private sealed class Fraction(IProgress<double> progress, long count) : IProgress<long>
    {
        public void Report(long done) => progress.Report((double)done / count);
    }
}
