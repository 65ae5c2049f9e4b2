using MathNet.Numerics;

namespace AutoBalance.Tests;

/// <summary>
/// The posterior of one shock variate W, given totals that are each W plus a variate of their own. It is found by
/// quadrature, from textbook densities that owe nothing to the code under test.
/// </summary>
internal static class RowPosterior
{
    private const int Nodes = 4000;

    public static (double Mean, double Variance) Of(double power, double shock, double own, double[] totals)
    {
        double Weight(double w, int skipped = -1) => Math.Exp(
            LogDensity(power, shock, w) + totals.Where((_, k) => k != skipped).Sum(x => LogDensity(power, own, x - w)));

        // Nodes crowd towards both ends, where a gamma density may have a pole.
        var reach = 12 * Math.Sqrt(shock);
        var (from, to) = power == 0 ? (shock - reach, shock + reach) : (0, totals.Min());
        var points = Enumerable.Range(0, Nodes).Select(k =>
        {
            var u = 6 * (k + 0.5) / Nodes - 3;
            var share = 1 / (1 + Math.Exp(-Math.PI * Math.Sinh(u)));
            var w = from + (to - from) * share;
            return (At: w, Mass: Weight(w) * (to - from) * share * (1 - share) * Math.PI * Math.Cosh(u) * 6 / Nodes);
        }).ToList();

        // At p = 1.5 the shock may be 0, or the least cell's own part may be.
        if (power == 1.5)
        {
            points.Add((0, Math.Exp(-2 * shock + totals.Sum(x => LogDensity(power, own, x)))));
            points.Add((to, Weight(to, Array.IndexOf(totals, to)) * Math.Exp(-2 * own)));
        }

        double Mean(Func<double, double> of) => points.Sum(x => x.Mass * of(x.At)) / points.Sum(x => x.Mass);
        var mean = Mean(w => w);
        return (mean, Mean(w => (w - mean) * (w - mean)));
    }

    /// <summary>Of the variate whose mean and variance are both t.</summary>
    public static double LogDensity(double power, double t, double x) => power switch
    {
        0 => -(x - t) * (x - t) / (2 * t) - Math.Log(2 * Math.PI * t) / 2,
        2 => (t - 1) * Math.Log(x) - x - SpecialFunctions.GammaLn(t),
        3 => Math.Log(t * t / (2 * Math.PI * x * x * x)) / 2 - (x - t) * (x - t) / (2 * x),

        // A Poisson number, with mean 2t, of exponential jumps with mean 1/2.
        _ => Math.Log(Enumerable.Range(1, 300).Sum(n => Math.Exp(n * Math.Log(4 * t * x) - 2 * t - 2 * x
            - SpecialFunctions.GammaLn(n + 1) - SpecialFunctions.GammaLn(n))) / x),
    };
}
