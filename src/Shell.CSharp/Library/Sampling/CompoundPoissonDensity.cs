using System.Runtime.CompilerServices;
using AutoBalance.Core;

namespace AutoBalance.Sampling;

/// <summary>
/// What a <see cref="LayerTable"/> needs to know of T(t) for 1 &lt; p &lt; 2, in units of the claims' gamma scale p -
/// 1. The density is the series of Dunn and Smyth (2005), "Series evaluation of Tweedie exponential dispersion model
/// densities". Unlike the core's, its terms are set up once for the whole range, so that a table takes a millisecond.
/// </summary>
internal sealed class CompoundPoissonDensity
{
    /// <summary>A tail beyond the range has a probability below exp(-42), which a random word cannot resolve.</summary>
    private const double TailExponent = 42;

    private const double Negligible = 1e-17;

    /// <summary>
    /// The head is this many steps long, so that the density is nearly straight in each step after it.
    /// </summary>
    private const int HeadSteps = 16;

    private readonly double power, claims, shape, mean;

    /// <summary>The series has a term for the counts firstCount, firstCount + stride, ...</summary>
    private readonly double firstCount, stride;

    /// <summary>At the mean, each term's logarithm, and its ratio to the term before.</summary>
    private readonly double[] logTerms, ratios;

    /// <summary>Chooses the number of claims under the head's hat.</summary>
    private readonly AliasTable headCounts = new([1]);

    public CompoundPoissonDensity(double power, double index, int steps)
    {
        (this.power, claims) = (power, index / (2 - power));
        (shape, mean) = ((2 - power) / (power - 1), index / (power - 1));

        // By Chernoff's bound, a tail's probability is at most exp(-deviance / 2).
        bool IsBeyond(double amount) =>
            mean * (amount / mean - 1 - VectorLoop.Expm1((2 - power) * Math.Log(amount / mean)) / (2 - power))
            > TailExponent;
        var (sd, low, high) = (mean / Math.Sqrt(index), mean, mean);
        while (low > 0 && !IsBeyond(low))
            low -= sd / 4;
        while (!IsBeyond(high))
            high += sd / 4;
        Start = Math.Max(low, HeadSteps * high / (steps + HeadSteps));
        Step = (high - Start) / steps;

        // Where the terms form a wide bell, a few of them, evenly spaced, give the same sum.
        stride = Math.Max(1, Math.Floor(Width(Start) / 2.5));
        firstCount = Math.Max(1, Math.Floor(Peak(Start) - 10 * Width(Start)) - 20);
        logTerms = new double[(int)((LastCount(high) - firstCount) / stride) + 1];
        ratios = new double[logTerms.Length];
        for (var i = 0; i < logTerms.Length; i++)
        {
            var count = firstCount + i * stride;
            logTerms[i] = Elementary.logPoisson(count, claims) + Elementary.logGamma(count * shape, mean);
            ratios[i] = i > 0 ? Math.Exp(logTerms[i] - logTerms[i - 1]) : 0;
        }

        if (low >= Start)
            return;

        // The head's hat is the atom, and each count's gamma density without its factor exp(-amount).
        var areas = new double[(int)LastCount(Start)];
        for (var n = 0; n < areas.Length; n++)
        {
            areas[n] = Math.Exp(Elementary.logPoisson(n, claims) + Elementary.logPoisson(n * shape, Start) + Start);
            HeadArea += areas[n];
        }

        headCounts = new AliasTable(areas);
    }

    /// <summary>Where the head ends and the steps begin.</summary>
    public double Start { get; }

    public double Step { get; }

    /// <summary>The area of the hat over the head, from 0 to <see cref="Start"/>.</summary>
    public double HeadArea { get; }

    [MethodImpl(VectorLoop.Hot)]
    public double At(double amount)
    {
        var logRatio = Elementary.log1p((amount - mean) / mean);
        var peak = Math.Clamp((int)((Peak(amount) - firstCount) / stride), 0, logTerms.Length - 1);
        var (growth, sum) = (Math.Exp(stride * shape * logRatio), 1.0);
        for (var (i, term) = (peak + 1, 1.0); i < ratios.Length && term > Negligible; i++)
            sum += term *= ratios[i] * growth;
        for (var (i, term) = (peak, 1.0); i > 0 && term > Negligible; i--)
            sum += term *= 1 / (ratios[i] * growth);

        var exponent = (firstCount + peak * stride) * shape - 1;
        return stride * sum * Math.Exp(logTerms[peak] + exponent * logRatio - (amount - mean));
    }

    /// <summary>
    /// How far, relatively, the density can stray from its chord in the step from an amount. The four logarithms of the
    /// density are at its two ends and one step beyond each.
    /// </summary>
    /// <remarks>
    /// Against the amount's logarithm, the log density is the amount subtracted from a convex function, whose slopes in
    /// the step lie between those of the neighbouring chords. The last term covers the change to straight axes.
    /// </remarks>
    [MethodImpl(VectorLoop.Hot)]
    public double Slack(double amount, ReadOnlySpan<double> logs)
    {
        var width = Step / amount;
        var slopeBefore = (logs[1] - logs[0] + Step) / -Elementary.log1p(-width);
        var slopeAfter = (logs[3] - logs[2] + Step) / Elementary.log1p(Step / (amount + Step));
        var rise = Math.Abs(logs[2] - logs[1]);
        return VectorLoop.Expm1(
            Math.Abs(slopeAfter - slopeBefore) * width / 4 + (amount + Step) * width * width / 8
            + rise * (rise + width) / 8);
    }

    /// <summary>A point under the head's hat, or null if it lies above the density.</summary>
    public double? TryHead(RandomStream random)
    {
        var amount = Start * Math.Exp(-random.Exponential() / (headCounts.Draw(random.Next()) * shape));
        return amount <= random.Exponential() ? amount : null;
    }

    /// <summary>The count whose term is about the largest.</summary>
    [MethodImpl(VectorLoop.Inline)]
    private double Peak(double amount) => claims * Math.Pow(amount / mean, 2 - power);

    private double Width(double amount) => Math.Sqrt(Peak(amount) * (power - 1));

    private double LastCount(double amount) => Peak(amount) + 10 * Width(amount) + 20;
}
