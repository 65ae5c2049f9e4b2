using System.Globalization;
using AutoBalance.TriangleFiles.Placement;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Lines;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance;

/// <summary>Reads claim triangles from text, Excel and Parquet files: wide, long, or lists of payments.</summary>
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
        var tables = Place(Tables(paths, options), options);
        return Lay(tables, Named(tables), options);
    }

    /// <summary>Reads each line on a grid of its own. A line that is refused does not refuse the others.</summary>
    /// <exception cref="InputException">A file as a whole cannot be read, or may mean more than one thing.</exception>
    public static IReadOnlyList<LineReading> ReadEach(IEnumerable<string> paths, TriangleOptions options)
    {
        options = options with { ReadsLinesApart = true };
        var found = Tables(paths, options);
        var (cut, uncut) = (Place(found, options), options.AsOf is null ? null : Place(found, options.Uncut));
        return [.. Named(cut).Select(Alone)];

        LineReading Alone(NamedLine line)
        {
            try
            {
                var reading = On(line.Table);
                return new()
                {
                    Name = line.Name,
                    Reading = reading,
                    Uncut = uncut is null ? reading : On(uncut[cut.IndexOf(line.Table)]),
                };
            }
            catch (InputException refusal)
            {
                return new() { Name = line.Name, Refusal = refusal };
            }

            TriangleReading On(PlacedTable table)
            {
                var alone = table.Only(table.Lines.Find(each => each.Name == line.Own)
                    ?? throw table.Refused.Find(each => table.Table.NameOf(each.Line) == line.Own).Refusal
                    ?? NoAmounts(table));
                return alone.Cells.Any(cell => alone.Calendar(cell) <= alone.Valuation)
                    ? Lay([alone], [line with { Table = alone }], options)
                    : throw NoAmounts(table);
            }

            InputException NoAmounts(PlacedTable table) =>
                table.Sheet.Problem($"{Phrase.Quote(line.Name)} has no amounts up to the valuation.");
        }
    }

    /// <summary>
    /// The lines up to <see cref="TriangleOptions.AsOf"/>, and with all their whole periods, in one pass.
    /// </summary>
    internal static (TriangleReading Cut, TriangleReading Uncut) ReadTwice(
        IEnumerable<string> paths, TriangleOptions options)
    {
        var found = Tables(paths, options);
        var (cut, uncut) = (Place(found, options), Place(found, options.Uncut));
        return (Lay(cut, Named(cut), options), Lay(uncut, Named(uncut), options.Uncut));
    }

    private static List<ClaimTable> Tables(IEnumerable<string> paths, TriangleOptions options)
    {
        if (options.PeriodMonths is not (null or 1 or 2 or 3 or 4 or 6 or 12))
            throw new InputException("--period-months must divide a year. Give 1, 3, 6 or 12.");
        if (options.Grain is { } grain && !Enum.IsDefined(grain))
            throw new InputException("--grain must be year, half, quarter or month.");

        return paths.ToList() is [_, ..] files
            ? TableChoice.In(files, options)
            : throw new InputException("There is no file to read. Name at least one.");
    }

    private static List<PlacedTable> Place(List<ClaimTable> tables, TriangleOptions options) =>
        tables.ConvertAll(table => Coarsening.Of(new PlacedTable(table, options)));

    private static TriangleReading Lay(List<PlacedTable> tables, List<NamedLine> named, TriangleOptions options)
    {
        var calendar = new SharedCalendar(tables);
        var placed = tables.SelectMany(table => table.Lines);
        var all = named.Zip(placed, (each, line) => new LineOnGrid(each.Name, line, each.Table, calendar)).ToList();
        var lines = all.FindAll(line => line.Known.Count > 0);
        LineRefusals.Check(lines, calendar, options);

        var summaries = lines.ConvertAll(line => line.Summary);
        return new TriangleReading(
            new Triangles(calendar.Grid, lines.ConvertAll(line => line.Triangle)),
            summaries,
            [.. tables.Select(Describe), Describe(calendar, options), .. summaries.Select(Describe)],
            [
                .. IdleFlags(tables, options),
                .. tables.SelectMany(
                    table => table.Warnings.Distinct().Select(warning => $"{table.Sheet.Title}: {warning}")),
                .. all.Where(line => line.Known.Count == 0)
                    .Select(line => $"{Phrase.Quote(line.Name)} has no amounts up to the valuation, and is left out."),
                .. lines.SelectMany(line => LineWarnings.Of(line, options)),
                .. LineWarnings.Totals(lines),
                .. LineWarnings.Measures(lines, options),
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
    private static List<NamedLine> Named(List<PlacedTable> tables)
    {
        Func<ClaimTable, string>[] qualifiers =
        [
            _ => "",
            table => table.Name,
            table => Path.GetFileNameWithoutExtension(table.Sheet.File),
            table => Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(table.Sheet.File))) ?? "",
        ];
        var lines = tables.SelectMany(
            table => table.Lines.Select(line => line.Name)
                .Concat(table.Refused.Select(each => table.Table.NameOf(each.Line))),
            (table, name) => new NamedLine(name, name, table)).ToList();
        return qualifiers
            .Select(qualifier => lines.ConvertAll(each => qualifier(each.Table.Table) is var prefix
                && prefix != "" && prefix != each.Name ? each with { Name = $"{prefix} / {each.Name}" } : each))
            .FirstOrDefault(named => named.DistinctBy(each => each.Name).Count() == named.Count)
            ?? throw new InputException($"Two lines are both named {Phrase.Quote(
                lines.GroupBy(each => each.Name).First(same => same.Count() > 1).Key)}. Rename one's file or title.");
    }

    private static string Describe(PlacedTable table) =>
        $"{table.Sheet.Title}: {string.Join(", ", table.Table.Remarks.Notes)}. Developments are "
            + $"{table.Developments.Meaning}.";

    private static string Describe(SharedCalendar calendar, TriangleOptions options)
    {
        var grid = calendar.Grid;
        return $"{options.Amounts} amounts for origins {grid.Origins[0]} to {grid.Origins[^1]} and developments "
            + $"{grid.Developments[0]} to {grid.Developments[^1]}"
            + (grid.PeriodMonths is { } months ? $" of {Phrase.Count((int)months, "month")} each" : "")
            + (grid.DevelopmentsPerOrigin > 1 ? $" ({grid.DevelopmentsPerOrigin} to an origin)" : "")
            + $", valued at {calendar.Latest.Describe(calendar.Latest.Valuation)}.";
    }

    private static string Describe(LineRead line) =>
        $"{Phrase.OneLine(line.Name)}: {Phrase.Count(line.Origins, "origin")} by "
        + $"{Phrase.Count(line.Developments, "development")}, latest total "
        + $"{line.LatestTotal.ToString("#,0.####", CultureInfo.InvariantCulture)}.";

    /// <summary>A line's name among all the lines, and its name in its own table.</summary>
    private sealed record NamedLine(string Name, string Own, PlacedTable Table);
}
