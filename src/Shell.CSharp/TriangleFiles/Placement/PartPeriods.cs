using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>A sign that the data end within a period.</summary>
/// <param name="LastWhole">The last calendar period that is whole.</param>
/// <param name="Spot">Where the sign is.</param>
/// <param name="Cause">The sign, as a sentence.</param>
internal sealed record PartPeriod(int LastWhole, Spot Spot, string Cause)
{
    /// <summary>Whether it rests on how few payments there are, so that the user may know better.</summary>
    public bool IsInferred { get; init; }

    /// <summary>The month after the data, if shorter developments would hold them.</summary>
    public int? End { get; init; }
}

/// <summary>
/// A first or last diagonal that covers part of a period would be fitted as a whole one, and bias the reserve.
/// </summary>
internal static class PartPeriods
{
    /// <summary>A list's last period is suspect if it has this many times fewer rows than the one before.</summary>
    private const int Thinning = 10;

    /// <summary>
    /// Where the last valuation comes early, as a mid-year one does after year-ends: the table without it, and one of
    /// its entries. It must go before the periods' length is found, which it would halve.
    /// </summary>
    public static EarlyValuation? Early(ClaimTable table, OriginAxis origins, PeriodLabels developments)
    {
        if (origins.Months is null || developments.Grain is not null)
            return null;
        if (developments.Marked(Mark.Part) is { } part)
            return Split(entry => entry.Development.Text == part.Text);

        var amounts = table.Entries.Where(entry => entry.Figure.Written == Written.Amount).ToList();
        var ends = amounts.Select(End).Distinct().Order().ToList();
        var step = AxisModule.step(ends[..Math.Min(ends.Count, Math.Max(2, (ends.Count + 1) / 2))]);
        if (step is not (3 or 6 or 12) || ends.FindIndex(end => !IsInStep(end)) is not (> 0 and var first))
            return null;
        if (ends[^1] >= ends[first - 1] + step)
            return null;

        // An early valuation comes after a whole one. A mistyped label stands in place of it.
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
                isEarly(entry) && entry.Figure.Written == Written.Amount) is { } early
                ? new EarlyValuation(table with { Entries = rest }, early)
                : null;
    }

    /// <summary>The table, if its first and last periods are whole or the options say what to do with them.</summary>
    public static PlacedTable Whole(PlacedTable table, EarlyValuation? early, int? stated)
    {
        var part = early is not null && !(stated <= table.Valuation)
            ? new PartPeriod(table.Valuation, early.Entry.Development.Spot,
                $"The valuation at {early.Entry.Development} comes early, so the periods are not evenly spaced.")
            : PartOrigin(table) ?? Thin(table);
        (table, part) = part is null ? CrossCheck.Last(table) : (table, part);
        if (part is { IsInferred: true } && stated is not null)
            return WholeAtFirst(table.Warned($"{part.Cause} As --as-of says, the period is read as whole."));
        return WholeAtFirst(part is null ? table : Cut(table, part));
    }

    /// <summary>Refuses the table, unless the options allow its last period to be cut off.</summary>
    public static PlacedTable Cut(PlacedTable table, PartPeriod part)
    {
        if (table.Options.CutsPartPeriod)
        {
            return (table with { Valuation = part.LastWhole })
                .Warned($"{part.Cause} What lies after {table.Describe(part.LastWhole)} is left out.");
        }

        var finer = part.End % 3 == 0 ? "quarter" : "month";
        throw table.Sheet.Problem(part.Spot, $"{part.Cause} A last diagonal that covers part of a period cannot be "
            + $"fitted as a whole one. Cut it off with --as-of {AsOf.Naming(table, part.LastWhole)}."
            + (part.End is null ? "" : $" To keep it, pass --development-grain {finer}.")
            + (part.IsInferred ? $" If it is whole, pass --as-of {AsOf.Naming(table, table.Valuation)}." : ""));
    }

    /// <summary>
    /// A list that begins within a period, after origins that were already being paid, lacks its start.
    /// </summary>
    private static PlacedTable WholeAtFirst(PlacedTable table)
    {
        var first = table.Cells.Min(table.Calendar);
        if (!table.Table.IsList || table.Options.Absent == AbsentCells.Zero || !table.KnowsMonths)
            return table;

        // Short periods that --grain will gather show the same by being empty.
        var (months, late) = (table.Options.DevelopmentMonths, CrossCheck.LateStart(table, first));
        var start = table.Timeline.EndOf(first - 1);
        if (late is null && !(table.Options.Absent is null && start % months > 0 && start - table.Origins.Start >= 12))
            return table;

        var cause = $"The first payment is {(late is null ? "later than" : $"at {late}, well after")} "
            + $"{table.Describe(first - 1)}";
        if (first == table.FirstLag)
        {
            return table.Warned($"{cause}. If the list or the business begins there, the first origin is not like the "
                + $"others: pass --exclude origin={table.Origins.Label(0)}.");
        }

        if (table.Options.Absent is null)
        {
            throw table.Sheet.Problem($"{cause}, though the origins begin with {table.Origins.Label(0)}. Pass --absent "
                + "missing if earlier payments were not kept, or --absent zero if there were none.");
        }

        return table.Warned($"{cause}, so the period up to {table.Describe(first)} is read as missing.").Each(line =>
            line with { Figures = line.Figures.Where(pair => table.Calendar(pair.Key) > first).ToDictionary() });
    }

    /// <summary>An origin such as 2024 YTD does no harm if every diagonal is valued at that time of year.</summary>
    private static PartPeriod? PartOrigin(PlacedTable table) =>
        table.Origins.Labels.Marked(Mark.Part) is { } label && table.PerOrigin == 1
            && table.Developments.Shortfall is null or 0
        && table.Origins[label] + table.FirstLag == table.Valuation
            ? new(table.Valuation - 1, label.Spot, $"The origin {label} is not the same kind of period as the "
                + "others, but part of one, and no ages such as 8, 20, 32 show that every origin is valued at that "
                + "time of year.")
            : null;

    /// <summary>A few rows beyond the rest of a list are the start of a new period, or have a mistyped date.</summary>
    private static PartPeriod? Thin(PlacedTable table)
    {
        var diagonals = table.Lines.SelectMany(line => line.Amounts).Where(_ => table.Table.IsList)
            .GroupBy(pair => table.Calendar(pair.Key), pair => pair.Value)
            .Where(diagonal => diagonal.Key <= table.Valuation)
            .Select(diagonal => (diagonal.Key, Rows: diagonal.Sum(figure => (long)figure.Parts), diagonal.First().Spot))
            .OrderBy(diagonal => diagonal.Key).ToList();
        return diagonals is [.., var before, var last] && before.Rows >= Thinning * last.Rows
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
