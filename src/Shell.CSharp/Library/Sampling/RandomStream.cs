using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AutoBalance.Sampling;

/// <summary>
/// The random bits of one variate in one block of replicates. It is five xoshiro256++ generators (Blackman and Vigna
/// 2021, "Scrambled linear pseudorandom number generators"), seeded by SplitMix64 as its authors advise: four fill
/// buffers side by side, and one serves single requests. There are four on any hardware, so the bits never change.
/// </summary>
internal sealed class RandomStream
{
    /// <summary>Fewer words do not repay the seeding of four more generators.</summary>
    private const int MinVectorWords = 16;

    private ulong seeder;
    private ulong s0, s1, s2, s3;
    private Vector256<ulong> v0, v1, v2, v3;
    private bool lanesSeeded;

    /// <summary>Moves to the start of the stream that these three numbers name.</summary>
    [MethodImpl(VectorLoop.Hot)]
    public void Start(long seed, int variate, long block)
    {
        var key = (ulong)seed;
        key = SplitMix(ref key) + (ulong)variate;
        key = SplitMix(ref key) + (ulong)block;
        key = SplitMix(ref key);
        (s0, s1, s2, s3) = (SplitMix(ref key), SplitMix(ref key), SplitMix(ref key), SplitMix(ref key));
        (seeder, lanesSeeded) = (key, false);
    }

    [MethodImpl(VectorLoop.Inline)]
    public ulong Next() => Xoshiro(ref s0, ref s1, ref s2, ref s3);

    /// <summary>Uniform, strictly between 0 and 1.</summary>
    [MethodImpl(VectorLoop.Inline)]
    public double Uniform() => ((long)(Next() >> 12) + 0.5) * (1.0 / (1L << 52));

    [MethodImpl(VectorLoop.Inline)]
    public double Exponential() => -Math.Log(Uniform());

    [MethodImpl(VectorLoop.Hot)]
    public void Fill(Span<ulong> words)
    {
        var vectors = words.Length >= MinVectorWords ? words.Vectors() : [];
        if (!vectors.IsEmpty)
        {
            if (!lanesSeeded)
                SeedLanes();
            Xoshiro(vectors, ref v0, ref v1, ref v2, ref v3);
        }

        for (var i = vectors.Length * VectorLoop.Lanes; i < words.Length; i++)
            words[i] = Next();
    }

    /// <summary>Steele, Lea and Flood (2014), "Fast splittable pseudorandom number generators".</summary>
    [MethodImpl(VectorLoop.Inline)]
    internal static ulong SplitMix(ref ulong state)
    {
        var z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    [MethodImpl(VectorLoop.Inline)]
    internal static ulong Xoshiro(ref ulong s0, ref ulong s1, ref ulong s2, ref ulong s3)
    {
        var (a, b, c, d) = (s0, s1, s2 ^ s0, s3 ^ s1);
        var word = BitOperations.RotateLeft(a + s3, 23) + a;
        (s0, s1, s2, s3) = (a ^ d, b ^ c, c ^ (b << 17), BitOperations.RotateLeft(d, 45));
        return word;
    }

    [MethodImpl(VectorLoop.Hot)]
    internal static void Xoshiro(
        Span<Vector256<ulong>> words,
        ref Vector256<ulong> s0, ref Vector256<ulong> s1, ref Vector256<ulong> s2, ref Vector256<ulong> s3)
    {
        var (a, b, c, d) = (s0, s1, s2, s3);
        foreach (ref var word in words)
        {
            var sum = a + d;
            word = ((sum << 23) | (sum >>> 41)) + a;
            var shifted = b << 17;
            c ^= a;
            d ^= b;
            b ^= c;
            a ^= d;
            c ^= shifted;
            d = (d << 45) | (d >>> 19);
        }

        (s0, s1, s2, s3) = (a, b, c, d);
    }

    [MethodImpl(VectorLoop.Hot)]
    private void SeedLanes()
    {
        var state = seeder;
        (v0, v1, v2, v3) = (Four(ref state), Four(ref state), Four(ref state), Four(ref state));
        lanesSeeded = true;

        [MethodImpl(VectorLoop.Inline)]
        static Vector256<ulong> Four(ref ulong state) =>
            Vector256.Create(SplitMix(ref state), SplitMix(ref state), SplitMix(ref state), SplitMix(ref state));
    }
}
