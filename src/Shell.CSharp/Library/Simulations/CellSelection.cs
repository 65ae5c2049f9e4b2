using AutoBalance.Core;

namespace AutoBalance;

/// <summary>Which cells a result covers.</summary>
public enum CellSelection
{
    /// <summary>Every cell.</summary>
    All,

    /// <summary>Those on or before the valuation.</summary>
    Observed,

    /// <summary>Those after the valuation.</summary>
    Future,
}

/// <summary>Finds the cells that a selection covers.</summary>
internal static class CellSelections
{
    /// <summary>The positions of the selected cells in the model's <c>Cells</c>, ascending.</summary>
    /// <exception cref="InputException">The model has no such cells.</exception>
    public static int[] RequiredPositions(this CellSelection selection, Model model) =>
        selection.Positions(model) is [_, ..] positions
            ? positions
            : throw Refusal(
                "no-selected-cells",
                $"The model has no {selection.ToString().ToLowerInvariant()} cells. Select all of them.");

    /// <summary>The same, but possibly none.</summary>
    public static int[] Positions(this CellSelection selection, Model model)
    {
        var (cells, positions, count) = (model.Layout, new int[model.Cells.Count], 0);
        for (var position = 0; position < positions.Length; position++)
        {
            if (selection.Includes(model.Grid, cells.Cell(position)))
                positions[count++] = position;
        }

        Array.Resize(ref positions, count);
        return positions;
    }

    public static bool Includes(this CellSelection selection, Grid grid, Cell cell) =>
        selection == CellSelection.All
        || grid.IsObserved(cell.Origin, cell.Development) == (selection == CellSelection.Observed);
}
