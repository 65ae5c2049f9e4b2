using System.Runtime.CompilerServices;
using AutoBalance.Core.Conditional;
using AutoBalance.Sampling;

namespace AutoBalance.Simulations.Given;

/// <summary>
/// A change of variable for half of the segment along which a chain may move: from the end at which one variate is 0,
/// to the middle.
///
/// Near 0 that variate has an atom, or a density like x^(a - 1), which a uniform proposal would seldom hit. So the
/// chain samples a position u = (distance / length)^a / 2, in which that density is flat. The atom gets an interval of
/// its own, below u = 0, about as wide as its probability warrants. The chain applies the Jacobian, so these choices
/// affect only how fast it mixes, and not the distribution that it draws from.
/// </summary>
internal readonly struct HalfSegment
{
    /// <summary>The least exponent a. With less, distances would be too small to change the other variates.</summary>
    private const double LeastExponent = 0.01;

    /// <summary>The atom's probability is exp(-mean number of jumps). Beyond this mean it is not widened.</summary>
    private const double FewJumps = 14;

    private readonly double length, exponent, resolution;

    /// <summary>The positions from <see cref="End"/> up to this one stand for a variate of 0.</summary>
    private readonly double edge;

    /// <summary>A half whose positions are proportional to distance.</summary>
    public HalfSegment(double length) => (this.length, exponent) = (length, 1);

    /// <param name="length">Its length.</param>
    /// <param name="power">The model's power.</param>
    /// <param name="index">The index of the variate that is 0 at its end.</param>
    /// <param name="step">How far that variate moves in a unit of length.</param>
    /// <param name="room">The least width of the atom's interval, unless the atom is negligible.</param>
    [MethodImpl(VectorLoop.Inline)]
    public HalfSegment(double length, double power, double index, double step, double room)
    {
        var jumpShape = power < 2 ? (2 - power) / (power - 1) : 0;
        (this.length, resolution) = (length, VariateDensity.Resolution / step);
        exponent = Math.Clamp(Math.Max(index, jumpShape), LeastExponent, 1);
        edge = Transform(resolution);

        // The number of jumps is Poisson, so P(none) / P(one) = 1 / mean. The atom's width is in that ratio to the
        // width of the distances up to about one jump.
        var jumps = index / (2 - power);
        var atom = power < 2 ? Math.Min(1, Transform((2 - power) / step) / jumps) : 0;
        End = power < 2 && jumps < FewJumps ? -Math.Max(atom, room) : -atom;
    }

    /// <summary>The position of its end. That of the middle is 1/2.</summary>
    public double End { get; }

    /// <summary>The position at a distance from the end.</summary>
    [MethodImpl(VectorLoop.Inline)]
    public double Position(double distance) =>
        distance < resolution ? End + (edge - End) * distance / resolution : Transform(distance);

    /// <summary>The distance from the end at a position, and its derivative, which is the Jacobian.</summary>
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
    private double Transform(double distance) =>
        (exponent == 1 ? distance / length : Math.Pow(distance / length, exponent)) / 2;
}
