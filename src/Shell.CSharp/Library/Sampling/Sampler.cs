namespace AutoBalance.Sampling;

/// <summary>Draws the standard variates T(t) of one power, whose mean and variance are both the index t.</summary>
internal abstract class Sampler
{
    /// <summary>Rises with any change that gives a model and a seed other draws.</summary>
    public const int Version = 1;

    /// <summary>The most draws in one call. It bounds the buffers that samplers keep on the stack.</summary>
    public const int MaxDraws = 512;

    /// <summary>A sampler for these indices, with whatever set-up they can share.</summary>
    /// <exception cref="InputException">
    /// The power or an index is so extreme that the methods would overflow.
    /// </exception>
    public static Sampler For(double power, ReadOnlySpan<double> indices)
    {
        if (Math.Abs(power) > 1e6)
        {
            throw Refusal(
                "power-too-extreme", $"Simulation needs a power between -1e6 and 1e6. Choose one nearer to 0.");
        }

        foreach (var index in indices)
        {
            if (index is < 1e-100 or > 1e100)
                throw Refusal("cv-too-extreme", $"A CV is too extreme to simulate. Keep each between 1e-50 and 1e50.");
        }

        return power switch
        {
            < 0 => new ExtremeStableSampler(power),
            0 => new NormalSampler(),
            1 => new PoissonSampler(indices, rate: 1),
            < 2 => new CompoundPoissonSampler(power, indices),
            2 => new GammaSampler(),
            3 => new InverseGaussianSampler(),
            _ => new PositiveStableSampler(power),
        };
    }

    /// <summary>Fills the span with independent draws. Their values depend on its length too.</summary>
    public abstract void Fill(double index, RandomStream random, Span<double> draws);

    /// <summary>Replaces each index by a draw of its own.</summary>
    public virtual void Replace(Span<double> indices, RandomStream random)
    {
        for (var i = 0; i < indices.Length; i++)
            Fill(indices[i], random, indices.Slice(i, 1));
    }
}
