using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>The labels of one axis, read together because each may settle how another is meant.</summary>
internal sealed class PeriodLabels
{
    private readonly Sheet sheet;
    private readonly Dictionary<string, Label> written;
    private readonly Dictionary<string, PeriodLabel> periods;

    /// <param name="sheet">The sheet that holds them.</param>
    /// <param name="labels">The labels.</param>
    /// <param name="noun">What they label.</param>
    /// <param name="order">The order of day and month, if it is known.</param>
    /// <param name="unit">The months that a heading or a flag gives a period.</param>
    /// <param name="grain">The months of the periods into which they are gathered, if they are.</param>
    public PeriodLabels(
        Sheet sheet, IEnumerable<Label> labels, string noun, DateOrder? order, int? unit, int? grain = null)
    {
        (this.sheet, Grain) = (sheet, grain);
        written = labels.Distinct().DistinctBy(label => label.Text).ToDictionary(label => label.Text);
        var fiscal = grain is null or 12 && AxisModule.areFiscal(written.Keys);
        var axis = AxisModule.settle(
            [.. written.Keys], [.. written.Values.Select(label => label.Read(sheet, noun, order, fiscal))], unit ?? 0);
        (Counted, Warning) = (axis.Counted, axis.Warning);
        periods = written.Keys
            .Zip(axis.Periods.Select(period => grain is { } months && !fiscal ? period.Gathered(months) : period))
            .ToDictionary();
        CheckOneKind(noun);
        CheckOneDayEachMonth();
    }

    public PeriodKind Kind => periods.Values.First().Kind;

    public IEnumerable<PeriodLabel> All => periods.Values;

    public int? Grain { get; }

    /// <summary>The months that the number in a label such as 202203 was found to count, unless it is one.</summary>
    public int? Counted { get; }

    /// <summary>Says so if that rests on the run of the labels alone.</summary>
    public string? Warning { get; }

    public Label First => written.Values.First();

    public PeriodLabel this[Label label] => periods[label.Text];

    public Label? Marked(Mark mark) => written.Values.FirstOrDefault(label => this[label].Mark == mark);

    /// <summary>A user's text as these labels would mean it: among quarters, 202203 is the third.</summary>
    public PeriodLabel AsMeant(string text, PeriodLabel period) =>
        Counted is { } months && period.Mark == Mark.Numbered && period.Ordinal <= 12 / months
            && text.Length == First.Text.Length && text.All(char.IsDigit) == First.Text.All(char.IsDigit)
            ? period.Counting(months)
            : period;

    /// <summary>The text to show for each value. A year that was saved as 2020.0 or 2,020 is shown as 2020.</summary>
    public Dictionary<double, string> Texts() => periods.DistinctBy(pair => pair.Value.Value).ToDictionary(
        pair => pair.Value.Value,
        pair => pair.Value.Kind is PeriodKind.Number or PeriodKind.Year && Numerals.IsNumber(pair.Key)
            || pair.Value.Mark == Mark.Worded || pair.Value.Months == Grain
            ? pair.Value.ToString()
            : Phrase.OneLine(LabelText.withoutNumbering(pair.Key)));

    private void CheckOneKind(string noun)
    {
        var usual = periods.GroupBy(pair => (pair.Value.Kind, pair.Value.Months)).MaxBy(group => group.Count())!;
        if (periods.Keys.Except(usual.Select(pair => pair.Key)).FirstOrDefault() is { } odd)
        {
            throw sheet.Problem(written[odd].Spot, $"The {noun} {written[odd]} is not the same kind of period as "
                + $"{Phrase.Quote(usual.First().Key)}, so they share no calendar. Write them alike, or choose lines "
                + "with --where. Give ages in months, not days.");
        }
    }

    private void CheckOneDayEachMonth()
    {
        if (periods.DistinctBy(pair => (pair.Value.Value, pair.Value.Day))
            .GroupBy(pair => pair.Value.Value, pair => written[pair.Key])
            .FirstOrDefault(month => month.Count() > 1)?.ToList() is [var first, var second, ..])
        {
            throw sheet.Problem(second.Spot, $"{first} and {second} lie in one month. If the rows are payments, pass "
                + "--sum and --grain year, half, quarter or month. Otherwise give each period one label.");
        }
    }
}
