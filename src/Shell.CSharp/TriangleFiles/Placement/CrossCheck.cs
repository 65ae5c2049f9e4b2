using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// Checks a table's developments against its second column of dates or ages, such as valuation dates beside lags. The
/// main aim is to find a last diagonal that covers only part of a period.
/// </summary>
internal static class CrossCheck
{
    /// <summary>
    /// The significance level. A period is taken to be incomplete if a whole one would have so long a gap in its
    /// payments with less than this probability.
    /// </summary>
    private const double Chance = 0.02;

    /// <summary>Five days, in months. A gap this short may be only a holiday, and is ignored.</summary>
    private const double LongWeekend = 0.17;

    /// <summary>
    /// How many months before the end of its period each valuation falls, if dates beside the lags show it: 3 for
    /// calendar years valued each 30 September.
    /// </summary>
    public static int? Shortfall(PlacedTable table)
    {
        var dates = CellTimes(table, int.MaxValue);
        return table.KnowsMonths && table.Table.CheckColumn?.IsNamed == true && !table.Table.IsList && dates.Count > 0
            && dates.TrueForAll(date => date.Period.Day >= 28)
            && Usual(dates.ConvertAll(date => table.Timeline.EndOf(date.Calendar) - date.Label.End)) is { } months
            && Math.Abs(months) < table.PeriodMonths
                ? months
                : null;
    }

    /// <summary>
    /// Finds any sign in the second column that the last period is incomplete. If the column contradicts the
    /// developments in another way, the table is refused or gains a warning.
    /// </summary>
    public static (PlacedTable, PartPeriod?) Last(PlacedTable table)
    {
        var seen = CellTimes(table, table.Valuation);
        var (earlier, last) = (seen.FindAll(s => s.Calendar < table.Valuation),
            seen.FindAll(s => s.Calendar == table.Valuation));
        if (earlier.Count == 0 || last.Count == 0 || seen.Exists(each => each.Period.IsDated != seen[0].Period.IsDated))
            return (table, null);
        if (!seen[0].Period.IsDated)
            return (table, Ages(table, earlier, last));
        if (seen.TrueForAll(each => each.Label.Text == seen[0].Label.Text))
            return (table, OneDate(table, seen[0]));

        var ends = earlier.GroupBy(each => each.Calendar).OrderBy(diagonal => diagonal.Key).Select(d => d.First())
            .ToList();
        var months = table.PeriodMonths
            ?? Usual([.. ends.Zip(ends.Skip(1), (a, b) => (b.Label.End - a.Label.End) / (b.Calendar - a.Calendar))]);

        // There is nothing to check if the labels are longer than a period, or if they are fiscal years or like 202203,
        // which may be a quarter and not a month.
        if (months is not > 0 || seen[0].Period.Months > months
            || seen.TrueForAll(
                each => each.Period is { Mark: Mark.Numbered, Ordinal: <= 4 } or { Kind: PeriodKind.FiscalYear }))
        {
            return (table, null);
        }

        // A date's phase is its position within its calendar period, in months, plus a constant. Valuation dates all
        // have one phase, and dates of payment are spread over the period.
        double Phase(CellTime each) => each.Label.End - each.Calendar * months.Value;
        return table.Table.Grains.Development is null && Usual(earlier.ConvertAll(Phase)) is { } phase
            ? Valuations(table, seen, each => Phase(each) - phase)
            : Payments(table, earlier, last, Phase, months.Value);
    }

    /// <summary>
    /// The date of a list's first payment, if it comes later in its period than chance would explain. The list then
    /// probably begins partway through that period.
    /// </summary>
    public static Label? LateStart(PlacedTable table, int first)
    {
        var seen = CellTimes(table, table.Valuation).FindAll(each => each.Period.IsDated);
        var (own, months) = (seen.FindAll(each => each.Calendar == first), table.PeriodMonths!.Value);
        if (own.Count == 0 || own.Count == seen.Count || own[0].Period.Months >= months)
            return null;

        double Phase(CellTime each) => each.Label.End - each.Calendar * months;
        var earliest = own.MinBy(Phase)!;
        var lacking = Phase(earliest) - seen.Min(Phase);

        // If a share s of a period's payments is expected before this date, the chance that none of n falls there is (1
        // - s)^n. Payments are taken to be even over the period, except in the first origin's first period, where they
        // build up from nothing and s is the cube of the share of time.
        var share = Math.Pow(lacking / months, first == table.FirstLag ? 3 : 1);
        return lacking > Math.Max(LongWeekend, months / 12.0)
            && Math.Pow(1 - share, own.Sum(each => (long)each.Rows)) < Chance
            ? earliest.Label
            : null;
    }

    /// <summary>
    /// Checks valuation dates, which must all fall at the same point of their periods, to within half a month. Only the
    /// last may be early.
    /// </summary>
    private static (PlacedTable, PartPeriod?) Valuations(
        PlacedTable table, List<CellTime> seen, Func<CellTime, double> lateness)
    {
        var odd = seen.FindAll(each => Math.Abs(lateness(each)) > 0.5 || each.Period.Mark == Mark.Part);
        if (odd.Find(each => each.Calendar < table.Valuation || lateness(each) > 0.5) is { } stray)
            return Disagree(table, stray);
        return (table, odd is [var early, ..] ? Early(table, early) : null);
    }

    /// <summary>
    /// Checks dates of payment. Those of the last period should reach about as far into it as those of earlier periods
    /// did.
    /// </summary>
    private static (PlacedTable, PartPeriod?) Payments(
        PlacedTable table, List<CellTime> earlier, List<CellTime> last, Func<CellTime, double> phase, int months)
    {
        var (start, reach, final) = (earlier.Concat(last).Min(phase), earlier.Max(phase), last.MaxBy(phase)!);
        if (Math.Max(reach, phase(final)) - start >= months && table.Table.Grains.Development is null)
        {
            var middle = earlier.Select(phase).Order().ElementAt(earlier.Count / 2);
            return Disagree(table, earlier.Concat(last).MaxBy(each => Math.Abs(phase(each) - middle))!);
        }

        var lacking = reach - phase(final);
        if (lacking <= Math.Max(LongWeekend, months / 12.0))
            return (table, null);

        var rows = earlier.Concat(last).Where(each => each.Calendar >= table.Valuation - 1)
            .GroupBy(each => each.Calendar).Max(diagonal => diagonal.Sum(each => (long)each.Rows));
        Wording cause = $"The last payment is at {final.Label}, well before {table.Describe(table.Valuation)}.";

        // This is the chance that n payments, spread evenly over the period, would all miss the part that is lacking.
        if (Math.Pow(1 - lacking / (reach - start), rows) >= Chance)
        {
            var advice = Warning("possible-part-period",
                $"{cause} If the list stops there, pass {Option("as_of", AsOf.Naming(table, table.Valuation - 1))}.");
            return (table.Options.AsOf is null ? table.Warned(advice) : table, null);
        }

        var end = (int)Math.Round(final.Label.End);
        var endsMonth = table.Table.Grains.Development > (end % 3 == 0 ? 3 : 1)
            && end - final.Label.End is >= 0 and <= LongWeekend;
        return (table,
            new(table.Valuation - 1, final.Label.Spot, cause) { IsInferred = true, End = endsMonth ? end : null });
    }

    /// <summary>
    /// Checks a column of ages. If each lag always had one age, and most cells of the last diagonal are younger than
    /// that, the last valuation is early.
    /// </summary>
    private static PartPeriod? Ages(PlacedTable table, List<CellTime> earlier, List<CellTime> last)
    {
        var ages = earlier.GroupBy(each => each.Lag)
            .ToDictionary(lag => lag.Key, lag => lag.Select(each => each.Label.End).ToHashSet());
        var younger = last.FindAll(each => each.Label.End < ages.GetValueOrDefault(each.Lag)?.Min());
        return table.Table.CheckColumn!.IsNamed && ages.Values.All(each => each.Count == 1)
            && 2 * younger.Count > last.Count
            ? Early(table, younger[0])
            : null;
    }

    /// <summary>
    /// Checks a column with the same date in every row. A date within the last period suggests an early valuation, but
    /// it may be only the day of the export, so the user can overrule it.
    /// </summary>
    private static PartPeriod? OneDate(PlacedTable table, CellTime date) =>
        table.KnowsMonths && table.Table.CheckColumn!.IsNamed && table.Developments.Shortfall is null or 0
        && table.Timeline.EndOf(table.Valuation) - date.Label.End is > 0.5 and var early && early < table.PeriodMonths
            ? Early(table, date) with { IsInferred = true }
            : null;

    private static PartPeriod Early(PlacedTable table, CellTime early) => new(table.Valuation - 1, early.Label.Spot,
        $"{early.Label} under {table.Table.CheckColumn!.Heading} shows that the last valuation comes early.");

    private static (PlacedTable, PartPeriod?) Disagree(PlacedTable table, CellTime stray)
    {
        var origin = table.Origins.Label((stray.Calendar - stray.Lag) / table.PerOrigin);
        Wording cause = $"{stray.Label} under {table.Table.CheckColumn!.Heading} is out of step with development "
            + $"{table.Developments.Label(stray.Lag)} of origin {origin}.";
        if (!table.Table.CheckColumn.IsNamed)
            return (table, null);

        return table.Options.DevelopmentColumns.Count > 0
            ? (table.Warned(Warning("period-columns-disagree", cause).About(null, origin)), null)
            : throw table.Sheet.Refusal("period-columns-disagree", stray.Spot, $"{cause} Mend the row, or name the "
                + $"column to go by with {Option("development")}. Dates of payments need {Option("grain")} too.");
    }

    /// <summary>The whole number that at least two thirds of the values round to, if there is one.</summary>
    private static int? Usual(List<double> values) => values.CountBy(value => (int)Math.Round(value))
        .Where(pair => 3 * pair.Value >= 2 * values.Count).Select(pair => (int?)pair.Key).FirstOrDefault();

    private static List<CellTime> CellTimes(PlacedTable table, int upTo) =>
    [
        .. from entry in table.Table.Entries
           where entry.Times is not null
           let cell = table.Cell(entry)
           where cell.Lag >= 0 && table.Calendar(cell) <= upTo
           let range = entry.Times!.Value
           from label in new[] { range.Latest, range.Earliest }.Distinct()
           select new CellTime(label, table.Calendar(cell), cell.Lag, entry.Value.Spot,
               label == range.Latest ? entry.Value.Parts : 0),
    ];

    /// <summary>
    /// The earliest or the latest label that a cell has in the second column. The cell's rows are counted with its
    /// latest label only, so that they count once.
    /// </summary>
    private sealed record CellTime(Label Label, int Calendar, int Lag, Spot Spot, int Rows)
    {
        public PeriodLabel Period => Label.Period!.Value;
    }
}
