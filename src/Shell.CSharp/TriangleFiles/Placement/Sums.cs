using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>Checks a line whose rows were added up.</summary>
internal static class Sums
{
    /// <summary>
    /// Finds the sums that lack a part: one of the rows has no amount, or a cumulative sum has fewer rows than an
    /// earlier one, and so lacks all that those rows had paid. Case reserves may have fewer rows, because claims close.
    /// </summary>
    public static PlacedLine Checked(PlacedTable table, PlacedLine line)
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
}
