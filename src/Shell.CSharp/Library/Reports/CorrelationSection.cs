using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>
/// One row of the cells' correlation matrix, which shows its pattern: that of a cell near the middle.
/// </summary>
internal static class CorrelationSection
{
    private static readonly double[] Steps = [0.005, 0.1, 0.3, 0.6];

    public static Html Render(Model model, CellMap map)
    {
        var grid = model.Grid;
        var candidates = map.Shown(model.ArrayNames[0])
            .Where(cell => model.IndexOf(cell) >= 0 && model.Moments(cell).Variance > 0).ToList();
        if (model.ShockNames.Count == 0 || candidates.Count == 0)
            return Html.Empty;

        var chosen = candidates.MinBy(cell =>
            Math.Abs(cell.Origin - 0.6 * grid.Origins.Count)
            + Math.Abs(cell.Development - 0.6 * grid.Developments.Count));
        Paint Colour(Cell cell) => model.IndexOf(cell) < 0 ? Paint.Absent : model.Correlation(chosen, cell) switch
        {
            null => new("", "fixed"),
            0 => new("0", "fixed"),
            { } r =>
                new(Figures.Fixed(r, 2), Steps.Count(step => r >= step) is > 0 and var level ? $"b{level}" : "even"),
        };

        var arrays = new Shortlist<string>(model.ArrayNames, map.Across);
        return $"""
            <section id="correlations"><h2>Correlations between cells</h2>
            <p>Each cell’s correlation with {grid.Describe(chosen)}. {map.Key}</p>
            {map.Row(arrays.Shown.Select(array => map.Draw(array, $"<strong>{array}</strong>", Colour)))}
            {arrays.Note("arrays", $"{Option("correlation", command: "moments")}")}
            </section>
            """;
    }
}
