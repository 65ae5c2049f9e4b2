using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

[module: SkipLocalsInit]

namespace AutoBalance.Sampling;

/// <summary>
/// What the vector loops share. A loop settles nearly every draw without a branch and marks the others as undecided,
/// for scalar code to finish. No loop fuses a multiply with an add, so that the rounding is the same on any hardware.
/// </summary>
internal static class VectorLoop
{
    public const int Lanes = 4;

    /// <summary>Optimised from the first call: unoptimised vector code is a hundred times slower.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>The mark of an undecided draw: every bit set, which is a NaN.</summary>
    private const long Undecided = -1;

    /// <summary>The whole vectors of a span.</summary>
    [MethodImpl(Inline)]
    public static Span<Vector256<T>> Vectors<T>(this Span<T> values) where T : struct =>
        MemoryMarshal.Cast<T, Vector256<T>>(values);

    /// <summary>Zeros that start on a cache line, so that no vector of them straddles two.</summary>
    public static ArraySegment<double> Aligned(int length)
    {
        var array = GC.AllocateArray<double>(length + 7, pinned: true);
        return new(array, (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) & 63) / sizeof(double), length);
    }

    /// <summary>The table's entries at the low bits of four words. The mask must be less than its length.</summary>
    [MethodImpl(Inline)]
    public static Vector256<double> Lookup(ref double table, ref Vector256<ulong> words, nuint mask)
    {
        ref var word = ref Unsafe.As<Vector256<ulong>, ulong>(ref words);
        return Vector256.Create(
            Unsafe.Add(ref table, (nuint)word & mask),
            Unsafe.Add(ref table, (nuint)Unsafe.Add(ref word, 1) & mask),
            Unsafe.Add(ref table, (nuint)Unsafe.Add(ref word, 2) & mask),
            Unsafe.Add(ref table, (nuint)Unsafe.Add(ref word, 3) & mask));
    }

    /// <summary>
    /// Converts integers below 2^52, by adding them to 2^52 with an OR. AVX2 has no instruction for it.
    /// </summary>
    [MethodImpl(Inline)]
    public static Vector256<double> ToDouble(Vector256<ulong> integers) =>
        (integers.AsDouble() | Vector256.Create((double)(1L << 52))) - Vector256.Create((double)(1L << 52));

    /// <summary>Uniforms, strictly between 0 and 1.</summary>
    [MethodImpl(Inline)]
    public static Vector256<double> Uniform(Vector256<ulong> words) =>
        ((words >>> 12) | Vector256<double>.One.AsUInt64()).AsDouble() - Vector256.Create(1 - 1.0 / (1L << 53));

    /// <summary>The draws where the mask is set, and the mark of an undecided draw elsewhere.</summary>
    [MethodImpl(Inline)]
    public static Vector256<double> Decide(Vector256<double> mask, Vector256<double> draws) => draws | ~mask;

    /// <summary>The first draw from a position on that a vector loop marked or did not reach.</summary>
    [MethodImpl(Hot)]
    public static int NextUndecided(Span<double> draws, int from)
    {
        var reached = draws.Length - draws.Length % Lanes;
        if (from >= reached)
            return from;
        var offset = MemoryMarshal.Cast<double, long>(draws[from..reached]).IndexOf(Undecided);
        return offset < 0 ? reached : from + offset;
    }

    /// <summary>Adds a multiple of each term to its total.</summary>
    [MethodImpl(Hot)]
    public static void AddMultiple(Span<double> totals, double factor, Span<double> terms)
    {
        var total = totals.Vectors();
        var term = terms.Vectors()[..total.Length];
        var factors = Vector256.Create(factor);
        for (var i = 0; i < total.Length; i++)
            total[i] += factors * term[i];
        for (var i = total.Length * Lanes; i < totals.Length; i++)
            totals[i] += factor * terms[i];
    }

    /// <summary>exp(x) - 1 - x, without cancelling next to 0.</summary>
    [MethodImpl(Inline)]
    public static double ExpRemainder(double x) =>
        Math.Abs(x) < 0.02
            ? x * x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120 + x * (1.0 / 720 + x * (1.0 / 5040))))))
            : Math.Exp(x) - 1 - x;

    /// <summary>
    /// exp(x) - 1, to 14 digits. It calls exp at most once, where the core's calls exp and sinh to keep the last two.
    /// </summary>
    [MethodImpl(Inline)]
    public static double Expm1(double x) => Math.Abs(x) < 0.02 ? x + ExpRemainder(x) : Math.Exp(x) - 1;
}
