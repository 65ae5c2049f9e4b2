using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>An origin or a development as a table writes it. The rows that share a label share this object.</summary>
internal sealed class Label(string text, Spot spot, PeriodLabel? period = null)
{
    public string Text => text;

    /// <summary>Where it first stands.</summary>
    public Spot Spot => spot;

    /// <summary>What it says on its own, if it is a period. The other labels of its axis may correct that.</summary>
    public PeriodLabel? Period { get; } = period;

    /// <summary>When that period ends, or NaN if it is none.</summary>
    public double End { get; } = period?.End ?? double.NaN;

    public bool IsPeriod => !double.IsNaN(End);

    /// <summary>The label of the period that holds it, if it is a day and days are gathered.</summary>
    public Label? Gathered { get; init; }

    public override string ToString() => Phrase.Quote(text);

    /// <summary>Its period, or a refusal that says why it has none.</summary>
    public PeriodLabel Read(Sheet sheet, string noun, DateOrder? order, bool fiscal = false) =>
        (Dates.Parse(text, order ?? DateOrder.DayFirst, fiscal),
            Dates.Parse(text, order ?? DateOrder.MonthFirst, fiscal)) switch
        {
            ({ } one, { } other) when !one.Equals(other) => throw sheet.Problem(spot, $"{this} may have the day or the "
                + "month first, and the other dates do not show which. Pass --date-order dmy or mdy, or write dates as "
                + "2020-07-31."),
            var (one, other) => one ?? other ?? throw sheet.Problem(spot, text == ""
                ? $"The {noun} is blank. Fill it in, or remove the row."
                : order is not null && PeriodText.guess(text) is { Day: > 0 }
                    ? $"{this} has its day and month the other way round. Write all the dates one way."
                    : $"{this} is not a period. Write the {noun} as a number, or like 2020, 2020/21, 2020Q3, "
                        + "2020-07 or 2020-07-31."),
        };
}
