using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;
using AutoBalance.ModelFiles;

namespace AutoBalance;

/// <summary>
/// How far the trends model lets the log means move in a year. Each scale is lognormal with the median given here, from
/// 0 to 2, and the data then revise it. A median of 0 takes its term out of the model.
/// </summary>
public sealed record TrendPriors
{
    /// <summary>The defaults, which were chosen on the CAS paid triangles of 1988 to 1997.</summary>
    public TrendPriors()
        : this(Parameters.defaultPriors)
    {
    }

    private TrendPriors(Priors priors)
    {
        double Median(Parameter scale) => priors.Medians[(int)scale];
        (VolumeWalk, VolumeNoise) = (Median(Parameter.VolumeWalk), Median(Parameter.VolumeNoise));
        (SpeedDrift, SpeedWalk) = (Median(Parameter.SpeedDrift), Median(Parameter.SpeedWalk));
        (CalendarWalk, Inflation) = (Median(Parameter.CalendarWalk), Median(Parameter.Inflation));
        (Pattern, Spread) = (Median(Parameter.Pattern), priors.Spread);
    }

    /// <summary>The SD of a lasting change in volume from one origin year to the next.</summary>
    public double VolumeWalk { get; init; }

    /// <summary>The SD of one origin year's own departure from that walk.</summary>
    public double VolumeNoise { get; init; }

    /// <summary>The SD of the pattern's yearly decay about its common rate.</summary>
    public double Pattern { get; init; }

    /// <summary>The SD of a steady yearly drift in the speed of settlement.</summary>
    public double SpeedDrift { get; init; }

    /// <summary>The SD of a lasting change in that speed from one origin year to the next.</summary>
    public double SpeedWalk { get; init; }

    /// <summary>The SD of a lasting change in the level of payments from one calendar year to the next.</summary>
    public double CalendarWalk { get; init; }

    /// <summary>The SD of the yearly rate of inflation, whose swings fade slowly.</summary>
    public double Inflation { get; init; }

    /// <summary>The SD of each scale's logarithm. At 0 the scales are fixed at their medians.</summary>
    public double Spread { get; init; }

    /// <summary>
    /// Reads a YAML or JSON map such as <c>{ inflation: 0.05 }</c>. What it leaves out keeps its default.
    /// </summary>
    /// <exception cref="InputException">
    /// The file is not such a map. It lists the problems with their places.
    /// </exception>
    public static TrendPriors Load(string path)
    {
        var root = YamlParser.Parse(InputFile.ReadText(path), path);
        var findings = new Findings(root, path);
        var priors = TrendsSection.ReadPriors(new(root, "A file of priors", findings));
        findings.ThrowIfAny();
        return new(priors);
    }

    internal Priors ToCore() =>
        new([VolumeWalk, VolumeNoise, Pattern, SpeedDrift, SpeedWalk, CalendarWalk, Inflation], Spread);
}
