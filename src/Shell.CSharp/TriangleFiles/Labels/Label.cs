using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>An origin or a development as a table writes it. The rows that share a label share this object.</summary>
internal sealed class Label(string text, Spot spot, PeriodLabel? period = null)
{
    public string Text => text;

    /// <summary>The first cell in which it appears.</summary>
    public Spot Spot => spot;

    /// <summary>
    /// The period that its text means when read alone, if any. <see cref="PeriodLabels"/> may correct this from the
    /// other labels: 202203 is a quarter, and not March, among labels that stop at 04.
    /// </summary>
    public PeriodLabel? Period { get; } = period;

    /// <summary>When that period ends, or NaN if it is none.</summary>
    public double End { get; } = period?.End ?? double.NaN;

    public bool IsPeriod => !double.IsNaN(End);

    /// <summary>
    /// For a single day that is gathered into a grain: the label of the period that holds it, such as 2020Q3 for
    /// 2020-08-17.
    /// </summary>
    public Label? Gathered { get; init; }

    public override string ToString() => Phrase.Quote(text);

    /// <summary>Its period, or a refusal that says why it has none.</summary>
    public PeriodLabel Read(Sheet sheet, string noun, DateOrder? order, bool fiscal = false) =>
        (Dates.Parse(text, order ?? DateOrder.DayFirst, fiscal),
            Dates.Parse(text, order ?? DateOrder.MonthFirst, fiscal)) switch
        {
            ({ } one, { } other) when !one.Equals(other) => throw sheet.Refusal("ambiguous-date-order", spot,
                $"{this} may have the day or the month first, and the other dates do not show which. Pass "
                + $"{Option("date_order", "dmy")} or mdy, or write dates as 2020-07-31."),
            var (one, other) => one ?? other ?? throw NotPeriod(sheet, noun, order),
        };

    private InputException NotPeriod(Sheet sheet, string noun, DateOrder? order) =>
        text == "" ? sheet.Refusal("blank-period", spot, $"The {noun} is blank. Fill it in, or remove the row.")
        : order is not null && PeriodText.guess(text) is { Day: > 0 }
            ? sheet.Refusal("mixed-date-orders", spot,
                $"{this} has its day and month the other way round. Write all the dates one way.")
        : sheet.Refusal("not-a-period", spot, $"{this} is not a period. Write the {noun} as a number, or like 2020, "
            + $"2020/21, 2020Q3, 2020-07 or 2020-07-31.");
}
