using System.Runtime.CompilerServices;
using AutoBalance.Core;

namespace AutoBalance.Sampling;

/// <summary>
/// p = 1, and the claim counts of 1 &lt; p &lt; 2: the Poisson. An index gets its own <see cref="AliasTable"/> while
/// there is room, and after that its counts are sums from shared tables. A mean too large for any table uses PTRS, from
/// Hörmann (1993), "The transformed rejection method for generating Poisson random variables".
/// </summary>
internal sealed class PoissonSampler : Sampler
{
    /// <summary>The largest mean whose counts fit in a table.</summary>
    private const double MaxTabulatedMean = 50_000;

    /// <summary>How many counts all tables may hold together. It bounds the memory and the set-up time.</summary>
    private const int Room = 1 << 19;

    /// <summary>The least mean for which PTRS holds.</summary>
    private const double MinRejectionMean = 10;

    private readonly Dictionary<long, Table> tables = [];
    private readonly double rate;

    /// <summary>
    /// The tables of whole means with one digit in base 32, by mean. Threads that race make equal ones.
    /// </summary>
    private Table?[]? digitTables;

    /// <summary>A count's mean is <paramref name="rate"/> times its index.</summary>
    [MethodImpl(VectorLoop.Hot)]
    public PoissonSampler(ReadOnlySpan<double> indices, double rate)
    {
        this.rate = rate;
        var room = Room;
        for (var i = 0; i < indices.Length && room > 0; i++)
        {
            var mean = rate * indices[i];
            if (mean <= MaxTabulatedMean && !tables.ContainsKey(Key(mean)))
                room -= (tables[Key(mean)] = Tabulate(mean)).Length;
        }
    }

    [MethodImpl(VectorLoop.Hot)]
    public override void Fill(double index, RandomStream random, Span<double> draws)
    {
        var mean = rate * index;
        if (tables.TryGetValue(Key(mean), out var table))
            table.Counts.Fill(table.First, random, draws);
        else if (mean <= MaxTabulatedMean)
            SumDigits(mean, random, draws);
        else
            Reject(mean, random, draws);
    }

    /// <summary>One count, with no table.</summary>
    [MethodImpl(VectorLoop.Inline)]
    public static double Draw(double mean, RandomStream random)
    {
        if (mean < MinRejectionMean)
            return Invert(mean, random);

        var count = 0.0;
        Reject(mean, random, new Span<double>(ref count));
        return count;
    }

    private static long Key(double mean) => BitConverter.DoubleToInt64Bits(mean);

    /// <summary>
    /// The counts left out have a probability below 1e-18 together, which a random word cannot resolve.
    /// </summary>
    [MethodImpl(VectorLoop.Hot)]
    private static Table Tabulate(double mean)
    {
        var reach = 9 * Math.Sqrt(mean);
        var (first, mode, last) = ((int)Math.Max(0, mean - reach), (int)mean, (int)(mean + reach + 14));
        Span<double> weights = stackalloc double[last - first + 1];
        weights[mode - first] = 1;
        for (var count = mode + 1; count <= last; count++)
            weights[count - first] = weights[count - first - 1] * (mean / count);
        for (var count = mode; count > first; count--)
            weights[count - first - 1] = weights[count - first] * (count / mean);
        return new Table(first, weights.Length, new AliasTable(weights));
    }

    /// <summary>
    /// Poisson means add. So each digit of the mean gives a count from its table, and the fraction that is left gives
    /// one count for the whole span, whose events fall on the draws at random.
    /// </summary>
    [MethodImpl(VectorLoop.Hot)]
    private void SumDigits(double mean, RandomStream random, Span<double> draws)
    {
        Span<double> counts = stackalloc double[draws.Length];
        var (whole, shared) = ((int)mean, digitTables ??= new Table?[(int)MaxTabulatedMean + 1]);
        draws.Clear();
        foreach (var digit in (ReadOnlySpan<int>)[whole - whole % 1024, whole % 1024 - whole % 32, whole % 32])
        {
            if (digit == 0)
                continue;
            var table = shared[digit] ??= Tabulate(digit);
            table.Counts.Fill(table.First, random, counts);
            VectorLoop.AddMultiple(draws, 1, counts);
        }

        for (var events = (int)Draw((mean - whole) * draws.Length, random); events > 0; events--)
            draws[(int)Math.BigMul(random.Next(), (ulong)draws.Length, out _)]++;
    }

    [MethodImpl(VectorLoop.Hot)]
    private static double Invert(double mean, RandomStream random)
    {
        var (count, mass, rest) = (0.0, Math.Exp(-mean), random.Uniform());
        for (; rest > mass && mass > 0; mass *= mean / ++count)
            rest -= mass;

        // Rounding can leave the masses' sum a hair short of the uniform.
        return mass > 0 ? count : Invert(mean, random);
    }

    /// <summary>The names and the constants are Hörmann's.</summary>
    [MethodImpl(VectorLoop.Hot)]
    private static void Reject(double mean, RandomStream random, Span<double> draws)
    {
        var b = 0.931 + 2.53 * Math.Sqrt(mean);
        var a = -0.059 + 0.02483 * b;
        var hatArea = 1.1239 + 1.1328 / (b - 3.4);
        var vr = 0.9277 - 3.6224 / (b - 2);
        for (var i = 0; i < draws.Length;)
        {
            var (u, v) = (random.Uniform() - 0.5, random.Uniform());
            var us = 0.5 - Math.Abs(u);
            var count = Math.Floor((2 * a / us + b) * u + mean + 0.43);
            if (us >= 0.07 && v <= vr
                || count >= 0 && (us >= 0.013 || v <= us)
                && v * hatArea <= Math.Exp(Elementary.logPoisson(count, mean)) * (a / (us * us) + b))
            {
                draws[i++] = count;
            }
        }
    }

    private sealed record Table(int First, int Length, AliasTable Counts);
}
