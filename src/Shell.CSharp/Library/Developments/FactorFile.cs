using AutoBalance.Core;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance;

/// <summary>A development factor from elsewhere, such as last year's valuation or the market.</summary>
public sealed class GivenFactor
{
    /// <summary>The line; null for every line that has no factors of its own.</summary>
    public string? Line { get; init; }

    /// <summary>The claims that it develops; null for the basis that is selected.</summary>
    public DevelopmentBasis? Basis { get; init; }

    /// <summary>The label of the development that it starts from. It may lie past the triangle.</summary>
    public required string Development { get; init; }

    /// <summary>The factor to the next development, or for a tail to ultimate.</summary>
    public required double Factor { get; init; }

    /// <summary>Whether it runs to ultimate.</summary>
    public bool IsTail { get; init; }

    /// <summary>The file that it came from, for messages.</summary>
    public string? File { get; init; }

    /// <summary>Its line or row in that file, counted from 1.</summary>
    public int? Row { get; init; }
}

/// <summary>
/// Reads factors from the columns <c>development</c>, <c>factor</c>, and perhaps <c>line</c>, <c>basis</c> and
/// <c>is_tail</c>. The CSV and the workbook that <c>develop</c> writes have those.
/// </summary>
public static class FactorFile
{
    /// <summary>The factors in the file's order. A row with a blank factor is passed over.</summary>
    /// <exception cref="InputException">The file cannot be read, or may mean more than one thing.</exception>
    public static IReadOnlyList<GivenFactor> Read(string path)
    {
        var table = SmallTable.Read(path, ["development", "fromdevelopment", "dev", "age", "lag"], ["factor", "ldf"]);
        var (sheet, headings) = (table.Sheet, table.Headings);
        if (Headings.Key(headings.Name(table.Value)).Contains("ult"))
        {
            throw headings.Refusal(
                "ambiguous-column",
                $"{headings[table.Value]} seems to run to ultimate. Give the factors from each development to the "
                + $"next.");
        }

        int Column(params string[] keys) =>
            headings.Where(name => keys.Contains(Headings.Key(name))).FirstOrDefault(-1);
        var (basis, tail) = (Column("basis"), Column("istail"));
        var numbers = (table with { AreSmall = true }).Filled();

        GivenFactor Factor(string? line, int row) => new()
        {
            Line = line,
            Basis = sheet[row, basis].ToLowerInvariant() switch
            {
                "" => null,
                "paid" => DevelopmentBasis.Paid,
                "incurred" => DevelopmentBasis.Incurred,
                _ => throw sheet.Refusal("bad-value", new Spot(row, basis), $"The basis must be paid or incurred."),
            },
            Development = sheet[row, table.Key],
            Factor = numbers[row] > 0
                ? numbers[row]
                : throw sheet.Refusal("bad-value", new Spot(row, table.Value), $"A factor must be above 0. Mend it."),
            IsTail = Headings.Key(sheet[row, tail]) is "true" or "yes" or "1" or "wahr" or "vrai",
            File = path,
            Row = sheet.Line(row),
        };

        return numbers.Count > 0
            ? [.. from rows in table.RowsByLine() from row in rows.Intersect(numbers.Keys) select Factor(rows.Key, row)]
            : throw headings.Refusal("no-rows", $"There are no factors under this header. Fill them in.");
    }
}
