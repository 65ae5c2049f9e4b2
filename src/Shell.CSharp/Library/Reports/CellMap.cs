using AutoBalance.Core;

namespace AutoBalance.Reports;

/// <summary>An array drawn cell by cell, with a line between the observed cells and the future.</summary>
internal sealed class CellMap(Model model)
{
    /// <summary>More rows or columns than this could not hold legible numbers.</summary>
    private const int MaxSide = 20;

    private readonly Grid grid = model.Grid;
    private readonly int[] origins = Spaced(model.Grid.Origins.Count);
    private readonly int[] developments = Spaced(model.Grid.Developments.Count);

    /// <summary>What a reader must know of every map.</summary>
    public string Key =>
        "Origins run down and developments across. Cells beyond the dark line are the future."
        + (origins.Length * developments.Length < grid.Size
            ? $" The maps show {Some(origins, grid.Origins)} origins and {Some(developments, grid.Developments)} "
                + "developments, evenly spaced; averages cover all cells."
            : "");

    /// <summary>How many maps stay legible side by side.</summary>
    public int Across => developments.Length <= 10 ? 3 : 2;

    /// <summary>The positions in the model of the cells that an array's map shows.</summary>
    public IEnumerable<int> Shown(string array) =>
        origins.SelectMany(i => developments.Select(j => model.IndexOf(new(array, i, j)))).Where(cell => cell >= 0);

    public Html Row(IEnumerable<Html> maps)
    {
        var all = maps.ToList();
        return $"""<div class="maps across-{Math.Clamp(all.Count, 2, Across)}">{Html.Each(all, map => map)}</div>""";
    }

    /// <summary>
    /// One array. <paramref name="paint"/> gives a cell's text and style from its position in the model.
    /// </summary>
    public Html Draw(string array, Html caption, Func<int, (string Text, string Style)> paint)
    {
        Html Cell(int row, int column)
        {
            var (origin, development) = (origins[row], developments[column]);
            var position = model.IndexOf(new Cell(array, origin, development));
            var (text, style) = position < 0 ? ("", "absent") : paint(position);
            if (!grid.IsObserved(origin, development))
            {
                style += column > 0 && grid.IsObserved(origin, developments[column - 1]) ? " left" : "";
                style += row > 0 && grid.IsObserved(origins[row - 1], development) ? " top" : "";
            }

            return $"""<td class="{style}">{text}</td>""";
        }

        Html Cells(int row) => Html.Each(Enumerable.Range(0, developments.Length), column => Cell(row, column));
        var label = Math.Min(12, origins.Max(i => grid.Origins[i - 1].Length));
        var width = 2.9 * developments.Length + 0.62 * label + 0.8;
        return $"""
            <figure class="map" style="--width:{width};--label:{0.62 * label + 0.8}em">
            <figcaption>{caption}</figcaption><table>
            <tr><th></th>{Html.Each(developments, j => $"<th>{grid.Developments[j - 1]}</th>")}</tr>
            {Html.Each(origins.Index(), row => $"<tr><th>{grid.Origins[row.Item - 1]}</th>{Cells(row.Index)}</tr>")}
            </table></figure>
            """;
    }

    private static string Some(int[] shown, IReadOnlyList<string> all) =>
        shown.Length == all.Count ? "all" : $"{shown.Length} of the {all.Count}";

    /// <summary>Every position, or every so many and the last. An even step keeps the diagonals straight.</summary>
    private static int[] Spaced(int count)
    {
        var step = count <= MaxSide ? 1 : (count + 13) / 14;
        return [.. Enumerable.Range(0, (count + step - 1) / step).Select(k => 1 + k * step).Append(count).Distinct()];
    }
}
