using AutoBalance.Core;

namespace AutoBalance.Reports;

/// <summary>Each origin's cumulative amounts: observed, fitted, forecast with a fan, and any incurred.</summary>
internal static class FanCharts
{
    public static Html Render(
        Grid grid, ReviewedCell[] past, FanPoint[] future, IReadOnlyDictionary<Cell, double> incurred)
    {
        var hasIncurred = past.Any(cell => incurred.ContainsKey(cell.Cell));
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
            <span class="key">{Html.If(hasIncurred, $"<i class=\"stroke incurred\"></i>incurred")}
            <i class="dot"></i>{(hasIncurred ? "paid" : "observed")} <i class="stroke"></i>fitted
            <i class="stroke forecast"></i>forecast
            <i class="inner"></i>50% <i class="outer"></i>90%</span></p>
            <div class="plots fans">
            {Html.Each(shown, i => Chart(grid.Origins[i - 1], developments, [.. history[i]], [.. fans[i]], incurred))}
            </div></div>
            """;
    }

    private static Html Chart(
        string origin, List<string> developments, ReviewedCell[] past, FanPoint[] future,
        IReadOnlyDictionary<Cell, double> allIncurred)
    {
        var observed = past.Where(cell => cell.Cumulative is not null)
            .Select(cell => (cell.Cell.Development, Amount: cell.Cumulative!.Value)).ToList();
        var fitted = past.Select(cell => (cell.Cell.Development, Amount: cell.FittedCumulative)).ToList();
        var incurred = past.Select(cell => cell.Cell).Where(allIncurred.ContainsKey)
            .Select(cell => (cell.Development, Amount: allIncurred[cell])).ToList();

        FanPoint[] fan = past is [.., var latest] && future.Length > 0
            ? [Fan.start(latest.Cell, Review.paid(past)), .. future]
            : future;
        var reach = fan.SelectMany(at => new[] { at.P5, at.Mean, at.P95 });
        var amounts = observed.Concat(fitted).Concat(incurred).Select(at => at.Amount);
        var plot = new Plot(230, 180, developments, amounts.Concat(reach));
        var size = developments.Count > 30 ? " fine" : "";
        return plot.Draw($"<strong>{origin}</strong>", $"The development of origin {origin}", $"""
            {plot.Band("outer", [.. fan.Select(at => (at.Cell.Development, at.P5, at.P95))])}
            {plot.Band("inner", [.. fan.Select(at => (at.Cell.Development, at.P25, at.P75))])}
            {plot.Line("past", fitted)}{plot.Line("forecast", fan.Select(at => (at.Cell.Development, at.Mean)))}
            {Html.If(incurred.Count > 0, $"{plot.Line("incurred", incurred)}{plot.Dots($"incurred{size}", incurred)}")}
            {plot.Dots($"seen{size}", observed)}
            """);
    }
}
