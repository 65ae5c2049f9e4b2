using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Placement;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Lines;

/// <summary>One line laid on the shared grid. Each cell is an increment, or is absent, missing or future.</summary>
internal sealed class LineOnGrid
{
    private readonly PlacedLine line;
    private readonly SharedCalendar calendar;
    private readonly TriangleOptions options;
    private readonly Observation[] cells;
    private readonly List<double[]> rows = [];

    public LineOnGrid(PlacedLine line, PlacedTable table, SharedCalendar calendar)
    {
        (this.line, Table, this.calendar, options) = (line, table, calendar, table.Options);
        var known = table.Known(line);
        Known = known.ConvertAll(OnGrid);
        cells = [.. Enumerable.Repeat(Observation.Absent, Grid.Size)];
        Paid = [.. Enumerable.Repeat(double.NaN, Grid.Size)];
        if (Known.Count == 0)
            return;

        (First, FirstCalendar) = (Known.Min(cell => cell.Origin), Known.Min(Calendar));
        (Last, Developments) = OnGrid(KnownZeros.Extent(table, line, known));
        var (origins, lastPaid) = (Known.Select(cell => cell.Origin).ToHashSet(), Known.Max(cell => cell.Origin));
        for (var origin = First; origin <= Last; origin++)
        {
            var isWritten = origins.Contains(origin) || this[(origin, 1)].Written == Written.Dash;
            if (isWritten || origin > lastPaid || table.Absent(this[(origin, 1)]) == AbsentCells.Zero)
                ReadRow(origin, origin > lastPaid ? AbsentCells.Zero : null);
            else
                SkippedOrigins.Add(origin);
        }

        var open = line.Estimates is null ? [] : Enumerable.Range(0, Grid.Size).Select(CaseReserve).ToArray();
        CaseReserves = open.Any(x => Math.Abs(x) > 0) ? open : [];
        CaseReservesVanish = CaseReserveRules.Vanishing(this);
        for (var place = 0; place < CaseReserves.Length && options.Absent == AbsentCells.Missing; place++)
        {
            if (Grid.CalendarAt(place) >= CaseReservesVanish)
                CaseReserves[place] = double.NaN;
        }

        (int, int) OnGrid((int Origin, int Lag) cell) =>
            (cell.Origin + calendar.Offset(table) + 1, cell.Lag - calendar.FirstLag + 1);

        double CaseReserve(int place) => (cells[place].IsIncrement || cells[place].IsMissing)
            && line.Estimates.TryGetValue(InTable((Grid.OriginAt(place), Grid.DevelopmentAt(place))), out var estimate)
                ? options.EstimatesMeasure == Measure.Incurred ? CellValue.Sum(estimate, -Paid[place]) : estimate
                : double.NaN;
    }

    public string Name => line.Name;

    public PlacedTable Table { get; }

    public Grid Grid => calendar.Grid;

    /// <summary>The past cells that have an amount. Positions count from 1, as on the grid.</summary>
    public List<(int Origin, int Development)> Known { get; }

    /// <summary>The line's first origin on the grid.</summary>
    public int First { get; }

    /// <summary>Its last origin on the grid.</summary>
    public int Last { get; }

    public int Developments { get; }

    /// <summary>The origins between the first and the last that have no amount at all.</summary>
    public List<int> SkippedOrigins { get; } = [];

    /// <summary>The past cells without an amount that are taken as unknown.</summary>
    public List<(int Origin, int Development)> Holes { get; } = [];

    /// <summary>The past cells without an amount that are taken as nothing paid.</summary>
    public List<(int Origin, int Development)> Zeros { get; } = [];

    /// <summary>
    /// Whether the table has a further development whose past cells are all unknown, and not zero. The line then ends
    /// early, and the user is warned.
    /// </summary>
    public bool HasUnknownTail => Enumerable.Range(First, Last - First + 1).Any(origin =>
        Grid.IsObserved(origin, Developments + 1) && this[(origin, Developments + 1)].Written switch
        {
            Written.Blank => options.Absent != AbsentCells.Zero,
            Written.Dash => options.Amounts == Amounts.Cumulative,
            var written => written == Written.Unknown,
        });

    /// <summary>What had been paid by each place of the grid, and NaN where that is unknown.</summary>
    public double[] Paid { get; }

    /// <summary>
    /// The case reserves at each place, and NaN where they are unknown. It is empty if the line never has any.
    /// </summary>
    public double[] CaseReserves { get; } = [];

    /// <summary>The calendar period from which the case reserves are suddenly all zero, if there is one.</summary>
    public int? CaseReservesVanish { get; }

    /// <summary>
    /// The names that may say what its amounts measure, the most specific first: its own, its table's title or
    /// headings, the values that chose its rows, its sheet's and its file's.
    /// </summary>
    public IEnumerable<string> Names =>
    [
        .. Name.Split(" / ").Except([Table.Table.Name]).Reverse(), .. Table.Table.Captions,
        .. options.Where.Select(pair => pair.Value), Table.Sheet.Name ?? "", Table.Table.Name,
    ];

    /// <summary>Each place's increment: 0 where the line has no such cell, and NaN where it is missing.</summary>
    public double[] Increments =>
        [.. cells.Select(cell => cell.IsIncrement ? cell.amount : cell.IsMissing ? double.NaN : 0)];

    /// <summary>
    /// Whether the amounts look cumulative or incremental, or null if that is unclear. A cumulative row ends near its
    /// peak, and seldom drops by a tenth from one development to the next.
    /// </summary>
    public Amounts? Looks
    {
        get
        {
            var steps = rows.SelectMany(row => row.Zip(row.Skip(1))).Where(step => step.First > 0).ToList();
            var drops = steps.Count(step => step.Second < 0.9 * step.First) / (double)steps.Count;
            var mature = rows.Where(row => row.Length > 1).ToList();
            var ofPeak = mature.Sum(row => row[^1]) / mature.Sum(row => Math.Max(0, row.Max()));
            return steps.Count < 3 ? null
                : ofPeak > 0.8 && drops < 0.1 ? Amounts.Cumulative
                : ofPeak < 0.5 || ofPeak < 0.8 && drops > 0.25 ? Amounts.Incremental
                : null;
        }
    }

    /// <summary>The first calendar period that has an amount. Earlier valuations may not have been kept.</summary>
    public int FirstCalendar { get; }

    public (int Origins, double LatestTotal) Summary => (rows.Count,
        rows.Sum(row => options.Amounts == Amounts.Cumulative ? row.LastOrDefault() : row.Sum()));

    public CellValue this[(int Origin, int Development) cell] => line.Values.GetValueOrDefault(InTable(cell));

    public ClaimLine ToLine()
    {
        var made = new ClaimLine(Name, cells).WithCaseReserves(CaseReserves)
            .WithCumulative(options.Amounts == Amounts.Cumulative && Holes.Count > 0 ? Paid : [])
            .WithExposure(options.Exposure is null ? [] : Grid.Origins.Select((_, i) =>
                line.Exposure.GetValueOrDefault(i - calendar.Offset(Table), double.NaN)))
            .WithExposureCover(options.Exposure is null ? default : line.ExposureCover);
        var measure = Names.Select(MeasureNames.Of).FirstOrDefault(stated => stated is not null);
        return measure == Measure.Incurred && !options.ReadsEstimates ? made.AsIncurred() : made;
    }

    public int Calendar((int Origin, int Development) cell) => Grid.Calendar(cell.Origin, cell.Development);

    public string DescribeCalendar(int period) => Table.Describe(period - calendar.Position(Table, 0));

    public string Describe(IEnumerable<(int Origin, int Development)> some) => Phrase.List(
        some.Select(c => $"origin {Grid.Origins[c.Origin - 1]}, development {Grid.Developments[c.Development - 1]}"),
        separator: "; ");

    private (int, int) InTable((int Origin, int Development) cell) =>
        (cell.Origin - 1 - calendar.Offset(Table), cell.Development - 1 + calendar.FirstLag);

    /// <summary>
    /// Fills in one origin's cells. <paramref name="usual"/> is what a cell without an amount means if neither the
    /// options nor the table say.
    /// </summary>
    private void ReadRow(int origin, AbsentCells? usual)
    {
        var amounts = new List<double>();
        (double? before, double? paid) = (0, 0);
        for (var development = 1; development <= Developments; development++)
        {
            var place = Grid.Place(origin, development);
            if (!Grid.IsObserved(origin, development))
            {
                cells[place] = Observation.Future;
                continue;
            }

            var value = this[(origin, development)];
            var amount = value.Or(before, Table.Absent(value) ?? usual);
            if (value.Written != Written.Amount)
                (amount is null ? Holes : Zeros).Add((origin, development));
            if (amount is { } known)
                amounts.Add(known);
            cells[place] = Change(amount, before) is { } x ? Observation.NewIncrement(x) : Observation.Missing;
            (before, paid) = options.Amounts == Amounts.Cumulative ? (amount, amount) : (0, paid + amount);
            Paid[place] = paid ?? double.NaN;
        }

        rows.Add([.. amounts]);
    }

    /// <summary>
    /// The increment between two cumulative amounts. A difference that is only floating-point rounding is taken as 0.
    /// </summary>
    private static double? Change(double? amount, double? before) =>
        amount - before is { } change && Math.Abs(change) <= 1e-15 * Math.Abs(before ?? 0) ? 0 : amount - before;
}
