using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// Places the rows of large claims on the calendar of the claims' table. A label that the claims have too means what it
/// does there, and any other must be a date. A <em>time</em> is the end of a month, counted from January of year 0; or,
/// if the origins are only numbered, of a calendar period.
/// </summary>
internal sealed class BorrowedAxes
{
    private readonly PlacedTable table;
    private readonly PlacedTable fine;

    /// <summary>
    /// For each of the claims' developments: its calendar period if it is a valuation, or else its lag.
    /// </summary>
    private readonly Dictionary<(PeriodKind Kind, double End), int> developments = [];

    private readonly DateOrder? order;

    public BorrowedAxes(PlacedTable table, IReadOnlyList<LargeClaimRow> rows)
    {
        (this.table, fine) = (table, table.Fine ?? table);
        order = table.Options.DateOrder ?? Dates.Order(
            [rows.Select(row => row.Entry.Origin.Text), rows.Select(row => row.Entry.Development.Text)]) ?? table.Order;
        foreach (var entry in fine.Table.Entries.Where(entry => fine.Developments.Lag(entry) >= 0)
            .DistinctBy(entry => entry.Development.Text))
        {
            var (period, cell) = (Read(fine.Sheet, entry.Development, "development", fine.Order), fine.Cell(entry));
            var position = fine.Developments.IsValuation ? fine.Calendar(cell) : cell.Lag;
            developments.TryAdd((period.Kind, period.End), position);
        }

        AreTransactions = Dates.AreScattered(rows.Select(row => row.Entry.Development.Text), order);
    }

    /// <summary>Whether the rows are dated by when a claim changed, so that one without a row has not.</summary>
    public bool AreTransactions { get; }

    /// <summary>The time at which one of the table's calendar periods ends.</summary>
    public int EndOf(int calendar) => EndOf(table, calendar);

    /// <summary>A row's origin as it is written, which may be a day or a period within one of the table's.</summary>
    public PeriodLabel Origin(LargeClaimRow row) => fine.Origins.Labels.Find(row.Entry.Origin.Text)
        ?? fine.Origins.Labels.AsMeant(row.Entry.Origin.Text, Read(row.Table.Sheet, row.Entry.Origin, "origin", order));

    /// <summary>
    /// The table's origin that would hold a row, counted from 0; null if it is another kind of period.
    /// </summary>
    public int? Position(LargeClaimRow row) => Position(table.Origins, Origin(row));

    /// <summary>A row's development as it is written.</summary>
    public PeriodLabel Development(LargeClaimRow row) =>
        Read(row.Table.Sheet, row.Entry.Development, "development", order);

    /// <summary>The time by which a row is known; null if its development means nothing on this calendar.</summary>
    public int? Time(LargeClaimRow row)
    {
        var period = Development(row);
        if (!developments.TryGetValue((period.Kind, period.End), out var known))
            return period.IsDated && fine.KnowsMonths && !IsFiscal(period.Kind) ? period.Month + period.Months : null;
        return fine.Developments.IsValuation ? EndOf(fine, known)
            : Position(fine.Origins, Origin(row)) is { } origin ? EndOf(fine, fine.Calendar((origin, known)))
            : null;
    }

    private static bool IsFiscal(PeriodKind kind) => kind == PeriodKind.FiscalYear;

    private static int EndOf(PlacedTable table, int calendar) =>
        table.Origins.Months is null ? calendar : table.Timeline.EndOf(calendar);

    private static int? Position(OriginAxis origins, PeriodLabel period)
    {
        int Holding(int month) => (int)Math.Floor((month - origins.Start) / (double)origins.Step);
        return period.IsDated == origins.Months.HasValue && IsFiscal(period.Kind) == IsFiscal(origins.Kind)
            && Holding(period.Month) == Holding(period.Month + period.Months - 1)
            ? Holding(period.Month)
            : null;
    }

    private PeriodLabel Read(Sheet sheet, Label label, string noun, DateOrder? dates) =>
        label.Read(sheet, noun, dates, IsFiscal(fine.Origins.Kind));
}
