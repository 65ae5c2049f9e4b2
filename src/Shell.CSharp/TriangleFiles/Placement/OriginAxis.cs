using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>A table's origins as evenly spaced periods. Positions count from 0, and skip where the labels do.</summary>
internal sealed class OriginAxis
{
    private readonly Dictionary<double, string> texts;
    private readonly int first;

    public OriginAxis(Sheet sheet, PeriodLabels labels, Grain? grain = null)
    {
        Labels = labels;
        texts = labels.Texts();
        var all = labels.All.OrderBy(label => label.Value).ToList();
        if (all.Exists(label => label.Value % 1 != 0))
        {
            throw sheet.Problem(
                labels.First.Spot, "The origins are not whole numbers. Number them 1, 2, 3, or date them.");
        }

        first = all[0].Month;
        (Start, Step) = AxisModule.span(all, labels.Grain is not null);
        Count = (all[^1].Month - first) / Step + 1;
        if (12 % Step != 0 || Count > 2 * texts.Count * Math.Max(1, (int?)grain / Step ?? 1))
        {
            var sorted = texts.OrderBy(pair => pair.Key).Select(pair => pair.Value).ToList();
            throw sheet.Problem(labels.First.Spot, $"The origins from {sorted[0]} to {sorted[^1]} do not follow one "
                + $"another by month, quarter, half-year or year: {Phrase.List(sorted, 12)}. Mend any stray label, "
                + "and write years with four digits. If the rows are payments, pass --sum and a --grain that leaves "
                + "few origins empty.");
        }
    }

    public PeriodLabels Labels { get; }

    public PeriodKind Kind => Labels.Kind;

    public int Count { get; }

    /// <summary>The first origin's first month, or its number.</summary>
    public int Start { get; }

    /// <summary>How far <see cref="Start"/> moves from one origin to the next.</summary>
    public int Step { get; }

    /// <summary>An origin's length, if the origins are dated.</summary>
    public int? Months => Kind == PeriodKind.Number ? null : Step;

    public int this[Label label] => (Labels[label].Month - first) / Step;

    public string Label(int position) => texts.GetValueOrDefault(first + position * Step)
        ?? PeriodLabel.Of(Kind, first + position * Step).ToString();

    /// <summary>Whether the two are stretches of one sequence of periods.</summary>
    public bool AlignsWith(OriginAxis other) =>
        Months == other.Months && (Start - other.Start) % Step == 0
        && Kind == PeriodKind.FiscalYear == (other.Kind == PeriodKind.FiscalYear);
}
