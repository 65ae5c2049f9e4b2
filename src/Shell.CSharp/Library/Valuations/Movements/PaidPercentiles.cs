using AutoBalance.Core;
using AutoBalance.Reserving.Futures;

namespace AutoBalance.Valuations;

/// <summary>Where the payments since the previous valuation fell in its model's own forecast.</summary>
internal sealed class PaidPercentiles
{
    /// <summary>Enough to place a percentile within half a point.</summary>
    private const int Replicates = 10_000;

    /// <summary>Fixed, so that the same payments have the same percentile under any later settings.</summary>
    private const long Seed = 1;

    /// <summary>By line and origin as they were then. A line's own has the origin 0, and the total's no line.</summary>
    private readonly Dictionary<(string? Line, int Origin), PaidScore> found = [];

    /// <param name="previous">The previous valuation.</param>
    /// <param name="months">The months since.</param>
    /// <param name="actual">What each old origin has paid, by its line's name and its position then.</param>
    /// <param name="cancellation">Stops the draws.</param>
    public PaidPercentiles(
        PreviousValuation previous, int months, IReadOnlyList<(string Line, int Origin, double? Paid)> actual,
        CancellationToken cancellation)
    {
        if (months == 0)
            return;

        if (previous.Fit() is not { } fit)
        {
            Warnings = [Warning(
                "no-previous-model",
                $"The previous folder's {ResultsFolder.Model} is missing, or is not the one that it was written with, "
                + $"so the payments have no percentiles. Restore it.")];
            return;
        }

        var (model, periods) = (fit.Model, months / fit.Model.Grid.AssumedMonths);
        double[] weights =
        [
            .. model.Cells.Select((_, cell) =>
                Math.Clamp(periods - (model.Layout.Calendar(cell) - model.Grid.Valuation - 1), 0, 1)),
        ];
        var cells = model.Layout.Future.Where(cell => weights[cell] > 0)
            .ToLookup(cell => (model.Lines.Names[model.LineOf(cell)], model.Layout.Origin(cell)));

        // An origin of which the model forecast nothing is left out of its line's, as in a back-test.
        var scored =
            actual.Where(origin => origin.Paid is not null && cells.Contains((origin.Line, origin.Origin))).ToList();
        var sums = scored.SelectMany(origin =>
            new (string?, int)[] { (origin.Line, origin.Origin), (origin.Line, 0), (null, 0) },
            (origin, key) => (key, origin))
            .GroupBy(each => each.key, each => each.origin).ToList();
        foreach (var some in sums.Chunk((int)(Draws.MaxValues / Replicates)))
        {
            var drawn = FutureSource.For(fit).Sample(
                [
                    .. some.Select(sum =>
                        new CellSum([.. sum.SelectMany(origin => cells[(origin.Line, origin.Origin)])], weights)),
                ],
                new(Replicates, Seed) { Cancellation = cancellation });
            foreach (var (sum, values) in some.Zip(drawn.Values))
            {
                var paid = sum.Sum(origin => origin.Paid!.Value);
                found[sum.Key] = new(values.Average(), Scores.percentile(values, paid, isRounded: false));
            }
        }

        if (!double.IsInteger(periods))
        {
            Warnings = [Warning(
                "part-period-forecast",
                $"The {months} months since the previous valuation are not a whole number of its periods. Its payments "
                + $"are taken to fall evenly within one, so what was expected is rough, and the percentiles are too "
                + $"far from 50%.")];
        }
    }

    public IReadOnlyList<Message> Warnings { get; } = [];

    public PaidScore? Total => found.GetValueOrDefault((null, 0));

    /// <summary>Null for a line that is new, and so had no name then.</summary>
    public PaidScore? OfLine(string? line) => line is null ? null : found.GetValueOrDefault((line, 0));

    public PaidScore? OfOrigin(string? line, int origin) =>
        line is null || origin < 1 ? null : found.GetValueOrDefault((line, origin));
}
