using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reports;

namespace AutoBalance.Valuations;

/// <summary>The charts of a valuation's page.</summary>
internal static class ValuationCharts
{
    /// <summary>The waterfall's bars lie between the names at the left and the amounts at the right.</summary>
    private const double Width = 520, Left = 130, Right = 420, RowHeight = 25, BarHeight = 17;

    /// <summary>The steps from the opening ultimate to the closing one. Empty if one of them is unknown.</summary>
    public static Html Waterfall(ValuationMovement movement, double scale)
    {
        var steps = MovementTables.Entries(movement.Total, scale).TakeWhile(entry => entry.Key != "expected_paid")
            .Where(entry => entry is not { Key: "dropped_origins", Value: 0.0 }).ToList();
        if (steps.Exists(entry => entry.Value is null))
            return Html.Empty;

        var amounts = steps.ConvertAll(entry => (double)entry.Value!);
        var levels = amounts.SkipLast(1).Select((_, k) => amounts.Take(k + 1).Sum()).ToList();

        // Beside whole ultimates the steps would be slivers, so the axis starts a little below the lowest level.
        var start = Math.Max(Math.Min(0, levels.Min()), levels.Min() - 0.4 * (levels.Max() - levels.Min()));
        var x = new Scale(start, levels.Max(), Left, Right);
        Html Row((int Index, Tables.Entry Entry) step)
        {
            var (k, isEnd) = (step.Index, step.Index == 0 || step.Index == steps.Count - 1);
            var (from, to) = isEnd ? (Left, x[amounts[k]]) : (x[levels[k - 1]], x[levels[k]]);
            var (y, style) = (k * RowHeight + 4, isEnd ? "level" : amounts[k] > 0 ? "rise" : "fall");
            var sign = !isEnd && amounts[k] > 0 && step.Entry.Text.Any(digit => digit is > '0' and <= '9') ? "+" : "";
            return $"""
                <text class="{(isEnd ? "name" : "")}" y="{y + 13}">{Figures.Capital(step.Entry.Heading!)}</text>
                <rect class="{style}" x="{Math.Min(from, to)}" y="{y}" width="{Math.Abs(to - from)}" height="{BarHeight}"/>
                {Html.If(k < steps.Count - 1, $"""<line class="link" x1="{to}" x2="{to}" y1="{y}" y2="{y + RowHeight + BarHeight}"/>""")}
                <text class="name" x="{Width}" y="{y + 13}" text-anchor="end">{sign}{step.Entry.Text}</text>
                """;
        }

        return $"""
            <div class="together waterfall"><h3>The ultimate’s movement since {movement.Since}</h3>
            <svg viewBox="0 0 {Width} {steps.Count * RowHeight + 2}" role="img" aria-label="A waterfall from the opening ultimate to the closing one">
            {Html.Each(steps.Index(), Row)}</svg>
            {Html.If(start > 0, $"""<p class="note">The two ultimates’ bars are cut short, so that the steps show.</p>""")}</div>
            """;
    }

    /// <summary>Each origin's paid, incurred and ultimate claims: as loss ratios, if the line has exposure.</summary>
    public static Html ByOrigin(BookedLineFigures line, Grid grid)
    {
        var areRatios = line.Origins.Any(origin => origin.Over(1) is not null);
        List<(int Period, double Value)> Points(Func<OriginEstimate, double> amount) =>
        [
            .. from origin in line.Origins
               let value = areRatios
                   ? origin.Over(amount(origin.Booked.Estimate))
                   : Figures.Known(amount(origin.Booked.Estimate))
               where value is not null
               select (origin.Position, value.Value),
        ];

        var (paid, incurred, ultimate) =
            (Points(each => each.Paid), Points(each => each.Incurred), Points(each => each.Ultimate));
        var plot = new Plot(
            520, 290, grid.Origins, [0, .. paid.Concat(incurred).Concat(ultimate).Select(point => point.Value)])
        {
            Label = areRatios ? (ratio, step) => Figures.Percent(ratio, step < 0.01 ? 1 : 0) : null,
        };
        Html key = $"""
            <i class="stroke forecast"></i>ultimate{Html.If(incurred.Count > 0, $"""<i class="stroke incurred"></i>incurred""")}<i class="stroke"></i>paid
            """;
        var title = areRatios ? "Loss ratios by origin" : "Claims by origin";
        var marks = plot.Draw(
            $"""<span class="key">{key}</span>""", title,
            $"{plot.Line("past", paid)}{plot.Line("incurred", incurred)}{plot.Line("forecast", ultimate)}{plot.Dots("", ultimate)}");
        return $"""<div class="together"><h3>{title}</h3>{marks}</div>""";
    }
}
