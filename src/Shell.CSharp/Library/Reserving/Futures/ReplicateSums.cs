using System.Runtime.CompilerServices;
using AutoBalance.Core;
using AutoBalance.Sampling;

namespace AutoBalance.Reserving.Futures;

/// <summary>Adds future cells into sums. Threads take different replicates, so need no lock.</summary>
internal sealed class ReplicateSums
{
    private readonly double[][] values;
    private readonly bool[] hasFailed;

    /// <summary>For each future cell, the sums that it belongs to, with its weight in each.</summary>
    private readonly (double[] Sum, double Weight)[][] cells;

    public ReplicateSums(Model model, IReadOnlyList<CellSum> sums, int count)
    {
        values = [.. sums.Select(_ => new double[count])];
        hasFailed = new bool[count];
        var members = sums.Zip(values)
            .SelectMany(sum => sum.First.Cells, (sum, cell) => (cell, (sum.Second, sum.First.Weights?[cell] ?? 1)))
            .ToLookup(member => member.cell, member => member.Item2);
        cells = [.. model.Layout.Future.Select(cell => members[cell].ToArray())];
    }

    [MethodImpl(VectorLoop.Hot)]
    public void Add(FutureBlock block)
    {
        foreach (var replicate in block.Failed)
            hasFailed[block.First + replicate] = true;

        for (var cell = 0; cell < cells.Length; cell++)
        {
            var draws = cells[cell].Length > 0 ? block.Cell(cell) : [];
            foreach (var (sum, weight) in cells[cell])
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
