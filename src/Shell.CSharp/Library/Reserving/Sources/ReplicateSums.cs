using System.Runtime.CompilerServices;
using AutoBalance.Core;
using AutoBalance.Sampling;

namespace AutoBalance.Reserving.Sources;

/// <summary>Adds future cells into sums. Threads take different replicates, so need no lock.</summary>
internal sealed class ReplicateSums
{
    private readonly double[][] values;
    private readonly bool[] hasFailed;

    /// <summary>For each future cell, its weight and the sums that it belongs to.</summary>
    private readonly (double Weight, double[][] Sums)[] cells;

    public ReplicateSums(Model model, IReadOnlyList<int[]> sums, double[]? weights, int count)
    {
        values = [.. sums.Select(_ => new double[count])];
        hasFailed = new bool[count];
        var members = sums.Zip(values)
            .SelectMany(sum => sum.First, (sum, cell) => (Cell: cell, Sum: sum.Second))
            .ToLookup(member => member.Cell, member => member.Sum);
        cells = [.. model.Layout.Future.Select(cell => (weights?[cell] ?? 1, members[cell].ToArray()))];
    }

    [MethodImpl(VectorLoop.Hot)]
    public void Add(FutureBlock block)
    {
        foreach (var replicate in block.Failed)
            hasFailed[block.First + replicate] = true;

        for (var cell = 0; cell < cells.Length; cell++)
        {
            var (weight, sums) = cells[cell];
            var draws = sums.Length > 0 ? block.Cell(cell) : [];
            foreach (var sum in sums)
                VectorLoop.AddMultiple(sum.AsSpan(block.First, block.Count), weight, draws);
        }
    }

    /// <summary>Each sum's values in the replicates that did not fail, and their numbers. Call it once.</summary>
    public (double[][] Values, int[] Numbers) Finish()
    {
        int[] numbers = [.. Enumerable.Range(1, hasFailed.Length).Where(number => !hasFailed[number - 1])];
        foreach (ref var sum in values.AsSpan())
        {
            for (var i = 0; i < numbers.Length; i++)
                sum[i] = Amount.Checked(sum[numbers[i] - 1]);
            Array.Resize(ref sum, numbers.Length);
        }

        return (values, numbers);
    }
}
