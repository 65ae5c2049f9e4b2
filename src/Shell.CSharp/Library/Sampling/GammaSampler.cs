using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using AutoBalance.Core;

namespace AutoBalance.Sampling;

/// <summary>
/// p = 2: the gamma, by Marsaglia and Tsang (2000), "A simple method for generating gamma variables". With d the shape
/// less 1/3 and w a normal over √(9d), it proposes d(1 + w)³, and rejects with probability 1 - exp(-3d ∫₀ʷ s³/(1 + s)
/// ds). That is at most 0.75 d w⁴ / min(1, 1 + w), so the first few bits of a uniform nearly always settle the test.
/// </summary>
internal sealed class GammaSampler : Sampler
{
    /// <summary>The uniform's first bits are those of the normal's word that the ziggurat leaves free.</summary>
    private const ulong TestBits = TestRange - TestStep;

    private const long TestRange = 1L << Ziggurat.PlaceShift;
    private const long TestStep = 1L << Ziggurat.SlotBits;

    [MethodImpl(VectorLoop.Hot)]
    public override void Fill(double index, RandomStream random, Span<double> draws)
    {
        Span<double> ones = stackalloc double[draws.Length];
        ones.Fill(1);
        FillSums(ones, shape: index, scale: 1, random, draws);
    }

    /// <summary>For each count, the sum of so many gammas with this shape and scale.</summary>
    [MethodImpl(VectorLoop.Hot)]
    public static void FillSums(
        Span<double> counts, double shape, double scale, RandomStream random, Span<double> draws)
    {
        Span<ulong> words = stackalloc ulong[draws.Length];
        random.Fill(words);
        var anySmall = Propose(counts.Vectors(), shape, scale, words.Vectors(), draws.Vectors());
        for (var i = 0; (i = VectorLoop.NextUndecided(draws, i)) < draws.Length; i++)
        {
            anySmall |= counts[i] * shape < 1;
            draws[i] = scale * Finish(counts[i] * shape, words[i], random);
        }

        if (anySmall)
            Shrink(counts, shape, random, draws);
    }

    /// <summary>
    /// One proposal for each draw. A shape below 1 is raised by 1, and the result says whether any was.
    /// </summary>
    [MethodImpl(VectorLoop.Hot)]
    private static bool Propose(
        Span<Vector256<double>> counts, double shape, double scale,
        Span<Vector256<ulong>> words, Span<Vector256<double>> draws)
    {
        ref var widths = ref Ziggurat.Widths[0];
        var (one, anySmall) = (Vector256<double>.One, Vector256<double>.Zero);
        var (shapes, scales) = (Vector256.Create(shape), Vector256.Create(scale));
        for (var i = 0; i < draws.Length; i++)
        {
            var total = counts[i] * shapes;
            var small = Vector256.LessThan(total, one);
            anySmall |= small;
            var d = total + (small & one) - Vector256.Create(1.0 / 3);
            var w = Ziggurat.Draw(ref widths, ref words[i]) / Vector256.Sqrt(d * 9);
            var (root, square) = (one + w, w * w);
            var test = VectorLoop.ToDouble(words[i] & Vector256.Create(TestBits));
            var sure = Vector256.GreaterThan(
                test * Vector256.MinNative(one, root), d * (0.75 * TestRange) * (square * square));
            draws[i] = VectorLoop.Decide(sure, d * scales * root * (root * root));
        }

        return anySmall.ExtractMostSignificantBits() != 0;
    }

    /// <summary>The whole method, starting from the proposal that this word makes.</summary>
    [MethodImpl(VectorLoop.Hot)]
    private static double Finish(double shape, ulong word, RandomStream random)
    {
        var d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
        var spread = 1 / Math.Sqrt(9 * d);
        for (; ; word = random.Next())
        {
            var w = Ziggurat.Draw(word, random) * spread;
            var (root, square) = (1 + w, w * w);
            var test = ((long)(word & TestBits) + TestStep * random.Uniform()) / TestRange;
            if (test * double.MinNative(1, root) > 0.75 * d * square * square
                || root > 0 && 1 - test < Math.Exp(3 * d * (Elementary.log1p(w) - w + square * (0.5 - w / 3))))
            {
                return d * root * root * root;
            }
        }
    }

    /// <summary>Gamma(a) is Gamma(a + 1) times U^(1/a), which is zero at a = 0.</summary>
    [MethodImpl(VectorLoop.Hot)]
    private static void Shrink(Span<double> counts, double shape, RandomStream random, Span<double> draws)
    {
        // Marking 64 at a time, with no branch, saves a mispredicted one at nearly every draw.
        var (zero, one) = (Vector256<double>.Zero, Vector256<double>.One);
        var count = counts.Vectors();
        var draw = draws.Vectors();
        for (var first = 0; first < draw.Length; first += 16)
        {
            var small = 0UL;
            for (var i = Math.Min(first + 16, draw.Length) - 1; i >= first; i--)
            {
                var positive = Vector256.GreaterThan(count[i], zero);
                draw[i] &= positive;
                var marks = positive & Vector256.LessThan(count[i] * shape, one);
                small = small << VectorLoop.Lanes | marks.ExtractMostSignificantBits();
            }

            for (; small != 0; small &= small - 1)
            {
                var i = first * VectorLoop.Lanes + BitOperations.TrailingZeroCount(small);
                draws[i] *= Factor(counts[i] * shape, random);
            }
        }

        for (var i = draw.Length * VectorLoop.Lanes; i < draws.Length; i++)
            draws[i] *= counts[i] == 0 ? 0 : counts[i] * shape < 1 ? Factor(counts[i] * shape, random) : 1;

        [MethodImpl(VectorLoop.Inline)]
        static double Factor(double shape, RandomStream random) => Math.Exp(-random.Exponential() / shape);
    }
}
