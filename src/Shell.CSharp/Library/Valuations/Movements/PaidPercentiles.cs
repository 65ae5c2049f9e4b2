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

    /// <summary>
    /// By today's name of a line, and an origin's first month. A sum over either has null in its place.
    /// </summary>
    private readonly Dictionary<(string? Line, int? Start), PaidScore> scores = [];

    /// <param name="previous">The previous valuation.</param>
    /// <param name="carried">Its lines, by today's names.</param>
    /// <param name="old">The origins that both have.</param>
    /// <param name="months">The months between the two.</param>
    /// <param name="cancellation">Stops the draws.</param>
    public PaidPercentiles(
        PreviousValuation previous, Dictionary<string, CarriedLine> carried, List<AlignedOrigin> old, int months,
        CancellationToken cancellation)
    {
        if (months == 0)
            return;

        if (previous.Fit() is not { Model: var model } fit)
        {
            Warnings.Add(Warning(
                "no-previous-model",
                $"The previous folder's {ResultsFolder.Model} is missing, or is not the one that it was written with, "
                + $"so the payments have no percentiles. Restore it."));
            return;
        }

        // A cell counts by the share of its period that has passed.
        var periods = months / model.Grid.AssumedMonths;
        double Passed(int cell) => Math.Clamp(model.Grid.Valuation + periods + 1 - model.Layout.Calendar(cell), 0, 1);
        double[] weights = [.. Enumerable.Range(0, model.Cells.Count).Select(Passed)];
        var passed = model.Layout.Future.Where(cell => weights[cell] > 0)
            .ToLookup(cell =>
                (model.Lines.Names[model.LineOf(cell)], previous.Date.StartOf(model.Layout.Origin(cell))));
        IEnumerable<int> Cells(AlignedOrigin origin) => passed[(carried[origin.Line].Name, origin.Start)];

        // An origin of which the model forecast nothing is left out of its line's, as in a back-test.
        var sums =
            from origin in old
            where origin.Movement.ActualPaid is not null && Cells(origin).Any()
            from key in new (string?, int?)[] { (origin.Line, origin.Start), (origin.Line, null), (null, null) }
            group origin by key;
        foreach (var some in sums.Chunk((int)(Draws.MaxValues / Replicates)))
        {
            var cells = Array.ConvertAll(some, sum => new CellSum([.. sum.SelectMany(Cells)], weights));
            var drawn = FutureSource.For(fit).Sample(cells, new(Replicates, Seed) { Cancellation = cancellation });
            foreach (var (sum, values) in some.Zip(drawn.Values))
            {
                var paid = sum.Sum(origin => origin.Movement.ActualPaid!.Value);
                scores[sum.Key] = new(values.Average(), Scores.percentile(values, paid, isRounded: false));
            }
        }

        if (!double.IsInteger(periods))
        {
            Warnings.Add(Warning(
                "part-period-forecast",
                $"The {months} months since the previous valuation are not a whole number of its periods. Its payments "
                + $"are taken to fall evenly within one, so what was expected is rough, and the percentiles are too "
                + $"far from 50%."));
        }
    }

    public List<Message> Warnings { get; } = [];

    /// <summary>Of an origin, a line or the total; null if the previous model forecast none of it.</summary>
    public PaidScore? Of(string? line = null, int? start = null) => scores.GetValueOrDefault((line, start));
}
