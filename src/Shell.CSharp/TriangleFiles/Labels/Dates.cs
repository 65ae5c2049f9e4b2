namespace AutoBalance.TriangleFiles.Labels;

/// <summary>The core's parsing of dates, with the order of day and month given as a <see cref="DateOrder"/>.</summary>
internal static class Dates
{
    /// <summary>With <paramref name="fiscal"/>, 2003-04 is a fiscal year and not April.</summary>
    public static PeriodLabel? Parse(string text, DateOrder order, bool fiscal) =>
        PeriodText.parse(text, order == DateOrder.MonthFirst, fiscal);

    /// <summary>
    /// The order of day and month, if the labels of these columns allow only one: 31/01/2020 has the day first.
    /// <paramref name="areAll"/> is false if the labels are only a sample of the file's.
    /// </summary>
    public static DateOrder? Order(IEnumerable<IEnumerable<string>> axes, bool areAll = true) =>
        AxisModule.isMonthFirst(axes, areAll) is not { } isMonthFirst ? null
        : isMonthFirst ? DateOrder.MonthFirst
        : DateOrder.DayFirst;

    /// <summary>
    /// Whether the dates fall on various days of the month. Dates of losses and payments do; dates that label periods,
    /// such as month-ends, do not.
    /// </summary>
    public static bool AreScattered(IEnumerable<string> texts, DateOrder? order) => Enum.GetValues<DateOrder>().Any(
        each => each == (order ?? each) && AxisModule.days(texts, each == DateOrder.MonthFirst).Distinct().Count() > 1);
}
