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
    /// <summary>The defaults, which were chosen on the CAS triangles of 1988 to 1997.</summary>
    public TrendPriors()
        : this(new Dictionary<string, double>())
    {
    }

    private TrendPriors(IReadOnlyDictionary<string, double> given)
    {
        double Of(string name) =>
            given.GetValueOrDefault(name, TrendModel.defaultPriors.Single(prior => prior.Item1 == name).Item2);
        (VolumeWalk, VolumeNoise, Pattern, Decay) = (Of("volume_walk"), Of("volume_noise"), Of("pattern"), Of("decay"));
        (SpeedDrift, SpeedWalk, Spread) = (Of("speed_drift"), Of("speed_walk"), Of("spread"));
        (CalendarWalk, Inflation, ReservePattern) = (Of("calendar_walk"), Of("inflation"), Of("reserve_pattern"));
        (AdequacyWalk, AdequacyDrift) = (Of("adequacy_walk"), Of("adequacy_drift"));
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

    /// <summary>The SD of the pattern's common yearly decay. The data do not revise this one.</summary>
    public double Decay { get; init; }

    /// <summary>The SD of the yearly change, with age, in case reserves over the next year's payments.</summary>
    public double ReservePattern { get; init; }

    /// <summary>The SD of a lasting change in the adequacy of case reserves from one year to the next.</summary>
    public double AdequacyWalk { get; init; }

    /// <summary>The SD of a steady yearly drift in that adequacy.</summary>
    public double AdequacyDrift { get; init; }

    internal OrderedDictionary<string, double> Named => new()
    {
        ["volume_walk"] = VolumeWalk,
        ["volume_noise"] = VolumeNoise,
        ["pattern"] = Pattern,
        ["speed_drift"] = SpeedDrift,
        ["speed_walk"] = SpeedWalk,
        ["calendar_walk"] = CalendarWalk,
        ["inflation"] = Inflation,
        ["spread"] = Spread,
        ["decay"] = Decay,
        ["reserve_pattern"] = ReservePattern,
        ["adequacy_walk"] = AdequacyWalk,
        ["adequacy_drift"] = AdequacyDrift,
    };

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
}
