using AutoBalance.Core;
using AutoBalance.TriangleFiles.Calendar;

namespace AutoBalance.Tests;

public class PeriodNameTests
{
    [Theory]
    [InlineData("2024|2025", "1|2", 1, "2024|2025|2026")]
    [InlineData("AY2024|AY2025", "0|1", 1, "2024|2025|2026")]
    [InlineData("2024-12-31|2025-12-31", "12|24", 1, "2024|2025|2026")]
    [InlineData("2024|2025", "24|36", 1, "2025|2026|2027")]
    [InlineData("2024|2025", "9|21", 1, "2024-09|2025-09|2026-09")]
    [InlineData("2024|2025", "0.5|1.5", 1, "2024-06|2025-06|2026-06")]
    [InlineData("2024|2025", "6|12", 2, "2024H1|2024H2|2025H1|2025H2")]
    [InlineData("2025Q3|2025Q4", "1|2", 1, "2025Q3|2025Q4|2026Q1")]
    [InlineData("Nov-25|Dec-25", "1|2", 1, "2025-11|2025-12|2026-01")]
    [InlineData("2024/25|2025/26", "1|2", 1, "2024/25|2025/26|2026/27")]
    [InlineData("1|2", "1|2", 1, null)]
    [InlineData("2025|2024", "1|2", 1, null)]
    [InlineData("old|new", "1|2", 1, null)]
    public void Calendar_periods_are_named_where_the_labels_tell(string origins, string lags, int k, string? names) =>
        Assert.Equal(names?.Split('|'), PeriodNames.Calendars(Grid(origins, lags, k)));

    [Theory]
    [InlineData("2020", "1 2", "1 2 3")]
    [InlineData("Q2 2020", "2", "2")]
    [InlineData("2020-03-31", "1", "1")]
    [InlineData("2020-02", "", "")]
    [InlineData("4", "", "3")]
    [InlineData("2030", "", "")]
    public void A_label_covers_the_periods_within_it(string text, string origins, string calendars)
    {
        var grid = Grid("2019Q4|2020Q1|2020Q2", "3|6");
        Assert.Equal(origins, string.Join(' ', PeriodNames.FindOrigins(grid, text)));
        Assert.Equal(calendars, string.Join(' ', PeriodNames.FindCalendars(grid, text)));
    }

    [Fact]
    public void A_development_is_found_by_its_label_and_not_its_position()
    {
        Assert.Equal([1], PeriodNames.FindDevelopments(Grid("1", "12 months|24 months"), "24"));
        Assert.Empty(PeriodNames.FindDevelopments(Grid("1", "12|24"), "2"));
    }

    [Theory]
    [InlineData("0|1", "2|3")]
    [InlineData("Dev 12|Dev 24", "Dev 36|Dev 48")]
    [InlineData("0.25|0.5", "0.75|1")]
    [InlineData("early|late", "tail 3|tail 4")]
    public void A_tail_goes_on_from_the_last_label(string labels, string later) =>
        Assert.Equal(later.Split('|'), PeriodNames.LaterDevelopments(Grid("1", labels), 2));

    private static Grid Grid(string origins, string lags, int k = 1) =>
        new(origins.Split('|'), lags.Split('|'), k, 1, null);
}
