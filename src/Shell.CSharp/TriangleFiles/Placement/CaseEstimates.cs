using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>Gives each line of payments its incurred amounts or its case reserves, cell by cell.</summary>
internal static class CaseEstimates
{
    public static List<PlacedTable> Attached(List<PlacedTable> paid, List<PlacedTable> estimates)
    {
        var free = paid.SelectMany(table => table.Lines, (table, line) => (Table: table, Line: line)).ToList();
        var all = estimates.Select(table => Coarsening.Of(Standing(table), months: null))
            .SelectMany(table => table.Lines, (table, line) => (Table: table, Line: line)).ToList();
        var (areAsMany, matched) = (all.Count == free.Count, new Dictionary<PlacedLine, PlacedLine>());

        // Names are surer than order, so they go first.
        foreach (var (table, line) in all.OrderBy(each => !free.Exists(other => AreAlike(each.Line, other.Line))).ToList())
        {
            var near = free.Where(each => !table.Table.IsBesidePayments || each.Table.Sheet.Title == table.Sheet.Title)
                .OrderBy(each => (each.Table.Sheet.File != table.Sheet.File, each.Line.Name != line.Name)).ToList();
            var found = near.Where(each => AreAlike(each.Line, line)).Concat(near.Where(each =>
                table.Table.IsBesidePayments ? each.Line.Name == line.Name
                : IsWhole(table, line) ? areAsMany || IsWhole(each.Table, each.Line)
                : IsWhole(each.Table, each.Line) && table.Lines.Count == 1)).Take(1).ToList();
            if (found is [var partner])
            {
                free.Remove(partner);
                matched[partner.Line] = line.Refusal is { } refusal ? partner.Line.Refused(refusal)
                    : Match(partner.Table, partner.Line, table, line);
            }
            else if (line.Amounts.Any(pair => pair.Value.Amount != 0))
            {
                throw table.Sheet.Problem($"The case estimates of {Phrase.Quote(line.Name)} match no line of payments. "
                    + $"Name the lines alike: the payments are of {Phrase.Names(paid.SelectMany(t => t.Lines).Select(l => l.Name))}.");
            }
        }

        return paid.ConvertAll(table => table.Each(line => matched.GetValueOrDefault(line, line)));

        static bool AreAlike(PlacedLine a, PlacedLine b) =>
            MeasureNames.Stem(a.Name) is [_, ..] stem && stem == MeasureNames.Stem(b.Name);

        static bool IsWhole(PlacedTable table, PlacedLine line) => line.Name == table.Table.Name;
    }

    /// <summary>The table with what stood in each cell, so that nothing is left to add up or to fill in.</summary>
    private static PlacedTable Standing(PlacedTable table)
    {
        var valued = table.Cells.Select(table.Calendar).ToHashSet();
        var (isIncremental, isBalance) = (table.Options.Amounts == Amounts.Incremental, table.Table.IsBalance);
        var lastLag = table.Options.Sum ? int.MaxValue : table.Lines.SelectMany(line => line.Figures.Keys).Max(cell => cell.Lag);
        return table.Each(Filled) with
        {
            Options = table.Options with { Amounts = Amounts.Cumulative, Absent = AbsentCells.Missing, CutsPartPeriod = true },
        };

        PlacedLine Filled(PlacedLine line)
        {
            var known = line.Amounts.Select(pair => pair.Key).ToList();
            if (known.Count == 0)
                return line;

            var (figures, start) = (new Dictionary<(int, int), Figure>(), known.Min(table.Calendar));
            for (var origin = known.Min(cell => cell.Origin); table.IsPast((origin, table.FirstLag)); origin++)
            {
                double? before = 0;
                for (var lag = isIncremental ? 0 : table.FirstLag; lag <= lastLag && table.IsPast((origin, lag)); lag++)
                {
                    // Where case estimates were not kept at all, a cell without one is not zero.
                    var (figure, calendar) = (line.Figures.GetValueOrDefault((origin, lag)), table.Calendar((origin, lag)));
                    var isKept = isIncremental ? calendar >= (figure.Written == Written.NoRow ? valued.Min() : start)
                        : calendar >= start && valued.Contains(calendar);
                    var absent = !isKept ? AbsentCells.Missing
                        : table.Absent(figure) ?? (isBalance && table.Options.Sum && figure.Written == Written.NoRow ? AbsentCells.Zero : null);
                    var amount = figure.Or(isIncremental || isBalance ? 0 : before, absent);
                    if (isIncremental && lag < table.FirstLag || !isKept && table.Table.Measure == Measure.Outstanding && isIncremental)
                        continue;
                    before = isIncremental ? before + amount : amount;
                    if (before is { } standing)
                        figures[(origin, lag)] = new Figure(Written.Amount, standing, figure.Spot);
                }
            }

            return line with { Figures = figures };
        }
    }

    private static PlacedLine Match(PlacedTable paid, PlacedLine line, PlacedTable table, PlacedLine estimates)
    {
        var known = line.Amounts.Select(pair => pair.Key).Where(paid.IsPast).ToList();
        if (known.Count == 0 || !estimates.Amounts.Any(pair => pair.Value.Amount != 0))
            return line;

        var isByDate = paid.KnowsMonths && table.KnowsMonths && (table.PerOrigin != paid.PerOrigin
            || table.Developments.Shortfall - paid.Developments.Shortfall is not (null or 0));
        if (SharedCalendar.Difference(table, paid, originsOnly: isByDate) is { } difference)
            return Refused($"{difference}. Give them the same periods");

        var shift = (table.Origins.Start - paid.Origins.Start) / paid.Origins.Step;
        var cells = new Dictionary<(int Origin, int Lag), double>();
        foreach (var (cell, figure) in estimates.Amounts)
        {
            var end = isByDate ? table.Timeline.EndOf(table.Calendar(cell)) : 0;
            var lag = isByDate ? paid.Timeline.EndedBefore(end) - (cell.Origin + shift) * paid.PerOrigin : cell.Lag;
            if (!isByDate || paid.Timeline.EndOf(paid.Calendar((cell.Origin + shift, lag))) == end)
                cells[(cell.Origin + shift, lag)] = figure.Amount;
        }

        var latest = Math.Min(paid.Valuation, paid.Calendar((known.Max(c => c.Origin), known.Max(c => c.Lag))));
        var moves = cells.Where(pair => pair.Value != 0
            && pair.Value != cells.GetValueOrDefault((pair.Key.Origin, pair.Key.Lag - 1))).Select(pair => pair.Key).ToList();
        var isApart = !table.Table.IsBesidePayments;
        if (isApart && !cells.Keys.Any(cell => paid.Calendar(cell) >= latest))
        {
            return Refused($"they stop at {table.Describe(table.Valuation)}, but the payments go on to "
                + $"{paid.Describe(paid.Valuation)}. Cut them to one valuation with --as-of");
        }

        if (isApart && paid.Options is { AsOf: null, CutsPartPeriod: false } && !moves.TrueForAll(paid.IsPast))
        {
            return Refused($"they go on to {table.Describe(table.Valuation)}, but the payments stop at "
                + $"{paid.Describe(paid.Valuation)}. Cut them to one valuation with --as-of");
        }

        var (first, lastLag) = (line.Figures.Keys.Min(cell => cell.Origin), line.Figures.Keys.Max(cell => cell.Lag));
        if (isApart && !paid.Table.IsList
            && moves.FindAll(cell => paid.IsPast(cell) && (cell.Origin < first || cell.Lag > lastLag)) is [var extra, ..])
        {
            return Refused($"they have {paid.Describe(extra)}, which the payments lack. Give them the same "
                + (extra.Origin < first ? "origins" : "developments"));
        }

        return line with { Estimates = cells, Warnings = [.. line.Warnings, .. estimates.Warnings] };

        PlacedLine Refused(string cause) => line.Refused(table.Sheet.Problem(
            $"The {(table.Table.Measure == Measure.Incurred ? "incurred amounts" : "case reserves")} do not match the "
            + $"payments of {Phrase.Quote(line.Name)}: {cause}."));
    }
}
