using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>One line's triangle, and its residuals as a heat map and against each kind of period.</summary>
internal sealed class ResidualCharts
{
    /// <summary>A triangle with more periods than this shows some of its amounts, to keep the page small.</summary>
    private const int MaxSide = 60;

    /// <summary>More dots than this in one plot are drawn smaller.</summary>
    private const int Crowd = 300;

    /// <summary>The colour deepens at these sizes of residual.</summary>
    private static readonly double[] Steps = [0.5, 1, 2, 3];

    private readonly Grid grid;
    private readonly string array;
    private readonly ReviewedCell[] cells;

    public ResidualCharts(Grid all, ReviewedCell[] cells)
    {
        // A tail has no claims to show.
        var developments = all.Developments.Take(cells.Max(cell => cell.Cell.Development)).ToList();
        grid = new(all.Origins, developments, all.DevelopmentsPerOrigin, all.Valuation, all.PeriodMonths);
        (array, this.cells) = (cells[0].Cell.Array, cells);
    }

    public Html Maps(Html heading, IReadOnlySet<Cell> unusual)
    {
        var (unit, spell) = Unit();
        var byCell = cells.ToDictionary(cell => cell.Cell);
        var map = new CellMap(grid, MaxSide)
        {
            MarksFuture = false,
            Characters = cells.Max(cell => Math.Max(4, spell(cell.Observed ?? 0).Length + 0.5)),
        };
        Html Draw(Html caption, Func<ReviewedCell, Paint> paint) => map.Draw(array, caption, place =>
            !byCell.TryGetValue(place, out var cell) ? Paint.Absent
            : cell.Excluded ? paint(cell) with { Style = "fixed excluded" }
            : unusual.Contains(place) ? paint(cell) with { Style = $"{paint(cell).Style} unusual" }
            : paint(cell));

        var observed = Draw(
            $"<strong>Observed increments</strong>{unit}",
            cell => cell.Observed is { } amount ? new(spell(amount), "plain") : new("?", "fixed"));
        Html title = $"<strong>Standardised residuals</strong>";
        var isLarge = Math.Max(grid.Origins.Count, grid.Developments.Count) > CellMap.MaxSide;
        var residuals = isLarge
            ? Mosaic(title)
            : Draw(title, cell => cell.Residual is { } r ? new(Figures.Fixed(r, 1), Shade(r)) : new("·", "fixed"));
        string?[] notes =
        [
            "Origins run down and developments across.",
            map.IsWhole ? null : $"The amounts are those of {map.Selection}; the workbook has them all.",
            cells.Any(cell => cell.Observed is null) ? "A question mark is an unknown increment." : null,
            cells.Any(cell => cell.Excluded) ? "The fit ignored the cells that are struck out." : null,
            cells.Any(cell => unusual.Contains(cell.Cell))
                ? "The fit discounted the payment or the case reserves in the cells that are boxed."
                : null,
        ];
        return $"""
            <div class="{(isLarge ? "large" : "together")}">{heading}
            <div class="maps claims{(map.Across < 3 || isLarge ? " stacked" : "")}">{observed}{residuals}</div>
            <div class="maps"><p class="note">{string.Join(' ', notes.OfType<string>())}</p>{Legend()}</div></div>
            """;
    }

    public Html ByPeriod(IReadOnlyList<string> calendars)
    {
        var seen = cells.Where(cell => cell is { Residual: not null, Excluded: false }).ToList();
        Html Chart(string name, IReadOnlyList<string> periods, Func<Cell, int> period)
        {
            var plot = new Plot(360, 190, periods, [-2.2, 2.2, .. seen.Select(cell => cell.Residual!.Value)]);
            var dots = plot.Dots(
                seen.Count > Crowd ? "crowd" : "", seen.Select(cell => (period(cell.Cell), cell.Residual!.Value)));
            return plot.Draw($"<strong>Residuals by {name}</strong> and their mean", $"Residuals by {name}", $"""
                {plot.Rule("zero", 0)}{plot.Rule("limit", -2)}{plot.Rule("limit", 2)}{dots}
                {plot.Line("average", Review.meanResiduals(period, seen))}
                """);
        }

        return seen.Count == 0 ? Html.Empty : $"""
            <div class="plots">{Chart("origin", grid.Origins, cell => cell.Origin)}
            {Chart("development", grid.Developments, cell => cell.Development)}
            {Chart("calendar period", calendars, cell => grid.Calendar(cell.Origin, cell.Development))}</div>
            """;
    }

    private static string Shade(double residual) =>
        Steps.Count(step => Math.Abs(residual) > step) is > 0 and var level
            ? $"{(residual > 0 ? "r" : "b")}{level}"
            : "even";

    private static Html Legend() => Paint.Legend("Residual",
    [
        .. Steps.Select((step, k) => new Paint($"< {Figures.Plain(-step)}", $"b{k + 1}")).Reverse(),
        new("0", "even"),
        .. Steps.Select((step, k) => new Paint($"> {Figures.Plain(step)}", $"r{k + 1}")),
    ]);

    /// <summary>Large amounts are shown in thousands or more, so that a triangle fits half the page.</summary>
    private (string Name, Func<double, string> Spell) Unit()
    {
        var largest = cells.Max(cell => Math.Abs(cell.Observed ?? 0));
        var (size, name) = new[] { (1e12, "trillions"), (1e9, "billions"), (1e6, "millions"), (1e3, "thousands") }
            .FirstOrDefault(unit => largest >= 1e3 * unit.Item1, (1, ""));
        return (size > 1 ? $"in {name}" : "", amount => Figures.Amount(amount / size, 10 * largest / size));
    }

    /// <summary>Every residual of a triangle that is too large for numbers, as a square of colour.</summary>
    private Html Mosaic(Html caption)
    {
        var colours = cells.Where(cell => cell is { Residual: not null, Excluded: false })
            .GroupBy(cell => Shade(cell.Residual!.Value), cell => cell.Cell);

        // Origins run down, so each is plotted at minus its position.
        var plot = new Plot(1000, Math.Clamp(24 * grid.Origins.Count, 200, 480), grid.Developments,
            [-0.5, -0.5 - grid.Origins.Count], left: 80)
        {
            Label = (tick, _) =>
                double.IsInteger(tick) ? Plot.Cut(grid.Origins.ElementAtOrDefault((int)-tick - 1) ?? "") : "",
        };
        return plot.Draw(caption, "A heat map of the residuals", Html.Each(colours, colour =>
            plot.Squares(colour.Key, colour.Select(cell => (cell.Development, -cell.Origin)))));
    }
}
