using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// Works out one exposure for each origin of a line, from a column that may give one in every row. A column of expected
/// loss ratios is read here too, since it also has one value for each origin.
/// </summary>
internal sealed class Exposures
{
    private readonly PlacedTable table;
    private readonly PlacedLine line;

    /// <summary>For each origin, the exposures in its past cells, in order of development.</summary>
    private readonly Dictionary<int, List<Given>> origins;

    private Exposures(PlacedTable table, PlacedLine line, IEnumerable<TableEntry> entries)
    {
        (this.table, this.line) = (table, line);

        // Premium may be booked before its origin begins, so movements at negative lags count.
        origins = entries.Where(entry => entry.Exposure is not null).Select(entry => (Cell: table.Cell(entry), entry))
            .Where(each => (each.Cell.Lag >= 0 || AreMovements) && table.IsPast(each.Cell))
            .GroupBy(each => each.Cell.Origin, each => new Given(each.Cell.Lag, each.entry))
            .ToDictionary(origin => origin.Key, origin => origin.OrderBy(given => given.Lag).ToList());

        // An exposure may be given at only one development, with zeros at the others. Those zeros are ignored.
        foreach (var given in origins.Values.Where(given => given.Exists(each => each.Sum.Amount != 0)))
            given.RemoveAll(each => each.Sum.Amount == 0);
    }

    private ExposureBasis? Basis => table.Options.ExposureBasis;

    /// <summary>A wide table has only one exposure for each origin, so there is nothing to add up.</summary>
    private bool AreMovements => Basis == ExposureBasis.Movements && table.Table.IsLong;

    private string Name => Phrase.Quote(line.Name);

    /// <summary>The line with its exposure, or refused if the column could mean more than one thing.</summary>
    public static PlacedLine Of(PlacedTable table, PlacedLine line, IEnumerable<TableEntry> entries)
    {
        var exposures = new Exposures(table, line, entries);
        return table.Options.ReadsLossRatios ? exposures.LossRatios()
            : exposures.AreMovements ? exposures.Summed(entries)
            : exposures.Latest();
    }

    private static bool Varies(List<Given> given, Func<Given, double> amount) =>
        given.Exists(each => Math.Abs(amount(each) - amount(given[0])) > 1e-9 * Math.Abs(amount(each)));

    private PlacedLine With(Func<List<Given>, double> value, ExposureCover cover = default) => line with
    {
        Exposure = origins.ToDictionary(origin => origin.Key, origin => value(origin.Value)),
        ExposureCover = cover,
    };

    /// <summary>The label of the first origin that passes a test, if any does.</summary>
    private string? First(Func<int, List<Given>, bool> test) => origins.Keys.Order()
        .Where(origin => test(origin, origins[origin])).Select(origin => table.Origins.Label(origin)).FirstOrDefault();

    /// <summary>
    /// The sum of each origin's movements. In a list most rows have none, but in a triangle a gap may be a lost one.
    /// </summary>
    private PlacedLine Summed(IEnumerable<TableEntry> entries)
    {
        var result = With(given => given.Sum(each => each.Sum.Amount), ExposureCover.ToDate);
        var gaps = entries.Where(entry => entry is { Exposure: null, Value.Written: Written.Amount }).Select(table.Cell)
            .Where(cell => table.IsPast(cell) && origins.ContainsKey(cell.Origin)).Order().Take(1).ToList();
        return gaps is [var gap] && table.Table is { IsList: false, Measure: Measure.Paid }
            ? result.Warned(Warning("missing-exposure-movements", $"{Name} has no exposure for {table.Describe(gap)}. "
                + $"Such cells are read as no movement."), table.Origins.Label(gap.Origin))
            : result;
    }

    /// <summary>
    /// Each origin's latest exposure. Where rows are added up, each usually has its segment's part, and a cell's rows
    /// add up to the whole. But if a cell's rows always agree, and they are payments or their number varies, then each
    /// repeats the whole.
    /// </summary>
    private PlacedLine Latest()
    {
        var isRepeated = origins.Values.All(given => given.TrueForAll(each => each.Each is not null))
            && origins.Values.Any(given =>
                Varies(given, each => each.Sum.Parts) || given.Count > 1 && given.Exists(SpansDates));
        double Amount(Given each) => isRepeated ? each.Each!.Value : each.Sum.Amount;

        var cover = Basis is ExposureBasis.ToDate or ExposureBasis.Movements ? ExposureCover.ToDate
            : Basis is null && origins.Values.Any(given => GrowsWithinPeriod(given, Amount)) ? ExposureCover.Unstated
            : ExposureCover.WholePeriod;
        var result = With(given => Amount(given[^1]), cover);
        var varying = First((_, given) => Varies(given, Amount));
        var mend = Option("exposure_basis", "movements");

        // The sums in a list are comparable only if every cell has one row for each segment.
        if (varying is not null && table.Table.IsList && (Basis is null || !isRepeated && origins.Values.Any(
            given => Varies(given, each => each.Sum.Parts) || given.Exists(SpansDates))))
        {
            return line.Refused(table.Sheet.Error("exposure-varies",
                $"The exposure of {Name} changes within origin {varying}. In a list of payments, give each row its "
                + $"origin's whole exposure, or pass {mend} if the rows' exposures add up to it."), varying);
        }

        // Young origins have had no time to look like movements, so a third of the origins is enough.
        var dwindling = origins.Keys.Where(origin => Dwindles(origin, Amount)).ToList();
        if (Basis is null && dwindling.Count > 0 && 3 * dwindling.Count >= origins.Values.Count(all => all.Count > 1))
        {
            var origin = table.Origins.Label(dwindling.Min());
            return line.Refused(table.Sheet.Error("exposure-like-movements",
                $"The exposure of {Name} falls away as origin {origin} develops, as movements in it would. Pass {mend} "
                + $"to add them up, or {Option("exposure_basis", "whole")} to take the latest."), origin);
        }

        if (Basis == ExposureBasis.ToDate && table.Table.IsLong && First((origin, given) =>
            IsWithinPeriod(given[^1]) && table.IsPast((origin, given[^1].Lag + 1))) is { } stale)
        {
            return result.Warned(Warning("exposure-out-of-date", $"The exposure of {Name} for origin {stale} was last "
                + $"given before that period ended, so it lacks what was earned since. Give the latest."), stale);
        }

        return varying is null || Basis is not null || table.Table.IsBesidePayments ? result
            : result.Warned(Warning("exposure-varies", $"The exposure of {Name} changes within origin {varying}. The "
                + $"latest is used.").MendedBy(["exposure_basis"]), varying);
    }

    /// <summary>Whether a cell gathers rows with different dates of payment.</summary>
    private bool SpansDates(Given given) =>
        table.Table.Grains.Development is not null && given.Entry.Times is var (first, last) && first != last;

    /// <summary>Whether a cell is valued before its origin's period has ended.</summary>
    private bool IsWithinPeriod(Given given) =>
        given.Lag < table.PerOrigin - (table.Developments.Shortfall > 0 ? 0 : 1);

    private bool GrowsWithinPeriod(List<Given> given, Func<Given, double> amount) => given.Zip(given.Skip(1))
        .Any(step => IsWithinPeriod(step.First) && amount(step.Second) > (1 + 1e-9) * amount(step.First));

    /// <summary>
    /// Whether an origin has several exposures, and they end below half of their peak, or stop while two or more of its
    /// cells are still to come. A premium that is restated, or that grows to its final value, does neither.
    /// </summary>
    private bool Dwindles(int origin, Func<Given, double> amount) => origins[origin] is [_, .., var last] given
        && amount(last) != 0 && (amount(last) < given.Max(amount) / 2 || line.Amounts.Count(
            pair => pair.Key.Origin == origin && pair.Key.Lag > last.Lag && table.IsPast(pair.Key)) >= 2);

    /// <summary>
    /// Each origin's latest loss ratio, as a fraction. A cell written 70% has been read as 0.7 already. Bare numbers
    /// under a heading such as "ELR %" are percentages, unless they are all as small as fractions, as 0.7 is.
    /// </summary>
    private PlacedLine LossRatios()
    {
        var heading = table.Table.ExposureHeading;
        var bare = origins.Values.Select(given => given[^1].Sum)
            .Where(value => Headings.IsPercent(heading) && !value.IsPercent && value.Amount != 0).ToList();
        var unit = bare.Exists(value => value.Amount > Ratios.MaxFraction) ? 100 : 1;
        var result = With(given => given[^1].Sum.Amount / (given[^1].Sum.IsPercent ? 1 : unit));
        if (bare.Count > 0 && unit == 1)
        {
            result = result.Warned(Warning("doubtful-loss-ratios", $"The numbers of {Name} under "
                + $"{Phrase.Quote(heading)} are too small for percentages, so {Phrase.Number(bare[0].Amount)} is read "
                + $"as {100 * bare[0].Amount:0.##}%. If that is wrong, write each with its percent sign."));
        }

        return First((_, given) => Varies(given, each => each.Sum.Amount)) is { } varying
            ? result.Warned(Warning("doubtful-loss-ratios",
                $"The loss ratio of {Name} changes within origin {varying}. The latest is used."), varying)
            : result;
    }

    /// <summary>What one cell's rows give as the exposure.</summary>
    private sealed record Given(int Lag, TableEntry Entry)
    {
        public CellValue Sum => Entry.Exposure!.Value.Sum;

        /// <summary>The exposure in each row, if they all have the same.</summary>
        public double? Each => Entry.Exposure!.Value.Each;
    }
}
