using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AutoBalance.Sampling;

/// <summary>
/// p = 3: the inverse Gaussian, by Michael, Schucany and Haas (1976), "Generating random variates using transformations
/// with multiple roots". The two roots are written as t/r and t r, so that neither cancels.
/// </summary>
internal sealed class InverseGaussianSampler : Sampler
{
    [MethodImpl(VectorLoop.Hot)]
    public override void Fill(double index, RandomStream random, Span<double> draws)
    {
        var padded = (draws.Length + VectorLoop.Lanes - 1) / VectorLoop.Lanes * VectorLoop.Lanes;
        Span<double> values = stackalloc double[padded];
        Span<ulong> words = stackalloc ulong[padded];
        Ziggurat.Fill(random, values);
        random.Fill(words);

        var normals = values.Vectors();
        var choices = words.Vectors();
        var (one, mean) = (Vector256<double>.One, Vector256.Create(index));
        for (var i = 0; i < normals.Length; i++)
        {
            var q = normals[i] * normals[i] * (0.5 / index);
            var r = one + q + Vector256.Sqrt(q * (q + one + one));
            var takesSmaller = Vector256.LessThan(VectorLoop.Uniform(choices[i]) * (r + one), r);
            normals[i] = Vector256.ConditionalSelect(takesSmaller, mean / r, mean * r);
        }

        values[..draws.Length].CopyTo(draws);
    }
}
