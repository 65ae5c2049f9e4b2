using System.Runtime.CompilerServices;

namespace AutoBalance.Sampling;

/// <summary>p = 0: the normal, from the <see cref="Ziggurat"/>.</summary>
internal sealed class NormalSampler : Sampler
{
    [MethodImpl(VectorLoop.Hot)]
    public override void Fill(double index, RandomStream random, Span<double> draws)
    {
        Ziggurat.Fill(random, draws);
        var sd = Math.Sqrt(index);
        foreach (ref var draw in draws)
            draw = index + sd * draw;
    }
}
