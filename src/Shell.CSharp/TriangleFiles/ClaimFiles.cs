using System.Globalization;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Lines;
using AutoBalance.TriangleFiles.Placement;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles;

/// <summary>
/// The reader's steps. The files are read once, into tables of labelled sums. Those are placed on calendars up to a
/// valuation, which gives a result for each line, and the lines are laid on one grid and checked by rules.
/// </summary>
internal sealed class ClaimFiles
{
    /// <summary>More findings than this would bury the first, and one flag often mends them all.</summary>
    private const int MaxFindings = 5;

    private readonly List<ClaimTable> tables;

    public ClaimFiles(IEnumerable<string> paths, TriangleOptions options)
    {
        TriangleOptions.Declarations.Check(options);
        tables = paths.ToList() is [_, ..] files
            ? SheetChoice.In(files, options)
            : throw Say.Refusal("no-file", $"There is no file to read. Name at least one.");
    }

    /// <summary>All the lines on one grid, up to the options' valuation.</summary>
    public TriangleReading Together(TriangleOptions options)
    {
        // A fault in a row is a plainer cause than what follows from its line's absence.
        if (tables.SelectMany(table => table.Refused).FirstOrDefault().Refusal is { } first)
            throw first;

        var (paid, estimates) = Place(options);
        var reading = Lay(paid, estimates, options);
        return options.Estimates.Count == 0 || reading.Triangles.Lines.Any(line => line.ToLine().CaseReserves.Count > 0)
            ? reading
            : throw paid[0].Sheet.Problem($"{MeasureNames.Flag(options.EstimatesMeasure)} gives no case reserves up to "
                + "the valuation: its amounts are blank, zero or the same as the payments. Check what it names.");
    }

    /// <summary>Each line on a grid of its own, or the reason why it cannot be.</summary>
    public List<LineReading> Apart(TriangleOptions options)
    {
        var (paid, estimates) = Place(options);
        var sources = estimates.ConvertAll(table => table with { Lines = [] });
        return [.. from table in paid from line in table.Lines select Alone(table with { Lines = [line] }, line.Name)];

        LineReading Alone(PlacedTable table, string name)
        {
            try
            {
                return new() { Name = name, Reading = Lay([table], sources, options) };
            }
            catch (InputException refusal)
            {
                return new() { Name = name, Refusal = refusal };
            }
        }
    }

    private (List<PlacedTable> Paid, List<PlacedTable> Estimates) Place(TriangleOptions options)
    {
        var fine = tables.Where(table => table.Measure == Measure.Paid).Select(table => Placing.Of(table, options))
            .ToList();
        var paid = fine.ConvertAll(table => Coarsening.Of(table, options.DevelopmentMonths));
        var estimates = tables
            .Where(table => table.Measure != Measure.Paid && table.Entries.Any(entry => entry.Figure.Amount != 0))
            .Select(table => Placing.Of(table, options, fine[0].PerOrigin)).ToList();
        return (Named(CaseEstimates.Attached(paid, estimates)), estimates);
    }

    private static TriangleReading Lay(List<PlacedTable> tables, List<PlacedTable> estimates, TriangleOptions options)
    {
        if (tables.Find(table => table.Refusal is not null)?.Refusal is { } refusal)
            throw refusal;
        if (tables.Find(table => !table.Cells.Any(table.IsPast)) is { } empty)
            throw empty.Sheet.Problem($"{Phrase.Quote(empty.Lines[0].Name)} has no amounts up to the valuation.");

        var calendar = new SharedCalendar(tables);
        var all = tables.SelectMany(table => table.Lines, (table, line) => new LineOnGrid(line, table, calendar))
            .ToList();
        var (lines, totals) = LineWarnings.WithoutTotals(all.FindAll(line => line.Known.Count > 0), options);
        if (LineRefusals.Of(lines, calendar) is [_, ..] findings)
            throw Refusal(findings);

        var summaries = lines.ConvertAll(
            line => new LineRead(line.Name, line.Summary.Origins, line.Developments, line.Summary.LatestTotal));
        var sources = tables.Concat(estimates).ToList();
        var unread = tables.Where(_ => !options.ReadsEstimates).SelectMany(table => table.Table.Remarks.Unread);
        string[] pointer = MeasureNames.Pointer(unread) is [_, .. var sentence] ? [sentence] : [];
        return new TriangleReading(
            new Triangles(calendar.Grid, lines.ConvertAll(line => Triangle.Of(line.ToLine()))),
            summaries,
            [.. sources.Select(Describe), Describe(calendar, options), .. lines.Select(Describe), .. pointer],
            [
                .. IdleFlags(tables, options),
                .. sources.SelectMany(table => table.Warnings.Concat(LineWarnings.Of(table, calendar))
                    .Concat(table.Lines.SelectMany(line => line.Warnings))
                    .Select(warning => $"{table.Sheet.Title}: {warning}")).Distinct(),
                .. all.Where(line => line.Known.Count == 0)
                    .Select(line => $"{Phrase.Quote(line.Name)} has no amounts up to the valuation, and is left out."),
                .. totals,
                .. lines.SelectMany(line => LineWarnings.Of(line)),
                .. LineWarnings.Measures(lines, options),
            ]);
    }

    private static InputException Refusal(List<Diagnostic> findings) => new(findings.Count <= MaxFindings
        ? findings
        : [.. findings[..MaxFindings], new($"The first {MaxFindings} of {findings.Count} faults are shown.")]);

    private static IEnumerable<string> IdleFlags(List<PlacedTable> tables, TriangleOptions options)
    {
        if (options.Sheets.Count > 0 && tables.TrueForAll(table => table.Sheet is { Name: null, Rows.Count: > 0 }))
            yield return "--sheet has no effect, because no file is a workbook.";
        if (options.Values.Count > 0 && !tables.Exists(table => table.Table.IsLong))
            yield return "--value has no effect, because no table is long.";
        if ((options.Tables.Count > 0 || options.Transposed) && tables.TrueForAll(table => table.Table.IsLong))
            yield return "--table and --transposed have no effect, because no table is wide.";
    }

    /// <summary>Where lines share a name, each takes that of its table, file or folder too.</summary>
    private static List<PlacedTable> Named(List<PlacedTable> tables)
    {
        Func<ClaimTable, string>[] qualifiers =
        [
            _ => "",
            table => table.Name,
            table => Path.GetFileNameWithoutExtension(table.Sheet.File),
            table => Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(table.Sheet.File))) ?? "",
        ];
        return qualifiers.Select(qualifier => tables.ConvertAll(table => table with
        {
            Lines = table.Lines.ConvertAll(line => qualifier(table.Table) is [_, ..] prefix && prefix != line.Name
                ? line with { Name = $"{prefix} / {line.Name}" }
                : line),
        })).FirstOrDefault(named => Twice(named) is null)
            ?? throw new InputException(
                $"Two lines are both named {Phrase.Quote(Twice(tables)!)}. Rename one's file or title.");

        static string? Twice(List<PlacedTable> some) =>
            some.SelectMany(table => table.Lines).CountBy(line => line.Name).FirstOrDefault(same => same.Value > 1).Key;
    }

    private static string Describe(PlacedTable placed)
    {
        var (table, title) = (placed.Table, placed.Sheet.Title);
        var layout = $"{string.Join(", ", table.Remarks.Notes)}. Developments are {placed.Developments.Meaning}.";
        var what =
            MeasureNames.Noun(table.Measure) + (table.NamedBy.Count > 0 ? $" from {Phrase.Names(table.NamedBy)}" : "");
        return table.Measure == Measure.Paid ? $"{title}: {layout}"
            : table.IsBesidePayments ? $"{title}: {what}."
            : $"{title}: {what}, {layout}";
    }

    private static string Describe(SharedCalendar calendar, TriangleOptions options)
    {
        var grid = calendar.Grid;
        return $"{options.Amounts} amounts for origins {grid.Origins[0]} to {grid.Origins[^1]} and developments "
            + $"{grid.Developments[0]} to {grid.Developments[^1]}"
            + (grid.PeriodMonths is { } months ? $" of {Phrase.Count((int)months, "month")} each" : "")
            + (grid.DevelopmentsPerOrigin > 1 ? $" ({grid.DevelopmentsPerOrigin} to an origin)" : "")
            + $", valued at {calendar.Latest.Describe(calendar.Latest.Valuation)}.";
    }

    private static string Describe(LineOnGrid line)
    {
        var (grid, (origins, total)) = (line.Grid, line.Summary);
        var open = line.CaseReserves.Where((x, place) => grid.CalendarAt(place) == grid.Valuation && !double.IsNaN(x));
        return $"{Phrase.OneLine(line.Name)}: {Phrase.Count(origins, "origin")} by "
            + $"{Phrase.Count(line.Developments, "development")}, latest total {Spell(total)}"
            + (open.Any() ? $", latest case reserves {Spell(open.Sum())}." : ".");

        static string Spell(double amount) => amount.ToString("#,0.####", CultureInfo.InvariantCulture);
    }
}
