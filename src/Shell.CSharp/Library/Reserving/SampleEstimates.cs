using System.Runtime.CompilerServices;
using AutoBalance.Core;
using AutoBalance.Sampling;

namespace AutoBalance.Reserving;

/// <summary>
/// Estimates from a sample, with standard errors. Each error but the VaR's is that of the mean of the estimator's
/// influence function, which assumes no shape for the distribution.
/// </summary>
internal static class SampleEstimates
{
    public static ReserveFigures Describe(string name, double[] values, IReadOnlyList<double> levels)
    {
        var sorted = Sorted(values);
        var count = sorted.Length;
        var mean = Mean(count, i => sorted[i]);
        var measures = levels.Select(level => Measures(sorted, level)).ToArray();
        if (mean.Error == 0)
            return new(name, mean, new(0, 0), null, measures);

        var spread = mean.Error * Math.Sqrt(count - 1);
        double Z(int i) => (sorted[i] - mean.Value) / spread;
        var sd = mean.Error * Math.Sqrt(count);
        var skewness = Mean(count, i => Z(i) * Z(i) * Z(i)).Value;
        var skewnessError = Mean(count, i => Z(i) * (Z(i) * (Z(i) - 1.5 * skewness) - 3)).Error;
        var sdError = sd * Mean(count, i => Z(i) * Z(i)).Error / 2;
        return new(name, mean, new(sd, sdError), new(skewness, skewnessError), measures);
    }

    public static (double Mean, double Sd) MeanAndSd(double[] values)
    {
        var mean = Mean(values.Length, i => values[i]);
        return (mean.Value, mean.Error * Math.Sqrt(values.Length));
    }

    public static double[] Sorted(double[] values)
    {
        var sorted = (double[])values.Clone();
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>The smallest value with at least this fraction of the sample at or below it.</summary>
    public static double Quantile(double[] sorted, double level) =>
        sorted[Math.Clamp((int)Math.Ceiling(sorted.Length * level * (1 - 1e-15)) - 1, 0, sorted.Length - 1)];

    public static Estimate? Correlation(double[] x, ReserveFigures ofX, double[] y, ReserveFigures ofY)
    {
        if (ofX.Sd.Value == 0 || ofY.Sd.Value == 0)
            return null;
        if (x == y)
            return new(1, 0);

        double U(int i) => (x[i] - ofX.Mean.Value) / ofX.Sd.Value;
        double V(int i) => (y[i] - ofY.Mean.Value) / ofY.Sd.Value;
        var r = Math.Clamp(Mean(x.Length, i => U(i) * V(i)).Value * x.Length / (x.Length - 1), -1, 1);
        return new(r, Mean(x.Length, i => U(i) * V(i) - r * (U(i) * U(i) + V(i) * V(i)) / 2).Error);
    }

    /// <summary>The parts' means over the total's worst outcomes. Those at the VaR share the tail's rest.</summary>
    public static ReserveAllocation Allocate(
        double[] total, RiskMeasures measures, IReadOnlyList<(double[] Values, RiskMeasures Alone)> parts)
    {
        var (count, tail, var) = (total.Length, 1 - measures.Level, measures.Var.Value);
        var tie = 1e-13 * Math.Abs(var);
        var worst = Enumerable.Range(0, count).Where(i => total[i] >= var - tie).ToArray();
        var reach = tie + 2 * measures.Var.Error;
        var near = Enumerable.Range(0, count).Where(i => Math.Abs(total[i] - var) <= reach).ToArray();
        var beyond = worst.Count(i => total[i] > var + tie);
        var taken = (count * tail - beyond) / (worst.Length - beyond);

        Estimate Share(double[] part)
        {
            var atVar = Mean(near.Length, i => part[near[i]]).Value;
            double Excess(int i) => (part[i] - atVar) * (total[i] > var + tie ? 1 : taken);
            var excess = Mean(count, k => k < worst.Length ? Excess(worst[k]) : 0);
            return new(atVar + excess.Value / tail, excess.Error / tail);
        }

        double Benefit(int i)
        {
            var sum = -Math.Max(0, total[i] - var);
            foreach (var (values, alone) in parts)
                sum += Math.Max(0, values[i] - alone.Var.Value);
            return sum / tail;
        }

        var benefit = Math.Max(0, parts.Sum(part => part.Alone.Tvar.Value) - measures.Tvar.Value);
        var amounts = parts.Select(part => Share(part.Values));
        return new(measures.Level, [.. amounts], new(benefit, Mean(count, Benefit).Error));
    }

    /// <summary>The VaR's error comes from the order statistics two binomial SDs either side of it.</summary>
    private static RiskMeasures Measures(double[] sorted, double level)
    {
        var var = Quantile(sorted, level);
        var reach = 2 * Math.Sqrt(level * (1 - level) / sorted.Length);
        var error = (Quantile(sorted, level + reach) - Quantile(sorted, level - reach)) / 4;
        var excess = Mean(sorted.Length, i => Math.Max(0, sorted[i] - var));
        return new(level, new(var, error), new(var + excess.Value / (1 - level), excess.Error / (1 - level)));
    }

    /// <summary>The mean of so many values, and its standard error. Equal values give an error of exactly 0.</summary>
    [MethodImpl(VectorLoop.Hot)]
    private static Estimate Mean(int count, Func<int, double> value)
    {
        var (origin, sum, lost, scale) = (value(0), 0.0, 0.0, 0.0);
        for (var i = 1; i < count; i++)
        {
            // Kahan's summation: the many equal values of a lattice would all round one way.
            var difference = value(i) - origin;
            var term = difference / count + lost;
            (sum, lost) = (sum + term, term - (sum + term - sum));
            scale = Math.Max(scale, Math.Abs(difference));
        }

        var (mean, squares) = (origin + sum, 0.0);
        if (scale == 0)
            return new(mean, 0);

        for (var i = 0; i < count; i++)
        {
            var deviation = (value(i) - mean) / scale;
            squares += deviation * deviation;
        }

        return new(mean, scale * Math.Sqrt(squares / count / (count - 1)));
    }
}
