using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace AutoBalance.Sampling;

/// <summary>
/// A ziggurat under the density of one index, for 1 &lt; p &lt; 2, so that nearly every draw takes one random word and
/// one look-up. As in <see cref="Ziggurat"/>, the layers have equal areas and lie wholly beneath the density. Their
/// ends lie on a grid of equal steps, and what they leave uncovered in each step is drawn by rejection from a box.
/// </summary>
internal sealed class LayerTable
{
    private const int Slots = 2048;

    /// <summary>With the head, the boxes just fill an alias table.</summary>
    private const int Steps = AliasTable.MaxLength - 1;

    private const ulong HighHalf = 0xFFFFFFFF00000000;

    private readonly CompoundPoissonDensity density;
    private readonly double scale;

    /// <summary>
    /// A layer covers the positions a + b u, in steps, for u from 1 to 2. As small integers, a and b need only the high
    /// halves of their doubles, so one entry holds both: a above b. In a slot without a layer they are NaN.
    /// </summary>
    private readonly ulong[] layers = new ulong[Slots];

    private readonly Box[] boxes = new Box[Steps];
    private readonly AliasTable boxChoice;

    [MethodImpl(VectorLoop.Hot)]
    public LayerTable(double power, double index)
    {
        (density, scale) = (new CompoundPoissonDensity(power, index, Steps), power - 1);
        var (heights, logs) = (new double[Steps + 3], new double[Steps + 3]);
        for (var i = 0; i < heights.Length; i++)
            logs[i] = Math.Log(heights[i] = density.At(Amount(i - 1)));
        for (var step = 0; step < Steps; step++)
            boxes[step] = new(heights[step + 1], heights[step + 2], density.Slack(Amount(step), logs.AsSpan(step, 4)));

        StackLayers();
        var areas = new double[Steps + 1];
        for (var step = 0; step < Steps; step++)
            areas[step] = (boxes[step].Top - boxes[step].Floor) * density.Step;
        areas[Steps] = density.HeadArea;
        boxChoice = new AliasTable(areas);
    }

    /// <summary>
    /// Where a table beats a count and a gamma: the density is smooth, and its head is rare and has few counts, or,
    /// from an index of 200, is absent. Beyond the upper limits the series would lose digits.
    /// </summary>
    public static bool Suits(double power, double index) =>
        power >= 1.1 && index is >= 2 and <= 1e6 && index / (2 - power) is >= 8 and var claims
        && claims <= (index < 200 ? 3000 : 1e9);

    [MethodImpl(VectorLoop.Hot)]
    public void Fill(RandomStream random, Span<double> draws)
    {
        var words = MemoryMarshal.Cast<double, ulong>(draws);
        random.Fill(words);

        ref var table = ref Unsafe.As<ulong, double>(ref layers[0]);
        var (start, step) = (Vector256.Create(scale * density.Start), Vector256.Create(scale * density.Step));
        foreach (ref var four in words.Vectors())
        {
            var layer = VectorLoop.Lookup(ref table, ref four, Slots - 1).AsUInt64();
            var (a, b) = ((layer & Vector256.Create(HighHalf)).AsDouble(), (layer << 32).AsDouble());
            var draw = start + step * (a + b * ((four >>> 12).AsDouble() | Vector256<double>.One));
            four = (draw | Vector256.IsNaN(draw)).AsUInt64();
        }

        for (var i = 0; (i = VectorLoop.NextUndecided(draws, i)) < draws.Length; i++)
            draws[i] = scale * Leftover(random);
    }

    [MethodImpl(VectorLoop.Inline)]
    private static ulong Entry(double a, double b) =>
        BitConverter.DoubleToUInt64Bits(a) | BitConverter.DoubleToUInt64Bits(b) >> 32;

    [MethodImpl(VectorLoop.Inline)]
    private double Amount(double position) => density.Start + density.Step * position;

    /// <summary>
    /// From the bottom up, gives each layer the longest run of steps in which it fits beneath the density.
    /// </summary>
    [MethodImpl(VectorLoop.Hot)]
    private void StackLayers()
    {
        // The room in a step is the least height between it and the peak, so that a run need only fit at its ends.
        var (room, peak) = (new double[Steps], 0);
        for (var step = 0; step < Steps; step++)
            peak = (room[step] = boxes[step].Least) > room[peak] ? step : peak;
        for (var step = peak + 1; step < Steps; step++)
            room[step] = Math.Min(room[step], room[step - 1]);
        for (var step = peak - 1; step >= 0; step--)
            room[step] = Math.Min(room[step], room[step + 1]);

        var (first, last, count, floor) = (0, Steps - 1, 0, 0.0);
        while (first <= last)
        {
            var length = last - first + 1;
            var roof = floor + 1 / (Slots * density.Step * length);
            if (Math.Min(room[first], room[last]) >= roof)
                (layers[count++], floor) = (Entry(first - length, length), roof);
            else
                boxes[room[first] < room[last] ? first++ : last--].Floor = floor;
        }

        while (count < Slots)
            layers[count++] = Entry(double.NaN, double.NaN);
    }

    [MethodImpl(VectorLoop.Hot)]
    private double Leftover(RandomStream random)
    {
        while (true)
        {
            var step = boxChoice.Draw(random.Next());
            if (step == Steps)
            {
                if (density.TryHead(random) is { } small)
                    return small;
                continue;
            }

            var (box, across) = (boxes[step], random.Uniform());
            var height = box.Floor + random.Uniform() * (box.Top - box.Floor);
            var chord = box.Left + across * (box.Right - box.Left);
            if (height < chord * (1 - box.Slack)
                || height < chord * (1 + box.Slack) && height < density.At(Amount(step + across)))
            {
                return Amount(step + across);
            }
        }
    }

    /// <summary>
    /// One step: the density at its ends, how far it can stray from their chord, and the layers' height.
    /// </summary>
    private record struct Box(double Left, double Right, double Slack)
    {
        public double Floor { get; set; }

        public readonly double Least => double.MinNative(Left, Right) * (1 - Slack);

        public readonly double Top => double.MaxNative(Left, Right) * (1 + Slack);
    }
}
