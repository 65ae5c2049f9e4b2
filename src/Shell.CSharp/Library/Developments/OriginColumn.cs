using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Models;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.Developments;

/// <summary>One column of a table by origin, and perhaps by line, such as premiums or expected loss ratios.</summary>
/// <param name="Table">The table, with that column as its numbers.</param>
/// <param name="Basis">For exposure, what it covers, if that is stated.</param>
internal sealed record OriginColumn(SmallTable Table, ExposureBasis? Basis = null)
{
    /// <summary>Null if the file has no such column.</summary>
    /// <exception cref="InputException">The file cannot be read, or may mean more than one thing.</exception>
    public static OriginColumn? Read(string path, string name) =>
        SmallTable.TryRead(path, Origins, [name]) is { } table ? new(table) : null;

    /// <summary>The claims, with this column as their exposure.</summary>
    public Claims AsExposure(Claims claims)
    {
        var cover = Basis is null or ExposureBasis.Whole ? ExposureCover.WholePeriod : ExposureCover.ToDate;
        var values = ByLine(claims, isExposure: true);
        var lines = claims.Lines.Select(line => line.WithExposure(values.GetValueOrDefault(line.Name, [])));
        return claims.With([.. lines.Select(line => line.WithExposureCover(cover))]);
    }

    /// <summary>For each line that has rows, a loss ratio for each origin; NaN where there is none.</summary>
    public Dictionary<string, IReadOnlyList<double>> AsLossRatios(Claims claims) => ByLine(claims, isExposure: false);

    private static List<int> Origins(Headings headings) => headings.With(Role.Origin) is [_, ..] origins
        ? origins
        : headings.Where(name => Headings.Key(name) is "year" or "period");

    /// <summary>Rows of other lines or origins are passed over, since a plan may cover more than the claims.</summary>
    private Dictionary<string, IReadOnlyList<double>> ByLine(Claims claims, bool isExposure)
    {
        var (sheet, numbers, grid) = (Table.Sheet, Table.Filled(), claims.Grid);
        var (byLine, result) = (Table.RowsByLine(), new Dictionary<string, IReadOnlyList<double>>());
        var names = byLine.Select(rows => rows.Key).OfType<string>().ToList();
        if (isExposure && names.Count == 0 && claims.Lines.Count > 1)
        {
            throw Table.Headings.Refusal(
                "missing-columns",
                $"The claims have several lines, and each needs its own exposure. Add a column 'line'.");
        }

        foreach (var line in claims.Lines)
        {
            var values = Enumerable.Repeat(double.NaN, grid.Origins.Count).ToArray();
            foreach (var row in byLine[LineNames.Find(names, line.Name)].Where(numbers.ContainsKey))
            {
                var (spot, origins) = (new Spot(row, Table.Key), claims.Calendar.FindOrigins(sheet[row, Table.Key]));
                if (isExposure && origins.Count > 1)
                {
                    throw sheet.Refusal(
                        "unknown-period", spot,
                        $"{Phrase.Quote(sheet[spot])} covers several origins. Give each its own exposure.");
                }

                var isBare = Table.IsPercent && !isExposure && !sheet[row, Table.Value].Contains('%');
                foreach (var i in origins)
                {
                    var before = double.IsNaN(values[i - 1]) ? 0
                        : Basis == ExposureBasis.Movements ? values[i - 1]
                        : throw sheet.Refusal(
                            "repeated-origin", spot,
                            $"Origin {grid.Origins[i - 1]} of '{line.Name}' has two rows. Keep one.");
                    values[i - 1] = before + numbers[row] / (isBare ? 100 : 1);
                }
            }

            if (!values.All(double.IsNaN))
                result[line.Name] = values;
        }

        return result.Count > 0 ? result : throw Table.Headings.Refusal(
            "unknown-period",
            $"No row under {Table.Headings[Table.Value]} is for these claims. Their lines are "
            + $"{Figures.Quoted(claims.Lines.Select(line => line.Name))}, and their origins run from {grid.Origins[0]} "
            + $"to {grid.Origins[^1]}.");
    }
}
