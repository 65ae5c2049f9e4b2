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
}

/// <summary>
/// A last diagonal that covers part of a period would be fitted as a whole one, and lower the reserve.
/// </summary>
internal static class LastDiagonal
{
    /// <summary>A list's last period is suspect if it has this many times fewer rows than the one before.</summary>
    private const int Thinning = 10;

    /// <summary>
    /// Where the last valuation comes early, as a mid-year one does after year-ends: the table without it, and one of
    /// its entries. It must go before the periods' length is found, which it would halve.
    /// </summary>
    public static Stub? Stub(ClaimTable table, OriginAxis origins, PeriodLabels developments)
    {
        if (origins.Months is null || developments.Grain is not null)
            return null;
        if (developments.Marked(Mark.Part) is { } part)
            return Split(entry => entry.Development.Text == part.Text);

        var ends = table.Entries.Where(entry => entry.Figure.Written == Written.Amount).Select(End).Distinct().Order()
            .ToList();
        var step = AxisModule.step(ends[..Math.Min(ends.Count, Math.Max(2, (ends.Count + 1) / 2))]);
        if (step is not (3 or 6 or 12) || ends.FindIndex(end => !IsInStep(end)) is not (> 0 and var first))
            return null;
        return ends[^1] < ends[first - 1] + step ? Split(entry => !IsInStep(End(entry))) : null;

        bool IsInStep(int end) => (end - ends[0]) % step == 0;

        int End(TableEntry entry) => developments[entry.Development] is var label && label.IsDated
            ? label.Month
            : label.Month + origins[entry.Origin] * origins.Step;

        Stub? Split(Func<TableEntry, bool> isEarly) =>
            table.Entries.Where(entry => !isEarly(entry)).ToList() is [_, ..] rest
            && table.Entries.FirstOrDefault(entry =>
                isEarly(entry) && entry.Figure.Written == Written.Amount) is { } early
                ? new Stub(table with { Entries = rest }, early)
                : null;
    }

    /// <summary>The valuation, if its period is whole or <c>--as-of</c> has cut that period off.</summary>
    public static int Whole(PlacedTable table, Stub? stub, int? stated)
    {
        var part = stub is not null && !(stated <= table.Valuation)
            ? new PartPeriod(table.Valuation, stub.Early.Development.Spot,
                $"The valuation at {stub.Early.Development} comes early, so the periods are not evenly spaced.")
            : PartOrigin(table) ?? Thin(table) ?? Witnesses.Check(table);
        if (part is null)
            return table.Valuation;
        if (part.IsInferred && stated is not null)
        {
            table.Warn($"{part.Cause} As --as-of says, the period is read as whole.");
            return table.Valuation;
        }

        return Cut(table, part);
    }

    /// <summary>Refuses the table, unless the options allow its last period to be cut off.</summary>
    public static int Cut(PlacedTable table, PartPeriod part)
    {
        if (!table.Options.CutsPartPeriod)
        {
            throw table.Sheet.Problem(part.Spot, $"{part.Cause} A last diagonal that covers part of a period cannot be "
                + $"fitted as a whole one. Cut it off with --as-of {AsOf.Naming(table, part.LastWhole)}."
                + (part.IsInferred ? $" If it is whole, pass --as-of {AsOf.Naming(table, table.Valuation)}." : ""));
        }

        table.Warn($"{part.Cause} What lies after {table.Describe(part.LastWhole)} is left out.");
        return part.LastWhole;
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
internal sealed record Stub(ClaimTable Rest, TableEntry Early);
