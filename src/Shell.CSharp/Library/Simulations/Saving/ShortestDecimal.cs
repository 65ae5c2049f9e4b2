using System.Buffers.Binary;
using System.Buffers.Text;
using System.Runtime.CompilerServices;
using AutoBalance.Sampling;

namespace AutoBalance.Simulations.Saving;

/// <summary>
/// Spells a double as the framework does, with the fewest digits that read back as it, but faster.
/// The choice of digits is that of Giulietti (2020), "The Schubfach way to render doubles". It is made only for the
/// amounts that need no exponent, where 128 bits hold the product exactly and no table of large powers is needed.
/// </summary>
internal static class ShortestDecimal
{
    /// <summary>More than the longest spelling, since digits are copied in runs of a fixed length.</summary>
    public const int Room = 41;

    private const long Hidden = 1L << 52;
    private const ulong Eight = 100_000_000;

    private static readonly ulong[] PowersOfFive = Powers(5, count: 21);

    /// <summary>Writes UTF-8 into at least <see cref="Room"/> bytes, and returns its length.</summary>
    [MethodImpl(VectorLoop.Hot)]
    public static int Write(double number, Span<byte> text)
    {
        var isPowerOfTwo = BitConverter.DoubleToInt64Bits(number) << 12 == 0; // its neighbours are unequally far
        int length;
        if (Math.Abs(number) < 1e15 && double.IsInteger(number))
            Utf8Formatter.TryFormat((long)number, text, out length);
        else if (Math.Abs(number) is >= 1e-4 and < 1e15 && !isPowerOfTwo)
            length = WriteFraction(number, text);
        else
            Utf8Formatter.TryFormat(number, text, out length);
        return length;
    }

    [MethodImpl(VectorLoop.Inline)]
    private static int WriteFraction(double number, Span<byte> text)
    {
        var (digits, places) = Shortest(Math.Abs(number));
        text[0] = (byte)'-';
        var sign = number < 0 ? 1 : 0;
        text = text[sign..];

        // The 16 or 17 digits end at position 24, with zeros before them.
        Span<byte> padded = stackalloc byte[48];
        WriteEight(digits / (Eight * Eight), padded);
        WriteEight(digits / Eight % Eight, padded[8..]);
        WriteEight(digits % Eight, padded[16..]);
        var whole = Math.Max(1, (digits < Eight * Eight ? 16 : 17) - places);
        padded.Slice(24 - places - whole, 16).CopyTo(text);
        text[whole] = (byte)'.';
        padded.Slice(24 - places, 24).CopyTo(text[(whole + 1)..]);

        var last = whole + places;
        while (text[last] == '0')
            last--;
        return sign + last + 1;
    }

    /// <summary>
    /// Splits eight digits into fours, twos and ones side by side in a word, dividing by multiplying.
    /// </summary>
    [MethodImpl(VectorLoop.Inline)]
    private static void WriteEight(ulong digits, Span<byte> text)
    {
        var fours = digits / 10_000 | digits % 10_000 << 32;
        var hundreds = fours * 10_486 >> 20 & 0x0000007F0000007F;
        var twos = hundreds | (fours - 100 * hundreds) << 16;
        var tens = twos * 103 >> 10 & 0x000F000F000F000F;
        BinaryPrimitives.WriteUInt64LittleEndian(text, tens | (twos - 10 * tens) << 8 | 0x3030303030303030);
    }

    /// <summary>
    /// Scales by 10^places, so that between 1 and 10 units round to the number. A multiple of ten among them is the
    /// shortest; without one, all are equally long and the nearest is taken.
    /// </summary>
    [MethodImpl(VectorLoop.Inline)]
    private static (ulong Digits, int Places) Shortest(double number)
    {
        var bits = BitConverter.DoubleToInt64Bits(number);
        var binaryPlaces = 1075 - (int)(bits >> 52);
        var places = (binaryPlaces * 1233 >> 12) + 1; // 1233 / 4096 is log10(2)
        var (spacing, shift) = (PowersOfFive[places], binaryPlaces - places);
        var high = Math.BigMul((ulong)(bits % Hidden + Hidden), spacing, out var low);

        var unit = 1UL << shift;
        var (whole, fraction) = (high << (64 - shift) | low >> shift, low & (unit - 1));
        var (tens, aboveTens) = (whole - whole % 10, whole % 10 * unit + fraction);
        var nearest = whole + (2 * fraction + whole % 2 > unit ? 1UL : 0UL);
        var above = 2 * (10 * unit - aboveTens) < spacing ? tens + 10 : nearest;
        return (2 * aboveTens < spacing ? tens : above, places);
    }

    private static ulong[] Powers(ulong factor, int count)
    {
        var powers = new ulong[count];
        powers[0] = 1;
        for (var i = 1; i < count; i++)
            powers[i] = powers[i - 1] * factor;
        return powers;
    }
}
