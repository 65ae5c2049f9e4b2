namespace AutoBalance.TriangleFiles.Labels;

/// <summary>What the dates of a column show when they are seen together.</summary>
internal static class Dates
{
    /// <summary>The order of day and month, if the labels allow only one.</summary>
    /// <param name="axes">The labels of each column.</param>
    /// <param name="areAll">Whether no labels are yet to come.</param>
    public static DateOrder? Order(IEnumerable<IEnumerable<string>> axes, bool areAll = true)
    {
        var texts = axes.Select(axis => axis.Distinct().Where(text => text.AsSpan().ContainsAny('/', '-')).ToList())
            .ToList();
        var (dayFirst, monthFirst) = (Fit(DateOrder.DayFirst), Fit(DateOrder.MonthFirst));
        return dayFirst == monthFirst ? null
            : dayFirst.CompareTo(monthFirst) > 0 ? DateOrder.DayFirst
            : DateOrder.MonthFirst;

        // Of 01/04, 01/07 and 01/10, the wrong order makes three days of one January.
        (int Readable, bool IsRegular) Fit(DateOrder order)
        {
            var days = texts.ConvertAll(axis => Days(axis, order).ToList());
            return (days.Sum(axis => axis.Count), areAll && days.TrueForAll(axis => axis.Distinct().Count() <= 1));
        }
    }

    /// <summary>
    /// Whether they fall on various days of the month, as events do and the labels of periods do not.
    /// </summary>
    public static bool AreScattered(IEnumerable<string> texts, DateOrder? order) => Enum.GetValues<DateOrder>()
        .Any(each => each == (order ?? each) && Days(texts, each).Distinct().Skip(1).Any());

    /// <summary>A month's last days count as one.</summary>
    private static IEnumerable<int> Days(IEnumerable<string> texts, DateOrder order) =>
        texts.Select(text => Math.Min(PeriodLabel.Parse(text, order, false)?.Day ?? 0, 28)).Where(day => day > 0);
}
