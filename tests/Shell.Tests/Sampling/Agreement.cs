using AutoBalance.Core;
using AutoBalance.Sampling;
using MathNet.Numerics.Distributions;

namespace AutoBalance.Tests;

/// <summary>Compares a sampler with the core's distribution function, which shares no method with it.</summary>
internal static class Agreement
{
    /// <summary>A right sampler falls below this in about one of 100,000 tests.</summary>
    public const double Significance = 1e-5;

    /// <summary>
    /// The p-value of the worst bin and of the worst tail, allowing for their number. The bins end at zero, to test an
    /// atom or a sign, and at quantiles out to where five draws are expected.
    /// </summary>
    public static double PValue(
        Sampler sampler, double power, double index, int count, int length = Sampler.MaxDraws,
        double? drawnIndex = null)
    {
        var distribution = TweedieModule.ofScaleIndex(power, 1, index);
        var tails =
            Enumerable.Range(1, 16).Select(k => Math.Pow(10, -0.5 * k)).Where(tail => tail * count >= 5).ToList();
        var levels = Enumerable.Range(1, 19).Select(k => k / 20.0).Concat(tails).Concat(tails.Select(tail => 1 - tail));
        // Next to p = 2 the smallest draws underflow, so there a tiny edge takes the place of zero.
        var edges = levels.Select(level => distribution.Quantile(level)).Where(edge => Math.Abs(edge) > 1e-200)
            .Append(power is > 1.9 and < 2.1 ? 1e-200 : 0).Distinct().Order().ToArray();

        var (random, draws, bins) = (new RandomStream(), new double[length], new int[edges.Length + 1]);
        for (var block = 0; block < count / length; block++)
        {
            random.Start(seed: HashOf(power, index), variate: 0, block);
            sampler.Fill(drawnIndex ?? index, random, draws);
            foreach (var draw in draws)
            {
                if (!double.IsFinite(draw) || power >= 1 && draw < 0 || power == 1 && !double.IsInteger(draw))
                    return 0;
                var bin = edges.AsSpan().BinarySearch(draw);
                bins[bin < 0 ? ~bin : bin]++;
            }
        }

        var (total, below, before, least) = (bins.Sum(), 0, 0.0, 1.0);
        foreach (var (bin, edge) in edges.Index())
        {
            var chance = distribution.Cdf(edge);
            below += bins[bin];
            least = Math.Min(
                least, Math.Min(TwoSided(bins[bin], total, chance - before), TwoSided(below, total, chance)));
            before = chance;
        }

        return least * 2 * edges.Length;
    }

    private static long HashOf(double power, double index) =>
        unchecked(BitConverter.DoubleToInt64Bits(power) * 31 + BitConverter.DoubleToInt64Bits(index));

    private static double TwoSided(int hits, int trials, double chance)
    {
        if (chance > 0.5)
            return TwoSided(trials - hits, trials, 1 - chance);

        var mean = trials * Math.Max(chance, 1e-300);
        return 2 * (mean > 1000
            ? Normal.CDF(0, 1, -Math.Abs(hits - mean) / Math.Sqrt(mean * (1 - chance)))
            : Math.Min(Poisson.CDF(mean, hits), hits > 0 ? 1 - Poisson.CDF(mean, hits - 1) : 1));
    }
}
