using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>Entries that several results have.</summary>
internal static class CommonEntries
{
    /// <summary>The heading of the known large claims, in the column after the reserve that includes them.</summary>
    public const string OfWhichLarge = "of which large claims";

    /// <summary>A cell's labels, and for programs its calendar period and whether it is observed.</summary>
    public static Entry[] Place(Grid grid, Cell cell) =>
    [
        Entry.Label("array", "array", cell.Array),
        Entry.Label("origin", "origin", grid.Origin(cell)),
        Entry.Label("development", "dev", grid.Development(cell)),
        Entry.Data("calendar", grid.Calendar(cell.Origin, cell.Development)),
        Entry.Data("observed", grid.IsObserved(cell.Origin, cell.Development)),
    ];

    /// <summary>A line of business, which programs know as an array.</summary>
    public static Entry Line(string name) => Entry.Label("array", "line", name);

    /// <summary>An array's name, which people see on the first of its rows only.</summary>
    public static Entry ArrayName(string name, int row) =>
        Entry.Label(null, "array", name) with { Display = row == 0 ? null : "" };

    /// <summary>A share as a number, or as text if it varies.</summary>
    public static Entry Share(string heading, ShareRange range) => range.Constant
        ? Entry.Number(null, heading, range.Max, share => Figures.Share(range, share))
        : new(null, heading, Figures.Share(range));

    public static Record Range(ShareRange range) => new() { { "min", range.Min }, { "max", range.Max } };
}
