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
        : this(TrendModel.defaultPriors)
    {
    }

    private TrendPriors(LinePriors values) => Values = values;

    /// <summary>The SD of a lasting change in volume from one origin year to the next.</summary>
    public double VolumeWalk
    {
        get => Values[TrendModel.volumeWalk];
        init => Values = Values.With(TrendModel.volumeWalk, value);
    }

    /// <summary>The SD of one origin year's own departure from that walk.</summary>
    public double VolumeNoise
    {
        get => Values[TrendModel.volumeNoise];
        init => Values = Values.With(TrendModel.volumeNoise, value);
    }

    /// <summary>
    /// The SD of each yearly step in the log payment pattern, about the slope that all its steps share.
    /// </summary>
    public double Pattern
    {
        get => Values[TrendModel.pattern];
        init => Values = Values.With(TrendModel.pattern, value);
    }

    /// <summary>The SD of a steady yearly drift in the speed of settlement.</summary>
    public double SpeedDrift
    {
        get => Values[TrendModel.speedDrift];
        init => Values = Values.With(TrendModel.speedDrift, value);
    }

    /// <summary>The SD of a lasting change in that speed from one origin year to the next.</summary>
    public double SpeedWalk
    {
        get => Values[TrendModel.speedWalk];
        init => Values = Values.With(TrendModel.speedWalk, value);
    }

    /// <summary>The SD of a lasting change in the level of payments from one calendar year to the next.</summary>
    public double CalendarWalk
    {
        get => Values[TrendModel.calendarWalk];
        init => Values = Values.With(TrendModel.calendarWalk, value);
    }

    /// <summary>
    /// The volatility of inflation: the SD of its yearly rate about the past's steady trend, not an expected rate.
    /// </summary>
    public double Inflation
    {
        get => Values[TrendModel.inflation];
        init => Values = Values.With(TrendModel.inflation, value);
    }

    /// <summary>The SD of each scale's logarithm. At 0 the scales are fixed at their medians.</summary>
    public double Spread { get => Values[TrendModel.spread]; init => Values = Values.With(TrendModel.spread, value); }

    /// <summary>
    /// The prior SD of the slope that all the yearly steps in the log payment pattern share. Unlike the scales, this SD
    /// is fixed, and not estimated.
    /// </summary>
    public double Decay { get => Values[TrendModel.decay]; init => Values = Values.With(TrendModel.decay, value); }

    /// <summary>The prior SD of the book's steady yearly growth in volume. It is fixed too.</summary>
    public double Growth { get => Values[TrendModel.growth]; init => Values = Values.With(TrendModel.growth, value); }

    /// <summary>
    /// The SD of the change in ln(case reserves / the next year's payments) from one year of development to the next.
    /// </summary>
    public double ReservePattern
    {
        get => Values[TrendModel.reservePattern];
        init => Values = Values.With(TrendModel.reservePattern, value);
    }

    /// <summary>The SD of a lasting change in the adequacy of case reserves from one year to the next.</summary>
    public double AdequacyWalk
    {
        get => Values[TrendModel.adequacyWalk];
        init => Values = Values.With(TrendModel.adequacyWalk, value);
    }

    /// <summary>The SD of a steady yearly drift in that adequacy.</summary>
    public double AdequacyDrift
    {
        get => Values[TrendModel.adequacyDrift];
        init => Values = Values.With(TrendModel.adequacyDrift, value);
    }

    /// <summary>The core's value, of which the properties above are a view.</summary>
    internal LinePriors Values { get; private init; }

    /// <summary>
    /// Reads a YAML or JSON map such as <c>{ speed_walk: 0.05 }</c>. What it leaves out keeps its default.
    /// </summary>
    /// <exception cref="InputException">
    /// The file is not such a map. It lists the problems with their places.
    /// </exception>
    public static TrendPriors Load(string path)
    {
        var root = YamlParser.Parse(InputFile.ReadText(path), path);
        var findings = new Findings(root, path);
        var priors = TrendsSection.ReadPriors(new(root, "A file of priors", findings), TrendModel.defaultPriors);
        findings.ThrowIfAny();
        return new(priors);
    }
}
