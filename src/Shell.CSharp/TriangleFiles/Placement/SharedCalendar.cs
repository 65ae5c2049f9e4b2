using AutoBalance.TriangleFiles.Sheets;
using Microsoft.FSharp.Core;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// Aligns the tables of all the files by calendar period, and makes the one grid that holds them all.
/// </summary>
internal sealed class SharedCalendar
{
    private const int MaxCells = 10_000_000;

    /// <summary>The first month of the grid's first origin, or its number if the origins are only numbered.</summary>
    private readonly int start;

    public SharedCalendar(IReadOnlyList<PlacedTable> tables)
    {
        // Compare each table with the one that says most about the length and timing of its developments.
        var bestKnown = tables.MaxBy(table => (table.Developments.Shortfall.HasValue, table.PeriodMonths.HasValue))!;
        foreach (var table in tables)
        {
            if (Difference(table, bestKnown) is { } difference)
            {
                throw table.Sheet.Refusal("calendars-differ", $"Its calendar does not align with that of "
                    + $"{bestKnown.Sheet.Title}: {difference}. Give the lines the same periods, or fit them apart.");
            }
        }

        var corners = (from table in tables
                       from line in table.Lines
                       from cell in Corners(table, line)
                       select (Table: table, cell.Origin, cell.Lag)).ToList();
        start = corners.Min(corner => corner.Table.Origins.Start + corner.Origin * corner.Table.Origins.Step);
        FirstLag = corners.Min(corner => corner.Lag);
        var origins = corners.Max(corner => Offset(corner.Table) + corner.Origin) + 1;
        var (widest, _, lastLag) = corners.MaxBy(corner => corner.Lag);
        var developments = lastLag - FirstLag + 1;
        var lines = tables.Sum(table => table.Lines.Count);
        if ((long)lines * origins * developments > MaxCells)
        {
            throw tables[0].Sheet.Refusal("grid-too-large",
                $"{Phrase.Count(lines, "line")} of {origins} origins by {developments} developments are over the limit "
                + $"of 10 million cells. Use fewer lines, or longer periods.");
        }

        Latest = tables.MaxBy(table => Position(table, table.Valuation))!;
        Calendar = NewCalendar(NewGrid(tables, bestKnown, widest, origins, developments), bestKnown);
    }

    public Calendar Calendar { get; }

    public Grid Grid => Calendar.Grid;

    /// <summary>The lag of the grid's first development.</summary>
    public int FirstLag { get; }

    /// <summary>The table with the latest valuation, which is the grid's.</summary>
    public PlacedTable Latest { get; }

    /// <summary>Where a table's first origin lies on the grid, counted from 0.</summary>
    public int Offset(PlacedTable table) => (table.Origins.Start - start) / table.Origins.Step;

    /// <summary>A table's calendar period as the grid counts it, from 1.</summary>
    public int Position(PlacedTable table, int calendar) => Offset(table) * table.PerOrigin + calendar - FirstLag + 1;

    /// <summary>How a table's periods differ from another's, if they do.</summary>
    public static Wording? Difference(PlacedTable table, PlacedTable other, bool originsOnly = false)
    {
        if (!table.Origins.AlignsWith(other.Origins))
            return $"its origins are {Origins(table)}, against {Origins(other)}";
        if (originsOnly)
            return null;
        if (table.PerOrigin != other.PerOrigin)
            return $"it has {Phrase.Count(table.PerOrigin, "development")} to an origin, against {other.PerOrigin}";
        if (table.PeriodMonths - other.PeriodMonths is not (null or 0))
            return $"its developments are {table.PeriodMonths} months apart, against {other.PeriodMonths}";
        return table.Developments.Shortfall - other.Developments.Shortfall is not (null or 0)
            ? Wording.Of($"it is valued in other months")
            : null;

        static string Origins(PlacedTable table) => $"{table.Origins.Label(0)}, {table.Origins.Label(1)} and so on";
    }

    /// <summary>
    /// The one place where the reader's typed periods become a grid's labels. The periods' lengths and timing come from
    /// <paramref name="bestKnown"/>, and the developments' labels from the table with the most, <paramref
    /// name="widest"/>.
    /// </summary>
    private Grid NewGrid(
        IReadOnlyList<PlacedTable> tables, PlacedTable bestKnown, PlacedTable widest, int origins, int developments)
    {
        return new Grid(
            [.. Enumerable.Range(0, origins).Select(OriginLabel)],
            [.. Enumerable.Range(FirstLag, developments).Select(widest.Developments.Label)],
            bestKnown.PerOrigin,
            Math.Min(Position(Latest, Latest.Valuation), (origins - 1) * bestKnown.PerOrigin + developments),
            bestKnown.PeriodMonths);

        string OriginLabel(int origin)
        {
            var table = tables.FirstOrDefault(
                each => origin >= Offset(each) && origin < Offset(each) + each.Origins.Count, tables[0]);
            return table.Origins.Label(origin - Offset(table));
        }
    }

    /// <summary>The grid's periods in time, from those of the table that says most about them.</summary>
    private Calendar NewCalendar(Grid grid, PlacedTable table)
    {
        var dates = table.Origins.Months is { } months
            ? FSharpOption<DatedOrigins>.Some(new(table.Origins.Kind == PeriodKind.FiscalYear, start, months))
            : null;
        var length = table.PeriodMonths ?? 1;
        return new(grid, dates, (double)((FirstLag + 1) * length - (table.Developments.Shortfall ?? 0)) / length);
    }

    /// <summary>A line's first origin and lag, and its last ones.</summary>
    private static (int Origin, int Lag)[] Corners(PlacedTable table, PlacedLine line) =>
        table.Known(line) is [_, ..] known
            ? [(known.Min(cell => cell.Origin), known.Min(cell => cell.Lag)), KnownZeros.Extent(table, line, known)]
            : [];
}
