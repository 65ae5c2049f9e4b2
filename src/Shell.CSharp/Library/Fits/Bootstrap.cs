using System.Buffers;
using System.Runtime.CompilerServices;
using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Sampling;
using AutoBalance.Simulations;

namespace AutoBalance.Fits;

/// <summary>A fitted model's parametric bootstrap: simulate the past, refit the means, simulate the future.</summary>
internal sealed class Bootstrap
{
    private readonly Model model;
    private readonly ArrayRefit[] arrays;

    /// <exception cref="InputException">The model was not fitted, or has been edited beyond a refit.</exception>
    public Bootstrap(Model model)
    {
        var record = model.Specification.Fit?.Value ?? throw new InputException(
            "A bootstrap needs a model that was fitted to triangles, and this one has no 'fit' section. "
            + "Fit one, or use the exact method, which gives process risk alone.");
        this.model = model;
        arrays = Refit.ofModel(record.Missing, model).OrThrow();
    }

    /// <summary>Takes a replicate's number, from 1, and a value for each future cell, in the model's order.</summary>
    public delegate void Receiver(long replicate, ReadOnlySpan<double> future);

    /// <summary>What to say of a model that has been edited since its fit; otherwise null.</summary>
    public string? Warning => model.CurrentFit() is not null
        ? null
        : "The model has been edited since it was fitted, so the figures in its 'fit' section are stale. "
            + "The bootstrap takes the model as it now stands, as if its means had been fitted to its observed cells.";

    /// <summary>The analytic errors, which a run should come near.</summary>
    public Func<int[], Prediction> Forecasts => Core.Forecasts.ofArrays(model, arrays).Invoke;

    /// <summary>
    /// Calls <paramref name="receive"/>, from several threads at once, for each replicate of a simulation of the model
    /// whose refit succeeds. A replicate's values do not depend on the threads.
    /// </summary>
    /// <returns>For each array, the number of replicates in which it was the first whose refit failed.</returns>
    public long[] Run(Simulation simulation, Receiver receive) => simulation
        .MapBlocks(block => RunBlock(block, receive))
        .Aggregate(new long[arrays.Length], (all, more) => [.. all.Zip(more, (a, b) => a + b)]);

    [MethodImpl(VectorLoop.Hot)]
    private long[] RunBlock(ReplicateBlock block, Receiver receive)
    {
        var cells = model.Cells.Count;
        var draws = ArrayPool<double>.Shared.Rent(block.Count * cells);
        for (var cell = 0; cell < cells; cell++)
        {
            var values = block.Cell(cell);
            for (var i = 0; i < values.Length; i++)
                draws[i * cells + cell] = values[i];
        }

        var future = new double[arrays.Sum(array => array.Future.Length)];
        var failed = new long[arrays.Length];
        for (var i = 0; i < block.Count; i++)
        {
            if (FailedArray(draws.AsSpan(i * cells, cells), future) is { } array)
                failed[array]++;
            else
                receive(block.First + i, future);
        }

        ArrayPool<double>.Shared.Return(draws);
        return failed;
    }

    /// <summary>Fills in the future cells, as far as the first array whose refit fails.</summary>
    [MethodImpl(VectorLoop.Hot)]
    private int? FailedArray(ReadOnlySpan<double> draw, Span<double> future)
    {
        for (var n = 0; n < arrays.Length; n++)
        {
            if (!Refit.replicate(model.Power, arrays[n], draw, future))
                return n;
            future = future[arrays[n].Future.Length..];
        }

        return null;
    }
}
