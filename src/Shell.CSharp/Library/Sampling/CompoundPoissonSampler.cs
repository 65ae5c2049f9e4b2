using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AutoBalance.Sampling;

/// <summary>
/// 1 &lt; p &lt; 2: a Poisson number of gamma claims, whose sum is one gamma (Jørgensen 1997, "The Theory of Dispersion
/// Models", chapter 4). With no claims it is exactly zero. A balanced model has few indices, each shared by many
/// variates, and those get a <see cref="LayerTable"/>.
/// </summary>
internal sealed class CompoundPoissonSampler : Sampler
{
    /// <summary>The fewest variates that repay a table's set-up.</summary>
    public const int MinSharers = 8;

    private const int MaxTables = 16;

    /// <summary>How many different indices are counted in the search for shared ones.</summary>
    private const int MaxCandidates = 4096;

    private readonly double power;
    private readonly PoissonSampler claims;
    private readonly Dictionary<long, LayerTable> tables = [];

    [MethodImpl(VectorLoop.Hot)]
    public CompoundPoissonSampler(double power, ReadOnlySpan<double> indices)
    {
        this.power = power;
        claims = new PoissonSampler(indices, rate: 1 / (2 - power));

        var sharers = new Dictionary<long, int>();
        foreach (var index in indices)
        {
            if (sharers.TryGetValue(Key(index), out var count) || sharers.Count < MaxCandidates)
                sharers[Key(index)] = count + 1;
        }

        // Halving the threshold gives the most shared indices their tables first.
        for (var least = 1 << 24; least >= MinSharers; least /= 2)
        {
            foreach (var (key, count) in sharers)
            {
                var index = BitConverter.Int64BitsToDouble(key);
                if (count >= least && tables.Count < MaxTables && !tables.ContainsKey(key)
                    && LayerTable.Suits(power, index))
                {
                    tables[key] = new LayerTable(power, index);
                }
            }
        }
    }

    [MethodImpl(VectorLoop.Hot)]
    public override void Fill(double index, RandomStream random, Span<double> draws)
    {
        if (draws.Length % VectorLoop.Lanes == 0 && tables.TryGetValue(Key(index), out var table))
        {
            table.Fill(random, draws);
            return;
        }

        Span<double> counts = stackalloc double[draws.Length];
        claims.Fill(index, random, counts);
        GammaSampler.FillSums(counts, shape: (2 - power) / (power - 1), scale: power - 1, random, draws);
    }

    [MethodImpl(VectorLoop.Hot)]
    public override void Replace(Span<double> indices, RandomStream random)
    {
        if (power == 1.5 && indices.Length % VectorLoop.Lanes == 0)
        {
            ReplaceByNormals(indices, random);
            return;
        }

        Span<double> counts = stackalloc double[indices.Length];
        for (var i = 0; i < indices.Length; i++)
            counts[i] = PoissonSampler.Draw(indices[i] / (2 - power), random);
        GammaSampler.FillSums(counts, shape: (2 - power) / (power - 1), scale: power - 1, random, indices);
    }

    /// <summary>
    /// At p = 1.5 the claims are exponential, and need no counting. Let them arrive at the rate 1/2 for a time 4t, so
    /// that the wait for the first is a chi-square with 2 degrees of freedom. If it comes with a time r left, 4T is a
    /// chi-square with 2 + 2 Poisson(r/2) degrees. That is the noncentral one with 2, or (Z₁ + √r)² + Z₂².
    /// </summary>
    [MethodImpl(VectorLoop.Hot)]
    private static void ReplaceByNormals(Span<double> indices, RandomStream random)
    {
        Span<double> normals = stackalloc double[4 * indices.Length];
        Ziggurat.Fill(random, normals);
        var z = normals.Vectors();
        foreach (ref var index in indices.Vectors())
        {
            var left = 4 * index - (z[2] * z[2] + z[3] * z[3]);
            var shifted = z[0] + Vector256.Sqrt(left);
            var noClaim = Vector256.LessThan(left, Vector256<double>.Zero);
            index = Vector256.AndNot(0.25 * (shifted * shifted + z[1] * z[1]), noClaim);
            z = z[4..];
        }
    }

    /// <summary>
    /// An index without its last five bits, in which derived indices that are equal differ by rounding.
    /// </summary>
    private static long Key(double index) => (BitConverter.DoubleToInt64Bits(index) + 16) & ~31L;
}
