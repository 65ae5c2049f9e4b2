using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>The correlations of reserves and of cells, and the variance that each shock causes.</summary>
internal static class DependenceSection
{
    private static readonly double[] Steps = [0.005, 0.1, 0.3, 0.6];

    public static Html Render(Model model, Reserve reserve, CellMap map) => $"""
        <section id="correlations"><h2>Correlations</h2>
        {(reserve.ProcessSd > 0 ? OfReserves(reserve) : Html.Empty)}
        {OfCells(model, map)}
        </section>
        """;

    private static Html OfReserves(Reserve reserve) => $"""
        <div class="{(reserve.Arrays.Count <= 6 ? "pair together" : "")}">
        {(reserve.Arrays.Count > 1 ? Matrix(reserve) : Html.Empty)}{VarianceShares(reserve)}</div>
        """;

    private static Html Matrix(Reserve reserve)
    {
        var arrays = new Shortlist<(int Index, ReserveFigures Item)>(reserve.Arrays.Index(), 12);
        var numbered = arrays.Shown.Count > 3;
        Html Heading((int Index, ReserveFigures Item) array) =>
            $"<th>{(numbered ? $"{array.Index + 1}" : array.Item.Name)}</th>";
        Html Entry(Estimate? entry) => entry is { Value: var r }
            ? (Html)$"""<td class="{Shade(r)}">{Figures.Fixed(r, 2)}</td>"""
            : $"<td>–</td>";
        Html Row((int Index, ReserveFigures Item) array) => $"""
            <tr><th>{(numbered ? $"{array.Index + 1}. " : "")}{array.Item.Name}</th>
            {Html.Each(reserve.Correlations[array.Index].Take(arrays.Shown.Count), Entry)}</tr>
            """;

        return $"""
            <div><h3>Between the arrays’ reserves</h3><div class="scroll"><table class="figures matrix">
            <thead><tr><th></th>{Html.Each(arrays.Shown, Heading)}</tr></thead>
            <tbody>{Html.Each(arrays.Shown, Row)}</tbody></table></div>{arrays.Note("arrays", "reserve")}</div>
            """;
    }

    private static Html VarianceShares(Reserve reserve)
    {
        var parts = new Shortlist<VarianceShare>(reserve.VarianceShares.OrderByDescending(part => part.Share), 12);
        static Html Row(VarianceShare part) =>
            $"<tr><th>{part.Component}</th><td>{Figures.Percent(part.Share)}</td>{Html.Track(part.Share)}</tr>";

        return $"""
            <div><h3>What causes the total’s process variance</h3><div class="scroll"><table class="figures wide">
            <thead><tr><th>Component</th><th>Share</th><th></th></tr></thead>
            <tbody>{Html.Each(parts.Shown, Row)}</tbody></table></div>{parts.Note("components", "reserve")}</div>
            """;
    }

    /// <summary>One row of the cells' correlation matrix shows its pattern: that of a cell near the middle.</summary>
    private static Html OfCells(Model model, CellMap map)
    {
        if (model.ShockNames.Count == 0)
            return $"<p>The model has no shocks, so its cells are independent.</p>";

        var candidates = map.Shown(model.ArrayNames[0]).Where(model.Loadings.IsRandom).ToList();
        if (candidates.Count == 0)
            return Html.Empty;

        var (origins, developments) = (model.Grid.Origins.Count, model.Grid.Developments.Count);
        var chosen = candidates.MinBy(cell =>
            Math.Abs(model.Cells[cell].Origin - 0.6 * origins)
            + Math.Abs(model.Cells[cell].Development - 0.6 * developments));
        (string, string) Paint(int cell) => Moments.correlation(model, chosen, cell) switch
        {
            null => ("", "fixed"),
            0 => ("0", "fixed"),
            { } r => (Figures.Fixed(r, 2), Shade(r)),
        };

        var arrays = new Shortlist<string>(model.ArrayNames, map.Across);
        return $"""
            <div class="together"><h3>Between one cell and the others</h3>
            <p>Each cell’s correlation with {model.Layout.Describe(chosen)}. {map.Key}</p>
            {map.Row(arrays.Shown.Select(array => map.Draw(array, $"<strong>{array}</strong>", Paint)))}</div>
            {arrays.Note("arrays", "moments --correlation")}
            """;
    }

    private static string Shade(double correlation) =>
        Steps.Count(step => correlation >= step) is > 0 and var level ? $"b{level}" : "even";
}
