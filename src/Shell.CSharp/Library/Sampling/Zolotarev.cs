using System.Runtime.CompilerServices;
using AutoBalance.Core;

namespace AutoBalance.Sampling;

/// <summary>
/// The function in Zolotarev's integral for a stable law, scaled to 1 at 0:
/// R(u) = sinc(a u)^a sinc((1 - a) u)^(1 - a) / sinc(u), for 0 &lt; a &lt; 1. It is the same at a and 1 - a.
/// </summary>
internal sealed class Zolotarev
{
    /// <summary>Below this angle the series is complete to rounding.</summary>
    private const double SeriesLimit = 1;

    private const int Terms = 16;

    private readonly double a;

    /// <summary>The coefficients of u², u⁴, ... in ln R(u). All are positive, and the first is a(1 - a)/2.</summary>
    private readonly double[] series = new double[Terms];

    /// <summary>Takes 1 - a as well, since a subtraction would lose its digits next to 1.</summary>
    public Zolotarev(double exponent, double complement)
    {
        a = Math.Min(exponent, complement);

        // -ln sinc(u) = Σ z(k) u^2k / k, where z(k) = ζ(2k) / π^2k follows from Euler's recurrence.
        var z = new double[Terms + 1];
        z[1] = 1.0 / 6;
        for (var k = 1; k <= Terms; k++)
        {
            for (var j = 1; j < k; j++)
                z[k] += z[j] * z[k - j] / (k + 0.5);
            series[k - 1] = z[k] / k * (-VectorLoop.Expm1((2 * k + 1) * Elementary.log1p(-a)) - Math.Pow(a, 2 * k + 1));
        }
    }

    /// <summary>ln R(u) for u in (0, π), accurate where u or a is tiny: samplers multiply it by a huge index.</summary>
    [MethodImpl(VectorLoop.Hot)]
    public double Log(double u)
    {
        if (u < SeriesLimit)
        {
            var (square, odd, even) = (u * u, 0.0, 0.0);
            for (var k = Terms - 2; k >= 0; k -= 2)
                (odd, even) = (odd * (square * square) + series[k], even * (square * square) + series[k + 1]);
            return square * (odd + square * even);
        }

        var (sin, cos) = Math.SinCos(0.5 * a * u);
        var (sinWhole, cosWhole) = Math.SinCos(u);
        var sinPart = 2 * sin * cos;
        var excess = (a - 2 * sin * sin - sinPart * cosWhole / sinWhole) / (1 - a); // sinc((1 - a) u) / sinc(u) - 1
        return a * Math.Log(sinPart / (a * sinWhole)) + (1 - a) * Elementary.log1p(excess);
    }
}
