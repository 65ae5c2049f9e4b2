using System.Runtime.CompilerServices;
using AutoBalance.Core.Conditional;
using AutoBalance.Sampling;

namespace AutoBalance.Simulations.Given;

/// <summary>
/// Half of the segment along which a chain may move: from the end at which one variate is 0, to the middle. Positions
/// on it are stretched so that the variate's atom and pole at 0 take up about as much room as they have probability.
/// Any stretch gives the right distribution, and a good one gives it sooner.
/// </summary>
internal readonly struct HalfSegment
{
    /// <summary>Stretching further than by this power would lose the digits of the other variates.</summary>
    private const double LeastExponent = 0.01;

    /// <summary>Atoms of more jumps than this are too light to explain even two amounts that are tied.</summary>
    private const double FewJumps = 14;

    private readonly double length, exponent, resolution;

    /// <summary>The positions from <see cref="End"/> up to this one stand for a variate of 0.</summary>
    private readonly double edge;

    /// <summary>A half that is not stretched.</summary>
    public HalfSegment(double length) => (this.length, exponent) = (length, 1);

    /// <param name="length">Its length.</param>
    /// <param name="power">The model's power.</param>
    /// <param name="index">The index of the variate that is 0 at its end.</param>
    /// <param name="step">How far that variate moves in a unit of length.</param>
    /// <param name="room">The least room for an atom that may matter.</param>
    [MethodImpl(VectorLoop.Inline)]
    public HalfSegment(double length, double power, double index, double step, double room)
    {
        var jumpShape = power < 2 ? (2 - power) / (power - 1) : 0;
        (this.length, resolution) = (length, VariateDensity.Resolution / step);
        exponent = Math.Clamp(Math.Max(index, jumpShape), LeastExponent, 1);
        edge = Stretched(resolution);

        // The atom is to the first jump as 1 is to the mean number of jumps.
        var jumps = index / (2 - power);
        var atom = power < 2 ? Math.Min(1, Stretched((2 - power) / step) / jumps) : 0;
        End = power < 2 && jumps < FewJumps ? -Math.Max(atom, room) : -atom;
    }

    /// <summary>The position of its end. That of the middle is 1/2.</summary>
    public double End { get; }

    /// <summary>The position at a distance from the end.</summary>
    [MethodImpl(VectorLoop.Inline)]
    public double Position(double distance) =>
        distance < resolution ? End + (edge - End) * distance / resolution : Stretched(distance);

    /// <summary>The distance from the end at a position, and its derivative.</summary>
    [MethodImpl(VectorLoop.Inline)]
    public (double Distance, double Slope) At(double position)
    {
        if (position < edge)
            return (resolution * (position - End) / (edge - End), resolution / (edge - End));
        if (exponent == 1)
            return (2 * length * position, 2 * length);

        var distance = length * Math.Pow(2 * position, 1 / exponent);
        return (distance, distance / (exponent * position));
    }

    [MethodImpl(VectorLoop.Inline)]
    private double Stretched(double distance) =>
        (exponent == 1 ? distance / length : Math.Pow(distance / length, exponent)) / 2;
}
