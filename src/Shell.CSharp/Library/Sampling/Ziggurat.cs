using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace AutoBalance.Sampling;

/// <summary>
/// Standard normals, by the ziggurat of McFarland (2016), "A modified ziggurat algorithm for generating exponentially
/// and normally distributed pseudorandom numbers". Its layers have equal areas and lie wholly beneath the density, so
/// a point in one needs no test. The few slots without a layer stand for the slivers and the tail that are left over.
/// </summary>
internal static class Ziggurat
{
    /// <summary>A word's low bits choose the slot.</summary>
    public const int SlotBits = 10;

    /// <summary>
    /// The bits from this one up place the point in its layer. Those between are free for the caller.
    /// </summary>
    public const int PlaceShift = 20;

    private const int Slots = 1 << SlotBits;

    /// <summary>The bits of 2 plus half a step: with a word's high bits, a number symmetric about 3.</summary>
    private const ulong PlaceBase = 0x4000000000000000 | 1UL << (PlaceShift - 13);

    /// <summary>The half-width of each layer, from the bottom up; NaN in the slots without one.</summary>
    public static readonly double[] Widths = new double[Slots];

    /// <summary>The points of the curve at the layers' corners, and last its peak.</summary>
    private static readonly (double X, double Y)[] Corners = StackLayers();

    /// <summary>Chooses by area between the tail's exponential hat, at 0, and the box around each sliver.</summary>
    private static readonly AliasTable Boxes = WeighBoxes();

    [MethodImpl(VectorLoop.Inline)]
    public static double Draw(RandomStream random) => Draw(random.Next(), random);

    /// <summary>The normal that starts from this word.</summary>
    [MethodImpl(VectorLoop.Inline)]
    public static double Draw(ulong word, RandomStream random)
    {
        var place = BitConverter.UInt64BitsToDouble(word >> PlaceShift << (PlaceShift - 12) | PlaceBase) - 3;
        var width = Widths[word % Slots];
        return double.IsNaN(width) ? Math.CopySign(Leftover(random), place) : width * place;
    }

    /// <summary>The same for four words, with NaN where the slot has no layer.</summary>
    [MethodImpl(VectorLoop.Inline)]
    public static Vector256<double> Draw(ref double widths, ref Vector256<ulong> words)
    {
        var place = ((words >>> PlaceShift << (PlaceShift - 12)) | Vector256.Create(PlaceBase)).AsDouble();
        return VectorLoop.Lookup(ref widths, ref words, Slots - 1) * (place - Vector256.Create(3.0));
    }

    [MethodImpl(VectorLoop.Hot)]
    public static void Fill(RandomStream random, Span<double> draws)
    {
        Span<ulong> words = stackalloc ulong[draws.Length];
        random.Fill(words);

        ref var widths = ref Widths[0];
        var input = words.Vectors();
        var output = draws.Vectors();
        for (var i = 0; i < output.Length; i++)
        {
            var normal = Draw(ref widths, ref input[i]);
            output[i] = normal | Vector256.IsNaN(normal);
        }

        for (var i = 0; (i = VectorLoop.NextUndecided(draws, i)) < draws.Length; i++)
            draws[i] = Draw(words[i], random);
    }

    [MethodImpl(VectorLoop.Hot)]
    private static double Leftover(RandomStream random)
    {
        while (true)
        {
            var box = Boxes.Draw(random.Next());
            var left = Corners[box];
            if (box == 0)
            {
                var excess = random.Exponential() / left.X;
                if (excess * excess < 2 * random.Exponential())
                    return left.X + excess;
            }
            else
            {
                var right = Corners[box - 1];
                var x = left.X + random.Uniform() * (right.X - left.X);
                if (right.Y + random.Uniform() * (left.Y - right.Y) < Curve(x))
                    return x;
            }
        }
    }

    private static double Curve(double x) => Math.Exp(-0.5 * x * x);

    private static (double X, double Y)[] StackLayers()
    {
        var area = Math.Sqrt(Math.PI / 2) / Slots;
        var corners = new (double X, double Y)[Slots];
        var (count, x, floor) = (0, 4.0, 0.0);
        Widths.AsSpan().Fill(double.NaN);
        while (WidestLayer(area, floor, x) is { } width)
        {
            (x, floor) = (width, Curve(width));
            Widths[count] = x;
            corners[count++] = (x, floor);
        }

        corners[count] = (0, 1);
        return corners[..(count + 1)];
    }

    /// <summary>
    /// Solves Curve(x) = floor + area / x. From above, the iteration falls to the largest root, if any.
    /// </summary>
    private static double? WidestLayer(double area, double floor, double x)
    {
        while (floor + area / x < 1)
        {
            var next = Math.Sqrt(-2 * Math.Log(floor + area / x));
            if (next >= x)
                return x;
            x = next;
        }

        return null;
    }

    private static AliasTable WeighBoxes()
    {
        var areas = new double[Corners.Length];
        areas[0] = Corners[0].Y / Corners[0].X;
        for (var box = 1; box < areas.Length; box++)
            areas[box] = (Corners[box - 1].X - Corners[box].X) * (Corners[box].Y - Corners[box - 1].Y);
        return new AliasTable(areas);
    }
}
