using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Placement;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Lines;

/// <summary>
/// Follows each of a line's large claims through its rows, and adds up their balances in each of the line's past cells.
/// A claim has nothing before its first row, and keeps what it has paid after its last.
/// </summary>
internal sealed class LargeClaimsOfLine
{
    private readonly LineOnGrid line;
    private readonly SharedCalendar calendar;
    private readonly BorrowedAxes axes;
    private readonly ClaimLine whole;
    private readonly double[][] paid;
    private readonly double[][] caseReserves;

    /// <summary>The claims whose rows stop while they have a case reserve.</summary>
    private readonly List<(Amount Last, double CaseReserve)> stopped = [];

    /// <exception cref="InputException">The line has no place for a row, or cannot hold the amounts.</exception>
    public LargeClaimsOfLine(LineOnGrid line, SharedCalendar calendar, IReadOnlyList<LargeClaimRow> rows)
    {
        (this.line, this.calendar, axes, whole) = (line, calendar, new(line.Table, rows), line.ToLine());
        paid = Array.ConvertAll(whole.Past(line.Grid), places => new double[places.Length]);
        caseReserves = Array.ConvertAll(paid, row => new double[row.Length]);
        foreach (var claim in rows.Select(Place).OfType<Amount>().OrderBy(amount => (amount.Time, amount.Written))
            .GroupBy(amount => (amount.Row.Entry.Claim, axes.Origin(amount.Row).End)))
        {
            Add(claim.First().Origin, claim.ToLookup(amount => amount.Row.Table.Measure));
        }

        var large = new LargeClaims(paid, caseReserves, LargeClaims.DefaultCv);
        Line = WholeClaims.takeOut(line.Grid, large, whole);
        if (rows is not [var first, ..])
            return;

        var hasEstimates = rows.Any(row => row.Table.Measure != Measure.Paid);
        var rules = new LargeClaimRules(first.Table.Sheet, line.Grid, whole, large);
        rules.Check();
        Warnings = [.. rules.Warnings(hasEstimates).Concat(Stopped()).Select(first.Table.Sheet.Titled)];
        Notes = [rules.Summary];
    }

    /// <summary>The line without its large claims, which it carries.</summary>
    public ClaimLine Line { get; }

    public IReadOnlyList<Message> Warnings { get; } = [];

    public IReadOnlyList<Message> Notes { get; } = [];

    private TriangleOptions Options => line.Table.Options;

    /// <summary>One measure of one claim at a time: the sum of its movements so far, or its latest balance.</summary>
    private static double Balance(IEnumerable<Amount> amounts, int time)
    {
        var known = amounts.Where(amount => amount.Time <= time).ToList();
        return known.Where(amount => amount.IsMovement || amount.Written == known[^1].Written)
            .Aggregate(0.0, (sum, amount) => CellValue.Sum(sum, amount.Value));
    }

    /// <summary>The time at which a cell of the grid ends. Development -FirstLag ends as its origin begins.</summary>
    private int EndOf(int origin, int development) =>
        axes.EndOf(line.Grid.Calendar(origin, development) - calendar.Position(line.Table, 0));

    /// <summary>A row in its origin and time. Null if it has no amount, or if the valuation cuts it off.</summary>
    private Amount? Place(LargeClaimRow row)
    {
        var (entry, sheet, grid) = (row.Entry, row.Table.Sheet, line.Grid);
        if (entry.Value is { Written: not (Written.Amount or Written.Dash), Gap: not Written.Error })
            return null;

        var (origin, time) = (axes.Position(row) + calendar.Offset(line.Table) + 1, axes.Time(row));
        var isFuture = time > axes.EndOf(line.Table.Valuation);
        if (isFuture && (Options.AsOf is not null || Options.CutsPartPeriod || entry.Value.Amount == 0))
            return null;
        if (entry.Value.Gap == Written.Error)
            throw InputException.Of(AmountReader.NotNumber(sheet, entry.Value.Spot));

        var isOrigin = origin >= 1 && origin <= paid.Length && paid[origin.Value - 1].Length > 0;
        if (isOrigin && time > EndOf(origin!.Value, -calendar.FirstLag))
            return new(row, origin.Value, time.Value, axes.Development(row).End);
        if (entry.Value.Amount == 0)
            return null;

        throw !isOrigin
            ? Refusal("large-claims-unknown-origin", row, $"There is a large claim in origin {entry.Origin}, but "
                + $"{Phrase.Quote(line.Name)} has no such origin: it has {grid.Origins[line.First - 1]} to "
                + $"{grid.Origins[line.Last - 1]}. Mend the label, or remove the row.")
            : Refusal("large-claims-unknown-development", row, $"There is a large claim at development "
                + $"{entry.Development} of origin {entry.Origin}, but {Phrase.Quote(line.Name)} has no such cell. "
                + $"Label the developments as the claims do, or give dates.");
    }

    private InputException Refusal(string code, LargeClaimRow row, Wording wording) => InputException.Of(
        row.Table.Sheet.Error(code, row.Entry.Value.Spot, wording).About(line.Name, row.Entry.Origin.Text));

    private void Add(int origin, ILookup<Measure, Amount> claim)
    {
        var end = EndOf(origin, paid[origin - 1].Length);
        foreach (var measure in claim)
        {
            if (measure.FirstOrDefault(each => each.Time > end && Balance(measure, each.Time) != Balance(measure, end))
                is { Row: var late })
            {
                throw Refusal("large-claims-after-claims", late, $"A large claim of origin {late.Entry.Origin} moves "
                    + $"at {late.Entry.Development}, after the last amount that {Phrase.Quote(line.Name)} has for that "
                    + $"origin. Cut them to one valuation with {Option("as_of")}, or label their developments alike.");
            }
        }

        var estimates = claim[claim.Contains(Measure.Incurred) ? Measure.Incurred : Measure.Outstanding].ToList();
        double CaseReserve(int time) => estimates is not [var first, ..] || time < first.Time ? 0
            : !claim.Contains(Measure.Incurred) ? Balance(estimates, time)
            : CellValue.Sum(
                Balance(estimates, time), -Balance(claim[Measure.Paid], time) - Balance(claim[Measure.Ibnr], time));

        // A claim that drops out of a listing of balances has closed, unless the user says that it has not moved.
        var isCarried = axes.AreTransactions || Options.Absent == AbsentCells.Zero && claim.Contains(Measure.Incurred);
        var openUntil = estimates is [.., { IsMovement: false } last] && !isCarried ? last.Time : end;
        if (openUntil < end && CaseReserve(openUntil) > 0)
            stopped.Add((estimates[^1], CaseReserve(openUntil)));

        for (var j = 0; j < paid[origin - 1].Length; j++)
        {
            var time = EndOf(origin, j + 1);
            paid[origin - 1][j] += Balance(claim[Measure.Paid], time);

            // Where incurred amounts are read in place of payments, case reserves are part of those.
            (whole.AreIncurred ? paid : caseReserves)[origin - 1][j] += time > openUntil ? 0 : CaseReserve(time);
        }
    }

    private IEnumerable<Message> Stopped()
    {
        if (stopped.Count == 0)
            yield break;

        var claims = stopped.Select(each => each.Last.Row.Entry).Select(entry =>
            $"{(entry.Claim is [_, ..] name ? $"{Phrase.Quote(name)} of " : "")}origin {entry.Origin.Text} after "
            + $"development {entry.Development.Text}");
        yield return Warning("large-claims-stop",
            $"Large claims of {Phrase.Quote(line.Name)} have no more rows while their case reserves are "
            + $"{Words.amount(stopped.Sum(each => each.CaseReserve))}: {Phrase.List(claims, separator: "; ")}. They "
            + $"are taken as closed. If they are open, give each a row at the valuation.").About(line.Name, null);
    }

    /// <param name="Row">The row.</param>
    /// <param name="Origin">Its origin on the grid, counted from 1.</param>
    /// <param name="Time">When it is known, as <see cref="BorrowedAxes"/> counts time.</param>
    /// <param name="Written">Its development as a number, which orders the rows of one month.</param>
    private sealed record Amount(LargeClaimRow Row, int Origin, int Time, double Written)
    {
        public double Value => Row.Entry.Value.Amount;

        public bool IsMovement => Row.Table.Amounts == Amounts.Incremental;
    }
}
