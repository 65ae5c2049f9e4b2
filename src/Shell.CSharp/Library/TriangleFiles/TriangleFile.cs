using System.Globalization;
using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.TriangleFiles.Calendar;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Lines;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance;

/// <summary>Reads claim triangles from CSV, TSV and Excel files, wide or long.</summary>
public static class TriangleFile
{
    /// <summary>Reads the lines in one file.</summary>
    /// <exception cref="InputException">The file cannot be read, or may mean more than one thing.</exception>
    public static TriangleReading Read(string path, TriangleOptions options) => Read([path], options);

    /// <summary>Reads the lines in several files, and aligns them by calendar period.</summary>
    /// <exception cref="InputException">
    /// A file cannot be read or may mean more than one thing, or the lines' calendars do not align.
    /// </exception>
    public static TriangleReading Read(IEnumerable<string> paths, TriangleOptions options)
    {
        if (options.PeriodMonths is not (null or 1 or 2 or 3 or 4 or 6 or 12))
            throw new InputException("--period-months must divide a year. Give 1, 3, 6 or 12.");

        var files = paths.ToList();
        if (files.Count == 0)
            throw new InputException("There is no file to read. Name at least one.");

        var tables = files.SelectMany(path => TableChoice.In(path, options))
            .Select(table => new PlacedTable(table, options)).ToList();
        if (files.GroupBy(Path.GetFullPath).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw new InputException("The file is named twice. Name it once.", repeated.First());

        var calendar = new SharedCalendar(tables);
        var all = Named(tables).ConvertAll(each => new LineOnGrid(each.Name, each.Line, each.Table, calendar, options));
        var lines = all.FindAll(line => line.Known.Count > 0);
        LineRefusals.Check(lines, calendar, options);

        var summaries = lines.ConvertAll(line => line.Summary);
        return new TriangleReading(
            new Triangles(calendar.Grid, lines.ConvertAll(line => line.Triangle)),
            summaries,
            [.. tables.Select(Describe), Describe(calendar, options), .. summaries.Select(Describe)],
            [
                .. IdleFlags(tables, options),
                .. tables.SelectMany(table => table.Warnings),
                .. all.Where(line => line.Known.Count == 0)
                    .Select(line => $"{Phrase.Quote(line.Name)} has no amounts up to the valuation, and is left out."),
                .. lines.SelectMany(line => LineWarnings.Of(line, options)),
                .. LineWarnings.Totals(lines),
            ]);
    }

    private static IEnumerable<string> IdleFlags(List<PlacedTable> tables, TriangleOptions options)
    {
        if (options.Sheets.Count > 0 && tables.TrueForAll(table => table.Sheet.Name is null))
            yield return "--sheet has no effect, because no file is a workbook.";
        if (options.Values.Count > 0 && !tables.Exists(table => table.Table.IsLong))
            yield return "--value has no effect, because no table is long.";
        if ((options.Tables.Count > 0 || options.Transposed) && tables.TrueForAll(table => table.Table.IsLong))
            yield return "--table and --transposed have no effect, because no table is wide.";
    }

    /// <summary>Where lines share a name, each takes that of its table, file or folder too.</summary>
    private static List<(string Name, PlacedLine Line, PlacedTable Table)> Named(List<PlacedTable> tables)
    {
        Func<ClaimTable, string>[] qualifiers =
        [
            _ => "",
            table => table.Name,
            table => Path.GetFileNameWithoutExtension(table.Sheet.File),
            table => Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(table.Sheet.File))) ?? "",
        ];
        var lines = tables.SelectMany(table => table.Lines, (table, line) => (line.Name, Line: line, Table: table))
            .ToList();
        return qualifiers
            .Select(qualifier => lines.ConvertAll(each => qualifier(each.Table.Table) is var prefix
                && prefix != "" && prefix != each.Name ? each with { Name = $"{prefix} / {each.Name}" } : each))
            .FirstOrDefault(named => named.DistinctBy(each => each.Name).Count() == named.Count)
            ?? throw new InputException($"Two lines are both named {Phrase.Quote(
                lines.GroupBy(each => each.Name).First(same => same.Count() > 1).Key)}. Rename one's file or title.");
    }

    private static string Describe(PlacedTable table) =>
        $"{table.Sheet.Title}: {table.Table.Layout}. Developments are {table.Developments.Meaning}.";

    private static string Describe(SharedCalendar calendar, TriangleOptions options)
    {
        var grid = calendar.Grid;
        return $"{options.Amounts} amounts for origins {grid.Origins[0]} to {grid.Origins[^1]} and developments "
            + $"{grid.Developments[0]} to {grid.Developments[^1]}"
            + (grid.PeriodMonths is { } months ? $" of {Figures.Count((int)months, "month")} each" : "")
            + (grid.DevelopmentsPerOrigin > 1 ? $" ({grid.DevelopmentsPerOrigin} to an origin)" : "")
            + $", valued at {calendar.Latest.Describe(calendar.Latest.Valuation)}.";
    }

    private static string Describe(LineRead line) =>
        $"{line.Name}: {Figures.Count(line.Origins, "origin")} by {Figures.Count(line.Developments, "development")}, "
        + $"latest total {line.LatestTotal.ToString("#,0.####", CultureInfo.InvariantCulture)}.";
}
