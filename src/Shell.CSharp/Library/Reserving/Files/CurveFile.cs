using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance;

/// <summary>Reads annual spot rates from the columns <c>years</c>, <c>rate</c> and perhaps <c>line</c>.</summary>
public static class CurveFile
{
    /// <summary>The curve in a file. Any format of triangles will do.</summary>
    /// <exception cref="InputException">The file cannot be read, or may mean more than one thing.</exception>
    public static DiscountCurve Read(string path) => ReadAll(path) is [var only]
        ? new(only.Points) { File = path }
        : throw Refusal("several-curves", $"The file has a curve for each line. Read it with {nameof(ReadAll)}.", path);

    /// <summary>Each line's curve; or one for all lines, if the file names none.</summary>
    /// <exception cref="InputException">The file cannot be read, or may mean more than one thing.</exception>
    public static IReadOnlyList<DiscountCurve> ReadAll(string path) =>
        ReadAll(path, ["rate", "spot", "yield", "discountrate"]);

    /// <summary>The same, where the rates may have any of these headings.</summary>
    internal static IReadOnlyList<DiscountCurve> ReadAll(string path, string[] rates)
    {
        var table = SmallTable.Read(
            path, ["years", "year", "term", "maturity", "tenor", "months", "month", "quarters", "quarter"], rates);
        var sheet = table.Sheet;
        if (Headings.Months(table.Headings.Name(table.Key)) is not (null or 12))
        {
            throw table.Headings.Refusal(
                "terms-not-in-years", $"{table.Headings[table.Key]} is not in years. Give the terms in years.");
        }

        var numbers = table.Numbers(
            table.Rows.SelectMany(row => new Spot[] { new(row, table.Key), new(row, table.Value) }));
        var pairs = table.Rows.Zip(numbers.Chunk(2)).ToDictionary();
        return [.. table.RowsByLine().Select(rows => new DiscountCurve(Points(rows)) { Line = rows.Key, File = path })];

        IEnumerable<(double, double)> Points(IEnumerable<int> rows)
        {
            var terms = new HashSet<double>();
            foreach (var row in rows)
            {
                var (term, years) = (new Spot(row, table.Key), pairs[row][0]);
                var text = Phrase.Quote(sheet[term]);
                if (years is < 0 or > 1000)
                    throw sheet.Refusal("invalid-term", term, $"{text} is not a term. Give years from the valuation.");
                if (!terms.Add(years))
                    throw sheet.Refusal("repeated-term", term, $"The term {text} has two rates. Remove one row.");
                yield return (years, table.Rate(row, pairs[row][1]));
            }
        }
    }
}
