using AutoBalance.Core;
using AutoBalance.Sampling;

namespace AutoBalance.Reserving.Futures;

/// <summary>
/// Turns draws of a whole cell into draws of its earned claims alone, divided by their share s.
///
/// The earned claims' part of the cell's amount X is random, so X is multiplied by B / s, with B ~ Beta(sk, (1 - s)k).
/// That keeps the mean, and adds E[X²] (1 - s) / (s (k + 1)) to the variance. Independent claims would turn the cell's
/// idiosyncratic variance v into v / s, so k = E[X²] / v - 1. For a gamma cell with no shocks, the result is exact.
/// </summary>
internal sealed class Thinning(Model model, double[] shares, Draws draws)
{
    /// <summary>The least k. The beta is drawn from two gamma variates, which underflow at smaller shapes.</summary>
    private const double LeastShape = 0.02;

    private readonly int[] future = model.Layout.Future;
    private readonly GammaSampler gamma = new();

    public FutureBlock Apply(FutureBlock block)
    {
        var random = new RandomStream();
        Span<double> Cell(int position)
        {
            var cell = future[position];
            var values = block.Cell(position);
            if (shares[cell] is <= 0 or >= 1 || !model.Loadings.IsRandom(cell)
                || model.Layout.Calendar(cell) > draws.YearEnd)
            {
                return values;
            }

            // A negative stream number keeps these draws apart from those of the model's variates, which count from 0.
            random.Start(draws.Seed, -1 - cell, block.First);
            for (var at = 0; at < values.Length; at += Sampler.MaxDraws)
                Multiply(values.Slice(at, Math.Min(Sampler.MaxDraws, values.Length - at)), cell, random);
            return values;
        }

        return block with { Cell = Cell };
    }

    private void Multiply(Span<double> values, int cell, RandomStream random)
    {
        var (loadings, share, mean) = (model.Loadings, shares[cell], Moments.mean(model, cell));
        var entry = loadings.Start[cell];
        var own = loadings.Loading[entry] * loadings.Index[loadings.Variate[entry]] * loadings.Loading[entry];
        var size = Math.Max(LeastShape, (mean * mean + Moments.variance(model, cell)) / own - 1);

        Span<double> kept = stackalloc double[values.Length];
        Span<double> rest = stackalloc double[values.Length];
        gamma.Fill(share * size, random, kept);
        gamma.Fill((1 - share) * size, random, rest);
        for (var i = 0; i < values.Length; i++)
            values[i] *= kept[i] + rest[i] > 0 ? kept[i] / (kept[i] + rest[i]) / share : 1;
    }
}
