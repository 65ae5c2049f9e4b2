using System.Runtime.CompilerServices;
using AutoBalance.Core;
using AutoBalance.Sampling;

namespace AutoBalance;

/// <summary>Random draws from one Tweedie distribution.</summary>
public static class TweedieSampling
{
    /// <summary>Independent draws. With the same seed, a longer sample starts with the shorter one.</summary>
    /// <exception cref="InputException">The power or the CV is beyond what can be simulated.</exception>
    /// <exception cref="OverflowException">A draw is too large for a double.</exception>
    [MethodImpl(VectorLoop.Hot)]
    public static double[] Sample(this Tweedie distribution, int count, long seed)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var sampler = Sampler.For(distribution.Power, [distribution.Index]);
        var (random, block, draws) = (new RandomStream(), new double[Sampler.MaxDraws], new double[count]);
        for (long first = 0; first < count; first += block.Length)
        {
            random.Start(seed, variate: 0, first / block.Length);
            sampler.Fill(distribution.Index, random, block);
            var part = draws.AsSpan((int)first, (int)Math.Min(block.Length, count - first));
            for (var i = 0; i < part.Length; i++)
                part[i] = Amount.Checked(distribution.Scale * block[i]);
        }

        return draws;
    }
}
