using System.Runtime.CompilerServices;
using AutoBalance.Core;

namespace AutoBalance.Sampling;

/// <summary>
/// p &lt; 0: the tilted extreme stable law, by rejection in the two variables of Chambers, Mallows and Stuck (1976),
/// "A method for simulating stable random variables". With β = 1/(2 - p), α = 1/(1 - β) and M = t β/(1 - p), the draw
/// is t r(u) x^β, where r(u) = 1/R(α u) for <see cref="Zolotarev"/>'s R at β. Tilting gives u in (0, π) and x &gt; 0 a
/// density proportional to exp(-G(x) - (M/β) x^β (1 - r(u))), with G(x) = M (x - 1 - (x^β - 1)/β).
/// </summary>
/// <remarks>
/// R's series gives r(u) ≤ exp(-(α - 1) u²/2), and so 1 - r(u) ≥ κ u² on (0, π). For a large M that bounds u by a half
/// normal, whose area brings x the factor x^(-β/2); for a small M, u is proposed uniformly. With k = 1 - β/2 or k = 1,
/// the hat's density of v = x^k is exp(-G), which is log-concave with its mode at 1.
/// </remarks>
internal sealed class ExtremeStableSampler(double power) : Sampler
{
    private readonly double alpha = (2 - power) / (1 - power);
    private readonly double beta = 1 / (2 - power);
    private readonly double kappa = -VectorLoop.Expm1(-Math.PI * Math.PI / 2 / (1 - power)) / (Math.PI * Math.PI);
    private readonly Zolotarev zolotarev = new(1 / (2 - power), (1 - power) / (2 - power));

    [MethodImpl(VectorLoop.Hot)]
    public override void Fill(double index, RandomStream random, Span<double> draws)
    {
        var m = index * beta / (1 - power);
        var steepness = m / beta * kappa;
        var normalAngle = steepness > 1 / (4 * Math.PI); // where the half normal's area falls below π
        var k = normalAngle ? 1 - beta / 2 : 1;

        // The hat over v - 1 is flat between two points. Beyond them it follows G's chords from the mode.
        var spread = k * Math.Sqrt(2 * alpha / m);
        var (left, right) = (Math.Min(1, spread), spread + 1 / m);
        var leftSlope = left < 1 ? Drop(m, Elementary.log1p(-left) / k) / left : double.PositiveInfinity;
        var rightSlope = Drop(m, Elementary.log1p(right) / k) / right;
        var leftArea = Math.Exp(-leftSlope * left) / leftSlope;
        var rightArea = Math.Exp(-rightSlope * right) / rightSlope;

        for (var i = 0; i < draws.Length;)
        {
            var e = random.Uniform() * (leftArea + left + right + rightArea) - (leftArea + left);
            if (e < -left || e > right)
                e = e < 0 ? -left - random.Exponential() / leftSlope : right + random.Exponential() / rightSlope;
            if (e <= -1)
                continue;

            var logX = Elementary.log1p(e) / k;
            var hatDrop = e < -left ? -e * leftSlope : e > right ? e * rightSlope : 0;
            var slack = random.Exponential() + hatDrop - Drop(m, logX);
            if (slack < 0)
                continue;

            var size = Math.Exp(beta * logX);
            var normal = normalAngle ? Ziggurat.Draw(random) : 0;
            var u = normalAngle ? Math.Abs(normal) / Math.Sqrt(2 * steepness * size) : Math.PI * random.Uniform();
            if (u >= Math.PI)
                continue;

            var (r, shortfall) = Angular(u);
            if (m / beta * size * shortfall - 0.5 * normal * normal <= slack)
                draws[i++] = index * r * size;
        }
    }

    /// <summary>G(x).</summary>
    [MethodImpl(VectorLoop.Inline)]
    private double Drop(double m, double logX) =>
        m * (VectorLoop.ExpRemainder(logX) - VectorLoop.ExpRemainder(beta * logX) / beta);

    /// <summary>r(u) and 1 - r(u). Past π/α, r is negative, and so is the draw.</summary>
    [MethodImpl(VectorLoop.Inline)]
    private (double R, double Shortfall) Angular(double u)
    {
        if (alpha * u < Math.PI)
        {
            var shortfall = -VectorLoop.Expm1(-zolotarev.Log(alpha * u));
            return (1 - shortfall, shortfall);
        }

        var sin = Math.Sin(u);
        var r = Math.Sin(alpha * u) / (alpha * sin) * Math.Pow(sin / ((1 - power) * Math.Sin(u / (1 - power))), beta);
        return (r, 1 - r);
    }
}
