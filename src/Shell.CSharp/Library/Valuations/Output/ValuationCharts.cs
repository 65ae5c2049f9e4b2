using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reports;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>The charts of a valuation's page.</summary>
internal static class ValuationCharts
{
    /// <summary>The waterfall's bars lie between the names at the left and the amounts at the right.</summary>
    private const double Width = 520, Left = 145, Right = 410, RowHeight = 25, BarHeight = 17;

    /// <summary>
    /// The axis starts this share of the levels' range below the lowest, so that the steps are not slivers.
    /// </summary>
    private const double Stub = 0.4;

    /// <summary>The steps from the opening ultimate to the closing one. Empty if one of them is unknown.</summary>
    public static Html Waterfall(ValuationMovement movement, double scale)
    {
        var steps = MovementTables.Entries(movement.Total, scale).TakeWhile(entry => entry.Key != "expected_paid")
            .Where(entry => entry is not { Key: "dropped_origins", Value: 0.0 }).ToList();
        if (steps.Exists(entry => entry.Value is null))
            return Html.Empty;

        var amounts = steps.ConvertAll(entry => (double)entry.Value!);
        var levels = amounts.SkipLast(1).Select((_, k) => amounts.Take(k + 1).Sum()).ToList();
        var start = Math.Max(Math.Min(0, levels.Min()), levels.Min() - Stub * (levels.Max() - levels.Min()));
        var x = new Scale(start, levels.Max(), Left, Right);
        Html Row(int k, Entry step)
        {
            var (isLast, isEnd) = (k == steps.Count - 1, k == 0 || k == steps.Count - 1);
            var (from, to) = isEnd ? (Left, x[levels[k == 0 ? 0 : ^1]]) : (x[levels[k - 1]], x[levels[k]]);
            var isNews = !isEnd && !step.Key!.EndsWith("_origins", StringComparison.Ordinal);
            var (y, style) = (k * RowHeight + 4, !isNews ? "level" : amounts[k] > 0 ? "rise" : "fall");
            var sign = !isEnd && amounts[k] > 0 && step.Text.AsSpan().ContainsAnyInRange('1', '9') ? "+" : "";
            Html link = $"""<line class="link" x1="{to}" x2="{to}" y1="{y}" y2="{y + RowHeight + BarHeight}"/>""";
            return $"""
                <text class="{(isEnd ? "name" : "")}" y="{y + 13}">{Figures.Capital(step.Heading!)}</text>
                <rect class="{style}" x="{Math.Min(from, to)}" y="{y}"
                width="{Math.Abs(to - from)}" height="{BarHeight}"/>{Html.If(!isLast, link)}
                <text class="name" x="{Width}" y="{y + 13}" text-anchor="end">{sign}{step.Text}</text>
                """;
        }

        Html note = $"""<p class="note">The two ultimates’ bars are cut short, so that the steps show.</p>""";
        return $"""
            <div class="together waterfall"><h3>The ultimate since {movement.Since}</h3>
            <svg viewBox="0 0 {Width} {steps.Count * RowHeight + 2}"
            role="img" aria-label="A waterfall from the opening ultimate to the closing one">
            {Html.Each(steps.Index(), step => Row(step.Index, step.Item))}</svg>{Html.If(start > 0, note)}</div>
            """;
    }

    /// <summary>Each origin's paid, incurred and ultimate claims: as loss ratios, if the line has exposure.</summary>
    public static Html ByOrigin(LineFigures line, Grid grid)
    {
        var areRatios = line.Origins.Any(origin => origin.Over(1) is not null);
        List<(int Period, double Value)> Points(Func<OriginEstimate, double> amount) =>
        [
            .. from origin in line.Origins
               let value = areRatios ? origin.Over(amount(origin.Estimate)) : Figures.Known(amount(origin.Estimate))
               where value is not null
               select (origin.Position, value.Value),
        ];

        var (paid, incurred, ultimate) = (Points(x => x.Paid), Points(x => x.Incurred), Points(x => x.Ultimate));
        var plot = new Plot(520, 290, grid.Origins, [0, .. paid.Concat(incurred).Concat(ultimate).Select(x => x.Value)])
        {
            Label = areRatios ? (ratio, step) => Figures.Percent(ratio, step < 0.01 ? 1 : 0) : null,
        };
        Html key = $"""
            <span class="key"><i class="stroke forecast"></i>ultimate
            {Html.If(incurred.Count > 0, $"""<i class="stroke incurred"></i>incurred""")}
            <i class="stroke"></i>paid</span>
            """;
        Html marks = $"""
            {plot.Line("past", paid)}{plot.Line("incurred", incurred)}
            {plot.Line("forecast", ultimate)}{plot.Dots("", ultimate)}
            """;
        var title = areRatios ? "Loss ratios by origin" : "Claims by origin";
        return $"""<div class="together"><h3>{title}</h3>{plot.Draw(key, title, marks)}</div>""";
    }
}
