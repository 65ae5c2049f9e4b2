using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// What adding up a line's rows leaves to be settled: sums that lack a part, and exposures that repeat.
/// </summary>
internal static class Sums
{
    public static PlacedLine Settled(PlacedTable table, PlacedLine line, IEnumerable<TableEntry> entries)
    {
        var past = entries.Where(
            entry => entry.Exposure is not null && table.Cell(entry) is { Lag: >= 0 } cell && table.IsPast(cell));
        return WithParts(table, WithExposure(table, line, past));
    }

    /// <summary>
    /// A cumulative sum that loses a row loses all that the row had paid. A balance loses a closed claim.
    /// </summary>
    private static PlacedLine WithParts(PlacedTable table, PlacedLine line)
    {
        var (isCumulative, absent) =
            (table.Table is { Amounts: Amounts.Cumulative, IsBalance: false }, table.Options.Absent);
        var origins = line.Amounts.Where(pair => table.Options.Sum && table.IsPast(pair.Key))
            .OrderBy(pair => pair.Key).GroupBy(pair => pair.Key.Origin).Select(row => row.ToList()).ToList();
        line = line with { Figures = new(line.Figures) };
        foreach (var row in origins)
        {
            var (most, before) = (row.Max(pair => pair.Value.Parts), 0);
            foreach (var (cell, figure) in row)
            {
                var falls = isCumulative && figure.Parts < before;
                var hasGap = figure.Gap != default && (!isCumulative || figure.Parts < most);
                before = Math.Max(before, figure.Parts);
                if (!falls && (!hasGap || absent == AbsentCells.Zero))
                    continue;

                line.Figures[cell] = new Figure(Written.Unknown, 0, figure.Spot);
                if (absent == AbsentCells.Missing)
                    continue;
                return line.Refused(table.Sheet.Problem(figure.Spot, falls
                    ? $"The sum for {table.Describe(cell)} has {Phrase.Count(figure.Parts, "amount")}, against "
                        + $"{before} earlier, so it lacks what the others had paid. Add their rows, make them lines "
                        + "with --array, or pass --absent missing."
                    : $"This row has no amount, so the sum for {table.Describe(cell)} is unknown. Pass --absent zero "
                        + $"if nothing was {(table.Table.IsBalance ? "open" : "paid")}, or --absent missing."));
            }
        }

        // Where most origins gain rows as they develop, those are claims being reported.
        var growing = origins.FindAll(row => row[0].Value.Parts < row[^1].Value.Parts);
        return isCumulative && growing.Count > 0 && 2 * growing.Count < origins.Count
            ? line.Warned($"In {Phrase.Quote(line.Name)}, origin {table.Origins.Label(growing[0][0].Key.Origin)} adds "
                + "up more rows at its last development than at its first. Check that none is missing or repeated.")
            : line;
    }

    /// <summary>Each development repeats its origin's exposure, whole on each row or in parts by segment.</summary>
    private static PlacedLine WithExposure(PlacedTable table, PlacedLine line, IEnumerable<TableEntry> entries)
    {
        var origins = entries.GroupBy(entry => table.Origins[entry.Origin]).ToDictionary(origin => origin.Key, origin =>
            origin.OrderBy(table.Developments.Lag).Select(entry => entry.Exposure!.Value).ToList());

        // An exposure that is given once has zeros for its other rows.
        foreach (var given in origins.Values.Where(given => given.Exists(each => each.Sum != 0)))
            given.RemoveAll(each => each.Sum == 0);

        var uneven = origins.Keys.Where(origin => origins[origin].Exists(each =>
            Math.Abs(each.Sum - origins[origin][0].Sum) > 1e-9 * Math.Abs(each.Sum))).ToList();
        var isWholeOnEachRow = uneven.Count > 0 && origins.Values.All(
            given => given.TrueForAll(each => each.Each is not null && each.Each.Equals(given[0].Each)));
        line = line with
        {
            Exposure = origins.ToDictionary(
                pair => pair.Key, pair => isWholeOnEachRow ? pair.Value[0].Each!.Value : pair.Value[^1].Sum),
        };
        if (uneven.Count == 0 || isWholeOnEachRow)
            return line;

        var cause =
            $"The exposure of {Phrase.Quote(line.Name)} changes within origin {table.Origins.Label(uneven[0])}.";
        return table.Table.IsList
            ? line.Refused(
                table.Sheet.Problem($"{cause} In a list of payments, give each row its origin's whole exposure."))
            : line.Warned($"{cause} The latest is used.");
    }
}
