using AutoBalance.TriangleFiles.Placement;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Lines;

/// <summary>One line on the shared grid: its absent, missing and future cells, and the others' increments.</summary>
internal sealed class LineOnGrid
{
    private readonly PlacedLine line;
    private readonly SharedCalendar calendar;
    private readonly TriangleOptions options;
    private readonly Observation[] cells;
    private readonly double[] cumulative;
    private readonly List<double[]> rows = [];

    public LineOnGrid(string name, PlacedLine line, PlacedTable table, SharedCalendar calendar)
    {
        (Name, this.line, Table, this.calendar, this.options) = (name, line, table, calendar, table.Options);
        Known =
        [
            .. line.Amounts.Where(pair => table.Calendar(pair.Key) <= table.Valuation).Select(pair =>
                (pair.Key.Origin + calendar.Offset(table) + 1, pair.Key.Lag - calendar.FirstLag + 1)),
        ];
        cells = [.. Enumerable.Repeat(Observation.Absent, Grid.Size)];
        cumulative = [.. Enumerable.Repeat(double.NaN, Grid.Size)];
        if (Known.Count == 0)
            return;

        (First, Last) = (Known.Min(cell => cell.Origin), Known.Max(cell => cell.Origin));
        FirstCalendar = Known.Min(Calendar);
        Developments = Known.Max(cell => cell.Development);
        var origins = Known.Select(cell => cell.Origin).ToHashSet();
        for (var origin = First; origin <= Last; origin++)
        {
            var isWritten = origins.Contains(origin) || this[(origin, 1)].Written == Written.Dash;
            if (isWritten || options.Absent == AbsentCells.Zero)
                ReadRow(origin);
            else
                SkippedOrigins.Add(origin);
        }
    }

    public string Name { get; }

    public PlacedTable Table { get; }

    public Grid Grid => calendar.Grid;

    /// <summary>The past cells that have an amount. Positions count from 1, as on the grid.</summary>
    public List<(int Origin, int Development)> Known { get; }

    public int First { get; }

    public int Last { get; }

    public int Developments { get; }

    /// <summary>The origins between the first and the last that have no amount at all.</summary>
    public List<int> SkippedOrigins { get; } = [];

    /// <summary>The past cells without an amount that are taken as unknown.</summary>
    public List<(int Origin, int Development)> Holes { get; } = [];

    /// <summary>The past cells without an amount that are taken as nothing paid.</summary>
    public List<(int Origin, int Development)> Zeros { get; } = [];

    /// <summary>Whether the table has past cells after the last development that has an amount.</summary>
    public bool HasUnknownTail => Enumerable.Range(First, Last - First + 1).Any(origin =>
        Grid.IsObserved(origin, Developments + 1) && this[(origin, Developments + 1)].Written switch
        {
            Written.Blank => options.Absent != AbsentCells.Zero,
            Written.Dash => options.Amounts == Amounts.Cumulative,
            var written => written == Written.Unknown,
        });

    /// <summary>Each origin's amounts as the file gives them, without the gaps.</summary>
    public IReadOnlyList<double[]> Rows => rows;

    /// <summary>The first calendar period that has an amount. Earlier valuations may not have been kept.</summary>
    public int FirstCalendar { get; }

    public Triangle Triangle
    {
        get
        {
            var triangle = new Triangle(Name, cells);
            if (options.Amounts == Amounts.Cumulative && Holes.Count > 0)
                triangle = triangle.WithCumulative(cumulative);
            return options.Exposure is null ? triangle : triangle.WithExposure(Grid.Origins.Select((_, i) =>
                line.Exposure.GetValueOrDefault(i - calendar.Offset(Table), double.NaN)));
        }
    }

    public LineRead Summary => new(Name, rows.Count, Developments,
        rows.Sum(row => options.Amounts == Amounts.Cumulative ? row.LastOrDefault() : row.Sum()));

    public Figure this[(int Origin, int Development) cell] => line.Figures.GetValueOrDefault(
        (cell.Origin - 1 - calendar.Offset(Table), cell.Development - 1 + calendar.FirstLag));

    public int Calendar((int Origin, int Development) cell) => Grid.Calendar(cell.Origin, cell.Development);

    public string DescribeCalendar(int period) => Table.Describe(period - calendar.Position(Table, 0));

    public string Describe(IEnumerable<(int Origin, int Development)> some) => Phrase.List(
        some.Select(c => $"origin {Grid.Origins[c.Origin - 1]}, development {Grid.Developments[c.Development - 1]}"),
        separator: "; ");

    private void ReadRow(int origin)
    {
        var amounts = new List<double>();
        double? before = 0;
        for (var development = 1; development <= Developments; development++)
        {
            var place = Grid.Place(origin, development);
            if (!Grid.IsObserved(origin, development))
            {
                cells[place] = Observation.Future;
                continue;
            }

            var figure = this[(origin, development)];
            var amount = figure.Or(before, Table.Absent(figure));
            if (figure.Written != Written.Amount)
                (amount is null ? Holes : Zeros).Add((origin, development));
            if (amount is { } known)
                amounts.Add(known);
            cells[place] = Change(amount, before) is { } paid ? Observation.NewIncrement(paid) : Observation.Missing;
            if (options.Amounts == Amounts.Cumulative)
                cumulative[place] = (before = amount) ?? double.NaN;
        }

        rows.Add([.. amounts]);
    }

    /// <summary>Equal cumulative amounts may differ in their last digits, where a program computed them.</summary>
    private static double? Change(double? amount, double? before) =>
        amount - before is { } change && Math.Abs(change) <= 1e-15 * Math.Abs(before ?? 0) ? 0 : amount - before;
}
