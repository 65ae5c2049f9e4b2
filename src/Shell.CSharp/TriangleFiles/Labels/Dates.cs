namespace AutoBalance.TriangleFiles.Labels;

/// <summary>The core's reading of dates, in the terms of <c>--date-order</c>.</summary>
internal static class Dates
{
    /// <summary>With <paramref name="fiscal"/>, 2003-04 is a fiscal year and not April.</summary>
    public static PeriodLabel? Parse(string text, DateOrder order, bool fiscal) =>
        PeriodText.parse(text, order == DateOrder.MonthFirst, fiscal);

    /// <summary>The order of day and month, if the labels of these columns allow only one.</summary>
    public static DateOrder? Order(IEnumerable<IEnumerable<string>> axes, bool areAll = true) =>
        AxisModule.isMonthFirst(axes, areAll) is not { } isMonthFirst ? null
        : isMonthFirst ? DateOrder.MonthFirst
        : DateOrder.DayFirst;

    /// <summary>
    /// Whether they fall on various days of the month, as events do and the labels of periods do not.
    /// </summary>
    public static bool AreScattered(IEnumerable<string> texts, DateOrder? order) => Enum.GetValues<DateOrder>().Any(
        each => each == (order ?? each) && AxisModule.days(texts, each == DateOrder.MonthFirst).Distinct().Count() > 1);
}
