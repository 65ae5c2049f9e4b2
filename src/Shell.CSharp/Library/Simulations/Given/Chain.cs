using System.Runtime.CompilerServices;
using AutoBalance.Core.Conditional;
using AutoBalance.Sampling;

namespace AutoBalance.Simulations.Given;

/// <summary>
/// A Markov chain over one connected set's variates, for a power above 1. The posterior is proportional to the product
/// of their densities, on the values that give the observed amounts. Along each <see cref="Direction"/> in turn the
/// chain takes one slice sample, by the shrinkage procedure of Neal (2003), "Slice sampling".
///
/// No variate may be negative, so a move is confined to a segment, with a variate at 0 at each end. The slice is
/// sampled in the coordinate of <see cref="HalfSegment"/>, so the density is multiplied by that coordinate's Jacobian.
/// </summary>
internal sealed class Chain
{
    /// <summary>
    /// The width of the first interval round the current point, in SDs. With it a move evaluates the density about
    /// twice, and travels about one SD.
    /// </summary>
    private const double WindowSds = 6;

    /// <summary>The share of moves whose window is the whole segment, so that other modes are found.</summary>
    private const double WideShare = 0.125;

    /// <summary>An improbable atom at 0 is widened to at most this share of the segment, so that it is tried.</summary>
    private const double AtomRoom = 0.05;

    /// <summary>After so many rejections the window has shrunk to nothing, and the chain stays where it is.</summary>
    private const int MaxTries = 100;

    private readonly double power;
    private readonly double[] indices, logIndices, logDensities, proposed;
    private readonly Direction[] directions;
    private readonly VariateDensity density;
    private readonly RandomStream random;

    public Chain(ConnectedSet set, Direction[] directions, double[] start, VariateDensity density, RandomStream random)
    {
        (power, indices, Values) = (density.Power, set.Indices, [.. start]);
        (this.directions, this.density, this.random) = (directions, density, random);
        logIndices = Array.ConvertAll(indices, Math.Log);
        logDensities = [.. Values.Select((x, k) => density.Log(indices[k], logIndices[k], x))];
        proposed = new double[indices.Length];
    }

    /// <summary>The current state: a value for each of the set's variates.</summary>
    public double[] Values { get; }

    public void Advance(int sweeps)
    {
        for (var sweep = 0; sweep < sweeps; sweep++)
        {
            foreach (var direction in directions)
                Move(direction);
        }
    }

    [MethodImpl(VectorLoop.Hot)]
    private void Move(Direction direction)
    {
        // How far it can go back and forward, and which variate then reaches 0.
        var (variates, steps) = (direction.Variates, direction.Steps);
        var (back, forward, first, last, level) = (double.PositiveInfinity, double.PositiveInfinity, 0, 0, 0.0);
        for (var k = 0; k < variates.Length; k++)
        {
            var reach = Values[variates[k]] / Math.Abs(steps[k]);
            if (steps[k] > 0 && reach < back)
                (back, first) = (reach, k);
            if (steps[k] < 0 && reach < forward)
                (forward, last) = (reach, k);
            level += logDensities[variates[k]];
        }

        var length = back + forward;
        if (length == 0)
            return;

        var window = WindowSds * direction.Sd / length;
        var isTiny = length < 4 * VariateDensity.Resolution * (1 / steps[first] - 1 / steps[last]);
        HalfSegment Half(int k) => isTiny
            ? new(length / 2)
            : new(length / 2, power, indices[variates[k]], Math.Abs(steps[k]), Math.Min(AtomRoom, window / 4));
        var (lower, upper) = (Half(first), Half(last));

        var position = back <= forward ? lower.Position(back) : 1 - upper.Position(forward);
        level += Math.Log((back <= forward ? lower.At(position) : upper.At(1 - position)).Slope) - random.Exponential();
        var (left, right) = (lower.End, 1 - upper.End);
        var isSkewed = Math.Min(indices[variates[first]], indices[variates[last]]) < 1;
        if (!isSkewed && random.Uniform() > WideShare)
        {
            var from = position - window * random.Uniform();
            (left, right) = (Math.Max(left, from), Math.Min(right, from + window));
        }

        for (var tries = 0; tries < MaxTries; tries++)
        {
            var next = left + (right - left) * random.Uniform();
            var (distance, slope) = next <= 0.5 ? lower.At(next) : upper.At(1 - next);
            if (TryMove(direction, next <= 0.5 ? distance - back : forward - distance, level - Math.Log(slope)))
                return;

            (left, right) = next < position ? (next, right) : (left, next);
        }
    }

    /// <summary>Moves by a distance if that stays in the slice, where the log density is above the level.</summary>
    [MethodImpl(VectorLoop.Hot)]
    private bool TryMove(Direction direction, double distance, double level)
    {
        var (variates, steps, sum) = (direction.Variates, direction.Steps, 0.0);
        for (var k = 0; k < variates.Length; k++)
        {
            var at = variates[k];
            sum += proposed[k] = density.Log(indices[at], logIndices[at], Values[at] + steps[k] * distance);
        }

        if (!(sum > level))
            return false;

        for (var k = 0; k < variates.Length; k++)
        {
            Values[variates[k]] = Math.Max(0, Values[variates[k]] + steps[k] * distance);
            logDensities[variates[k]] = proposed[k];
        }

        return true;
    }
}
