using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Backtests;

/// <summary>
/// Claims as they stood at a valuation, and the same lines as they stood later. What they paid later includes their
/// large claims.
/// </summary>
internal sealed class Hindsight
{
    private readonly Claims later;

    /// <summary>How many origins the later grid has before the known one's first.</summary>
    private readonly int offset;

    /// <exception cref="InputException">The two do not have the same periods.</exception>
    public Hindsight(Claims known, Claims later)
    {
        (Known, this.later) = (known, later);
        var (then, now) = (known.Grid, later.Grid);
        offset = now.Origins.TakeWhile(origin => origin != then.Origins[0]).Count();
        if (then.DevelopmentsPerOrigin != now.DevelopmentsPerOrigin
            || !then.Origins.SequenceEqual(now.Origins.Skip(offset).Take(then.Origins.Count))
            || then.Developments.Zip(now.Developments).Any(labels => labels.First != labels.Second))
        {
            throw Refusal(
                "different-periods",
                $"The later triangles do not have the origins and developments of those that were known. Give both "
                + $"the same periods.");
        }
    }

    public Claims Known { get; }

    /// <summary>The last calendar period in which a known origin has an increment after the valuation, or 0.</summary>
    public int Latest => Known.Lines.SelectMany(line => PaidLater(line).Keys)
        .Max(cell => (int?)Known.Grid.Calendar(cell.Origin, cell.Development)) ?? 0;

    /// <summary>The increments that a line's known origins had after the valuation.</summary>
    public Dictionary<Cell, double> PaidLater(ClaimLine line)
    {
        var (grid, paid) = (later.Grid, new Dictionary<Cell, double>());
        var cells = WholeLater(line)?.Cells ?? [];
        foreach (var (place, observation) in cells.Index())
        {
            var cell = new Cell(line.Name, grid.OriginAt(place) - offset, grid.DevelopmentAt(place));
            if (observation.IsIncrement && !Known.Grid.IsObserved(cell.Origin, cell.Development)
                && !At(line, cell.Origin, 1).IsAbsent)
            {
                paid[cell] = observation.amount;
            }
        }

        return paid;
    }

    /// <summary>What was known of a cell at the valuation. One that lies off the known grid is absent.</summary>
    public Observation At(ClaimLine line, int origin, int development) =>
        origin >= 1 && origin <= Known.Grid.Origins.Count && development <= Known.Grid.Developments.Count
            ? line.Cells[Known.Grid.Place(origin, development)]
            : Observation.Absent;

    /// <summary>The known origins and developments, as they stood at a later valuation.</summary>
    public Claims Until(int valuation)
    {
        var then = Known.Grid;
        var grid = new Grid(then.Origins, then.Developments, then.DevelopmentsPerOrigin,
            Math.Min(valuation, then.Calendars), then.PeriodMonths);

        ClaimLine WithoutLarge(ClaimLine known)
        {
            var whole = Updated(WholeClaims.ofLine(then, known));
            if (known.LargeClaims is null)
                return whole;
            return Later(known)?.LargeClaims is { } large
                ? WholeClaims.takeOut(grid, new(large.Paid[offset..], large.CaseReserves[offset..], large.Cv), whole)
                : throw Refusal(
                    "no-later-large-claims",
                    $"A one-year back-test fits again, so read the later claims with {Option("large_claims")} too.");
        }

        ClaimLine Updated(ClaimLine line)
        {
            var (paid, reserves) = (PaidLater(line), WholeLater(line)?.CaseReserves ?? []);
            bool IsNews(int place) => line.Cells[place].IsFuture && grid.CalendarAt(place) <= valuation;
            Observation Observe(Observation known, int place) =>
                !IsNews(place) ? known
                : paid.TryGetValue(grid.CellAt(line.Name, place), out var amount) ? Observation.NewIncrement(amount)
                : Observation.Missing;
            double CaseReserve(double known, int place) =>
                IsNews(place) && reserves.Count > 0 && grid.DevelopmentAt(place) <= later.Grid.Developments.Count
                    ? reserves[later.Grid.Place(grid.OriginAt(place) + offset, grid.DevelopmentAt(place))]
                    : known;
            return line.WithCells(line.Cells.Select(Observe)).WithCaseReserves(line.CaseReserves.Select(CaseReserve));
        }

        return ClaimsModule.onCalendar(Known.Calendar.On(grid), Known.Lines.Select(WithoutLarge)).OrThrow();
    }

    private ClaimLine? Later(ClaimLine line) => later.Lines.FirstOrDefault(other => other.Name == line.Name);

    private ClaimLine? WholeLater(ClaimLine line) =>
        Later(line) is { } found ? WholeClaims.ofLine(later.Grid, found) : null;
}
