using System.Runtime.CompilerServices;
using AutoBalance.Sampling;
using AutoBalance.Simulations;

namespace AutoBalance.Reserving;

/// <summary>Adds future cells into a reserve's sums. Threads take different replicates, so need no lock.</summary>
internal sealed class ReplicateSums
{
    private readonly FutureCells future;
    private readonly double[][] values;
    private readonly bool[] isKept;

    /// <summary>For each future cell, the sums that it belongs to.</summary>
    private readonly double[][][] sumsOf;

    public ReplicateSums(FutureCells future, int count)
    {
        this.future = future;
        values = [.. future.Sums.Select(_ => new double[count])];
        isKept = new bool[count];
        var members = future.Sums.Zip(values)
            .SelectMany(sum => sum.First.Cells, (sum, cell) => (Cell: cell, Sum: sum.Second))
            .ToLookup(member => member.Cell, member => member.Sum);
        sumsOf = [.. future.Total.Cells.Select(cell => members[cell].ToArray())];
    }

    [MethodImpl(VectorLoop.Hot)]
    public void Add(ReplicateBlock block)
    {
        var (first, cells) = ((int)block.First - 1, future.Total.Cells);
        isKept.AsSpan(first, block.Count).Fill(true);
        for (var place = 0; place < cells.Length; place++)
        {
            var draws = block.Cell(cells[place]);
            foreach (var sum in sumsOf[place])
                VectorLoop.AddMultiple(sum.AsSpan(first, block.Count), future.Weights[cells[place]], draws);
        }
    }

    [MethodImpl(VectorLoop.Hot)]
    public void Add(long replicate, ReadOnlySpan<double> draws)
    {
        var (row, cells, weights) = (replicate - 1, future.Total.Cells, future.Weights);
        isKept[row] = true;
        for (var place = 0; place < cells.Length; place++)
        {
            foreach (var sum in sumsOf[place])
                sum[row] += weights[cells[place]] * draws[place];
        }
    }

    /// <summary>Each sum's values in the replicates that were added. Call it once.</summary>
    public Dictionary<CellGroup, double[]> Finish() => future.Sums.Zip(values.Select(Kept)).ToDictionary();

    private double[] Kept(double[] all)
    {
        var kept = 0;
        for (var i = 0; i < all.Length; i++)
        {
            if (isKept[i])
                all[kept++] = Amount.Checked(all[i]);
        }

        Array.Resize(ref all, kept);
        return all;
    }
}
