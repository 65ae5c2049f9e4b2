using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>A trends fit's speed of settlement and calendar trend, with their bands.</summary>
internal static class TrendCharts
{
    public static Html Render(Grid grid, TrendPoint[] speeds, TrendPoint[] calendars)
    {
        // The band of the far future is so wide that it would flatten the past.
        var last = grid.Valuation + Math.Max(2, grid.Valuation / 3);
        var near = Array.FindAll(calendars, at => at.Period <= last);
        return speeds.Length == 0 || near.Length == 0 ? Html.Empty : $"""
            <div class="plots trends">
            {Chart("Speed of settlement", "by origin, against the average origin’s", speeds, past: speeds[^1].Period)}
            {Chart("Calendar trend", "against the past’s steady trend", near, grid.Valuation)}</div>
            """;
    }

    /// <summary>Periods after <paramref name="past"/> are a forecast.</summary>
    private static Html Chart(string name, string baseline, TrendPoint[] points, int past)
    {
        var reach = points.SelectMany(at => new[] { 100 * at.Lower, 100 * at.Upper });
        var plot = new Plot(540, 220, [.. points.Select(at => at.Label)], [0, .. reach], left: 56)
        {
            Label = (tick, step) => $"{(tick > 0 ? "+" : "")}{Figures.Amount(tick, 1000 * step)}%",
        };
        int X(TrendPoint at) => at.Period - points[0].Period + 1;
        Html Line(string style, Func<TrendPoint, bool> isIn) =>
            plot.Line(style, points.Where(isIn).Select(at => (X(at), 100 * at.Change)));

        return plot.Draw($"<strong>{name}</strong> {baseline}", name, $"""
            {plot.Band("outer", [.. points.Select(at => (X(at), 100 * at.Lower, 100 * at.Upper))])}
            {plot.Rule("zero", 0)}
            {Line("forecast", at => at.Period <= past)}{Line("forecast dashed", at => at.Period >= past)}
            """);
    }
}
