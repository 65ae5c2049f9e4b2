using AutoBalance.Core;

namespace AutoBalance.Reports;

/// <summary>Each origin's cumulative amounts: observed, fitted, and forecast with a fan.</summary>
internal static class FanCharts
{
    public static Html Render(Grid grid, ReviewedCell[] past, FanPoint[] future)
    {
        var (history, fans) = (past.ToLookup(cell => cell.Cell.Origin), future.ToLookup(point => point.Cell.Origin));
        var origins = history.Select(origin => origin.Key).Union(fans.Select(origin => origin.Key)).Order().ToList();
        var shown = CellMap.Spaced(origins.Count).Select(k => origins[k - 1]).ToList();
        var last = past.Select(cell => cell.Cell).Concat(future.Select(point => point.Cell))
            .Max(cell => cell.Development);
        var developments = grid.Developments.Take(last).ToList();
        var some =
            shown.Count < origins.Count ? $"for {shown.Count} of the {origins.Count} origins, evenly spaced" : "";
        return $"""
            <div class="together"><p class="caption">
            <strong>Each origin’s cumulative amount, by development</strong> {some}
            <span class="key"><i class="dot"></i>observed <i class="stroke"></i>fitted
            <i class="stroke forecast"></i>forecast
            <i class="inner"></i>50% <i class="outer"></i>90%</span></p>
            <div class="plots fans">
            {Html.Each(shown, i => Chart(grid.Origins[i - 1], developments, [.. history[i]], [.. fans[i]]))}
            </div></div>
            """;
    }

    private static Html Chart(string origin, List<string> developments, ReviewedCell[] past, FanPoint[] future)
    {
        var observed = past.Where(cell => cell.Cumulative is not null)
            .Select(cell => (cell.Cell.Development, Amount: cell.Cumulative!.Value)).ToList();
        var fitted = past.Select(cell => (cell.Cell.Development, Amount: cell.FittedCumulative)).ToList();

        FanPoint[] fan = past is [.., var latest] && future.Length > 0
            ? [Fan.start(latest.Cell, Review.paid(past)), .. future]
            : future;
        var reach = fan.SelectMany(at => new[] { at.P5, at.Mean, at.P95 });
        var plot = new Plot(230, 180, developments, observed.Concat(fitted).Select(at => at.Amount).Concat(reach));
        return plot.Draw($"<strong>{origin}</strong>", $"The development of origin {origin}", $"""
            {plot.Band("outer", [.. fan.Select(at => (at.Cell.Development, at.P5, at.P95))])}
            {plot.Band("inner", [.. fan.Select(at => (at.Cell.Development, at.P25, at.P75))])}
            {plot.Line("past", fitted)}{plot.Line("forecast", fan.Select(at => (at.Cell.Development, at.Mean)))}
            {plot.Dots(developments.Count > 30 ? "seen fine" : "seen", observed)}
            """);
    }
}
