using AutoBalance.Core;

namespace AutoBalance;

/// <summary>How to judge a model's balance.</summary>
public sealed record CheckOptions
{
    /// <summary>The options as front ends offer them.</summary>
    public static OptionSet<CheckOptions> Declarations { get; } = new OptionSet<CheckOptions>(new())
        .Add("tolerance", Takes.Number("X", "a number from 0 up to 1, such as 1e-6", Balance.isTolerance),
            $"A share is constant when max - min <= X * max.",
            (options, tolerance) => options with { Tolerance = tolerance }, options => options.Tolerance);

    /// <summary>A share is constant when max - min ≤ tolerance × max.</summary>
    public double Tolerance { get; init; } = Balance.DefaultTolerance;
}
