using AutoBalance.Core;

namespace AutoBalance;

/// <summary>One shock's share of each cell of one array, in one replicate: Tables 6-2 and 6-3 of the paper.</summary>
/// <param name="Array">The array's name.</param>
/// <param name="Shock">The shock's name.</param>
/// <param name="Rows">
/// One row for each origin, with a share for each development. It is null where the cell is absent, not selected,
/// a fixed amount, or zero in this replicate.
/// </param>
/// <param name="Average">The plain average of those shares; null if there are none.</param>
/// <param name="Expected">The plain average of the shock's share of the mean, over the same cells.</param>
public sealed record RealisedShare(
    string Array, string Shock, IReadOnlyList<IReadOnlyList<double?>> Rows, double? Average, double? Expected);

/// <summary>How a replicate divides between the shocks.</summary>
public static class RealisedShares
{
    /// <summary>One table for each array and each shock that hits it, in the model's order.</summary>
    public static IEnumerable<RealisedShare> Shares(
        this Replicate replicate, CellSelection cells = CellSelection.All) =>
        from array in Enumerable.Range(0, replicate.Model.ArrayNames.Count)
        from shock in replicate.Model.Hits[array]
        select Of(replicate, array, shock, cells);

    internal static RealisedShare Of(Replicate replicate, int array, int shock, CellSelection cells)
    {
        var (model, grid) = (replicate.Model, replicate.Model.Grid);
        var rows = grid.Origins.Select(_ => new double?[grid.Developments.Count]).ToArray();
        var (count, realised, expected) = (0, 0.0, 0.0);
        for (var position = model.Layout.ArrayStart[array]; position < model.Layout.ArrayStart[array + 1]; position++)
        {
            var (cell, value) = (model.Cells[position], replicate.Value(position));
            if (value == 0 || !model.Loadings.IsRandom(position) || !cells.Includes(grid, cell))
                continue;

            var share = replicate.Part(position, shock + 1) / value;
            rows[cell.Origin - 1][cell.Development - 1] = share;
            count++;
            realised += share;
            expected += Moments.ofCell(model, position).Contributions[shock + 1].Share;
        }

        double? Average(double sum) => count > 0 ? sum / count : null;
        return new(model.ArrayNames[array], model.ShockNames[shock], rows, Average(realised), Average(expected));
    }
}
