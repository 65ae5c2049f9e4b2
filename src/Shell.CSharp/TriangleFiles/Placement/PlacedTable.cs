using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>A table on its own calendar, where a cell lies in period origin × k + lag.</summary>
internal sealed class PlacedTable
{
    private readonly List<string> warnings;

    public PlacedTable(ClaimTable table, TriangleOptions options)
    {
        (Options, warnings, Refused) = (options, [.. table.Remarks.Warnings], [.. table.Refused]);
        Order = options.DateOrder ?? Dates.Order(
            [table.Entries.Select(entry => entry.Origin.Text), table.Entries.Select(entry => entry.Development.Text)]);
        var (origins, labels) = Axes(table);
        var stub = LastDiagonal.Stub(table, origins, labels);
        Table = stub?.Rest ?? table;
        (Origins, labels) = stub is null ? (origins, labels) : Axes(Table);
        Developments = DevelopmentAxis.Of(Table, labels, Origins, options.PeriodMonths);
        Lines = Place();
        if (!Cells.Any())
        {
            throw Refused.Select(line => line.Refusal).FirstOrDefault()
                ?? Sheet.Problem(Table.Entries[0].Figure.Spot, "There are no amounts. Check the file, or --value.");
        }

        var staircase = new Staircase(Lines, options.Amounts);
        PerOrigin = Origins.Months / Developments.Months
            ?? (Developments.IsValuation ? 1 : staircase.DevelopmentsPerOrigin(Origins.Months));
        PeriodMonths = Developments.Months ?? Origins.Months / PerOrigin;
        if (Table.Grains.Origin is not null && !Developments.IsValuation && PerOrigin > 1)
        {
            throw Sheet.Problem(labels.First.Spot, "The lags count from each row's own date, so they cannot be "
                + "gathered into longer origins. Give the dates of the payments, or a --grain as short as a lag.");
        }

        FirstLag = Cells.Min(cell => cell.Lag);
        Developments = Developments with { Shortfall = Developments.Shortfall ?? Witnesses.Shortfall(this) };
        var latest = Cells.Max(Calendar);
        int? stated = options.AsOf is { } asOf ? AsOf.Calendar(this, asOf.Trim()) : null;
        Valuation = stated is { } cut ? Math.Min(cut, latest) : WithoutPadding(staircase, latest);
        Valuation = LastDiagonal.Whole(this, stub, stated);
        if (stated > latest)
            Warn($"The data stop at {Describe(latest)}, before --as-of {options.AsOf}. Nothing is cut.");

        var entries = Table.Entries.Where(entry => Cell(entry) is { Lag: >= 0 } cell && Calendar(cell) <= Valuation)
            .ToLookup(entry => Table.NameOf(entry.Line));
        Lines = Lines.FindAll(line => Try(line.Name, () => Sums.Settle(this, line, entries[line.Name])));
        warnings.AddRange(Doubts(staircase, labels));
    }

    public ClaimTable Table { get; }

    public TriangleOptions Options { get; }

    public Sheet Sheet => Table.Sheet;

    public DateOrder? Order { get; }

    public OriginAxis Origins { get; }

    public DevelopmentAxis Developments { get; }

    public List<PlacedLine> Lines { get; private set; }

    /// <summary>The lines that were refused, where lines are read apart.</summary>
    public List<(string Line, InputException Refusal)> Refused { get; }

    /// <summary>The cells of every line that have an amount, before any are cut off.</summary>
    public IEnumerable<(int Origin, int Lag)> Cells => Lines.SelectMany(line => line.Amounts).Select(pair => pair.Key);

    /// <summary>The developments in one origin: k.</summary>
    public int PerOrigin { get; }

    public int? PeriodMonths { get; }

    /// <summary>The least lag that has an amount. It is 1 for ages 15, 27, 39.</summary>
    public int FirstLag { get; }

    /// <summary>The last calendar period of the past.</summary>
    public int Valuation { get; }

    public bool KnowsMonths => Origins.Kind is not (PeriodKind.Number or PeriodKind.FiscalYear);

    public IReadOnlyList<string> Warnings => warnings;

    public void Warn(string warning) => warnings.Add(warning);

    /// <summary>One of its lines, on the calendar that they all showed.</summary>
    public PlacedTable Only(PlacedLine line)
    {
        var copy = (PlacedTable)MemberwiseClone();
        copy.Lines = [line];
        return copy;
    }

    public (int Origin, int Lag) Cell(TableEntry entry) => (Origins[entry.Origin], Developments.Lag(entry));

    public int Calendar((int Origin, int Lag) cell) => cell.Origin * PerOrigin + cell.Lag;

    /// <summary>
    /// What a past cell without an amount means. A list of payments has no row where there were none.
    /// </summary>
    public AbsentCells? Absent(Figure figure) =>
        Options.Absent ?? (Table.IsList && figure.Written == Written.NoRow ? AbsentCells.Zero : null);

    /// <summary>When a calendar period ends, in words that do not claim more than the labels tell.</summary>
    public string Describe(int calendar)
    {
        if (KnowsMonths)
            return $"the end of {PeriodLabel.Of(PeriodKind.Date, EndOf(calendar) - 1)}";
        var origin = Math.Clamp((calendar - FirstLag) / PerOrigin, 0, Origins.Count - 1);
        return $"development {Developments.Label(calendar - origin * PerOrigin)} of origin {Origins.Label(origin)}";
    }

    /// <summary>The month after a calendar period.</summary>
    public int EndOf(int calendar) =>
        Origins.Start + (calendar + 1) * PeriodMonths!.Value - (Developments.Shortfall ?? 0);

    private (OriginAxis, PeriodLabels) Axes(ClaimTable table)
    {
        var origins = new PeriodLabels(table.Sheet, table.Entries.Select(entry => entry.Origin), "origin", Order,
            Unit(table.Headings.Origin) ?? Options.PeriodMonths, table.Grains.Origin);
        var unit = Unit(table.Headings.Development) ?? origins.Counted ?? Options.PeriodMonths;
        var developments = table.Entries.Select(entry => entry.Development);
        return (new OriginAxis(table.Sheet, origins, Options.Grain),
            new PeriodLabels(table.Sheet, developments, "development", Order, unit, table.Grains.Development));

        static int? Unit(string heading) => Headings.Months(heading) is < 12 and var months ? months : null;
    }

    private List<PlacedLine> Place()
    {
        var lines = new List<PlacedLine>();
        foreach (var entries in Table.Entries.GroupBy(entry => Table.NameOf(entry.Line)))
        {
            var line = new PlacedLine(entries.Key, []);
            if (Try(line.Name, () => entries.ToList().ForEach(entry => Place(entry, line.Figures))))
                lines.Add(line);
        }

        return lines;
    }

    private void Place(TableEntry entry, Dictionary<(int, int), Figure> figures)
    {
        var (cell, figure) = (Cell(entry), entry.Figure);
        if (cell.Lag < 0 && figure.Amount != 0)
        {
            throw Sheet.Problem(figure.Spot, $"This amount is valued at {entry.Development}, before its origin "
                + $"{entry.Origin}. Mend the label, or check which column is the origin.");
        }

        if (cell.Lag >= 0 && !figures.TryAdd(cell, figure))
        {
            figures[cell] = Options.Sum
                ? figures[cell].Plus(figure)
                : throw Tally.Repeated(Sheet, entry, figures[cell].Spot.Row);
        }
    }

    private bool Try(string line, Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (InputException refusal) when (Options.ReadsLinesApart)
        {
            Refused.Add((line, refusal));
            return false;
        }
    }

    private int WithoutPadding(Staircase staircase, int latest)
    {
        if (staircase.EndBeforePadding(PerOrigin) is not { } end)
            return latest;
        Warn($"After {Describe(end)} there are only zeros or repeated amounts, which are read as the future. "
            + "If some were observed, give the valuation with --as-of.");
        return end;
    }

    private IEnumerable<string> Doubts(Staircase staircase, PeriodLabels developments)
    {
        if ((Origins.Labels.Warning ?? developments.Warning) is { } doubt)
            yield return doubt;
        if (Developments.Months is null && !Developments.IsValuation && PerOrigin == 1 && staircase.IsWideRectangle)
        {
            yield return "Nothing shows how long a development period is, so it is taken to be as long as an origin. "
                + "If it is shorter, date the origins and pass --period-months.";
        }

        if (developments.Marked(Mark.Open) is { } open && Table.Entries.Any(entry => entry.Development.Text == open.Text
            && entry.Figure.Written == Written.Amount))
        {
            yield return $"{open} gathers several developments, but is read as one. Older origins have had longer to "
                + "fill it, so the reserve for it may be too low, and its payments are forecast too early.";
        }

        var next = Cells.Select(cell => cell.Origin + 1).DefaultIfEmpty().Max();
        if (Options.AsOf is null && next < Origins.Count)
            yield return $"There are no amounts from origin {Origins.Label(next)} on, so those origins are left out.";
        if (Sheet.IsEncodingGuessed
            && Table.Entries.Select(entry => entry.Line)
                .FirstOrDefault(line => !System.Text.Ascii.IsValid(line)) is { } name)
        {
            yield return $"The file is not Unicode, and is read as Windows-1252. If {Phrase.Quote(name)} is "
                + "garbled, pass --encoding.";
        }
    }
}
