using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance;

/// <summary>
/// Reads prices from the columns <c>period</c>, <c>index</c> or <c>rate</c>, and perhaps <c>line</c>.
/// </summary>
public static class PriceIndexFile
{
    private static readonly string[] RateWords = ["rate", "change", "growth"];

    /// <summary>
    /// Each line's index; or one for all lines, if the file names none. Any format of triangles will do.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, or may mean more than one thing.</exception>
    public static IReadOnlyList<PriceIndex> Read(string path)
    {
        var table = SmallTable.Read(
            path,
            ["period", "calendar", "date", "quarter", "month", "year"],
            ["index", "priceindex", "rate", "inflation"]);
        var areRates = AreRates(table);
        var sheet = table.Sheet;

        // A rate that is worked out from an index is blank in the first period, where it is not needed.
        var numbers = areRates
            ? table.Filled()
            : table.Rows.Zip(table.Numbers(table.Rows.Select(row => new Spot(row, table.Value)))).ToDictionary();
        double Value(int row) =>
            !numbers.TryGetValue(row, out var number) ? double.NaN : areRates ? table.Rate(row, number) : number;

        PriceIndex Index(IGrouping<string?, int> rows)
        {
            var labels = rows.Select(row => new Spot(row, table.Key))
                .Select(spot => new Label(LabelReader.Dated(sheet, sheet[spot].TrimEnd('+', ' ')), spot)).ToList();
            var periods = new PeriodLabels(
                sheet, labels, "period", Dates.Order([labels.Select(label => label.Text)]),
                Headings.Months(table.Headings.Name(table.Key)));
            var points = rows.Zip(labels, (row, label) =>
                new PricePoint(sheet[row, table.Key], periods[label], Value(row), sheet.Line(row)));
            return new(points, areRates, rows.Key, path);
        }

        return [.. table.RowsByLine().Select(Index)];
    }

    private static bool AreRates(SmallTable table)
    {
        var (headings, value) = (table.Headings, table.Value);
        var rates = headings.Where(name => RateWords.Any(Headings.Key(name).Contains));
        if (!Headings.Key(headings.Name(value)).Contains("index"))
            return true;

        if (rates.Contains(value) || table.IsPercent || table.Rows.Exists(row => table.Sheet[row, value].Contains('%')))
        {
            throw headings.Refusal(
                "ambiguous-column",
                $"{headings[value]} may hold levels of prices or rates of inflation. Head levels 'index', and write "
                + $"them without percent signs; or head rates 'rate'.");
        }

        return rates is not [var other, ..] ? false : throw headings.Refusal(
            "ambiguous-column", $"Prices may be read from {headings[value]} or {headings[other]}. Keep one.");
    }
}
