using System.Runtime.CompilerServices;
using AutoBalance.Core;

namespace AutoBalance.Sampling;

/// <summary>
/// p &gt; 2: the tilted positive stable law, by the double rejection of Devroye (2009), "Random variate generation for
/// exponentially and polynomially tilted stable distributions". With L for his λ^α and e for the relative distance of
/// his X from its mode, the draw is t R(U) (1 + e)^-b, for <see cref="Zolotarev"/>'s R. A slight tilt, L &lt; 1, needs
/// only plain rejection from Kanter's (1975) stable variate, at e^L trials a draw.
/// </summary>
/// <remarks>
/// The hat over the angle U is tighter than Devroye's. U's density is exp(-L (R - 1)) times the area of the inner hat,
/// which grows no faster than √R ≤ exp((R - 1)/2); and R - 1 ≥ α (1 - α) U²/2. So a half normal bounds it.
/// </remarks>
internal sealed class PositiveStableSampler(double power) : Sampler
{
    private const double RootHalfPi = 1.2533141373155003;

    private readonly double alpha = (power - 2) / (power - 1);
    private readonly double b = 1 / (power - 2);
    private readonly Zolotarev zolotarev = new((power - 2) / (power - 1), 1 / (power - 1));

    [MethodImpl(VectorLoop.Hot)]
    public override void Fill(double index, RandomStream random, Span<double> draws)
    {
        if (index * b < 1)
            RejectOnce(index, random, draws);
        else
            RejectTwice(index, random, draws);
    }

    [MethodImpl(VectorLoop.Hot)]
    private void RejectOnce(double index, RandomStream random, Span<double> draws)
    {
        var mode = index * b / (power - 1);
        for (var i = 0; i < draws.Length;)
        {
            var logRatio = zolotarev.Log(Math.PI * random.Uniform());
            var draw = index * Math.Exp(logRatio + b * (logRatio + Math.Log(mode / random.Exponential())));
            if (draw <= (power - 1) * random.Exponential())
                draws[i++] = draw;
        }
    }

    [MethodImpl(VectorLoop.Hot)]
    private void RejectTwice(double index, RandomStream random, Span<double> draws)
    {
        var tilt = index * b;
        var gamma = index / ((power - 1) * (power - 1));
        var precision = gamma * (1 - 0.5 / tilt);
        var normalAngle = precision > 1 / (2 * Math.PI); // where the half normal's area falls below π
        var peak = InnerArea(Math.Sqrt(gamma));
        for (var i = 0; i < draws.Length;)
        {
            var normal = normalAngle ? Ziggurat.Draw(random) : 0;
            var u = normalAngle ? Math.Abs(normal) / Math.Sqrt(precision) : Math.PI * random.Uniform();
            if (u >= Math.PI)
                continue;

            var excess = VectorLoop.Expm1(zolotarev.Log(u));
            var width = Math.Sqrt(gamma * (1 + excess)); // √γ / ζ
            var area = InnerArea(width);
            var level = random.Uniform() * Math.Exp(tilt * excess - 0.5 * normal * normal) * peak / area;
            if (level <= 1 && TryGivenAngle(width, area, level, random) is { } factor)
                draws[i++] = index * (1 + excess) * factor;
        }
    }

    /// <summary>
    /// The inner hat is a half normal, a flat top and an exponential tail. The tail's area is Devroye's z.
    /// </summary>
    [MethodImpl(VectorLoop.Inline)]
    private double InnerArea(double width) =>
        (RootHalfPi + 1) * width - 1 / VectorLoop.Expm1(-Elementary.log1p(alpha / width) / alpha);

    /// <summary>One proposal of (1 + e)^-b under the inner hat.</summary>
    [MethodImpl(VectorLoop.Inline)]
    private double? TryGivenAngle(double width, double area, double uniform, RandomStream random)
    {
        var mass = width * width / alpha; // A(U) times the mode
        var piece = random.Uniform() * area;
        double e, hatDrop;
        if (piece < RootHalfPi * width)
        {
            var normal = Ziggurat.Draw(random);
            (e, hatDrop) = (-Math.Abs(normal) * width / mass, 0.5 * normal * normal);
        }
        else if (piece < (RootHalfPi + 1) * width)
        {
            (e, hatDrop) = (random.Uniform() * width / mass, 0);
        }
        else
        {
            hatDrop = random.Exponential();
            e = (width + hatDrop * (area - (RootHalfPi + 1) * width)) / mass;
        }

        if (e <= -1)
            return null;
        var log = Elementary.log1p(e);
        var drop = mass * (VectorLoop.ExpRemainder(log) + VectorLoop.ExpRemainder(-b * log) / b);
        return drop - hatDrop <= -Math.Log(uniform) ? Math.Exp(-b * log) : null;
    }
}
