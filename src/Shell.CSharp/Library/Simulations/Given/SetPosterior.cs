using AutoBalance.Core;
using AutoBalance.Core.Conditional;
using AutoBalance.Files;
using AutoBalance.Sampling;

namespace AutoBalance.Simulations.Given;

/// <summary>The posterior of one connected set's variates, given its observed cells.</summary>
internal abstract class SetPosterior(ConnectedSet set)
{
    public ConnectedSet Set => set;

    public abstract SetMoments Moments { get; }

    /// <summary>The variates' values on which to test the data's plausibility: a draw, or else the means.</summary>
    public abstract double[] Typical { get; }

    /// <summary>Fills one row for each of the set's variates with consecutive draws.</summary>
    public abstract void Draw(RandomStream random, VariateDensity density, Span<double> rows);
}

/// <summary>A normal posterior with the best linear moments: exact at p = 0, and where there is no shock.</summary>
internal sealed class LinearPosterior : SetPosterior
{
    /// <summary>The Cholesky factorisation for this many shock variates takes some seconds.</summary>
    public const int MaxShocks = 3000;

    private readonly Credibility credibility;

    /// <exception cref="InputException">The set is too large.</exception>
    public LinearPosterior(ConnectedSet set)
        : base(set)
    {
        credibility = set.Shocks <= MaxShocks ? new(set) : throw TooLarge(set.Shocks);
        Moments = credibility.Moments();
    }

    public override SetMoments Moments { get; }

    public override double[] Typical => Set.Complete(Moments.Means);

    public static InputException TooLarge(int shocks) => Refusal(
        "too-many-linked-shocks",
        $"The observed cells link {Figures.Count(shocks)} shock variates together, and the limit is "
        + $"{Figures.Count(MaxShocks)}. Give fewer lines, or use longer periods.");

    public override void Draw(RandomStream random, VariateDensity density, Span<double> rows)
    {
        var count = rows.Length / Set.Variates.Length;
        var shocks = new Dense(Set.Shocks, count);
        for (var k = 0; k < Set.Shocks; k++)
            Ziggurat.Fill(random, shocks.Row(k));
        credibility.Draw(shocks);

        for (var k = 0; k < Set.Shocks; k++)
            shocks.Row(k).CopyTo(rows[(k * count)..]);
        foreach (var (k, equation) in Set.Equations.Index())
        {
            var own = rows.Slice((Set.Shocks + k) * count, count);
            own.Fill(equation.Total);
            foreach (var (shock, ratio) in equation.Shocks.Zip(equation.Ratios))
                VectorLoop.AddMultiple(own, -ratio, shocks.Row(shock));
        }
    }
}
