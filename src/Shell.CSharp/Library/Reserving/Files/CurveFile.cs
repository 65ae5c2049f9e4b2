using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance;

/// <summary>Reads a curve of annual spot rates from the columns <c>years</c> and <c>rate</c>.</summary>
public static class CurveFile
{
    /// <summary>Without a percent sign, a larger rate is more likely a percentage than a fraction.</summary>
    private const double MaxBareRate = 0.25;

    /// <summary>The curve in a file. Any format of triangles will do.</summary>
    /// <exception cref="InputException">The file cannot be read, or may mean more than one thing.</exception>
    public static DiscountCurve Read(string path)
    {
        var table = SmallTable.Read(path, ["years", "year", "term", "maturity", "tenor"],
            ["rate", "spot", "yield", "discountrate"]);
        var (sheet, heading) = (table.Sheet, table.Headings.Name(table.Value));
        if (Headings.Months(table.Headings.Name(table.Key)) is not (null or 12))
            throw table.Headings.Problem($"{table.Headings[table.Key]} is not in years. Give the terms in years.");

        var numbers = table.Numbers(
            table.Rows.SelectMany(row => new Spot[] { new(row, table.Key), new(row, table.Value) }));
        var isPercent = heading.Contains('%') || heading.Contains("percent", StringComparison.OrdinalIgnoreCase);
        var points = new SortedList<double, double>();
        foreach (var (row, pair) in table.Rows.Zip(numbers.Chunk(2)))
        {
            var (term, spot) = (new Spot(row, table.Key), new Spot(row, table.Value));
            if (pair[0] is < 0 or > 1000)
                throw sheet.Problem(term, $"{Phrase.Quote(sheet[term])} is not a term. Give years from the valuation.");
            if (!points.TryAdd(pair[0], Rate(spot, pair[1])))
                throw sheet.Problem(term, $"The term {Phrase.Quote(sheet[term])} has two rates. Remove one row.");
        }

        return new(points.Select(point => (point.Key, point.Value))) { File = path };

        double Rate(Spot spot, double number)
        {
            var (text, isBare) = (sheet[spot], !sheet[spot].Contains('%'));
            var hasSignedNeighbour = table.Rows.Exists(row => sheet[row, table.Value].Contains('%'));
            if (isBare && !isPercent && (Math.Abs(number) > MaxBareRate || hasSignedNeighbour && number != 0))
            {
                throw sheet.Problem(spot, $"The rate {Phrase.Quote(text)} may be {text}% or "
                    + $"{Phrase.Number(Math.Round(100 * number, 8))}%. Give every rate a percent sign, or head the "
                    + "column 'rate %'.");
            }

            var rate = isBare && isPercent ? number / 100 : number;
            return rate > -1 ? rate : throw sheet.Problem(spot, "A rate must be above -100%. Mend it.");
        }
    }
}
