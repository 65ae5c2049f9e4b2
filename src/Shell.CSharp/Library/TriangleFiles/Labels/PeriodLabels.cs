using AutoBalance.TriangleFiles.Sheets;
using MathNet.Numerics;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>The labels of one axis, read together because each may settle how another is meant.</summary>
internal sealed class PeriodLabels
{
    private readonly Sheet sheet;
    private readonly Dictionary<string, Spot> spots = [];
    private readonly Dictionary<string, PeriodLabel> labels;

    public PeriodLabels(Sheet sheet, IEnumerable<Spot> axis, string noun, DateOrder? order)
    {
        this.sheet = sheet;
        foreach (var spot in axis)
            spots.TryAdd(sheet[spot], spot);

        var fiscal = spots.Keys.All(text => PeriodLabel.Parse(text, default, true)?.Kind == PeriodKind.FiscalYear);
        labels = spots.ToDictionary(pair => pair.Key, pair => PeriodLabel.Parse(pair.Key, order ?? default, fiscal)
            ?? throw sheet.Problem(pair.Value, pair.Key == ""
                ? $"The {noun} is blank. Fill it in, or remove the row."
                : $"{Phrase.Quote(pair.Key)} is not a period. Write the {noun} as a number, or like 2020, 2020/21, "
                    + "2020Q3, 2020-07 or 2020-07-31."));
        UnifyKinds(noun);
        CheckOneDayEachMonth();
    }

    public PeriodKind Kind => labels.Values.First().Kind;

    public IEnumerable<PeriodLabel> All => labels.Values;

    /// <summary>Where the first label is.</summary>
    public Spot Spot => spots.Values.First();

    public PeriodLabel this[Spot spot] => labels[sheet[spot]];

    /// <summary>The greatest common divisor of the gaps between the values, or 0 if there is one value.</summary>
    public static int Step(IReadOnlyList<int> values) =>
        (int)values.Aggregate(0L, (step, value) => Euclid.GreatestCommonDivisor(step, (long)value - values[0]));

    /// <summary>The order of day and month, if the labels allow only one.</summary>
    public static DateOrder? FindOrder(Sheet sheet, params IEnumerable<Spot>[] axes)
    {
        var texts = axes.Select(axis => axis.DistinctBy(spot => sheet[spot]).ToList()).ToList();
        var differing = texts.SelectMany(axis => axis)
            .Where(spot => Read(spot, DateOrder.DayFirst) != Read(spot, DateOrder.MonthFirst)).ToList();
        if (differing.Count == 0)
            return null;

        // Of 01/04, 01/07 and 01/10, the wrong order makes three days of one January.
        var (dayFirst, monthFirst) = (Months(DateOrder.DayFirst), Months(DateOrder.MonthFirst));
        return dayFirst != monthFirst
            ? dayFirst > monthFirst ? DateOrder.DayFirst : DateOrder.MonthFirst
            : throw sheet.Problem(differing[0], $"{Phrase.Quote(sheet[differing[0]])} may have the day or the month "
                + "first, and no other date shows which. Pass --date-order dmy or mdy, or write dates as 2020-07-31.");

        PeriodLabel? Read(Spot spot, DateOrder order) => PeriodLabel.Parse(sheet[spot], order, false);

        int Months(DateOrder order) =>
            texts.Sum(axis => axis.Select(spot => Read(spot, order)?.Month).OfType<int>().Distinct().Count());
    }

    /// <summary>The text to show for each value. A year that was saved as 2020.0 or 2,020 is shown as 2020.</summary>
    public Dictionary<double, string> Texts() => labels.DistinctBy(pair => pair.Value.Value).ToDictionary(
        pair => pair.Value.Value,
        pair => pair.Value.Kind is PeriodKind.Number or PeriodKind.Year && Numerals.IsNumber(pair.Key)
            ? pair.Value.ToString()
            : Phrase.OneLine(pair.Key));

    private void UnifyKinds(string noun)
    {
        // Among 2020.25 and 2020.5, a plain 2020 is the first quarter.
        if (labels.Any(pair => pair is { Value.Kind: PeriodKind.Quarter, Key: [.., '.', '2', '5'] }))
        {
            foreach (var (text, label) in labels.Where(pair => pair.Value.Kind == PeriodKind.Year).ToList())
                labels[text] = label with { Kind = PeriodKind.Quarter };
        }

        var usual = labels.GroupBy(pair => pair.Value.Kind).MaxBy(group => group.Count())!;
        if (labels.Keys.FirstOrDefault(text => labels[text].Kind != usual.Key) is { } odd)
        {
            throw sheet.Problem(spots[odd], $"The {noun} {Phrase.Quote(odd)} is not the same kind of period as "
                + $"{Phrase.Quote(usual.First().Key)}, so they share no calendar. Write them alike, or choose lines "
                + "with --where. Give ages in months, not days.");
        }
    }

    private void CheckOneDayEachMonth()
    {
        if (labels.DistinctBy(pair => pair.Value).GroupBy(pair => pair.Value.Value, pair => pair.Key)
            .FirstOrDefault(month => month.Count() > 1)?.ToList() is [var first, var second, ..])
        {
            throw sheet.Problem(spots[second], $"{Phrase.Quote(first)} and {Phrase.Quote(second)} lie in one month. "
                + "Add the amounts up by month, quarter or year, with one label for each period.");
        }
    }
}
