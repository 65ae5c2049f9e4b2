using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace AutoBalance.Sampling;

/// <summary>
/// Draws a position with given weights from one random word: Walker's alias method, set up as in Vose (1991),
/// "A linear algorithm for generating random numbers with a given distribution".
/// </summary>
internal sealed class AliasTable
{
    public const int MaxLength = 1 << AliasBits;

    private const int AliasBits = 12;
    private const long AliasMask = MaxLength - 1;

    /// <summary>
    /// A word's low bits choose a slot. It keeps the slot if its high 52 bits, as a signed number, are below the
    /// entry's; otherwise it takes the alias in the entry's low bits.
    /// </summary>
    private readonly long[] entries;

    [MethodImpl(VectorLoop.Hot)]
    public AliasTable(ReadOnlySpan<double> weights)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(weights.Length, MaxLength);
        var length = (int)BitOperations.RoundUpToPowerOf2((uint)weights.Length);
        entries = new long[length];
        var total = 0.0;
        foreach (var weight in weights)
            total += weight;

        // Slots that are under their fair share stack up from the front of the list, and the others from the back.
        Span<double> shares = stackalloc double[length];
        Span<int> slots = stackalloc int[length];
        var (under, over) = (0, length);
        for (var slot = 0; slot < length; slot++)
        {
            entries[slot] = slot;
            shares[slot] = slot < weights.Length ? weights[slot] * (length / total) : 0;
            slots[shares[slot] < 1 ? under++ : --over] = slot;
        }

        while (under > 0 && over < length)
        {
            var (slot, alias) = (slots[--under], slots[over]);
            var threshold = Math.Min((long)(shares[slot] * (1L << 52) + 0.5), (1L << 52) - 1) - (1L << 51);
            entries[slot] = (threshold << AliasBits) + alias;
            shares[alias] = shares[alias] + shares[slot] - 1;
            if (shares[alias] < 1)
                slots[under++] = slots[over++];
        }
    }

    [MethodImpl(VectorLoop.Inline)]
    public int Draw(ulong word)
    {
        var slot = (int)word & (entries.Length - 1);
        return ((long)word | AliasMask) < entries[slot] ? slot : (int)(entries[slot] & AliasMask);
    }

    /// <summary>Fills the span with positions, counted from <paramref name="first"/>.</summary>
    [MethodImpl(VectorLoop.Hot)]
    public void Fill(double first, RandomStream random, Span<double> draws)
    {
        var words = MemoryMarshal.Cast<double, ulong>(draws);
        random.Fill(words);

        ref var table = ref Unsafe.As<long, double>(ref entries[0]);
        var mask = (nuint)entries.Length - 1;
        var (slotBits, aliasBits) = (Vector256.Create((long)mask), Vector256.Create(AliasMask));
        var offset = Vector256.Create(first);
        foreach (ref var four in words.Vectors())
        {
            var entry = VectorLoop.Lookup(ref table, ref four, mask).AsInt64();
            var word = four.AsInt64();
            var keeps = Vector256.LessThan(word | aliasBits, entry);
            var position = Vector256.ConditionalSelect(keeps, word, entry) & slotBits;
            four = (VectorLoop.ToDouble(position.AsUInt64()) + offset).AsUInt64();
        }

        for (var i = draws.Length - draws.Length % VectorLoop.Lanes; i < draws.Length; i++)
            draws[i] = first + Draw(words[i]);
    }
}
