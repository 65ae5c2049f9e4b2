using AutoBalance.Core;

namespace AutoBalance.Reserving;

/// <summary>Adds to a reserve its periods' names, amounts paid, opening reserves and capital.</summary>
internal static class Accounts
{
    public static Reserve Add(Reserve reserve, Question question, ReserveOptions options, Claims? claims)
    {
        var (model, by) = (question.Model, options.By);
        var paid = claims?.Lines.Select(line => WholeClaims.paid(model.Grid, line)).ToList();
        var calendars = by == ReserveGrouping.Calendar ? model.Calendar.Names : null;

        ReserveFigures Add(ReserveFigures sum, CellGroup group)
        {
            var isCalendar = by == ReserveGrouping.Calendar && group.Period > 0;
            var lines = isCalendar ? null : group.Array is { } n ? paid?.GetRange(n, 1) : paid;
            var paidToDate = lines?.Sum(line => group.Period > 0 ? line[group.Period - 1] : line.Sum());
            var known = paidToDate is double.NaN ? null : paidToDate;
            return sum with
            {
                Array = group is { Period: > 0, Array: { } array } ? model.ArrayNames[array] : null,
                Label = isCalendar ? calendars?.ElementAtOrDefault(group.Period - 1) : null,
                Opening = question.YearEnd is null ? null : question.BestEstimate(group),
                LargeClaims = model.Lines.HasLargeClaims || claims is { HasLargeClaims: true }
                    ? question.Mean(Array.FindAll(group.Cells, model.IsLargeClaims))
                    : null,
                Paid = known,
                Ultimate = known + sum.Mean.Value + question.Discount(group),
                Undiscounted = question.BestEstimate(group) + question.Discount(group),
                ExcessInflation = options.ExcessInflation.Count > 0 ? question.ExcessInflation(group) : null,
            };
        }

        var total = Add(reserve.Total, question.Total);
        ReserveFigures[] arrays = [.. reserve.Arrays.Zip(question.Arrays, Add)];
        ReserveFigures[] groups = by == ReserveGrouping.Array ? arrays : [.. reserve.Groups.Zip(question.Groups, Add)];

        ReserveAllocation WithCapital(ReserveAllocation at, RiskMeasures measures) => at with
        {
            Capital =
            [
                .. groups.Zip(at.Amounts, (part, tvar) =>
                    Capital.allocate(measures, total.Mean.Value, tvar, part.Mean.Value, part.Opening!.Value)),
            ],
        };

        return reserve with
        {
            Total = total,
            Arrays = arrays,
            Groups = groups,
            Allocations =
                total.Opening is null ? reserve.Allocations : [.. reserve.Allocations.Zip(total.Levels, WithCapital)],
        };
    }

    /// <summary>Each array's origins as they are booked, leaving out those with no claims, past or future.</summary>
    public static IEnumerable<OriginAccount> ByOrigin(Question question, Bookings booked, Claims claims)
    {
        var (model, grid) = (question.Model, question.Model.Grid);
        var unbooked = booked.Unbooked.Select(cell => (cell.Array, cell.Origin)).ToHashSet();
        return
            from line in question.Arrays.Zip(claims.Lines, (array, known) => (
                array.Name, Paid: WholeClaims.paid(grid, known), CaseReserves: WholeClaims.outstanding(grid, known),
                Large: WholeClaims.largeReserves(grid, known),
                Open: CellGroupModule.origins(model, array).ToLookup(origin => origin.Period)))
            from i in Enumerable.Range(0, grid.Origins.Count)
            let open = line.Open[i + 1]
            where open.Any() || line.Paid[i] != 0 || Math.Abs(line.CaseReserves[i]) > 0
            let discount = open.Sum(question.Discount)
            select new OriginAccount(
                line.Name, grid.Origins[i], !unbooked.Contains((line.Name, i + 1)), line.Paid[i], line.CaseReserves[i],
                open.Sum(question.BestEstimate) + discount, discount, line.Large[i],
                open.Sum(question.ExcessInflation));
    }

    /// <summary>Adds the mean and SD that the total and each array would have without the observed cells.</summary>
    public static Reserve Compare(Reserve reserve, Question question)
    {
        var without = new ConditionalSums(question, new(question.Model));
        ReserveFigures Add(ReserveFigures sum, CellGroup group) =>
            sum with { WithoutData = (without[group].Mean, without[group].Sd) };

        ReserveFigures[] arrays = [.. reserve.Arrays.Zip(question.Arrays, Add)];
        return reserve with
        {
            Total = Add(reserve.Total, question.Total),
            Arrays = arrays,
            Groups = question.Groups == question.Arrays ? arrays : reserve.Groups,
        };
    }
}

/// <summary>
/// One origin of one array at the valuation. Its reserve is undiscounted, and includes its excess inflation. What is
/// unknown is NaN.
/// </summary>
internal sealed record OriginAccount(
    string Array, string Origin, bool IsBooked, double Paid, double CaseReserves, double Reserve, double Discount,
    double LargeClaims, double ExcessInflation);
