using AutoBalance.Reserving;
using AutoBalance.Results;
using AutoBalance.Tables;

namespace AutoBalance.Reports;

/// <summary>Ties a report to its booked reserves, and marks the tables that show the model's own instead.</summary>
internal static class BookedTables
{
    public const string NotBooked = "These are the model’s own estimates, and not the booked reserves.";

    /// <summary>From paid to ultimate, by line and by origin. None unless a fit with its claims is booked.</summary>
    public static ResultTable[] Of(Report report)
    {
        var (reserve, all) = (report.Reserve, report.Reserve.Accounts);
        if (all.Count == 0)
            return [];

        var hasCaseReserves = report.Fit!.Claims!.HasCaseReserves;
        Entry[] Row(string array, string? origin, IEnumerable<OriginAccount> accounts)
        {
            Entry Sum(string heading, Func<OriginAccount, double> amount, bool isShown = true) => Entry.Number(
                null, isShown ? heading : null, accounts.Sum(amount) is var sum && double.IsNaN(sum) ? null : sum,
                reserve.Format);

            return
            [
                Entry.Label(null, "array", array),
                Entry.Label(null, origin is null ? null : "origin", origin),
                Sum("paid", each => each.Paid),
                Sum("reserve before excess inflation", each => each.Reserve - each.ExcessInflation, reserve.IsStressed),
                Sum("excess inflation", each => each.ExcessInflation, reserve.IsStressed),
                Sum("case reserves", each => each.CaseReserves, hasCaseReserves),
                Sum("IBNR", each => each.Reserve - each.CaseReserves, hasCaseReserves),
                Sum("reserve", each => each.Reserve),
                Sum(CommonEntries.OfWhichLarge, each => each.LargeClaims, report.Fit.Claims.HasLargeClaims),
                Sum("ultimate", each => each.Paid + each.Reserve),
                Sum("discounted reserve", each => each.Reserve - each.Discount, reserve.IsDiscounted),
                Sum("of the reserve, not booked", each => each.IsBooked ? 0 : each.Reserve, !reserve.IsWhollyBooked),
            ];
        }

        var remark = "The reserve is as booked" + (reserve.IsStressed ? " plus excess inflation" : "")
            + ", before discounting"
            + (reserve.IsWhollyBooked ? "." : "; where nothing is booked, it is the model’s own.")
            + (hasCaseReserves ? " IBNR is that reserve less the case reserves." : "");
        var spread = reserve.Booked.Any(each => each.Origin is null)
            ? " A line that is booked as a whole is divided among its origins as the model’s reserve is."
            : "";
        var lines = all.GroupBy(each => each.Array).Select(line => Row(line.Key, null, line));
        return
        [
            new("booked_by_array", "As booked, by array", lines) { Foot = [Row("total", null, all)], Remark = remark },
            new("booked_by_origin", "As booked, by origin", all.Select(each => Row(each.Array, each.Origin, [each])))
            {
                Foot = [Row("total", "", all)],
                Remark = remark + spread,
            },
        ];
    }

    /// <summary>
    /// A table of the model's own estimates. In a booked report it says so: in its headings too, since a sheet has no
    /// room for a remark.
    /// </summary>
    public static ResultTable MarkModelsOwn(Report report, ResultTable table)
    {
        static Entry[] Marked(Entry[] row) => Array.ConvertAll(row, entry => entry.Heading switch
        {
            "reserve" or "fitted reserve" => entry with { Heading = "model’s own reserve" },
            "mean" => entry with { Heading = "model’s own mean" },
            _ => entry,
        });

        return !report.IsBooked ? table : new(table.Name, table.Title, table.Body.Select(Marked))
        {
            Foot = [.. table.Foot.Select(Marked)],
            Remark = $"{NotBooked} {table.Explanation}".TrimEnd(),
        };
    }
}
