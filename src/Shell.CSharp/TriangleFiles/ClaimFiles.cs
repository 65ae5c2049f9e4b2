using System.Globalization;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Lines;
using AutoBalance.TriangleFiles.Placement;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles;

/// <summary>
/// The reader's steps, in order. (1) The constructor reads the files once, into a <see cref="ClaimTable"/> for each
/// table and measure. (2) <see cref="Place"/> turns each table's labels into origins and lags, and finds its valuation.
/// (3) <c>OnOneGrid</c> aligns the lines of all tables, checks them, and makes the claims.
/// </summary>
internal sealed class ClaimFiles
{
    /// <summary>
    /// The most faults that one refusal lists. More would bury the first, and one option often mends them all.
    /// </summary>
    private const int MaxFaults = 5;

    private readonly List<ClaimTable> tables;
    private readonly LargeClaimFiles? large;

    public ClaimFiles(IEnumerable<string> paths, TriangleOptions options)
    {
        TriangleOptions.Declarations.Check(options);
        tables = paths.ToList() is [_, ..] files
            ? SheetChoice.In(files, options)
            : throw Refusal("no-files", $"There is no file to read. Name at least one.");
        large = options.LargeClaims.Count > 0 ? new(options, files.Count) : null;
    }

    /// <summary>All the lines on one grid, up to the options' valuation.</summary>
    public TriangleReading Together(TriangleOptions options)
    {
        try
        {
            return OnOneGrid(options);
        }
        catch (InputException refusal) when (PartFiles.Suspicion(tables, options) is { } parts)
        {
            // One part alone is seldom a whole triangle, so that is the likely cause of the refusal.
            var errors = refusal.Diagnostics;
            throw InputException.Of([.. errors.SkipLast(1), errors[^1].Reworded($"{errors[^1]} {parts}")]);
        }
    }

    private TriangleReading OnOneGrid(TriangleOptions options)
    {
        // Report a bad row first. Its line has been dropped, so any later refusal would only be a consequence.
        var faults = tables.SelectMany(
            table => table.Refused, (table, each) => each.Refusal.About(table.NameOf(each.Line), each.Refusal.Origin));
        if (faults.FirstOrDefault() is { } first)
            throw InputException.Of(first);

        var (paid, estimates) = Place(options);
        var reading = OnOneGrid(paid, estimates, LargeClaims(paid), options);
        return options.Estimates.Count == 0 || reading.Claims.HasCaseReserves
            ? reading
            : throw paid[0].Sheet.Refusal("empty-case-estimates",
                $"{options.Flag(options.EstimatesMeasure)} gives no case reserves up to the valuation: its "
                + $"amounts are blank, zero or the same as the payments. Check what it names.");
    }

    /// <summary>Each line on a grid of its own, or the reason why it cannot be.</summary>
    public List<LineReading> Apart(TriangleOptions options)
    {
        var (paid, estimates) = Place(options);
        var sources = estimates.ConvertAll(table => table with { Lines = [] });
        var largeClaims = LargeClaims(paid);
        return [.. from table in paid from line in table.Lines select Alone(table with { Lines = [line] }, line.Name)];

        LineReading Alone(PlacedTable table, string name)
        {
            try
            {
                return new() { Name = name, Reading = OnOneGrid([table], sources, largeClaims, options) };
            }
            catch (InputException refusal)
            {
                return new() { Name = name, Refusal = refusal };
            }
        }
    }

    /// <summary>Puts each table on its own calendar, and gives each line of payments its case estimates.</summary>
    private (List<PlacedTable> Paid, List<PlacedTable> Estimates) Place(TriangleOptions options)
    {
        var fine = tables.Where(table => table.Measure == Measure.Paid).Select(table => Placing.Of(table, options))
            .ToList();
        var paid = fine.ConvertAll(table => Coarsening.Of(table, options.DevelopmentMonths));
        var estimates = tables
            .Where(table => table.Measure != Measure.Paid && table.Entries.Any(entry => entry.Value.Amount != 0))
            .Select(table => Placing.Of(table, options, fine[0].PerOrigin)).ToList();
        return (Named(CaseEstimates.Attached(paid, estimates)), estimates);
    }

    /// <summary>The rows of each line's large claims, if there is a file of them.</summary>
    private ILookup<string, LargeClaimRow>? LargeClaims(List<PlacedTable> paid) => large?.ByLine(
        [.. paid.SelectMany(table => table.Lines, (_, line) => line.Name)],
        paid is [{ Lines: [var only] } table] && only.Name == table.Table.Name);

    private TriangleReading OnOneGrid(
        List<PlacedTable> tables, List<PlacedTable> estimates, ILookup<string, LargeClaimRow>? largeClaims,
        TriangleOptions options)
    {
        if (tables.Find(table => table.Refusal is not null)?.Refusal is { } refusal)
            throw refusal;
        if (tables.Find(table => !table.Cells.Any(table.IsPast)) is { } empty)
        {
            throw empty.Sheet.Refusal("empty-line",
                $"{Phrase.Quote(empty.Lines[0].Name)} has no amounts up to the valuation.");
        }

        var calendar = new SharedCalendar(tables);
        var all = tables.SelectMany(table => table.Lines, (table, line) => new LineOnGrid(line, table, calendar))
            .ToList();
        var (lines, totals) = LineWarnings.WithoutTotals(all.FindAll(line => line.Known.Count > 0), options);
        if (LineRefusals.Of(lines, calendar) is [_, ..] faults)
            throw FirstOf(faults);

        var split = largeClaims is null
            ? null
            : lines.ConvertAll(line => new LargeClaimsOfLine(line, calendar, [.. largeClaims[line.Name]]));
        var sources = tables.Concat(estimates).ToList();
        var unread = lines.GroupBy(line => line.Table.Table).SelectMany(same =>
            MeasureNames.OfSameClaims(same.SelectMany(line => line.Names), same.Key.Remarks.Unread)).ToList();
        Message?[] doubts =
        [
            PartFiles.Suspicion(tables.Select(table => table.Table), options),
            options is { Incurred.Count: > 0, Ibnr.Count: 0 } ? MeasureNames.IbnrWarning(unread) : null,
        ];
        List<Message> warnings =
        [
            .. IdleOptions(tables, options),
            .. doubts.OfType<Message>(),
            .. sources.SelectMany(table => table.Warnings.Concat(LineWarnings.Of(table, calendar))
                .Concat(table.Lines.SelectMany(line => line.Warnings, (line, each) => line.About(each)))
                .Select(table.Sheet.Titled)),
            .. all.Where(line => line.Known.Count == 0).Select(LineWarnings.Empty),
            .. totals,
            .. lines.SelectMany(line => LineWarnings.Of(line)),
            .. LineWarnings.Measures(lines, options),
            .. large?.Warnings ?? [], .. split?.SelectMany(line => line.Warnings) ?? [],
        ];
        List<Message> notes = [.. sources.Select(Describe), Describe(calendar, options), .. lines.Select(Describe)];
        if (!options.ReadsEstimates && MeasureNames.CaseReserveNote(unread) is { } hint)
            notes.Add(hint);
        notes.AddRange([.. large?.Notes ?? [], .. split?.SelectMany(line => line.Notes) ?? []]);

        var claims = TriangleReading.Checked(ClaimsModule.onCalendar(
            calendar.Calendar, split?.Select(line => line.Line) ?? lines.Select(line => line.ToLine())));
        var summaries = lines.ConvertAll(
            line => new LineRead(line.Name, line.Summary.Origins, line.Developments, line.Summary.LatestTotal));
        return new TriangleReading(claims.WithWarnings(warnings), summaries, notes);
    }

    private static InputException FirstOf(List<Message> faults) => InputException.Of(faults.Count <= MaxFaults
        ? faults
        : [.. faults[..MaxFaults], Error("more-faults", $"The first {MaxFaults} of {faults.Count} faults are shown.")]);

    private static IEnumerable<Message> IdleOptions(List<PlacedTable> tables, TriangleOptions options)
    {
        if (options.Sheets.Count > 0 && tables.TrueForAll(table => table.Sheet is { Name: null, Rows.Count: > 0 })
            && !options.Parts)
        {
            yield return Warning("idle-option", $"{Option("sheet")} has no effect, because no file is a workbook.");
        }

        if (options is { ExposureBasis: not null, Exposure: null })
        {
            yield return Warning("idle-option",
                $"{Option("exposure_basis")} has no effect without {Option("exposure")}.");
        }

        if (options.Values.Count > 0 && !tables.Exists(table => table.Table.IsLong))
            yield return Warning("idle-option", $"{Option("value")} has no effect, because no table is long.");
        if ((options.Tables.Count > 0 || options.Transposed) && tables.TrueForAll(table => table.Table.IsLong))
        {
            yield return Warning("idle-option",
                $"{Option("table")} and {Option("transposed")} have no effect, because no table is wide.");
        }
    }

    /// <summary>
    /// Makes the lines' names unique. If two are the same, every name is prefixed with that of its table, or failing
    /// that of its file or its folder: "gross / Motor" and "net / Motor".
    /// </summary>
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
            ?? throw Refusal("repeated-line-name",
                $"Two lines are both named {Phrase.Quote(Twice(tables)!)}. Rename one's file or title.");

        static string? Twice(List<PlacedTable> some) =>
            some.SelectMany(table => table.Lines).CountBy(line => line.Name).FirstOrDefault(same => same.Value > 1).Key;
    }

    private static Message Describe(PlacedTable placed)
    {
        var table = placed.Table;
        Wording layout = $"{Phrase.Join(table.Remarks.Notes)}. Developments are {placed.Developments.Meaning}.";
        var what =
            MeasureNames.Noun(table.Measure) + (table.NamedBy.Count > 0 ? $" from {Phrase.Names(table.NamedBy)}" : "");
        return placed.Sheet.Titled(table.Measure == Measure.Paid ? Note("table-read", layout)
            : Note("case-estimates-read", table.IsBesidePayments ? Wording.Of($"{what}.") : $"{what}, {layout}"));
    }

    private static Message Describe(SharedCalendar calendar, TriangleOptions options)
    {
        var grid = calendar.Grid;
        var length = grid.PeriodMonths is { } months ? $" of {Phrase.Count((int)months, "month")} each" : "";
        var perOrigin = Phrase.If(grid.DevelopmentsPerOrigin > 1, $" ({grid.DevelopmentsPerOrigin} to an origin)");
        return Note("periods-read", $"{options.Amounts} amounts for origins {grid.Origins[0]} to {grid.Origins[^1]} "
            + $"and developments {grid.Developments[0]} to {grid.Developments[^1]}{length}{perOrigin}, valued at "
            + $"{calendar.Latest.Describe(calendar.Latest.Valuation)}.");
    }

    private static Message Describe(LineOnGrid line)
    {
        var (grid, (origins, total)) = (line.Grid, line.Summary);
        var open = line.CaseReserves.Where((x, place) => grid.CalendarAt(place) == grid.Valuation && !double.IsNaN(x));
        var reserves = Phrase.If(open.Any(), $", latest case reserves {Spell(open.Sum())}");
        return Note("line-read", $"{Phrase.OneLine(line.Name)}: {Phrase.Count(origins, "origin")} by "
            + $"{Phrase.Count(line.Developments, "development")}, latest total "
            + $"{Spell(total)}{reserves}.").About(line.Name, null);

        static string Spell(double amount) => amount.ToString("#,0.####", CultureInfo.InvariantCulture);
    }
}
