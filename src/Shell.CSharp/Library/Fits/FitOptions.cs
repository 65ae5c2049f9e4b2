using AutoBalance.Core;

namespace AutoBalance;

/// <summary>What to fit. The defaults give the chain ladder's means, with the usual shocks.</summary>
public sealed record FitOptions
{
    /// <summary>The Tweedie power; null estimates it by profile likelihood.</summary>
    public double? Power { get; init; } = 1;

    /// <summary>By default a shock to each line's diagonals and, for several lines, an umbrella to each cell.</summary>
    public FitShocks? Shocks { get; init; }

    /// <summary>
    /// The developments, counted from 1, after which diagonals are split. By default they are split after
    /// 1, 3, 6, 10, 15... origin periods of development.
    /// </summary>
    public IReadOnlyList<int>? Bands { get; init; }

    /// <summary>Where the triangles came from, for the model's record.</summary>
    public IReadOnlyList<string> Sources { get; init; } = [];
}
