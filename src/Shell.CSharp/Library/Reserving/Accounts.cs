using AutoBalance.Core;
using AutoBalance.TriangleFiles.Calendar;

namespace AutoBalance.Reserving;

/// <summary>Adds what the books need to a reserve: periods' names, amounts paid, openings and capital.</summary>
internal static class Accounts
{
    public static Reserve Add(Reserve reserve, Question question, ReserveGrouping by)
    {
        var model = question.Model;
        var paid = Observed.claims(model)?.Value.Lines.Select(line => line.Paid).ToList();
        var calendars = by == ReserveGrouping.Calendar ? PeriodNames.Calendars(model.Grid) : null;

        ReserveFigures Add(ReserveFigures sum, CellGroup group, double? paidToDate)
        {
            var known = paidToDate is double.NaN ? null : paidToDate;
            return sum with
            {
                Opening = question.YearEnd is null ? null : question.Mean(group.Cells),
                Paid = known,
                Ultimate = known + sum.Mean.Value + question.Discount(group.Cells),
            };
        }

        var total = Add(reserve.Total, question.Total, paid?.Sum(line => line.Sum()));
        ReserveFigures[] arrays =
            [.. reserve.Arrays.Zip(question.Arrays, (sum, array) => Add(sum, array, paid?[array.Position - 1].Sum()))];
        ReserveFigures[] groups = by == ReserveGrouping.Array ? arrays :
        [
            .. reserve.Groups.Zip(question.Groups, (sum, group) => by == ReserveGrouping.Origin
                ? Add(sum, group, paid?.Sum(line => line[group.Position - 1]))
                : Add(sum, group, null) with { Label = calendars?[group.Position - 1] }),
        ];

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
}
