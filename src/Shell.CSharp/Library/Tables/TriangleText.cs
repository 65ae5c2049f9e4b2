using System.Text;
using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Tables;

/// <summary>Writes an array by origin and development, with a bar where each row passes the valuation.</summary>
internal sealed class TriangleText(TextWriter writer, Grid grid, bool colour)
{
    /// <summary>From the lowest fifth of a heat map to the highest.</summary>
    private const string Shades = "·░▒▓█";

    /// <summary>Blue to red, among a terminal's 256 colours, all light enough for black text.</summary>
    private static readonly int[] Backgrounds = [75, 153, 255, 223, 209];

    public void Write(TriangleBlock triangle)
    {
        if (triangle.IsHeatMap)
            HeatMap(triangle.Rows);
        else
            Amounts(triangle.Rows);
    }

    private void Amounts(IReadOnlyList<IReadOnlyList<double?>> rows)
    {
        var scale = Figures.Typical(rows.SelectMany(row => row));
        Print(rows, amount => Figures.Amount(amount, scale), (text, _) => text + " ");
    }

    /// <summary>Percentages, shaded by the fifth of the array that each falls in.</summary>
    private void HeatMap(IReadOnlyList<IReadOnlyList<double?>> shares)
    {
        var sorted = Present(shares).Order().ToList();
        var cuts =
            Enumerable.Range(1, Shades.Length - 1).Select(k => sorted[k * sorted.Count / Shades.Length]).ToList();
        var top = Math.Abs(cuts[^1]);
        var decimals = top > 0 ? Math.Clamp(-1 - (int)Math.Floor(Math.Log10(top)), 1, 6) : 1;

        // A share that ties with several cuts, as zeros do, takes the lowest of their shades.
        Print(
            shares,
            share => Figures.Fixed(100 * share, decimals),
            (text, share) => Shade(text, cuts.Count(cut => share > cut)));
        var limits = cuts.Select(cut => $"to {Figures.Percent(cut, decimals)}").Append("above");
        var legend = limits.Select((limit, level) => $"{Shade(colour ? " " : "", level)} {limit}");
        writer.WriteLine($"Fifths: {string.Join("  ", legend)}");
    }

    private static IEnumerable<double> Present(IReadOnlyList<IReadOnlyList<double?>> rows) =>
        rows.SelectMany(row => row).Where(value => value.HasValue).Select(value => value!.Value);

    /// <summary>Adds one character to the text's width.</summary>
    private string Shade(string text, int level) =>
        colour ? $"\e[38;5;16;48;5;{Backgrounds[level]}m{text} \e[0m" : text + Shades[level];

    private void Print(
        IReadOnlyList<IReadOnlyList<double?>> rows, Func<double, string> spell, Func<string, double, string> decorate)
    {
        var origins = grid.Origins.Select(Messages.Printable).ToList();
        var developments = grid.Developments.Select(Messages.Printable).ToList();
        var texts = rows.Select(row => row.Select(value => value is { } x ? spell(x) : "").ToList()).ToList();
        var width = texts.SelectMany(row => row).Concat(developments).Max(text => text.Length);
        var margin = origins.Append("origin").Max(label => label.Length);

        var header = string.Concat(developments.Select(label => $" {label.PadLeft(width)} "));
        writer.WriteLine(("origin".PadRight(margin) + header).TrimEnd());
        foreach (var (i, row) in rows.Index())
        {
            var line = new StringBuilder(origins[i].PadRight(margin));
            foreach (var (j, value) in row.Index())
            {
                var passesValuation = value.HasValue && grid.Calendar(i + 1, j + 1) == grid.Valuation + 1;
                var text = texts[i][j].PadLeft(width);
                line.Append(passesValuation ? '|' : ' ').Append(value is { } x ? decorate(text, x) : text + " ");
            }

            writer.WriteLine(line.ToString().TrimEnd());
        }
    }
}
