using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance;

/// <summary>
/// Yearly inflation beyond the model's. What is paid t years after the valuation is multiplied by (1 + rate)^t.
/// </summary>
public sealed record ExcessInflation
{
    /// <summary>One rate, such as 0.03, between -1 and 1.</summary>
    public ExcessInflation(double rate, string? line = null) => (Rate, Line) = (rate, line);

    /// <summary>
    /// For each term, the average yearly rate up to it. It is for the curve's line, if that names one.
    /// </summary>
    public ExcessInflation(DiscountCurve curve) => (Curve, Line) = (curve, curve.Line);

    /// <summary>The rate; null for a curve.</summary>
    public double? Rate { get; }

    /// <summary>The rates by term, which must reach the last payment; null for one rate.</summary>
    public DiscountCurve? Curve { get; }

    /// <summary>The line; null for every line that has none of its own.</summary>
    public string? Line { get; init; }

    /// <summary>Such as "3% a year".</summary>
    internal string Description => Rate is { } rate ? $"{Figures.Level(rate)} a year" : "the curve's spot rates";

    internal Curve ToCore() => Curve?.ToCore() ?? Core.Curve.Flat(Rate!.Value);

    /// <summary>What a file gives. If it is for one line, so are all of its curves.</summary>
    internal static IEnumerable<ExcessInflation> Read(string path, string? line)
    {
        var curves = CurveFile.ReadAll(path, ["rate", "spot", "excessinflation", "inflation"]);
        return line is null || curves is [{ Line: null }]
            ? curves.Select(curve => new ExcessInflation(curve) { Line = line ?? curve.Line })
            : throw Refusal("conflicting-options", $"The file names its own lines. Leave out '{line}:'.", path);
    }
}
