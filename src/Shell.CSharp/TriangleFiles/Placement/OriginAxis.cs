using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// A table's origins as evenly spaced periods. Positions count from 0, and an origin that the table skips still has
/// one.
/// </summary>
internal sealed record OriginAxis
{
    public OriginAxis(Sheet sheet, PeriodLabels labels, Grain? grain = null)
    {
        (Labels, Kind, Texts) = (labels, labels.Kind, labels.Texts());
        var all = labels.All.OrderBy(label => label.Value).ToList();
        if (all.Exists(label => label.Value % 1 != 0))
        {
            throw sheet.Refusal("fractional-origins", labels.First.Spot,
                $"The origins are not whole numbers. Number them 1, 2, 3, or date them.");
        }

        First = all[0].Month;
        (Start, Step) = AxisModule.span(all, labels.Grain is not null);
        Count = (all[^1].Month - First) / Step + 1;
        if (12 % Step != 0 || Count > 2 * Texts.Count * Math.Max(1, (int?)grain / Step ?? 1))
        {
            var sorted = Texts.OrderBy(pair => pair.Key).Select(pair => pair.Value).ToList();
            throw sheet.Refusal("irregular-origins", labels.First.Spot,
                $"The origins from {sorted[0]} to {sorted[^1]} do not follow one another by month, quarter, half-year "
                + $"or year: {Phrase.List(sorted, 12)}. Mend any stray label, and write years with four digits. If the "
                + $"rows are payments, pass {Option("sum")} and a {Option("grain")} that leaves few origins empty.");
        }
    }

    public PeriodLabels Labels { get; }

    public PeriodKind Kind { get; private init; }

    public int Count { get; private init; }

    /// <summary>
    /// The first origin's first month, counted from January of year 0; or its number, if origins are only numbered.
    /// </summary>
    public int Start { get; private init; }

    /// <summary>The months in an origin, or the step between the origins' numbers.</summary>
    public int Step { get; private init; }

    /// <summary>An origin's length, if the origins are dated.</summary>
    public int? Months => Kind == PeriodKind.Number ? null : Step;

    private Dictionary<double, string> Texts { get; init; }

    /// <summary>
    /// The month or number of the first label. It differs from <see cref="Start"/> if labels name their periods' ends.
    /// </summary>
    private int First { get; init; }

    public int this[Label label] => (Labels[label].Month - First) / Step;

    public string Label(int position) => Texts.GetValueOrDefault(First + position * Step)
        ?? PeriodLabel.Of(Kind, First + position * Step).ToString();

    /// <summary>The origins of a coarser timeline.</summary>
    public OriginAxis On(Timeline coarse) => coarse.OriginMonths == Step ? this : this with
    {
        Kind = PeriodLabel.Holding(coarse.Start, coarse.OriginMonths).Kind,
        Count = (Start + (Count - 1) * Step - coarse.Start) / coarse.OriginMonths + 1,
        Start = coarse.Start,
        Step = coarse.OriginMonths,
        Texts = [],
        First = coarse.Start,
    };

    /// <summary>Whether the two have origins of the same length and kind, which begin in the same months.</summary>
    public bool AlignsWith(OriginAxis other) =>
        Months == other.Months && (Start - other.Start) % Step == 0
        && Kind == PeriodKind.FiscalYear == (other.Kind == PeriodKind.FiscalYear);
}
