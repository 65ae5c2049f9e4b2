using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using AutoBalance.Core;
using AutoBalance.Core.Conditional;
using AutoBalance.Sampling;
using AutoBalance.Simulations.Given;

namespace AutoBalance.Simulations;

/// <summary>
/// Draws a model's variates, a block of replicates at a time. Each variate has its own random stream in each block,
/// and a block is always drawn whole, so a draw depends on nothing but the model, the seed and the replicate.
/// </summary>
internal sealed class Engine
{
    /// <summary>A large model has short blocks, so that one block stays within about this many numbers.</summary>
    private const int BlockBudget = 1 << 23;

    private readonly long seed;
    private readonly Sampler sampler;
    private readonly ConcurrentStack<ReplicateBlock> idle = new();

    public Engine(Model model, ConditionalModel? given, long seed)
    {
        (this.seed, Given) = (seed, given);
        Loadings = model.Loadings;
        sampler = Sampler.For(model.Power, Loadings.Index);
        Size = Math.Max(1, Loadings.Index.Length + Loadings.Fixed.Length);
        BlockLength = Math.Min(Sampler.MaxDraws, 1 << BitOperations.Log2((uint)(BlockBudget / Size)));
    }

    public Loadings Loadings { get; }

    public ConditionalModel? Given { get; }

    /// <summary>The variates and the cells of one replicate: a measure of its work and its memory.</summary>
    public int Size { get; }

    /// <summary>The replicates in a block: a power of two that depends on the model alone.</summary>
    public int BlockLength { get; }

    /// <summary>The block, counted from 0, that holds a replicate.</summary>
    public long BlockOf(long replicate) => (replicate - 1) / BlockLength;

    [MethodImpl(VectorLoop.Inline)]
    public void Draw(int variate, long block, RandomStream random, Span<double> draws)
    {
        random.Start(seed, variate, block);
        sampler.Fill(Loadings.Index[variate], random, draws[..BlockLength]);
    }

    /// <summary>Draws a connected set's variates together, from the stream of its first.</summary>
    public void Draw(SetPosterior posterior, long block, RandomStream random, VariateDensity density, Span<double> rows)
    {
        random.Start(seed, posterior.Set.Variates[0], block);
        posterior.Draw(random, density, rows[..(posterior.Set.Variates.Length * BlockLength)]);
    }

    /// <summary>
    /// Lends <paramref name="work"/> the part of a block that lies between two replicates, inclusive.
    /// </summary>
    public T Visit<T>(long block, long first, long last, Func<ReplicateBlock, T> work)
    {
        var replicates = idle.TryPop(out var spare) ? spare : new ReplicateBlock(this);
        replicates.MoveTo(block, first, last);
        var result = work(replicates);
        idle.Push(replicates);
        return result;
    }
}
