using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using AutoBalance.Core;
using AutoBalance.Sampling;
using AutoBalance.Simulations;

namespace AutoBalance;

/// <summary>Moments of a run, in memory that does not grow with it.</summary>
public static class RunningMoments
{
    /// <summary>
    /// The simulated mean and variance of each cell, each array and the total, beside the exact ones.
    /// </summary>
    /// <exception cref="InputException">The run has just one replicate.</exception>
    /// <exception cref="OverflowException">A result is too large for a double.</exception>
    public static SimulatedMoments Moments(this Simulation simulation, CellSelection cells = CellSelection.All)
    {
        if (simulation.Count < 2)
            throw Refusal("too-few-replicates", $"A simulated variance needs 2 replicates or more.");

        var model = simulation.Model;
        var positions = cells.RequiredPositions(model);
        var given = simulation.Given?.Moments;
        SumMoments OfSum(int[] sum) => given is null
            ? SumMomentsModule.ofCells(model, sum)
            : new(sum.Sum(cell => given.Means[cell]), Math.Pow(given.Sd(given.Sum(sum, _ => 1)), 2), 0);

        var (ofArray, total) = (positions.ToLookup(model.Layout.ArrayOf), OfSum(positions));
        SumMoments[] exact =
        [
            .. positions.Select(cell => given is null ? SumMomentsModule.ofCell(model, cell) : OfSum([cell])),
            .. model.ArrayNames.Select((_, array) => model.ArrayNames.Count == 1 ? total : OfSum([.. ofArray[array]])),
            total,
        ];

        // Blocks are added in order, so that the threads change no bit.
        var sums = new double[2 * exact.Length];
        foreach (var part in simulation.MapBlocks(block => Sum(model.Layout, positions, exact, block)))
            VectorLoop.AddMultiple(sums, 1, part);

        // Only at p = 0 are a conditional run's moments exact, with a known kurtosis and independent replicates.
        var isTested = given is null || model.Power == 0;
        MomentComparison Compare(int i) =>
            Comparison(exact[i], simulation.Count, sums[2 * i], sums[2 * i + 1], isTested);
        return new(
            [.. positions.Select((position, i) => new SimulatedCell(model.Cells[position], Compare(i)))],
            [.. model.ArrayNames.Select((name, array) => new SimulatedArray(name, Compare(positions.Length + array)))],
            Compare(exact.Length - 1));
    }

    /// <summary>From the sums, over all replicates, of the deviation from the exact mean and of its square.</summary>
    private static MomentComparison Comparison(
        SumMoments exact, double replicates, double deviations, double squares, bool isTested)
    {
        var bias = deviations / replicates;
        var variance = Amount.Checked(Math.Max(0, squares - bias * deviations) / (replicates - 1));
        return new(
            Amount.Checked(exact.Mean),
            Amount.Checked(exact.Variance),
            exact.Mean + bias,
            variance,
            isTested && exact.Variance > 0 ? exact.MeanZ(replicates, bias) : null,
            isTested && exact.Variance > 0 ? exact.VarianceZ(replicates, variance) : null);
    }

    /// <summary>
    /// For each of the exact sums in turn, the block's total deviation from its mean, and total square.
    /// </summary>
    [MethodImpl(VectorLoop.Hot)]
    private static double[] Sum(Layout layout, int[] positions, SumMoments[] exact, ReplicateBlock block)
    {
        var sums = new double[2 * exact.Length];
        Span<double> ofArray = stackalloc double[block.Count];
        Span<double> ofAll = stackalloc double[block.Count];
        Span<double> unused = stackalloc double[block.Count];
        ofAll.Clear();
        unused.Clear();
        var i = 0;
        for (var array = 0; array < layout.ArrayNames.Length; array++)
        {
            ofArray.Clear();
            for (; i < positions.Length && positions[i] < layout.ArrayStart[array + 1]; i++)
                Accumulate(block.Cell(positions[i]), exact[i].Mean, ofArray, sums.AsSpan(2 * i));
            Accumulate(ofArray, 0, ofAll, sums.AsSpan(2 * (positions.Length + array)));
        }

        Accumulate(ofAll, 0, unused, sums.AsSpan(^2));
        return sums;
    }

    /// <summary>Sums the deviations and their squares, and adds each deviation to its replicate's total.</summary>
    [MethodImpl(VectorLoop.Hot)]
    private static void Accumulate(Span<double> values, double mean, Span<double> totals, Span<double> sums)
    {
        var value = values.Vectors();
        var total = totals.Vectors()[..value.Length];
        var (means, first, second) = (Vector256.Create(mean), Vector256<double>.Zero, Vector256<double>.Zero);
        for (var i = 0; i < value.Length; i++)
        {
            var deviation = value[i] - means;
            total[i] += deviation;
            first += deviation;
            second += deviation * deviation;
        }

        (sums[0], sums[1]) = (Vector256.Sum(first), Vector256.Sum(second));
        for (var i = value.Length * VectorLoop.Lanes; i < values.Length; i++)
        {
            var deviation = values[i] - mean;
            totals[i] += deviation;
            sums[0] += deviation;
            sums[1] += deviation * deviation;
        }
    }
}
