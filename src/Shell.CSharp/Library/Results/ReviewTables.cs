using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>A fit's review: triangles for people, and one row for each cell for programs.</summary>
internal sealed class ReviewTables(Grid grid, FitReview review)
{
    public const string Residuals =
        "A residual is the increment less its fitted mean, over the model’s SD. A cell that is fixed, or that "
        + "the fit matches exactly, has none.";

    private readonly int developments = review.Cells.Max(cell => cell.Cell.Development);

    private readonly Dictionary<string, double> scales = review.Cells.GroupBy(cell => cell.Cell.Array)
        .ToDictionary(line => line.Key, line => Figures.Typical(line.Select(cell => cell.Observed)));

    public ResultTables All()
    {
        ResultTable[] data = [new("cells", "", review.Cells.Select(Row)), Fans(), Speeds(), CalendarTrend()];
        return new(
            Tables(),
            () => new() { data, { "replicates", review.Replicates } },
            () => Tidy.Stacked([], data.SelectMany(table => table.Body.Select(row => (table.Name, row)))));
    }

    /// <summary>A row for each past cell, with its residual.</summary>
    public static ResultTable Cells(FittedModel fit)
    {
        var cells = fit.Claims is { } claims ? Review.cells(fit.Model, claims) : [];
        var scale = Figures.Typical(cells.Select(cell => cell.Observed));
        return new("residuals", "Fitted values and residuals", cells.Select(cell => (Entry[])
        [
            .. CommonEntries.Place(fit.Model.Grid, cell.Cell)[..^1],
            Entry.Amount("actual", "actual", cell.Observed, scale),
            Entry.Amount("fitted", "fitted", cell.Fitted, scale),
            Entry.Fixed("residual", "residual", cell.Residual, 2),
            Entry.Data("excluded", cell.Excluded),
        ]));
    }

    private IEnumerable<ResultTable> Tables()
    {
        yield return Triangle("increments", "The observed increments", cell => Amount(null, cell.Cell, cell.Observed));
        yield return Triangle(
            "cumulative", "The observed cumulative amounts", cell => Amount(null, cell.Cell, cell.Cumulative));
        yield return Triangle("fitted_increments", "The model’s means", cell => Amount(null, cell.Cell, cell.Fitted));
        yield return Triangle(
            "residuals", "Standardised residuals", cell => Entry.Fixed(null, null, cell.Residual, 2), Residuals);
        if (review.Cells.Any(cell => cell.Excluded))
        {
            var excluded = review.Cells.Where(cell => cell.Excluded).Select(cell => (Entry[])
                [.. CommonEntries.Place(grid, cell.Cell), Amount(null, cell.Cell, cell.Observed, "increment")]);
            yield return new("excluded", "The increments that the fit ignored", excluded);
        }

        foreach (var table in new[] { Fans(), Speeds(), CalendarTrend() }.Where(table => table.Body.Any()))
            yield return table;

        if (review.Incurred.Count > 0)
            yield return Triangle("incurred", "Paid plus case reserves", at => Amount(null, at.Cell, Incurred(at)));
        var ratios = review.ChainLadder.Lines.SelectMany(line => line.LinkRatios).ToDictionary(ratio => ratio.Cell);
        yield return Triangle(
            "link_ratios", "The ratio from each cumulative amount to the next",
            cell => Entry.Fixed(null, null, ratios.GetValueOrDefault(cell.Cell)?.Ratio));
        yield return new DevelopmentTables(review.ChainLadder).UsualFactors();
    }

    private static ResultTable Trend(string name, string title, string period, IEnumerable<TrendPoint> points) =>
        new(name, title, points.Select(at => new[]
        {
            Entry.Label("array", "array", at.Array),
            Entry.Label("period", period, at.Label),
            Entry.Percent("change", "change", at.Change),
            Entry.Percent("lower", "5%", at.Lower),
            Entry.Percent("upper", "95%", at.Upper),
        }));

    private ResultTable Speeds() =>
        Trend("speed", "The speed of settlement, against the average origin’s", "origin", review.Speeds);

    private ResultTable CalendarTrend() =>
        Trend("calendar_trend", "The calendar trend, against the past’s steady one", "calendar", review.CalendarTrend);

    private ResultTable Fans() => new("fans", "Each origin’s forecast cumulative amount", review.Fans.Select(Row))
    {
        Remark = "The amounts are undiscounted and unscaled. "
            + $"The percentiles are of {Figures.Count(review.Replicates, "replicate")}.",
    };

    private ResultTable Triangle(string name, string title, Func<ReviewedCell, Entry> show, string? remark = null)
    {
        Entry[] Row(IGrouping<(string Array, int Origin), ReviewedCell> origin)
        {
            var entries = origin.ToDictionary(cell => cell.Cell.Development, show);
            return
            [
                Entry.Label(null, "array", origin.Key.Array),
                Entry.Label(null, "origin", grid.Origins[origin.Key.Origin - 1]),
                .. grid.Developments.Take(developments).Select((label, j) =>
                    entries.TryGetValue(j + 1, out var entry) ? entry with { Heading = label } : Entry.Blank(label)),
            ];
        }

        var origins = review.Cells.GroupBy(cell => (cell.Cell.Array, cell.Cell.Origin));
        return new(name, title, origins.Select(Row)) { Remark = remark };
    }

    private Entry[] Row(ReviewedCell cell) =>
    [
        .. CommonEntries.Place(grid, cell.Cell),
        Entry.Data("increment", cell.Observed),
        Entry.Data("cumulative", cell.Cumulative),
        Entry.Data("fitted", cell.Fitted),
        Entry.Data("residual", cell.Residual),
        Entry.Data("excluded", cell.Excluded),
        Entry.Data("incurred", Incurred(cell)),
    ];

    private double? Incurred(ReviewedCell cell) => review.Incurred.TryGetValue(cell.Cell, out var sum) ? sum : null;

    private Entry[] Row(FanPoint point) =>
    [
        .. CommonEntries.Place(grid, point.Cell),
        Amount("mean", point.Cell, point.Mean, "mean"),
        Amount("p5", point.Cell, point.P5, "5%"),
        Amount("p25", point.Cell, point.P25, "25%"),
        Amount("p75", point.Cell, point.P75, "75%"),
        Amount("p95", point.Cell, point.P95, "95%"),
    ];

    private Entry Amount(string? key, Cell cell, double? amount, string? heading = null) =>
        Entry.Amount(key, heading, amount, scales.GetValueOrDefault(cell.Array));
}
