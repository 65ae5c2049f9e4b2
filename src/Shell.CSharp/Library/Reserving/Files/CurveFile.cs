using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance;

/// <summary>Reads annual spot rates from the columns <c>years</c>, <c>rate</c> and perhaps <c>line</c>.</summary>
public static class CurveFile
{
    /// <summary>Without a percent sign, a larger rate is more likely a percentage than a fraction.</summary>
    private const double MaxBareRate = 0.25;

    /// <summary>The curve in a file. Any format of triangles will do.</summary>
    /// <exception cref="InputException">The file cannot be read, or may mean more than one thing.</exception>
    public static DiscountCurve Read(string path) => ReadAll(path) is [var only]
        ? new(only.Points) { File = path }
        : throw Refusal("several-curves", $"The file has a curve for each line. Read it with {nameof(ReadAll)}.", path);

    /// <summary>Each line's curve; or one for all lines, if the file names none.</summary>
    /// <exception cref="InputException">The file cannot be read, or may mean more than one thing.</exception>
    public static IReadOnlyList<DiscountCurve> ReadAll(string path)
    {
        var table = SmallTable.Read(
            path,
            ["years", "year", "term", "maturity", "tenor", "months", "month", "quarters", "quarter"],
            ["rate", "spot", "yield", "discountrate"]);
        var (sheet, heading) = (table.Sheet, table.Headings.Name(table.Value));
        if (Headings.Months(table.Headings.Name(table.Key)) is not (null or 12))
        {
            throw table.Headings.Refusal(
                "terms-not-in-years", $"{table.Headings[table.Key]} is not in years. Give the terms in years.");
        }


        var numbers = table.Numbers(
            table.Rows.SelectMany(row => new Spot[] { new(row, table.Key), new(row, table.Value) }));
        var isPercent = heading.Contains('%') || heading.Contains("percent", StringComparison.OrdinalIgnoreCase);
        var lines = table.Headings.Where(name => Headings.Key(name) is "line" or "lob" or "array") switch
        {
            [] => -1,
            [var only] => only,
            var several => throw table.Headings.Refusal(
                "ambiguous-column", $"The line may be {table.Headings.List(several)}. Keep one."),
        };
        var (curves, line) = (new OrderedDictionary<string, SortedList<double, double>>(), "");
        foreach (var (row, pair) in table.Rows.Zip(numbers.Chunk(2)))
        {
            // A pivot table names a line beside its first term only.
            line = sheet[row, lines] != "" ? sheet.Cell(new Spot(row, lines)).AsWritten : line;
            if (line == "" && table.Rows.Exists(other => sheet[other, lines] != ""))
            {
                throw sheet.Refusal(
                    "unnamed-line", new Spot(row, lines), $"The row names no line. Fill it in, or remove the row.");
            }

            line = curves.Keys.FirstOrDefault(known => Phrase.Same(known, line)) ?? line;
            curves.TryAdd(line, []);
            var (term, spot) = (new Spot(row, table.Key), new Spot(row, table.Value));
            if (pair[0] is < 0 or > 1000)
            {
                throw sheet.Refusal(
                    "invalid-term", term, $"{Phrase.Quote(sheet[term])} is not a term. Give years from the valuation.");
            }

            if (!curves[line].TryAdd(pair[0], Rate(spot, pair[1])))
            {
                throw sheet.Refusal(
                    "repeated-term", term, $"The term {Phrase.Quote(sheet[term])} has two rates. Remove one row.");
            }
        }

        return
        [
            .. curves.Select(curve => new DiscountCurve(curve.Value.Select(point => (point.Key, point.Value)))
            {
                Line = curve.Key == "" ? null : curve.Key,
                File = path,
            }),
        ];

        double Rate(Spot spot, double number)
        {
            var (text, isBare) = (sheet[spot], !sheet[spot].Contains('%'));
            var hasSignedNeighbour = table.Rows.Exists(row => sheet[row, table.Value].Contains('%'));
            if (isBare && !isPercent && (Math.Abs(number) > MaxBareRate || hasSignedNeighbour && number != 0))
            {
                throw sheet.Refusal("ambiguous-rate", spot, $"The rate {Phrase.Quote(text)} may be {text}% or "
                    + $"{Phrase.Number(Math.Round(100 * number, 8))}%. Give every rate a percent sign, or head the "
                    + $"column 'rate %'.");
            }

            var rate = isBare && isPercent ? number / 100 : number;
            return rate > -1
                ? rate
                : throw sheet.Refusal("rate-too-low", spot, $"A rate must be above -100%. Mend it.");
        }
    }
}
