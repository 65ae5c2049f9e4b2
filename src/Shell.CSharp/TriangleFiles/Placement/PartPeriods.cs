using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>Evidence that the data end partway through a period.</summary>
/// <param name="LastWhole">The last calendar period that is whole.</param>
/// <param name="Spot">The cell that shows it.</param>
/// <param name="Cause">The evidence, as a sentence.</param>
internal sealed record PartPeriod(int LastWhole, Spot Spot, Wording Cause)
{
    /// <summary>
    /// Whether the evidence is only circumstantial, such as few payments. The user can then overrule it by stating the
    /// valuation.
    /// </summary>
    public bool IsInferred { get; init; }

    /// <summary>
    /// The month after the data end, if that is the end of a month or quarter. Shorter developments could then keep all
    /// the data.
    /// </summary>
    public int? End { get; init; }
}

/// <summary>
/// Finds a first or last diagonal that covers only part of a period. Fitted as a whole one, it would bias the reserve.
/// </summary>
internal static class PartPeriods
{
    /// <summary>
    /// A list's last period is taken to be incomplete if the one before has at least this many times as many rows.
    /// </summary>
    private const int MinRowRatio = 10;

    /// <summary>
    /// Splits off a last valuation that comes early, such as 30 June after a run of year-ends. This must be done before
    /// the length of a period is worked out, which would otherwise come out as six months.
    /// </summary>
    public static EarlyValuation? Early(ClaimTable table, OriginAxis origins, PeriodLabels developments)
    {
        if (origins.Months is null || developments.Grain is not null)
            return null;
        if (developments.Marked(Mark.Part) is { } part)
            return Split(entry => entry.Development.Text == part.Text);

        var amounts = table.Entries.Where(entry => entry.Value.Written == Written.Amount).ToList();
        var ends = amounts.Select(End).Distinct().Order().ToList();
        var step = AxisModule.step(ends[..Math.Min(ends.Count, Math.Max(2, (ends.Count + 1) / 2))]);
        if (step is not (3 or 6 or 12) || ends.FindIndex(end => !IsInStep(end)) is not (> 0 and var first))
            return null;
        if (ends[^1] >= ends[first - 1] + step)
            return null;

        // Tell an early valuation from a mistyped label. An origin has an early valuation as well as the last regular
        // one, while a mistyped label takes the regular one's place.
        var rows = amounts.ToLookup(entry => entry.Origin.Text, End);
        var odd = amounts.FindAll(entry => !IsInStep(End(entry)));
        return odd.Select(entry => rows[entry.Origin.Text])
            .Any(row => row.Contains(ends[first - 1]) || !row.Any(IsInStep))
            ? Split(entry => !IsInStep(End(entry)))
            : throw DevelopmentAxis.OutOfStep(table, odd[0], step);

        bool IsInStep(int end) => (end - ends[0]) % step == 0;

        int End(TableEntry entry) => developments[entry.Development] is var label && label.IsDated
            ? label.Month
            : label.Month + origins[entry.Origin] * origins.Step;

        EarlyValuation? Split(Func<TableEntry, bool> isEarly) =>
            table.Entries.Where(entry => !isEarly(entry)).ToList() is [_, ..] rest
            && table.Entries.FirstOrDefault(entry =>
                isEarly(entry) && entry.Value.Written == Written.Amount) is { } early
                ? new EarlyValuation(table with { Entries = rest }, early)
                : null;
    }

    /// <summary>
    /// Checks that the first and last periods are whole. If not, it cuts them off, warns or refuses, as the options
    /// allow.
    /// </summary>
    public static PlacedTable Whole(PlacedTable table, EarlyValuation? early, int? stated)
    {
        var part = early is not null && !(stated <= table.Valuation)
            ? new PartPeriod(table.Valuation, early.Entry.Development.Spot,
                $"The valuation at {early.Entry.Development} comes early, so the periods are not evenly spaced.")
            : PartOrigin(table) ?? FewLastRows(table);
        (table, part) = part is null ? CrossCheck.Last(table) : (table, part);
        if (part is { IsInferred: true } && stated is not null)
        {
            return WholeAtFirst(table.Warned(Warning("part-period-kept",
                $"{part.Cause} As {Option("as_of")} says, the period is read as whole.")));
        }

        return WholeAtFirst(part is null ? table : Cut(table, part));
    }

    /// <summary>Refuses the table, unless the options allow its last period to be cut off.</summary>
    public static PlacedTable Cut(PlacedTable table, PartPeriod part)
    {
        if (table.Options.CutsPartPeriod)
        {
            return (table with { Valuation = part.LastWhole })
                .Warned(Warning("part-period-cut",
                    $"{part.Cause} What lies after {table.Describe(part.LastWhole)} is left out."));
        }

        var finer = part.End % 3 == 0 ? "quarter" : "month";
        var keep = Phrase.If(part.End is not null, $" To keep it, pass {Option("development_grain", finer)}.");
        var overrule = part.IsInferred
            ? $" If it is whole, pass {Option("as_of", AsOf.Naming(table, table.Valuation))}."
            : Wording.None;
        throw table.Sheet.Refusal("partial-last-period", part.Spot,
            $"{part.Cause} A last diagonal that covers part of a period cannot be fitted as a whole one. Cut it off "
            + $"with {Option("as_of", AsOf.Naming(table, part.LastWhole))}.{keep}{overrule}");
    }

    /// <summary>
    /// Checks whether a list of payments begins partway through its first calendar period. If older origins were
    /// already being paid then, their earlier payments in that period are missing.
    /// </summary>
    private static PlacedTable WholeAtFirst(PlacedTable table)
    {
        var first = table.Cells.Min(table.Calendar);
        if (!table.Table.IsList || table.Options.Absent == AbsentCells.Zero || !table.KnowsMonths)
            return table;

        // Months or quarters that will be gathered into a longer grain show a late start in another way: the first one
        // with payments is not the first of its longer period.
        var (months, late) = (table.Options.DevelopmentMonths, CrossCheck.LateStart(table, first));
        var start = table.Timeline.EndOf(first - 1);
        if (late is null && !(table.Options.Absent is null && start % months > 0 && start - table.Origins.Start >= 12))
            return table;

        var cause = $"The first payment is {(late is null ? "later than" : $"at {late}, well after")} "
            + $"{table.Describe(first - 1)}";
        if (first == table.FirstLag)
        {
            var origin = table.Origins.Label(0);
            return table.Warned(Warning("partial-first-origin",
                $"{cause}. If the list or the business begins there, the first origin is not like the others: pass "
                + $"{Option("exclude", $"origin={origin}")}.").About(null, origin));
        }

        if (table.Options.Absent is null)
        {
            throw table.Sheet.Refusal("late-first-payment",
                $"{cause}, though the origins begin with {table.Origins.Label(0)}. Pass {Option("absent", "missing")} "
                + $"if earlier payments were not kept, or {Option("absent", "zero")} if there were none.");
        }

        var warning = Warning("late-first-payment",
            $"{cause}, so the period up to {table.Describe(first)} is read as missing.");
        return table.Warned(warning).Each(line =>
            line with { Values = line.Values.Where(pair => table.Calendar(pair.Key) > first).ToDictionary() });
    }

    /// <summary>
    /// A last origin such as "2024 YTD" shows an incomplete period, unless the ages show that every diagonal is valued
    /// at that time of year.
    /// </summary>
    private static PartPeriod? PartOrigin(PlacedTable table) =>
        table.Origins.Labels.Marked(Mark.Part) is { } label && table.PerOrigin == 1
            && table.Developments.Shortfall is null or 0
        && table.Origins[label] + table.FirstLag == table.Valuation
            ? new(table.Valuation - 1, label.Spot,
                $"The origin {label} is not the same kind of period as the others, but part of one, and no ages such "
                + $"as 8, 20, 32 show that every origin is valued at that time of year.")
            : null;

    /// <summary>
    /// A last period with very few rows shows that it has only just begun, or that those rows have a mistyped date.
    /// </summary>
    private static PartPeriod? FewLastRows(PlacedTable table)
    {
        var diagonals = table.Lines.SelectMany(line => line.Amounts).Where(_ => table.Table.IsList)
            .GroupBy(pair => table.Calendar(pair.Key), pair => pair.Value)
            .Where(diagonal => diagonal.Key <= table.Valuation)
            .Select(diagonal => (diagonal.Key, Rows: diagonal.Sum(value => (long)value.Parts), diagonal.First().Spot))
            .OrderBy(diagonal => diagonal.Key).ToList();
        return diagonals is [.., var before, var last] && before.Rows >= MinRowRatio * last.Rows
            ? new(before.Key, last.Spot, $"The period up to {table.Describe(last.Key)} has "
                + $"{Phrase.Count((int)last.Rows, "row")}, against {before.Rows} in the one before.")
            {
                IsInferred = true,
            }
            : null;
    }
}

/// <summary>A table without its early last valuation, and an entry of that valuation.</summary>
internal sealed record EarlyValuation(ClaimTable Rest, TableEntry Entry);
