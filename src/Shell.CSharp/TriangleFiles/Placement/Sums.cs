using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// Checks a line whose rows were added up. It finds sums that lack one of their rows, and works out each origin's
/// exposure from rows that repeat it.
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
    /// Finds the sums that lack a part: one of the rows has no amount, or a cumulative sum has fewer rows than an
    /// earlier one, and so lacks all that those rows had paid. Case reserves may have fewer rows, because claims close.
    /// </summary>
    private static PlacedLine WithParts(PlacedTable table, PlacedLine line)
    {
        var (isCumulative, absent) =
            (table.Table is { Amounts: Amounts.Cumulative, IsBalance: false }, table.Options.Absent);
        var origins = line.Amounts.Where(pair => table.Options.Sum && table.IsPast(pair.Key))
            .OrderBy(pair => pair.Key).GroupBy(pair => pair.Key.Origin).Select(row => row.ToList()).ToList();
        line = line with { Values = new(line.Values) };
        foreach (var row in origins)
        {
            var (most, before) = (row.Max(pair => pair.Value.Parts), 0);
            foreach (var (cell, value) in row)
            {
                var falls = isCumulative && value.Parts < before;
                var hasGap = value.Gap != default && (!isCumulative || value.Parts < most);
                before = Math.Max(before, value.Parts);
                if (!falls && (!hasGap || absent == AbsentCells.Zero))
                    continue;

                line.Values[cell] = new CellValue(Written.Unknown, 0, value.Spot);
                if (absent == AbsentCells.Missing)
                    continue;

                var nothing = table.Table.IsBalance ? "open" : "paid";
                var error = falls
                    ? table.Sheet.Error("sum-loses-rows", value.Spot,
                        $"The sum for {table.Describe(cell)} has {Phrase.Count(value.Parts, "amount")}, against "
                        + $"{before} earlier, so it lacks what the others had paid. Add their rows, make them lines "
                        + $"with {Option("array")}, or pass {Option("absent", "missing")}.")
                    : table.Sheet.Error("sum-lacks-amount", value.Spot,
                        $"This row has no amount, so the sum for {table.Describe(cell)} is unknown. Pass "
                        + $"{Option("absent", "zero")} if nothing was {nothing}, or {Option("absent", "missing")}.");
                return line.Refused(error, table.Origins.Label(cell.Origin));
            }
        }

        // If most origins gain rows as they develop, those are newly reported claims. If only a few do, a row may be
        // missing or repeated.
        var growing = origins.FindAll(row => row[0].Value.Parts < row[^1].Value.Parts);
        if (!isCumulative || growing.Count == 0 || 2 * growing.Count >= origins.Count)
            return line;

        var origin = table.Origins.Label(growing[0][0].Key.Origin);
        return line.Warned(Warning("sum-gains-rows", $"In {Phrase.Quote(line.Name)}, origin {origin} adds up more rows "
            + $"at its last development than at its first. Check that none is missing or repeated."), origin);
    }

    /// <summary>
    /// Finds each origin's exposure, which a long table repeats at every development. Usually each row has its
    /// segment's part, and the rows of a cell add up to the whole. If those sums vary but every row of an origin has
    /// the same number, that number is the whole exposure.
    /// </summary>
    private static PlacedLine WithExposure(PlacedTable table, PlacedLine line, IEnumerable<TableEntry> entries)
    {
        var origins = entries.GroupBy(entry => table.Origins[entry.Origin]).ToDictionary(origin => origin.Key, origin =>
            origin.OrderBy(table.Developments.Lag).Select(entry => entry.Exposure!.Value).ToList());

        // An exposure may be given at only one development, with zeros at the others. Those zeros are ignored.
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

        var label = table.Origins.Label(uneven[0]);
        Wording cause = $"The exposure of {Phrase.Quote(line.Name)} changes within origin {label}.";
        return table.Table.IsList
            ? line.Refused(table.Sheet.Error("exposure-varies",
                $"{cause} In a list of payments, give each row its origin's whole exposure."), label)
            : line.Warned(Warning("exposure-varies", $"{cause} The latest is used."), label);
    }
}
