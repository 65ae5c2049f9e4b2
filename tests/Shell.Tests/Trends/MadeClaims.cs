using AutoBalance.Core;
using MathNet.Numerics.Distributions;

namespace AutoBalance.Tests;

/// <summary>
/// Squares of increments whose truth is known. They share no code with the model that is fitted to them.
/// </summary>
internal static class MadeClaims
{
    /// <summary>Ten years by ten of the trends model's prior, as docs/trends.md has it, and its last mean.</summary>
    public static (double[,] Cells, double LastMean) FromPrior(Random random)
    {
        const int size = 10;
        double Z(double sd = 1) => sd * Normal.Sample(random, 0, 1);
        double Scale(double median) => median * Math.Exp(Z(0.6));
        double[] Noise(int count, double sd) => [.. Enumerable.Range(0, count).Select(_ => Z(sd))];
        double[] Reverting(int count, double sd, double memory)
        {
            var now = Z(sd);
            return [.. Noise(count, sd * Math.Sqrt(1 - memory * memory)).Select(step => now = memory * now + step)];
        }

        var (growth, volume, own) = (Z(0.05), Summed(Noise(size, Scale(0.12))), Noise(size, Scale(0.05)));
        var (decay, impulses) = (-0.4 + Z(0.4), new[] { Z(1.2), Z(0.5), Z(0.2) });
        var pattern = Summed(Reverting(size, Scale(0.2), 0.6).Select((swing, j) =>
            decay + swing + impulses.Take(j + 1).Select((size, start) => size * Math.Pow(0.36, j - start)).Sum()));
        var (drift, slowing) = (Z(Scale(0.03)), Summed(Noise(size, Scale(0.03))));
        var calendar = Summed(Noise(2 * size, Scale(0.04)).Zip(Reverting(2 * size, Scale(0.11), 0.9), (x, y) => x + y));
        var paid = Summed(pattern[..size].Select(Math.Exp));
        var means = Square(size, (i, j) => Math.Exp(
            growth * (i - 4.5) + volume[i] + own[i] + pattern[j] + calendar[i + j]
            + (drift * (i - 4.5) + slowing[i]) * ((paid[j] + paid[j + 1]) / paid[size] - 1)));

        var unit = Enumerable.Range(0, size)
            .SelectMany(i => Enumerable.Range(0, size - i).Select(j => means[i, j])).Average();
        var (level, slope, first, relative) = (-3.5 + Z(2), 1 + Z(0.5), Z(0.5), 0.04 * Math.Exp(Z()));
        var floor = 0.02 * Math.Exp(Z(2));
        double Variance(int j, double mean) => relative * relative * mean * mean
            + Math.Exp(level + slope * (Math.Log(j + 1) - 1.2) + (j == 0 ? first : 0)) * Math.Pow(mean + floor, 1.5);

        var open = Enumerable.Range(0, size).Select(i =>
        {
            var future = Enumerable.Range(size - i, i).Select(j => (j, Mean: means[i, j] / unit)).ToList();
            var shape = Math.Pow(future.Sum(x => x.Mean), 2) / (0.5 * future.Sum(x => Variance(x.j, x.Mean)));
            return i == 0 ? 1 : Gamma.Sample(random, Math.Max(1, shape), Math.Max(1, shape));
        }).ToArray();

        var cells = Square(size, (i, j) =>
        {
            var mean = means[i, j] / unit * (i + j < size ? 1 : open[i]);
            return 1000 * Tweedie(random, mean, Variance(j, mean));
        });
        return (cells, 1000 * means[size - 1, size - 1] / unit);
    }

    /// <summary>
    /// Ten years' claims in so many periods, paid along a gamma curve with a mean delay of about 2.5 years.
    /// </summary>
    /// <param name="random">The source of the noise, and of the curve's shape.</param>
    /// <param name="size">The number of origins, and of developments.</param>
    /// <param name="faster">How much faster each origin year settles than the last.</param>
    /// <param name="inflation">The yearly rate of inflation from the eighth year on. Before that there is none.</param>
    /// <param name="noise">The CV of a year's claims, paid in one year, that have the typical size.</param>
    public static double[,] Smooth(Random random, int size, double faster = 0, double inflation = 0, double noise = 0.1)
    {
        var (years, shape) = (10.0 / size, 1.3 + random.NextDouble());
        return Square(size, (i, j) =>
        {
            // Claims occur in the middle of their period, so the first development is half as long.
            double Paid(double age) =>
                Gamma.CDF(shape, shape / 2.5 * Math.Pow(1 + faster, i * years), Math.Max(0, age) * years);
            var mean = 7 * years * (Paid(j + 0.5) - Paid(j - 0.5))
                * Math.Pow(1 + inflation, Math.Max(0, (i + j + 0.5) * years - 7));
            return 1000 * Tweedie(random, mean, noise * noise * mean * Math.Sqrt(mean / years / years));
        });
    }

    /// <summary>
    /// Case reserves for a square: 80% of what each cell has still to pay, and a little for a tail, times an error
    /// of this log SD that keeps half of itself from year to year. Each calendar year they strengthen by so much.
    /// </summary>
    public static double[,] CaseReserves(Random random, double[,] cells, double error = 0.1, double stronger = 0)
    {
        var (size, off) = (cells.GetLength(0), 0.0);
        var (years, memory) = (10.0 / size, Math.Pow(0.5, 10.0 / size));
        return Square(size, (i, j) =>
        {
            var kept = j == 0 ? 0 : memory;
            off = kept * off + error * Math.Sqrt(1 - kept * kept) * Normal.Sample(random, 0, 1);
            var rest = Enumerable.Range(j + 1, size - j - 1).Sum(k => cells[i, k]) + cells[i, size - 1] / years;
            return 0.8 * rest * Math.Exp(off + stronger * years * (i + j - size));
        });
    }

    /// <summary>One square's upper triangle, with its case reserves.</summary>
    public static Claims WithCaseReserves(double[,] cells, double[,] caseReserves)
    {
        var known = Known(cells).ToClaims();
        var reserves = caseReserves.Cast<double>().Select((x, k) => known.Lines[0].Cells[k].IsFuture ? double.NaN : x);
        return known.With([known.Lines[0].WithCaseReserves(reserves)]);
    }

    /// <summary>Gathers periods into origin years and calendar years.</summary>
    public static double[,] ByYear(double[,] cells)
    {
        var (size, yearly) = (cells.GetLength(0), new double[10, 10]);
        for (var place = 0; place < cells.Length; place++)
        {
            var (i, j) = Math.DivRem(place, size);
            var (origin, calendar) = (i * 10 / size, (i + j) * 10 / size);
            if (calendar - origin < 10)
                yearly[origin, calendar - origin] += cells[i, j];
        }

        return yearly;
    }

    /// <summary>The squares' upper triangles, which span ten years. NaN is a missing cell.</summary>
    public static Triangles Known(params double[][,] lines)
    {
        var size = lines[0].GetLength(0);
        string[] labels = [.. Enumerable.Range(1, size).Select(k => $"{k}")];
        var grid = new Grid(labels, labels, 1, size, 120.0 / size);
        Observation Observe(double amount, int place) =>
            grid.CalendarAt(place) > size ? Observation.Future
            : double.IsNaN(amount) ? Observation.Missing
            : Observation.NewIncrement(amount);

        return new(
            grid,
            [.. lines.Select((x, n) => new Triangle($"line-{n + 1}", [.. x.Cast<double>().Select(Observe)]))]);
    }

    /// <summary>What a square pays after its valuation.</summary>
    public static double Outcome(double[,] cells)
    {
        var size = cells.GetLength(0);
        return cells.Cast<double>().Where((_, place) => place / size + place % size >= size).Sum();
    }

    public static double[,] Square(int size, Func<int, int, double> value)
    {
        var cells = new double[size, size];
        for (var place = 0; place < cells.Length; place++)
            cells[place / size, place % size] = value(place / size, place % size);
        return cells;
    }

    /// <summary>Running sums, from 0.</summary>
    private static double[] Summed(IEnumerable<double> steps)
    {
        var sum = 0.0;
        return [0, .. steps.Select(step => sum += step)];
    }

    /// <summary>At power 1.5: a Poisson number of exponential claims.</summary>
    private static double Tweedie(Random random, double mean, double variance)
    {
        var count = Poisson.Sample(random, Math.Clamp(2 * mean * mean / variance, 1e-300, 1e8));
        return count == 0 ? 0 : Gamma.Sample(random, count, Math.Min(2 * mean / variance, 1e8 / mean));
    }
}
