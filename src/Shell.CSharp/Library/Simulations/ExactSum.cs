using AutoBalance.Core;
using AutoBalance.Sampling;

namespace AutoBalance.Simulations;

/// <summary>What a simulated sum of cells is compared with.</summary>
internal readonly record struct ExactSum(double Mean, double Variance, double ExcessKurtosis)
{
    /// <summary>One for each of these cells, then one for each array's sum over them, and last their total.</summary>
    public static ExactSum[] OfCellsArraysAndTotal(Model model, int[] positions)
    {
        var (arrays, weights) = (model.ArrayNames.Count, new double[model.Loadings.Index.Length]);
        var (sums, variates) = (new ExactSum[positions.Length + arrays + 1], new List<int>());
        var kurtosis = Power.cumulant(model.Power, 4);

        ExactSum Of(ReadOnlySpan<int> cells)
        {
            var loadings = model.Loadings;
            double mean = 0, variance = 0, fourth = 0;
            variates.Clear();
            foreach (var cell in cells)
            {
                mean += Moments.mean(model, cell);
                for (var entry = loadings.Start[cell]; entry < loadings.Start[cell + 1]; entry++)
                {
                    if (weights[loadings.Variate[entry]] == 0)
                        variates.Add(loadings.Variate[entry]);
                    weights[loadings.Variate[entry]] += loadings.Loading[entry];
                }
            }

            foreach (var variate in variates)
                variance += weights[variate] * loadings.Index[variate] * weights[variate];
            foreach (var variate in variates)
            {
                // Dividing before squaring keeps large amounts in range.
                var relative = weights[variate] / variance * weights[variate];
                fourth += relative * loadings.Index[variate] * relative;
                weights[variate] = 0;
            }

            return new(mean, variance, kurtosis * fourth);
        }

        var i = 0;
        for (var array = 0; array < arrays; array++)
        {
            var start = i;
            for (; i < positions.Length && positions[i] < model.Layout.ArrayStart[array + 1]; i++)
                sums[i] = Of(positions.AsSpan(i, 1));
            sums[positions.Length + array] = Of(positions.AsSpan(start..i));
        }

        sums[^1] = Of(positions);
        return sums;
    }

    /// <summary>From the sums, over all replicates, of the deviation from the exact mean and of its square.</summary>
    public MomentComparison Compare(double replicates, double deviations, double squares)
    {
        var bias = deviations / replicates;
        var variance = Amount.Checked(Math.Max(0, squares - bias * deviations) / (replicates - 1));
        var varianceError = Math.Sqrt(ExcessKurtosis / replicates + 2 / (replicates - 1));
        return new(
            Amount.Checked(Mean),
            Amount.Checked(Variance),
            Mean + bias,
            variance,
            Variance > 0 ? bias * Math.Sqrt(replicates) / Math.Sqrt(Variance) : null,
            Variance > 0 ? (variance / Variance - 1) / varianceError : null);
    }
}
