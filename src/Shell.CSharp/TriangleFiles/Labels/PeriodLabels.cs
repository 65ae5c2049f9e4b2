using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>
/// The labels of one axis, read together because one can show how another is meant. For example, 2003-04 is a fiscal
/// year beside 2004-05, and April beside 2003-05.
/// </summary>
internal sealed class PeriodLabels
{
    private readonly Sheet sheet;
    private readonly Dictionary<string, Label> written;
    private readonly Dictionary<string, PeriodLabel> periods;

    /// <param name="sheet">The sheet that holds them.</param>
    /// <param name="labels">The labels.</param>
    /// <param name="noun">What messages call them: "origin" or "development".</param>
    /// <param name="order">The order of day and month, if it is known.</param>
    /// <param name="unit">The months in a period, if a heading or an option states them.</param>
    /// <param name="grain">The months of the periods into which they are gathered, if they are.</param>
    public PeriodLabels(
        Sheet sheet, IEnumerable<Label> labels, string noun, DateOrder? order, int? unit, int? grain = null)
    {
        (this.sheet, Grain) = (sheet, grain);
        written = labels.Distinct().DistinctBy(label => label.Text).ToDictionary(label => label.Text);
        var fiscal = grain is null or 12 && AxisModule.areFiscal(written.Keys);
        var axis = AxisModule.settle(
            [.. written.Keys], [.. written.Values.Select(label => label.Read(sheet, noun, order, fiscal))], unit ?? 0);
        Counted = axis.Counted;
        Warning = axis.Warning;
        periods = written.Keys
            .Zip(axis.Periods.Select(period => grain is { } months && !fiscal ? period.Gathered(months) : period))
            .ToDictionary();
        CheckOneKind(noun);
        CheckOneDayEachMonth();
    }

    public PeriodKind Kind => periods.Values.First().Kind;

    public IEnumerable<PeriodLabel> All => periods.Values;

    public int? Grain { get; }

    /// <summary>
    /// For labels such as 202203: 3 if the last digits were found to count quarters, and 6 if half-years. Null if they
    /// count months, or the labels are of another form.
    /// </summary>
    public int? Counted { get; }

    /// <summary>A warning, if only the sequence of the labels shows what their last digits count.</summary>
    public Message? Warning { get; }

    public Label First => written.Values.First();

    public PeriodLabel this[Label label] => periods[label.Text];

    /// <summary>The period of the label with this text, if there is one.</summary>
    public PeriodLabel? Find(string text) => periods.TryGetValue(text, out var period) ? period : null;

    public Label? Marked(Mark mark) => written.Values.FirstOrDefault(label => this[label].Mark == mark);

    /// <summary>
    /// Reads a period that the user typed in the same way as these labels. If they count quarters, 202203 is the third
    /// quarter of 2022, and not March.
    /// </summary>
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
            throw sheet.Refusal("mixed-period-kinds", written[odd].Spot, $"The {noun} {written[odd]} is not the same "
                + $"kind of period as {Phrase.Quote(usual.First().Key)}, so they share no calendar. Write them alike, "
                + $"or choose lines with {Option("where")}. Give ages in months, not days.");
        }
    }

    private void CheckOneDayEachMonth()
    {
        if (periods.DistinctBy(pair => (pair.Value.Value, pair.Value.Day))
            .GroupBy(pair => pair.Value.Value, pair => written[pair.Key])
            .FirstOrDefault(month => month.Count() > 1)?.ToList() is [var first, var second, ..])
        {
            throw sheet.Refusal("days-in-one-month", second.Spot,
                $"{first} and {second} lie in one month. If the rows are payments, pass {Option("sum")} and "
                + $"{Option("grain", "year")}, half, quarter or month. Otherwise give each period one label.");
        }
    }
}
