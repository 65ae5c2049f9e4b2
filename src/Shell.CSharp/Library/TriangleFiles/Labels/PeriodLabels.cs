using AutoBalance.TriangleFiles.Sheets;
using MathNet.Numerics;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>The labels of one axis, read together because each may settle how another is meant.</summary>
internal sealed class PeriodLabels
{
    private readonly Sheet sheet;
    private readonly Dictionary<string, Label> written;
    private readonly Dictionary<string, PeriodLabel> periods;

    /// <param name="sheet">The sheet that holds them.</param>
    /// <param name="axis">The labels.</param>
    /// <param name="noun">What they label.</param>
    /// <param name="order">The order of day and month, if it is known.</param>
    /// <param name="unit">The months that a heading or a flag gives a period.</param>
    /// <param name="grain">The months of the periods into which they are gathered, if they are.</param>
    public PeriodLabels(
        Sheet sheet, IEnumerable<Label> axis, string noun, DateOrder? order, int? unit, int? grain = null)
    {
        (this.sheet, Grain) = (sheet, grain);
        written = axis.Distinct().DistinctBy(label => label.Text).ToDictionary(label => label.Text);
        var fiscal = grain is null or 12
            && written.Keys.All(text => PeriodLabel.Parse(text, default, true)?.Kind == PeriodKind.FiscalYear);
        periods = written.ToDictionary(pair => pair.Key, pair => pair.Value.Read(sheet, noun, order, fiscal));

        SettleFractions();
        SettleNumbered(unit);
        SettleLast();
        if (grain is { } months && !fiscal)
            Change(_ => true, period => period.Gathered(months));
        CheckOneKind(noun);
        CheckOneDayEachMonth();
    }

    public PeriodKind Kind => periods.Values.First().Kind;

    public IEnumerable<PeriodLabel> All => periods.Values;

    public int? Grain { get; }

    /// <summary>The months that the number in a label such as 202203 was found to count, unless it is one.</summary>
    public int? Counted { get; private set; }

    /// <summary>Says so if that rests on the run of the labels alone.</summary>
    public string? Doubt { get; private set; }

    public Label First => written.Values.First();

    public PeriodLabel this[Label label] => periods[label.Text];

    /// <summary>The greatest common divisor of the gaps between the values, or 0 if there is one value.</summary>
    public static int Step(IReadOnlyList<int> values) =>
        (int)values.Aggregate(0L, (step, value) => Euclid.GreatestCommonDivisor(step, (long)value - values[0]));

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
            : Phrase.OneLine(LabelText.WithoutNumbering(pair.Key)));

    private void Change(Func<PeriodLabel, bool> which, Func<PeriodLabel, PeriodLabel> change)
    {
        foreach (var (text, period) in periods.Where(pair => which(pair.Value)).ToList())
            periods[text] = change(period);
    }

    /// <summary>Beside a plain 2020, as R writes them, 2020.25 and 2020.5 are fractions of the year.</summary>
    private void SettleFractions()
    {
        var numbers = periods.Keys.Select(text => Numerals.Parse(text.Replace(',', '.'), DecimalMark.Point)).ToList();
        if (numbers.TrueForAll(number => number is >= 1800 and <= 2200 && number * 4 % 1 == 0)
            && numbers.Exists(number => number % 1 != 0) && numbers.Exists(number => number % 1 != 0.5))
        {
            var months = numbers.Exists(number => number * 2 % 1 != 0) ? 3 : 6;
            foreach (var (text, number) in periods.Keys.Zip(numbers).ToList())
                periods[text] = PeriodLabel.Holding((int)(12 * number!.Value), months);
        }
    }

    /// <summary>202301 follows 202204 only if the numbers count quarters.</summary>
    private void SettleNumbered(int? unit)
    {
        var numbered = All.Distinct().ToList();
        var most = numbered.Max(period => period.Ordinal);
        if (unit == 1 || most is 1 or > 4 || numbered.Count < 2 || numbered.Exists(each => each.Mark != Mark.Numbered))
            return;

        var spansYears = numbered.DistinctBy(period => period.Month / 12).Count() > 1;
        var months = unit is 3 or 6 && most <= 12 / unit ? unit.Value : most == 2 ? 6 : 3;
        var starts = numbered.ConvertAll(period => period.Counting(months).Month);

        // One period in five may be skipped.
        if ((spansYears || unit == months) && 5 * months * starts.Count >= 4 * (starts.Max() - starts.Min() + months))
        {
            Doubt = unit == months || Kind == PeriodKind.Quarter ? null : $"{First} and the labels like it are read as "
                + $"{(months == 3 ? "quarters" : "half-years")}, because no number after a year is above {most}.";
            Counted = months;
            Change(_ => true, period => period.Counting(months));
        }
        else if (!spansYears && Kind == PeriodKind.Date && !First.Text.Contains('-'))
        {
            Doubt = $"{First} and the labels like it are read as months. If they are quarters, pass --period-months 3.";
        }
    }

    /// <summary>The last label may cover less than the others, as 2024H1 does, or more, as 61+ does.</summary>
    private void SettleLast()
    {
        if (All.Count(period => period.Mark == Mark.Part) > 1)
            Change(period => period.Mark == Mark.Part, period => period with { Mark = Mark.None });

        var last = All.MaxBy(period => (period.Mark == Mark.Open, period.Value));
        var others = All.Where(period => period != last).Distinct().OrderBy(period => period.Value).ToList();
        if (last.Mark == Mark.Open && others is [.., var before, var latest])
        {
            var next = Math.Max(last.Value, 2 * latest.Value - before.Value);
            Change(last.Equals, period => period with { Value = next });
        }
        else if (others is [_, .., { IsDated: true } usual] && last.IsDated && last.Months < usual.Months
            && (last.Month - usual.Month) / usual.Months == 1)
        {
            Change(last.Equals, _ => usual with { Value = usual.Value + usual.Months, Mark = Mark.Part });
        }
    }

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
