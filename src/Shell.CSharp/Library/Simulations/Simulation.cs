using System.Collections;
using System.Runtime.CompilerServices;
using AutoBalance.Core;
using AutoBalance.Sampling;
using AutoBalance.Simulations;

namespace AutoBalance;

/// <summary>Starts simulations.</summary>
public static class ModelSimulation
{
    /// <summary>Replicates 1 to <paramref name="replicates"/>, drawn on all cores as they are read.</summary>
    /// <exception cref="InputException">
    /// There are no replicates, or the model is beyond the samplers' range.
    /// </exception>
    public static Simulation Simulate(
        this Model model, long replicates, long seed, CancellationToken cancellation = default) =>
        new(model, null, replicates, seed, cancellation);

    /// <summary>
    /// The run that the options describe. Pass their cells and components to whatever shows or saves it.
    /// </summary>
    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    public static Simulation Simulate(
        this Model model, SimulateOptions options, CancellationToken cancellation = default)
    {
        SimulateOptions.Declarations.Check(options);
        var given = options.Given is { } claims ? model.Given(claims, cancellation) : null;
        var (shard, shards) = options.Shard ?? (1, 1);
        return new Simulation(model, given, options.Replicates, options.Seed ?? Simulation.NewSeed(), cancellation)
            .WithThreads(options.Threads ?? Environment.ProcessorCount).Shard(shard, shards);
    }
}

/// <summary>
/// A run of replicates, which holds none of them: each enumeration draws them again. A replicate's values depend only
/// on the model, the seed and its number.
/// </summary>
public sealed class Simulation : IEnumerable<Replicate>
{
    /// <summary>About how many numbers one thread works through before it reports back.</summary>
    private const int BatchSize = 1 << 22;

    /// <summary>More than any machine has cores. Each thread may hold a block of draws.</summary>
    private const int MaxThreads = 4096;

    private readonly Engine engine;
    private int threads = Environment.ProcessorCount;
    private Action<long, long>? report;

    internal Simulation(
        Model model, ConditionalModel? given, long replicates, long seed, CancellationToken cancellation)
    {
        (Model, Given, Seed, Cancellation) = (model, given, seed, cancellation);
        Count = SimulateOptions.Declarations.Check(new() { Replicates = replicates }).Replicates;
        engine = new Engine(model, given, seed);
    }

    /// <summary>Rises with any release that gives a model and a seed other draws.</summary>
    public static int SamplerVersion => Sampler.Version;

    /// <summary>The model that is simulated.</summary>
    public Model Model { get; }

    /// <summary>The observed cells that it is conditional on, if any, and what they say of the shocks.</summary>
    public ConditionalModel? Given { get; }

    /// <summary>The seed.</summary>
    public long Seed { get; }

    /// <summary>The number of the first replicate: 1, except in a shard.</summary>
    public long First { get; private set; } = 1;

    /// <summary>How many replicates there are.</summary>
    public long Count { get; private set; }

    /// <summary>
    /// The SHA-256 of all in the model and the data that reaches the output. Comments and layout do not change it.
    /// </summary>
    public string ModelHash => Fingerprint.Of(Model, Given?.Amounts);

    internal CancellationToken Cancellation { get; }

    /// <summary>A fresh seed, short enough to type and to be an integer in R.</summary>
    public static long NewSeed() => Random.Shared.Next();

    /// <summary>
    /// One of so many contiguous parts, counted from 1. Their sizes differ by one at most, and may be 0.
    /// </summary>
    /// <exception cref="InputException">There is no such shard.</exception>
    public Simulation Shard(int shard, int shards)
    {
        SimulateOptions.Declarations.Check(new() { Seed = Seed, Shard = (shard, shards) });
        long Before(int part) => (long)((Int128)Count * part / shards);
        var copy = Copy();
        (copy.First, copy.Count) = (First + Before(shard - 1), Before(shard) - Before(shard - 1));
        return copy;
    }

    /// <summary>The same run on at most so many threads.</summary>
    /// <exception cref="InputException">The number is below 1.</exception>
    public Simulation WithThreads(int threads)
    {
        SimulateOptions.Declarations.Check(new() { Threads = threads });
        var copy = Copy();
        copy.threads = Math.Min(threads, MaxThreads);
        return copy;
    }

    /// <summary>The same run, which reports to the thread that reads it how many replicates are done.</summary>
    public Simulation WithProgress(IProgress<long>? progress) => Reporting((done, _) => progress?.Report(done));

    /// <summary>The same run, which reports in that way the fraction that is done, as fits and reserves do.</summary>
    public Simulation WithFractionDone(IProgress<double>? progress) =>
        Reporting((done, count) => progress?.Report((double)done / count));

    /// <summary>The replicates, in order. They may be kept.</summary>
    public IEnumerator<Replicate> GetEnumerator() => Replicates(NewWorkers()).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal Workers NewWorkers() => new(threads, Cancellation);

    internal IEnumerable<Replicate> Replicates(Workers workers)
    {
        var bytesPerBlock = (long)engine.Size * engine.BlockLength * sizeof(double);
        foreach (var replicates in MapBlocks(workers, Separate, bytesPerBlock))
        {
            foreach (var replicate in replicates)
            {
                Cancellation.ThrowIfCancellationRequested();
                yield return replicate;
            }
        }
    }

    /// <summary>
    /// Runs <paramref name="work"/> on every block of replicates, on several threads at once, and lazily gives its
    /// results in order. The blocks are the same whatever the threads.
    /// </summary>
    internal IEnumerable<T> MapBlocks<T>(Func<ReplicateBlock, T> work) =>
        MapBlocks(NewWorkers(), work, bytesPerResult: (long)engine.Size * sizeof(double));

    /// <summary>Runs <paramref name="work"/> on every block of replicates, on several threads at once.</summary>
    internal void ForEachBlock(Action<ReplicateBlock> work)
    {
        foreach (var _ in MapBlocks(block => { work(block); return work; }))
        {
        }
    }

    private IEnumerable<T> MapBlocks<T>(Workers workers, Func<ReplicateBlock, T> work, long bytesPerResult)
    {
        var last = First - 1 + Count;
        var (start, end) = (engine.BlockOf(First), Count > 0 ? engine.BlockOf(last) + 1 : 0);
        var most = BatchSize / Math.Max((long)engine.Size * engine.BlockLength, bytesPerResult);
        var batch = Math.Max(1, Math.Min(most, (end - start) / (8L * workers.Threads)));

        IEnumerable<Batch> Batches()
        {
            for (var from = start; from < end; from += batch)
                yield return new Batch(from, (int)Math.Min(batch, end - from));
        }

        T[] Run(Batch blocks)
        {
            var results = new T[blocks.Count];
            for (var i = 0; i < results.Length; i++)
                results[i] = engine.Visit(blocks.First + i, First, last, work);
            return results;
        }

        var done = start;
        foreach (var results in workers.Map(Batches(), Run, batch * bytesPerResult))
        {
            foreach (var result in results)
                yield return result;
            done += results.Length;
            report?.Invoke(done == end ? Count : done * engine.BlockLength - (First - 1), Count);
        }
    }

    /// <summary>Turns a block, which holds each variate's draws together, into separate replicates.</summary>
    [MethodImpl(VectorLoop.Hot)]
    private Replicate[] Separate(ReplicateBlock block)
    {
        var variates = engine.Loadings.Index.Length;
        var (draws, replicates) = (new double[block.Count][], new Replicate[block.Count]);
        for (var i = 0; i < replicates.Length; i++)
            replicates[i] = new Replicate(Model, block.First + i, draws[i] = new double[variates], Given?.Amounts);

        for (var variate = 0; variate < variates; variate++)
        {
            Cancellation.ThrowIfCancellationRequested();
            var row = block.Variate(variate);
            for (var i = 0; i < row.Length; i++)
                draws[i][variate] = row[i];
        }

        return replicates;
    }

    private Simulation Reporting(Action<long, long> doneOfCount)
    {
        var copy = Copy();
        copy.report = doneOfCount;
        return copy;
    }

    private Simulation Copy() => (Simulation)MemberwiseClone();

    private sealed record Batch(long First, int Count);
}
