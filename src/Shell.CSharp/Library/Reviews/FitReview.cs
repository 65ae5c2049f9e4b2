using AutoBalance.Core;
using AutoBalance.Core.Developments;
using AutoBalance.Reviews;

namespace AutoBalance;

/// <summary>Sets fitted models beside their claims.</summary>
public static class ModelReviewing
{
    /// <summary>
    /// What a reviewer needs to judge a fit; null if the model does not hold the claims that it was fitted to.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="options">Its method, seed and progress serve the fans, and it may lower their replicates.</param>
    /// <param name="cancellation">Stops the calculation.</param>
    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    public static FitReview? Review(
        this Model model, ReserveOptions? options = null, CancellationToken cancellation = default) =>
        model.Fitted()?.Review(options, cancellation);

    /// <summary>As for its model, with the fit's own posterior.</summary>
    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    public static FitReview? Review(
        this FittedModel fit, ReserveOptions? options = null, CancellationToken cancellation = default)
    {
        if (fit.Claims is not { } claims || Core.Review.cells(fit.Model, claims) is not [_, ..] cells)
            return null;

        var (fans, replicates) = Fans.Draw(fit, cells, options ?? new(), cancellation);
        var estimator = fit.IsCurrent ? fit.Estimator.ResultValue : null;
        var calendars = claims.Calendar.Names
            ?? [.. Enumerable.Range(1, claims.Grid.Calendars).Select(period => $"{period}")];
        return new()
        {
            Cells = cells,
            ChainLadder = claims.Develop(new()
            {
                Selections = [.. claims.Lines.Select(line => new Selection { Line = line.Name, Tail = line.Tail })],
                Earned = fit.Earned is { } share ? Earned.OfShare(share) : null,
            }),
            Incurred = Incurred(claims).ToDictionary(),
            Fans = fans,
            Replicates = replicates,
            Speeds = Points(estimator?.Speeds ?? [], claims.Grid.Origins),
            CalendarTrend = Points(estimator?.Calendars ?? [], calendars),
            Calendars = calendars,
        };
    }

    private static IEnumerable<(Cell, double)> Incurred(Claims claims) =>
        from line in claims.Lines
        where line.CaseReserves.Count > 0
        from row in CumulativeRowModule.ofLine(claims.Grid, DevelopmentBasis.Incurred, line)
        from amount in row.Amounts.Index()
        where !double.IsNaN(amount.Item)
        select (new Cell(line.Name, row.Origin, amount.Index + 1), amount.Item);

    private static TrendPoint[] Points(Trend[] trends, IReadOnlyList<string> labels) =>
    [
        .. trends.SelectMany(trend => trend.Changes, (trend, at) => new TrendPoint
        {
            Array = trend.Array,
            Period = at.Item1,
            Label = labels[at.Item1 - 1],
            Change = at.Item2.Estimate,
            Lower = at.Item2.Lower,
            Upper = at.Item2.Upper,
        }),
    ];
}

/// <summary>A fitted model beside its claims. Its lists run by array, then origin, then development.</summary>
public sealed class FitReview
{
    internal FitReview()
    {
    }

    /// <summary>Each past cell's increment, mean and standardised residual.</summary>
    public IReadOnlyList<ReviewedCell> Cells { get; internal init; } = [];

    /// <summary>Paid plus case reserves, at each past cell where both are known.</summary>
    public IReadOnlyDictionary<Cell, double> Incurred { get; internal init; } = new Dictionary<Cell, double>();

    /// <summary>The volume-weighted chain ladder of all the payments, with a tail as long as the fit's.</summary>
    public Development ChainLadder { get; internal init; } = null!;

    /// <summary>
    /// Each origin's cumulative amount at each future cell. A very large model has its largest arrays'.
    /// </summary>
    public IReadOnlyList<FanPoint> Fans { get; internal init; } = [];

    /// <summary>How many replicates the fans' percentiles rest on.</summary>
    public int Replicates { get; internal init; }

    /// <summary>For a trends fit, each origin's speed of settlement against the average origin's.</summary>
    public IReadOnlyList<TrendPoint> Speeds { get; internal init; } = [];

    /// <summary>For a trends fit, each calendar period's level against the past's steady trend.</summary>
    public IReadOnlyList<TrendPoint> CalendarTrend { get; internal init; } = [];

    /// <summary>The calendar periods' names, or else their positions.</summary>
    internal IReadOnlyList<string> Calendars { get; init; } = [];
}

/// <summary>A trend at one period, as a proportional change: 0.03 is 3% more.</summary>
public sealed record TrendPoint
{
    internal TrendPoint()
    {
    }

    /// <summary>The array's name.</summary>
    public string Array { get; internal init; } = "";

    /// <summary>The period's position, counted from 1.</summary>
    public int Period { get; internal init; }

    /// <summary>The period's name.</summary>
    public string Label { get; internal init; } = "";

    /// <summary>The estimate.</summary>
    public double Change { get; internal init; }

    /// <summary>The lower end of its 90% interval.</summary>
    public double Lower { get; internal init; }

    /// <summary>The upper end.</summary>
    public double Upper { get; internal init; }
}
