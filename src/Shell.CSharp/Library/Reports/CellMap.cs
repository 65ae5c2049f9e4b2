using AutoBalance.Core;

namespace AutoBalance.Reports;

/// <summary>What a map shows in one cell, and its class in the style sheet.</summary>
internal readonly record struct Paint(string Text, string Style)
{
    public static Paint Absent { get; } = new("", "absent");

    public static Html Legend(string meaning, IEnumerable<Paint> swatches) => $"""
        <p class="legend">{meaning}:
        {Html.Each(swatches, swatch => $"""<span class="{swatch.Style}">{swatch.Text}</span>""")}</p>
        """;
}

/// <summary>An array drawn cell by cell, with a line between the observed cells and the future.</summary>
internal sealed class CellMap(Grid grid, int maxSide = CellMap.MaxSide)
{
    /// <summary>More rows or columns than this could not hold legible numbers.</summary>
    public const int MaxSide = 20;

    /// <summary>How many are kept of more than that, before the last is added.</summary>
    private const int MaxSpaced = 14;

    /// <summary>In ems. A block this wide prints across A4 in type of 7 points.</summary>
    private const double MaxWidth = 70;

    private readonly int[] origins = Spaced(grid.Origins.Count, maxSide);
    private readonly int[] developments = Spaced(grid.Developments.Count, maxSide);

    /// <summary>What a reader must know of every map.</summary>
    public string Key =>
        "Origins run down and developments across. Cells beyond the dark line are the future."
        + (IsWhole ? "" : $" The maps show {Selection}; averages cover all cells.");

    public bool MarksFuture { get; init; } = true;

    /// <summary>How many characters a cell has room for.</summary>
    public double Characters { get; init; } = 4;

    public bool IsWhole => origins.Length * developments.Length == grid.Size;

    public string Selection =>
        $"{Some(origins, grid.Origins)} origins and {Some(developments, grid.Developments)} developments, "
        + "evenly spaced";

    /// <summary>How many maps stay legible side by side.</summary>
    public int Across => developments.Length <= 10 ? 3 : 2;

    /// <summary>The cells that an array's map has room for.</summary>
    public IEnumerable<Cell> Shown(string array) =>
        origins.SelectMany(i => developments.Select(j => new Cell(array, i, j)));

    public Html Row(IEnumerable<Html> maps)
    {
        var all = maps.ToList();
        return $"""<div class="maps across-{Math.Clamp(all.Count, 2, Across)}">{Html.Each(all, map => map)}</div>""";
    }

    /// <summary>
    /// One array. A wide one goes in blocks, one under another, since paper cannot scroll. On a screen those scroll.
    /// </summary>
    public Html Draw(string array, Html caption, Func<Cell, Paint> paint)
    {
        Html Cell(int row, int column)
        {
            var (origin, development) = (origins[row], developments[column]);
            var (text, style) = paint(new(array, origin, development));
            if (MarksFuture && !grid.IsObserved(origin, development))
            {
                style += column > 0 && grid.IsObserved(origin, developments[column - 1]) ? " left" : "";
                style += row > 0 && grid.IsObserved(origins[row - 1], development) ? " top" : "";
            }

            return $"""<td class="{style}">{text}</td>""";
        }

        var label = 0.62 * Math.Min(12, origins.Max(i => grid.Origins[i - 1].Length)) + 0.8;
        var cell = 0.4 + 0.62 * Characters;
        var blocks = Math.Ceiling(cell * developments.Length / (MaxWidth - label));
        var across = (int)Math.Ceiling(developments.Length / blocks);
        Html Block(int[] columns)
        {
            var rows = Enumerable.Range(0, origins.Length).Where(row => columns[0] == 0
                || columns.Any(column => paint(new(array, origins[row], developments[column])) != Paint.Absent));
            Html Row(int row) =>
                $"<tr><th>{grid.Origins[origins[row] - 1]}</th>{Html.Each(columns, column => Cell(row, column))}</tr>";
            return $"""
                <table style="--own:{cell * columns.Length + label}">
                <thead><tr><th></th>{Html.Each(columns, k => $"<th>{grid.Developments[developments[k] - 1]}</th>")}</tr>
                </thead>{Html.Each(rows, Row)}</table>
                """;
        }

        return $"""
            <figure class="map" style="--width:{cell * across + label};--label:{label}em">
            <figcaption>{caption}</figcaption>
            <div class="{(Math.Max(origins.Length, developments.Length) > MaxSide ? "window" : "")}">
            {Html.Each(Enumerable.Range(0, developments.Length).Chunk(across), Block)}</div></figure>
            """;
    }

    /// <summary>
    /// From 1, every position if there are at most <paramref name="most"/>, or else every so many and the last.
    /// </summary>
    public static int[] Spaced(int count, int most = MaxSide)
    {
        // An even step keeps the diagonals straight.
        var step = count <= most ? 1 : (count + MaxSpaced - 1) / MaxSpaced;
        return [.. Enumerable.Range(0, (count + step - 1) / step).Select(k => 1 + k * step).Append(count).Distinct()];
    }

    private static string Some(int[] shown, IReadOnlyList<string> all) =>
        shown.Length == all.Count ? "all" : $"{shown.Length} of the {all.Count}";
}
