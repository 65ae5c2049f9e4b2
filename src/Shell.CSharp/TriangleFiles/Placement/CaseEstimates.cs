using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>Gives each line of payments its incurred amounts or its case reserves, cell by cell.</summary>
internal static class CaseEstimates
{
    /// <summary>
    /// The tables of payments with their case estimates. Lines are paired by name where they can be, and otherwise in
    /// order. Bulk reserves come last, because they are taken off the incurred amounts.
    /// </summary>
    public static List<PlacedTable> Attached(List<PlacedTable> paid, List<PlacedTable> estimates) =>
        estimates.GroupBy(table => table.Table.Measure).OrderBy(same => same.Key).Aggregate(paid, WithMeasure);

    private static List<PlacedTable> WithMeasure(List<PlacedTable> paid, IEnumerable<PlacedTable> estimates)
    {
        var all = Lines(estimates.Select(table => Coarsening.Of(Balances.Of(table), months: null)));
        var payments = Lines(paid);
        var byStem = payments.Where(each => each.Stem != "").ToLookup(each => each.Stem);
        var matched = new Dictionary<PlacedLine, PlacedLine>();
        foreach (var own in all.OrderBy(each => !byStem.Contains(each.Stem)))
        {
            var (table, line, stem) = own;
            var partner = byStem[stem].OrderBy(each => each.Line.Name != line.Name)
                .Concat(payments.Where(each => MayPair(own, each, all.Count == payments.Count)))
                .Where(each => !matched.ContainsKey(each.Line)
                    && (!table.Table.IsBesidePayments || each.Table.Sheet.Title == table.Sheet.Title))
                .MinBy(each => each.Table.Sheet.File != table.Sheet.File);
            if (partner is not null)
            {
                matched[partner.Line] = line.Refusal is { } refusal
                    ? partner.Line.Refused(refusal)
                    : Match(partner.Table, partner.Line, table, line);
            }
            else if (line.Refusal is not null || line.Amounts.Any(pair => pair.Value.Amount != 0))
            {
                throw table.Sheet.Refusal("unmatched-case-estimates", $"The {MeasureNames.Noun(table.Table.Measure)} "
                    + $"of {Phrase.Quote(line.Name)} match no line of payments. Name the lines alike: the payments are "
                    + $"of {Phrase.Names(payments.Select(each => each.Line.Name))}.");
            }
        }

        return paid.ConvertAll(table => table.Each(line => matched.GetValueOrDefault(line, line)));
    }

    private static List<TableLine> Lines(IEnumerable<PlacedTable> tables) =>
    [
        .. from table in tables
           from line in table.Lines
           select new TableLine(table, line, MeasureNames.Stem(line.Name)),
    ];

    /// <summary>
    /// Whether two lines may be paired although their names, without the words for a measure, differ or are empty.
    /// Within one table, they must have the same name. Otherwise one of them must be a whole table, whose name is only
    /// that of its file or sheet and so proves nothing.
    /// </summary>
    private static bool MayPair(TableLine estimates, TableLine paid, bool areAsMany) =>
        estimates.Table.Table.IsBesidePayments ? paid.Line.Name == estimates.Line.Name
        : estimates.IsWholeTable ? areAsMany || paid.IsWholeTable
        : paid.IsWholeTable && estimates.Table.Lines.Count == 1;

    private static PlacedLine Match(PlacedTable paid, PlacedLine line, PlacedTable table, PlacedLine estimates)
    {
        if (paid.Known(line) is [] || !estimates.Amounts.Any(pair => pair.Value.Amount != 0))
            return line;

        // The two may be valued at different intervals, such as case reserves at year-ends and payments by quarter.
        // Cells are then matched by their valuation date, and not by their lag.
        var isByDate = paid.KnowsMonths && table.KnowsMonths && (table.PerOrigin != paid.PerOrigin
            || table.Developments.Shortfall - paid.Developments.Shortfall is not (null or 0));
        if (SharedCalendar.Difference(table, paid, originsOnly: isByDate) is { } difference)
            return Refused($"{difference}. Give them the same periods");

        var shift = (table.Origins.Start - paid.Origins.Start) / paid.Origins.Step;
        var cells = new Dictionary<(int Origin, int Lag), double>();
        foreach (var (cell, value) in estimates.Amounts)
        {
            var end = isByDate ? table.Timeline.EndOf(table.Calendar(cell)) : 0;
            var lag = isByDate ? paid.Timeline.EndedBefore(end) - (cell.Origin + shift) * paid.PerOrigin : cell.Lag;
            if (!isByDate || paid.Timeline.EndOf(paid.Calendar((cell.Origin + shift, lag))) == end)
                cells[(cell.Origin + shift, lag)] = value.Amount;
        }

        return !table.Table.IsBesidePayments && Mismatch(paid, line, table, cells) is { } cause
            ? Refused(cause)
            : line with { Estimates = table.Table.Measure == Measure.Ibnr ? LessIbnr() : cells };

        Dictionary<(int, int), double>? LessIbnr() => line.Estimates?.Where(pair => cells.ContainsKey(pair.Key))
            .ToDictionary(pair => pair.Key, pair => CellValue.Sum(pair.Value, -cells[pair.Key]));

        PlacedLine Refused(Wording why) => line.Refused(table.Sheet.Error("case-estimate-periods-differ",
            $"The {MeasureNames.Noun(table.Table.Measure)} do not match the payments of {Phrase.Quote(line.Name)}: "
            + $"{why}."));
    }

    /// <summary>
    /// How the case estimates' cells disagree with the payments', if they do. They may have gaps, but they must reach
    /// the same valuation, and have no origins or developments that the payments lack.
    /// </summary>
    private static Wording? Mismatch(
        PlacedTable paid, PlacedLine line, PlacedTable table, Dictionary<(int Origin, int Lag), double> cells)
    {
        Wording mend = $"Cut them to one valuation with {Option("as_of")}";
        var (own, theirs) = (table.Describe(table.Valuation), paid.Describe(paid.Valuation));
        var known = paid.Known(line);
        var latest = Math.Min(paid.Valuation, paid.Calendar((known.Max(c => c.Origin), known.Max(c => c.Lag))));
        if (!cells.Keys.Any(cell => paid.Calendar(cell) >= latest))
            return $"they stop at {own}, but the payments go on to {theirs}. {mend}";

        // Future cells may be padded with zeros or with the latest amount, so only a change to a non-zero amount counts
        // as data.
        var moves = cells.Keys.Where(cell => cells[cell] != 0
            && cells[cell] != cells.GetValueOrDefault((cell.Origin, cell.Lag - 1))).ToList();
        if (paid.Options is { AsOf: null, CutsPartPeriod: false } && !moves.TrueForAll(paid.IsPast))
            return $"they go on to {own}, but the payments stop at {theirs}. {mend}";

        var (first, lastLag) = (line.Values.Keys.Min(cell => cell.Origin), line.Values.Keys.Max(cell => cell.Lag));
        var extras = moves.FindAll(cell => paid.IsPast(cell) && (cell.Origin < first || cell.Lag > lastLag));
        return extras is [var extra, ..] && !paid.Table.IsList
            ? Wording.Of($"they have {paid.Describe(extra)}, which the payments lack. Give them the same periods")
            : null;
    }

    private sealed record TableLine(PlacedTable Table, PlacedLine Line, string Stem)
    {
        public bool IsWholeTable => Line.Name == Table.Table.Name;
    }
}
