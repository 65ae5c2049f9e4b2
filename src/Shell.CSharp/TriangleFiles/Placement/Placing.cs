using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>Puts a table's cells on a calendar, and finds where its past ends.</summary>
internal static class Placing
{
    /// <param name="table">The table.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="perOrigin">
    /// For case estimates: the payments' developments to an origin, which the shape of the case estimates alone may not
    /// show.
    /// </param>
    public static PlacedTable Of(ClaimTable table, TriangleOptions options, int? perOrigin = null)
    {
        options = options with { Amounts = table.Amounts };
        var order = options.DateOrder ?? Dates.Order(
            [table.Entries.Select(entry => entry.Origin.Text), table.Entries.Select(entry => entry.Development.Text)]);
        var (origins, labels) = Axes(table, options, order);
        var early = PartPeriods.Early(table, origins, labels);
        table = early?.Rest ?? table;
        (origins, labels) = early is null ? (origins, labels) : Axes(table, options, order);

        var developments = DevelopmentAxis.Of(table, labels, origins, options.PeriodMonths);
        var placed = new PlacedTable(table, options, origins, developments)
        {
            Order = order,
            Warnings = table.Remarks.Warnings,
        };
        var entries = table.Entries.ToLookup(entry => table.NameOf(entry.Line));
        placed = placed with
        {
            Lines = [.. entries.Select(line => Place(placed, line.Key, line)),
                .. table.Refused.Select(each => new PlacedLine(table.NameOf(each.Line), []).Refused(each.Refusal))],
        };
        if (!placed.Cells.Any())
        {
            throw placed.Refusal ?? table.Sheet.Refusal("no-amounts", table.Entries[0].Value.Spot,
                $"There are no amounts. Check the file, or {Option("value")}.");
        }

        var shape = new TriangleShape(placed.Lines, table.Amounts);
        placed = WithPeriods(placed, perOrigin ?? shape.DevelopmentsPerOrigin(origins.Months));
        if (table.Grains.Origin is not null && !placed.Developments.IsValuation && placed.PerOrigin > 1)
        {
            throw table.Sheet.Refusal("lags-from-own-dates", labels.First.Spot,
                $"The lags count from each row's own date, so they cannot be gathered into longer origins. Give the "
                + $"dates of the payments, or a {Option("grain")} as short as a lag.");
        }

        var valued = WithValuation(placed, shape, early);
        return valued.Each(line => Errors(valued, line)).Each(line => Exposures.Of(valued, line, entries[line.Name]))
            .Each(line => Sums.Checked(valued, line))
            .Each(line => options.ReadsLossRatios ? line : Ratios.InMoney(valued, line))
            .Warned(Warnings(valued, shape, labels));
    }

    private static (OriginAxis, PeriodLabels) Axes(ClaimTable table, TriangleOptions options, DateOrder? order)
    {
        var origins = new PeriodLabels(table.Sheet, table.Entries.Select(entry => entry.Origin), "origin", order,
            Unit(table.Headings.Origin) ?? options.PeriodMonths, table.Grains.Origin);
        var unit = Unit(table.Headings.Development) ?? origins.Counted ?? options.PeriodMonths;
        var developments = table.Entries.Select(entry => entry.Development);
        return (new OriginAxis(table.Sheet, origins, options.Grain),
            new PeriodLabels(table.Sheet, developments, "development", order, unit, table.Grains.Development));

        static int? Unit(string heading) => Headings.Months(heading) is < 12 and var months ? months : null;
    }

    private static PlacedLine Place(PlacedTable table, string name, IEnumerable<TableEntry> entries)
    {
        var line = new PlacedLine(name, []);
        foreach (var entry in entries)
        {
            var (cell, value) = (table.Cell(entry), entry.Value);
            if (cell.Lag < 0 && value.Amount != 0)
            {
                return line.Refused(table.Sheet.Error("valued-before-origin", value.Spot,
                    $"This amount is valued at {entry.Development}, before its origin {entry.Origin}. Mend the label, "
                    + $"or check which column is the origin."), entry.Origin.Text);
            }

            if (cell.Lag < 0 || line.Values.TryAdd(cell, value))
                continue;
            if (!table.Options.Sum)
                return line.Refused(Tally.Repeated(table.Sheet, entry, line.Values[cell].Spot.Row));
            line.Values[cell] = line.Values[cell].Plus(value);
        }

        return line;
    }

    private static PlacedTable WithPeriods(PlacedTable table, int byShape)
    {
        var axis = table.Developments;
        table = table with
        {
            PerOrigin = table.Origins.Months / axis.Months ?? (axis.IsValuation ? 1 : byShape),
            FirstLag = table.Cells.Min(cell => cell.Lag),
        };

        // A saved model keeps only the labels. So if valuations fall within their periods and the labels do not show
        // it, the age is added to each, as in "1 (3 months)".
        var (shortfall, months) = (axis.Shortfall ?? CrossCheck.Shortfall(table), table.PeriodMonths);
        var isShown = shortfall is null or 0 || axis is { Shortfall: not null, IsValuation: false };
        var label = isShown || !table.KnowsMonths ? axis.Label
            : lag => $"{axis.Label(lag)} ({Phrase.Count((lag + 1) * months!.Value - shortfall!.Value, "month")})";
        return table with { Developments = axis with { Shortfall = shortfall, Label = label } };
    }

    /// <summary>
    /// Sets the valuation: the last diagonal with amounts, or the one that the user states. Padding and incomplete
    /// periods are looked for in payments and in separate lists of movements. Other case estimates are checked
    /// later, against their payments.
    /// </summary>
    private static PlacedTable WithValuation(PlacedTable table, TriangleShape shape, EarlyValuation? early)
    {
        var (latest, asOf) = (table.Cells.Max(table.Calendar), table.Options.AsOf);
        int? stated = asOf is null ? null : AsOf.Calendar(table, asOf);
        table = table with { Valuation = Math.Min(stated ?? latest, latest) };
        if (table.Table.Measure != Measure.Paid)
        {
            return table.Table is { IsList: true, IsBesidePayments: false }
                && !table.Options.IsBalance(table.Table.Measure)
                ? PartPeriods.Whole(table, early, stated)
                : table;
        }

        if (stated is null && shape.EndBeforePadding(table.PerOrigin) is { } end)
        {
            table = (table with { Valuation = end }).Warned(Warning("padded-future",
                $"After {table.Describe(end)} there are only zeros or repeated amounts, which are read as the future. "
                + $"If some were observed, give the valuation with {Option("as_of")}."));
        }

        table = PartPeriods.Whole(table, early, stated);
        return stated > latest
            ? table.Warned(Warning("as-of-after-data",
                $"The data stop at {table.Describe(latest)}, before {Option("as_of", asOf)}. Nothing is cut."))
            : table;
    }

    /// <summary>
    /// Refuses a line with an error value, such as #REF!, in a past cell. One in an origin's first cell is refused even
    /// after the valuation: the whole latest diagonal may be errors, which would make the valuation seem a period
    /// earlier.
    /// </summary>
    private static PlacedLine Errors(PlacedTable table, PlacedLine line) =>
        line.Values.Where(pair => pair.Value.Gap == Written.Error && (table.IsPast(pair.Key)
            || table.Options.AsOf is null && pair.Key.Lag == table.FirstLag))
            .Select(pair => line.Refused(AmountReader.NotNumber(table.Sheet, pair.Value.Spot))).FirstOrDefault(line);

    private static IEnumerable<Message> Warnings(PlacedTable table, TriangleShape shape, PeriodLabels developments)
    {
        var entries = table.Table.Entries;
        if ((table.Origins.Labels.Warning ?? developments.Warning) is { } warning)
            yield return warning;
        if (table is { Developments: { Months: null, IsValuation: false }, PerOrigin: 1 } && shape.IsWideRectangle)
        {
            yield return Warning("assumed-period-length",
                $"Nothing shows how long a development period is, so it is taken to be as long as an origin. If it is "
                + $"shorter, date the origins and pass {Option("period_months")}.");
        }

        if (developments.Marked(Mark.Open) is { } open
            && entries.Any(entry => entry.Development.Text == open.Text && entry.Value.Written == Written.Amount))
        {
            yield return Warning("open-last-development",
                $"{open} gathers several developments, but is read as one. Older origins have had longer to fill it, "
                + $"so the reserve for it may be too low, and its payments are forecast too early.");
        }

        if (table.Sheet.IsEncodingGuessed
            && entries.Select(entry => entry.Line).FirstOrDefault(line => !System.Text.Ascii.IsValid(line)) is { } name)
        {
            yield return Warning("assumed-encoding", $"The file is not Unicode, and is read as Windows-1252. If "
                + $"{Phrase.Quote(name)} is garbled, pass {Option("encoding")}.");
        }
    }
}
