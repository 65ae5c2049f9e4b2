using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Results;

namespace AutoBalance.Reports;

/// <summary>Each line's claims beside its fit, so that a reviewer can judge the one by the other.</summary>
internal static class ReviewSection
{
    private const int MaxLines = 8;

    /// <summary>Three years of quarters. The link ratios of earlier origins are in the workbook.</summary>
    private const int MaxOrigins = 12;

    /// <summary>A valuation leaves out the chain ladder's ratios, since it has its own selections.</summary>
    public static Html Render(Report report, bool withRatios = true)
    {
        if (report.Review is not { } review)
            return Html.Empty;

        var (grid, fans) = (report.Model.Grid, review.Fans.ToLookup(point => point.Cell.Array));
        var speeds = review.Speeds.ToLookup(at => at.Array);
        var calendars = review.CalendarTrend.ToLookup(at => at.Array);
        var reserves = report.Reserve.Arrays.ToDictionary(array => array.Name, array => Math.Abs(array.Mean.Value));
        var lines = new Shortlist<IGrouping<string, ReviewedCell>>(
            review.Cells.GroupBy(cell => cell.Cell.Array), MaxLines, line => reserves[line.Key]);
        var developed = review.ChainLadder.Lines.ToDictionary(line => line.Name);
        var unusual = report.FitTables?.Method.Unusual.ToHashSet() ?? [];
        Html Line(IGrouping<string, ReviewedCell> line)
        {
            var residuals = new ResidualCharts(grid, [.. line]);
            var ratios = new PatternTables(grid, developed[line.Key].Patterns[0]).Triangle(MaxOrigins);
            return $"""
                {residuals.Maps($"<h3 class=\"line\">{line.Key}</h3>", unusual)}
                {residuals.ByPeriod([.. review.Calendars.Take(grid.Valuation)])}
                {TrendCharts.Render(grid, [.. speeds[line.Key]], [.. calendars[line.Key]])}
                {FanCharts.Render(grid, [.. line], [.. fans[line.Key]], review.Incurred)}
                {TableMarkup.Flow(withRatios ? ratios : [], "develop")}
                """;
        }

        return $"""
            <section id="review"><h2>The claims and the fit</h2>
            <ul>
            <li>{ReviewTables.Residuals} If the model suits the claims, about 1 in 20 lies beyond ±2, and they show no
            pattern. One colour along a diagonal, or a drift by calendar period, is a change that the model misses.</li>
            {Html.If(review.Speeds.Count > 0, $"""
                <li>The fit has followed the speed of settlement and the calendar trend. Their bands are 90%
                intervals, and the dashed line is the near future. Steady inflation cannot be told from growth in
                volume, so only changes in it show.</li>
                """)}
            {Html.If(report.Fit!.Claims!.HasLargeClaims, $"""
                <li>The known large claims are left out of these amounts, residuals, fans and link ratios.</li>
                """)}<li>A fan holds the middle 50% and 90% of an origin’s future cumulative amount, from
            {Figures.Count(review.Replicates, "replicate")} by the reserve’s method. It runs to ultimate,
            and is neither discounted nor scaled{(review.ChainLadder.Earned < 1 ? ", nor cut to what is earned" : "")}.
            {(report.IsBooked ? BookedTables.NotBooked : "")}</li>
            </ul>
            {Html.Each(lines.Shown, Line)}
            {lines.Note("arrays", Shortlist.Workbook)}
            </section>
            """;
    }
}
