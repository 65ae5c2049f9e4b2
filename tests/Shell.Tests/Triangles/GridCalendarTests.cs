using AutoBalance.Core;

namespace AutoBalance.Tests;

public class GridCalendarTests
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
    [InlineData("202403|202404|202501", "1", 1, "2024Q3|2024Q4|2025Q1")]
    [InlineData("1|2", "1|2", 1, null)]
    [InlineData("2025|2024", "1|2", 1, null)]
    [InlineData("old|new", "1|2", 1, null)]
    public void Calendar_periods_are_named_where_the_labels_tell(string origins, string lags, int k, string? names) =>
        Assert.Equal(names?.Split('|'), Of(origins, lags, k).Names);

    [Theory]
    [InlineData("2020", "2 3", "2 3 4")]
    [InlineData("Q2 2020", "3", "3")]
    [InlineData("2020-03-31", "2", "2")]
    [InlineData("2020-02", "", "")]
    [InlineData("4", "", "4")]
    [InlineData("2030", "", "")]
    public void A_label_covers_the_periods_within_it(string text, string origins, string calendars)
    {
        var calendar = Of("2019Q4|2020Q1|2020Q2", "3|6");
        Assert.Equal(origins, string.Join(' ', calendar.FindOrigins(text)));
        Assert.Equal(calendars, string.Join(' ', calendar.FindPeriods(text)));
    }

    [Fact]
    public void A_development_is_found_by_its_label_and_not_its_position()
    {
        Assert.Equal([2], Of("1", "12 months|24 months").FindDevelopments("24"));
        Assert.Empty(Of("1", "12|24").FindDevelopments("2"));
    }

    [Theory]
    [InlineData("0|1", "2|3")]
    [InlineData("Dev 12|Dev 24", "Dev 36|Dev 48")]
    [InlineData("0.25|0.5", "0.75|1")]
    [InlineData("1 (3 months)|2 (15 months)", "3 (27 months)|4 (39 months)")]
    [InlineData("early|late", "tail 3|tail 4")]
    public void A_tail_goes_on_from_the_last_label(string labels, string later) =>
        Assert.Equal(later.Split('|'), Of("1", labels).LaterDevelopments(2));

    [Theory]
    [InlineData("2024|2025", "12|24", 1, 2, 1, "2025-12-31")]
    [InlineData("2024|2025", "3|15", 1, 2, 0.25, "2025-03-31")]
    [InlineData("2024|2025", "1 (9 months)|2 (21 months)", 1, 2, 0.75, "2025-09-30")]
    [InlineData("2024|2025", "15|27", 1, 2, 1, "2026-03-31")]
    [InlineData("2024|2025", "1|2|3|4|5|6", 4, 6, 0.5, "2025-06-30")]
    [InlineData("2024|2025", "0|1|2|3|4", 4, 5, 0.25, "2025-03-31")]
    [InlineData("1|2", "6|18", 1, 2, 0.5, null)]
    [InlineData("2024/25|2025/26", "3|6|9|12|15", 4, 5, 0.25, null)]
    public void The_valuation_may_fall_within_the_last_origin(
        string origins, string lags, int k, int valuation, double elapsed, string? date)
    {
        var calendar = Of(origins, lags, k, valuation);
        Assert.Equal((1, elapsed), (calendar.Elapsed(1), calendar.Elapsed(2)));
        Assert.Equal(date, calendar.ValuationDate?.ToString("O"));
    }

    [Fact]
    public void Short_periods_are_gathered_into_calendar_ones()
    {
        var quarters = Of("2023Q3|2023Q4|2024Q1|2024Q2|2024Q3", "1|2|3|4|5", valuation: 5);
        var halves = quarters.Coarsened(12, 6)!;

        Assert.Equal(["2023", "2024"], halves.Grid.Origins);
        Assert.Equal(["6", "12", "18", "24"], halves.Grid.Developments);
        Assert.Equal(new DateOnly(2024, 1, 1), halves.Origins[1].First);
        Assert.Equal(new DateOnly(2024, 6, 30), halves.ValuationDate);
        Assert.Null(Of("2024|2025", "9|21").Coarsened(12, 12));
    }

    private static Calendar Of(string origins, string lags, int k = 1, int valuation = 1) =>
        Calendar.Of(new Grid(origins.Split('|'), lags.Split('|'), k, valuation, null));
}
