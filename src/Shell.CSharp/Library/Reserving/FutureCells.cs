using System.Globalization;
using AutoBalance.Core;

namespace AutoBalance.Reserving;

/// <summary>A named set of future cells, by their positions in the model's cells.</summary>
internal sealed record CellGroup(string Name, int[] Cells);

/// <summary>A model's future cells, what each is worth today, and the sums of them that a reserve reports.</summary>
internal sealed class FutureCells
{
    public FutureCells(Model model, ReserveGrouping by, double? discount)
    {
        var (grid, layout) = (model.Grid, model.Layout);
        int Calendar(int cell) => grid.Calendar(layout.Cell(cell).Origin, layout.Cell(cell).Development);

        Model = model;
        Total = new("total", CellSelection.Future.Positions(model));
        Weights = new double[model.Cells.Count];
        foreach (var cell in Total.Cells)
        {
            var periods = Calendar(cell) - grid.Valuation - 0.5;
            Weights[cell] = discount is { } rate ? Math.Pow(1 + rate, -periods * grid.PeriodMonths!.Value / 12) : 1;
        }

        CellGroup[] Grouped(Func<int, int> key, Func<int, string> name) =>
            [.. Total.Cells.GroupBy(key).OrderBy(g => g.Key).Select(g => new CellGroup(name(g.Key), [.. g]))];

        var ofArray = Total.Cells.ToLookup(layout.ArrayOf);
        Arrays = [.. model.ArrayNames.Select((name, array) => new CellGroup(name, [.. ofArray[array]]))];
        Groups = by switch
        {
            ReserveGrouping.Origin => Grouped(cell => layout.Cell(cell).Origin, origin => grid.Origins[origin - 1]),
            ReserveGrouping.Calendar => Grouped(Calendar, period => period.ToString(CultureInfo.InvariantCulture)),
            _ => Arrays,
        };
        Sums = [.. Arrays.Union(Groups).Prepend(Total)];
        ExactTotal = Sum(Total);
    }

    public Model Model { get; }

    /// <summary>For each of the model's cells, its discount factor; 0 if it is observed.</summary>
    public double[] Weights { get; }

    public CellGroup Total { get; }

    public CellGroup[] Arrays { get; }

    public CellGroup[] Groups { get; }

    /// <summary>The total, the arrays and the groups, each once.</summary>
    public CellGroup[] Sums { get; }

    public WeightedSum ExactTotal { get; }

    /// <summary>A group's distribution. A group of all the cells shares the total's, to save work.</summary>
    public WeightedSum Exact(CellGroup group) => group.Cells.Length == Total.Cells.Length ? ExactTotal : Sum(group);

    /// <summary>The arrays' correlation matrix, exactly symmetric.</summary>
    public Estimate?[][] Correlations(Func<CellGroup, CellGroup, Estimate?> correlation, CancellationToken cancellation)
    {
        var matrix = Arrays.Select(_ => new Estimate?[Arrays.Length]).ToArray();
        for (var i = 0; i < Arrays.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var j = 0; j <= i; j++)
                matrix[i][j] = matrix[j][i] = correlation(Arrays[i], Arrays[j]);
        }

        return matrix;
    }

    private WeightedSum Sum(CellGroup group) => new(LinearFormModule.ofCells(Model, group.Cells, Weights));
}
