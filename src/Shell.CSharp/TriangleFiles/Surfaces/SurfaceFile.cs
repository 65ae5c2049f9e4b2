using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Surfaces;

/// <summary>Reads a model file's <c>file:</c> surface, which is a table of origins by developments.</summary>
internal static class SurfaceFile
{
    private static readonly TriangleOptions Defaults = new(Amounts.Incremental);

    /// <summary>One row for each of the model's origins, in its order, with null for a blank or NA.</summary>
    public static double?[][] Read(string path, IReadOnlyList<string> origins, IReadOnlyList<string> developments)
    {
        var sheet = SheetFile.InUse(path) switch
        {
            [var only] => RowNames.Headed(only),
            var several => throw Refusal("several-sheets",
                $"The sheets {Phrase.Names(several.Select(each => each.Name!))} are all in use. Save the surface in a "
                + $"file of its own.", path),
        };
        var (down, across) = (new ModelAxis("origin", origins), new ModelAxis("development", developments));
        var spots = LongHeader.Find(sheet, Defaults) is { } header
            ? FromLong(header, down, across)
            : new WideSurface(sheet, down, across).Spots();

        var values = new AmountReader(sheet).Read(spots.SelectMany(row => row));
        return [.. values.Select(value => value.Written switch
        {
            Written.Amount => value.Amount,
            Written.Dash => throw sheet.Refusal("ambiguous-dash", value.Spot,
                $"A dash may be zero or no value. Write 0 or NA."),
            _ => (double?)null,
        }).Chunk(developments.Count)];
    }

    private static Spot[][] FromLong(LongHeader header, ModelAxis origins, ModelAxis developments)
    {
        var (sheet, headings) = (header.Sheet, header.Headings);
        var numeric = header.Numeric(headings.Where(name => !Headings.Is(name, Role.Line)).Except(header.TimeColumns));
        if (numeric is not [var value] || header.TimeColumns.ToList() is not [var origin, var development])
        {
            throw headings.Refusal("ambiguous-surface-column", $"A long table must have one column of numbers beside "
                + $"its origin and development. {headings.Listing()}");
        }

        var amounts = new LongTable(header, Defaults).Rows(numeric).Select(each => new Spot(each.Row.Index, value))
            .ToList();
        var rows = origins.Match(sheet, amounts.ConvertAll(spot => spot with { Column = origin }), mayRepeat: true);
        var columns = developments.Match(sheet, amounts.ConvertAll(spot => spot with { Column = development }),
            mayRepeat: true);
        var spots = new Dictionary<(int, int), Spot>();
        foreach (var (amount, i, j) in amounts.Zip(rows, columns))
        {
            if (!spots.TryAdd((i, j), amount))
            {
                throw sheet.Refusal("repeated-cell", amount,
                    $"{Cell(i, j)} is also on {sheet.Place(spots[(i, j)].Row)}. Remove one row.");
            }
        }

        return [.. origins.Labels.Select((_, i) => developments.Labels.Select((_, j) => At(i, j)).ToArray())];

        Spot At(int i, int j) => spots.TryGetValue((i, j), out var spot)
            ? spot
            : throw sheet.Refusal("cell-without-row",
                $"{Cell(i, j)} has no row. Add one, with NA if the cell is absent.");

        string Cell(int i, int j) => $"Origin {origins.Labels[i]}, development {developments.Labels[j]}";
    }
}
