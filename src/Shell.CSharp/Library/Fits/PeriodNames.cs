using AutoBalance.Core;

namespace AutoBalance.TriangleFiles.Calendar;

/// <summary>The core's calendar, with indices that count from 0.</summary>
internal static class PeriodNames
{
    public static IReadOnlyList<string>? Calendars(Grid grid) => Core.Calendar.Of(grid).Names;

    public static IReadOnlyList<int> FindOrigins(Grid grid, string text) =>
        FromZero(Core.Calendar.Of(grid).FindOrigins(text));

    public static IReadOnlyList<int> FindCalendars(Grid grid, string text) =>
        FromZero(Core.Calendar.Of(grid).FindPeriods(text));

    public static IReadOnlyList<int> FindDevelopments(Grid grid, string text) =>
        FromZero(Core.Calendar.Of(grid).FindDevelopments(text));

    public static string[] LaterDevelopments(Grid grid, int count) => Core.Calendar.Of(grid).LaterDevelopments(count);

    private static List<int> FromZero(IEnumerable<int> positions) => [.. positions.Select(position => position - 1)];
}
