using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance;

/// <summary>A best estimate that an actuary has chosen for a line, or for one of its origins.</summary>
public sealed class BookedReserve
{
    /// <summary>The line's name.</summary>
    public required string Line { get; init; }

    /// <summary>The origin's label, or null for the whole line.</summary>
    public string? Origin { get; init; }

    /// <summary>The undiscounted reserve.</summary>
    public required double Reserve { get; init; }

    /// <summary>The file that it came from, for messages.</summary>
    public string? File { get; init; }

    /// <summary>Its line or row in that file, counted from 1.</summary>
    public int? Row { get; init; }
}

/// <summary>Reads booked reserves from the columns <c>line</c>, <c>reserve</c> and perhaps <c>origin</c>.</summary>
public static class BookedFile
{
    /// <summary>The reserves in the file's order, without its totals. Any format of triangles will do.</summary>
    /// <exception cref="InputException">The file cannot be read, or may mean more than one thing.</exception>
    public static IReadOnlyList<BookedReserve> Read(string path)
    {
        var table = SmallTable.Read(
            path, ["line", "lob", "array", "class", "segment", "portfolio"], ["reserve", "booked", "bestestimate"]);
        var sheet = table.Sheet;
        var origin = table.Headings.Where(name => Headings.IsOrigin(name) || Headings.Key(name) == "year") switch
        {
            [] => -1,
            [var only] => only,
            var several => throw table.Headings.Refusal(
                "ambiguous-column", $"The origin may be {table.Headings.List(several)}. Keep one."),
        };
        var rows = table.Rows.FindAll(row => table.Rows.Count == 1 || !IsTotal(row));
        var (reserves, line) = (new List<BookedReserve>(), "");
        foreach (var (row, amount) in rows.Zip(table.Numbers(rows.Select(row => new Spot(row, table.Value)))))
        {
            // A pivot table names a line beside its first origin only.
            var spot = new Spot(row, table.Key);
            var name = sheet.Cell(spot);
            line = name.Text != "" ? name.AsWritten : sheet[row, origin] != "" ? line : "";
            if (line == "")
                throw sheet.Refusal("unnamed-line", spot, $"The row names no line. Fill it in, or remove the row.");

            var label = sheet[row, origin] is [_, ..] text ? text : null;
            if (reserves.Find(other => other.Line == line && other.Origin == label) is { } first)
            {
                throw sheet.Refusal(
                    "overlapping-bookings", spot, $"This reserve is also on row {first.Row}. Keep one.");
            }

            reserves.Add(new() { Line = line, Origin = label, Reserve = amount, File = path, Row = sheet.Line(row) });
        }

        return reserves;

        bool IsTotal(int row) => RowLabels.IsOnlyTotal(sheet[row, table.Key]) || RowLabels.IsTotal(sheet[row, origin])
            || origin >= 0 && sheet[row, origin] == "" && RowLabels.IsTotal(sheet[row, table.Key]);
    }
}
