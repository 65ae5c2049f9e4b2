using AutoBalance.Core;
using AutoBalance.Reserving.Futures;

namespace AutoBalance.Reviews;

/// <summary>Draws the future of each origin, for its fan.</summary>
internal static class Fans
{
    /// <summary>Enough to place a 95th percentile within 0.05 SD, which is finer than a chart shows.</summary>
    private const int MostReplicates = 2000;

    private const int FewestReplicates = 400;

    /// <summary>The most numbers that are held, which is 160 MB.</summary>
    private const int MaxValues = 20_000_000;

    public static (FanPoint[] Points, int Replicates) Draw(
        FittedModel fit, ReviewedCell[] past, ReserveOptions options, CancellationToken cancellation)
    {
        var model = fit.Model;
        var future = Affordable(model);
        if (future.Length == 0)
            return ([], 0);

        var affordable = Math.Clamp(MaxValues / future.Length, FewestReplicates, MostReplicates);
        var count = (int)Math.Min(options.Replicates ?? affordable, affordable);
        var draws = new Draws(count, options.Seed ?? Simulation.NewSeed())
        {
            Progress = options.Progress,
            Cancellation = cancellation,
        };
        var values = FutureSource.For(model, fit, options.Method).Sample([.. future.Chunk(1)], draws).Values;
        if (values[0].Length < 2)
            return ([], 0);

        var history = past.ToLookup(cell => (cell.Cell.Array, cell.Cell.Origin));
        var points = future.Zip(values)
            .GroupBy(each => (model.Cells[each.First].Array, model.Cells[each.First].Origin))
            .SelectMany(origin => Fan.ofOrigin(
                model, Review.paid(history[origin.Key]),
                [.. origin.Select(each => each.First)], [.. origin.Select(each => each.Second)]));
        return ([.. points], values[0].Length);
    }

    /// <summary>The future cells of as many arrays as memory allows, chosen by their reserves.</summary>
    private static int[] Affordable(Model model)
    {
        var largestFirst = Enumerable.Range(0, model.Lines.Count).Select(model.Layout.FutureOf)
            .OrderByDescending(cells => cells.Sum(cell => Moments.mean(model, cell)));
        List<int> chosen = [];
        foreach (var cells in largestFirst)
        {
            if (chosen.Count > 0 && chosen.Count + cells.Length > MaxValues / FewestReplicates)
                break;
            chosen.AddRange(cells);
        }

        return [.. chosen.Order()];
    }
}
