using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>
/// Joins loss runs into one triangle. A loss run lists the claims at one valuation, so each is one diagonal. They may
/// be sheets or files, such as claims-2023.csv and claims-2024.csv.
/// </summary>
internal static class LossRuns
{
    /// <summary>
    /// The longest date or period at the start or end of the sheet's name, or of the file's if it is no worksheet.
    /// </summary>
    public static string? Valuation(Sheet sheet)
    {
        var name = (sheet.Name ?? Path.GetFileNameWithoutExtension(sheet.File)).Replace('_', '-');
        var breaks = Enumerable.Range(0, name.Length + 1).Where(i => i == 0 || i == name.Length
            || !char.IsAsciiDigit(name[i - 1]) || !char.IsAsciiDigit(name[i])).ToList();
        return breaks.SelectMany(i => new[] { name[i..], name[..i] }).Select(part => part.Trim(' ', '-'))
            .OrderByDescending(part => part.Length).FirstOrDefault(part => PeriodText.guess(part) is { IsDated: true });
    }

    /// <summary>
    /// Joins the tables of each measure into one if each of them is a different diagonal. Otherwise they stay apart.
    /// </summary>
    public static List<ClaimTable> Joined(List<ClaimTable> tables) =>
    [
        .. tables.GroupBy(table => table.Measure, (_, same) => same.ToList())
            .SelectMany(same => AreDiagonals(same) ? [Join(same)] : same),
    ];

    /// <summary>A name for one table that was read from these two files and those between them.</summary>
    public static string SharedName(string first, string last)
    {
        var (from, to) = (Path.GetFileNameWithoutExtension(first), Path.GetFileNameWithoutExtension(last));
        var name = from == to ? from : from[..from.AsSpan().CommonPrefixLength(to)].TrimEnd([.. "0123456789 _-.Q"]);
        return name == "" ? "claims" : name;
    }

    private static bool AreDiagonals(List<ClaimTable> tables)
    {
        if (tables.Count < 2 || !tables.TrueForAll(table => table.IsLong && table.Grains == tables[0].Grains))
            return false;

        var diagonals = tables.ConvertAll(table => table.Entries
            .Select(entry => (entry.Line, Origin: entry.Origin.Text, Development: entry.Development.Text)).ToList());
        var all = diagonals.SelectMany(cells => cells).ToList();
        return diagonals.TrueForAll(AreOneToAnOrigin) && !AreOneToAnOrigin(all) && all.Distinct().Count() == all.Count;

        static bool AreOneToAnOrigin(List<(string Line, string Origin, string)> cells) =>
            cells.DistinctBy(cell => (cell.Line, cell.Origin)).Count() == cells.Count;
    }

    private static ClaimTable Join(List<ClaimTable> tables)
    {
        var (first, last) = (tables[0].Sheet, tables[^1].Sheet);
        return tables[0] with
        {
            Sheet = new Sheet(first.File == last.File ? first.File : $"{first.File} to {last.File}", [], []),
            Name = SharedName(first.File, last.File),
            Entries = [.. tables.SelectMany(table => table.Entries)],
            Refused = [.. tables.SelectMany(table => table.Refused).DistinctBy(each => each.Line)],
            Unmatched = tables[0].Unmatched
                .Where(pair => tables.TrueForAll(table => table.Unmatched.ContainsKey(pair.Key))).ToDictionary(),
            IsList = tables.Exists(table => table.IsList),
            Remarks = tables[0].Remarks with
            {
                Notes = [$"{tables.Count} listings of one valuation each", .. tables[^1].Remarks.Notes],
                Warnings = [.. tables.SelectMany(table => table.Remarks.Warnings)],
            },
        };
    }
}
