using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>Reads a table with a row for each cell or payment, in one pass.</summary>
internal sealed class LongTable
{
    private readonly LongHeader header;
    private readonly TriangleOptions options;
    private readonly Remarks remarks = new();
    private readonly DateOrder? order;
    private readonly bool areEvents;
    private readonly (int? Origin, int? Development) grains;
    private readonly LabelReader origins;
    private readonly LabelReader developments;

    public LongTable(LongHeader header, TriangleOptions options)
    {
        (this.header, this.options) = (header, options);
        order = options.DateOrder ?? Dates.Order([header.Origin.Sample, header.Development.Sample], Sheet.IsWhole);
        var (dates, heading) = (header.Development, header.Development.Heading);
        areEvents = Dates.AreScattered(dates.Sample, order);
        var arePayments = options.Amounts == Amounts.Incremental && (areEvents
            || options.Sum && !Headings.IsClosing(heading) && dates.Periods.FirstOrDefault().Kind == PeriodKind.Date);
        var grain = options.DevelopmentMonths;
        var areLosses = arePayments || Dates.AreScattered(header.Origin.Sample, order);
        grains = (areLosses ? (int?)options.Grain : null, arePayments ? grain : null);
        origins = new LabelReader(Sheet, "origin", order, grains.Origin) { DropsDays = true };
        developments = new LabelReader(Sheet, "development", order, grains.Development);
        TimeColumn[] ungathered = grain is null ? [header.Origin, dates] : options.Grain is null ? [header.Origin] : [];
        if (!Sheet.IsWhole && ungathered.FirstOrDefault(HasDays) is { } daily)
        {
            // Single days without a grain would be refused later anyway, but by then a cell for each pair of days would
            // have filled the memory.
            throw Headings.Refusal("days-need-grain", $"{daily} holds single days. If the rows are payments, pass "
                + $"{Option("sum")} and {Option("grain", "year")}, half, quarter or month.");
        }

        bool HasDays(TimeColumn column) => column.Sample.Count > 100 && Dates.AreScattered(column.Sample, order)
            && column.Periods.Distinct().Count() > 2 * column.Periods.DistinctBy(period => period.Month).Count();
    }

    private Sheet Sheet => header.Sheet;

    private Headings Headings => header.Headings;

    public List<ClaimTable> Read()
    {
        var head = TimeColumn.RowsUnder(Sheet, Headings).Select(Sheet.Row).ToList();
        var exposure = Headings.Exposure(options);
        List<int> taken = [.. header.TimeColumns, exposure ?? -1];
        var namedBy = options.Estimates.Where(each => Headings.Matching(each).Except(taken).Any()).ToList();
        var estimates = namedBy.ToLookup(
            options.MeasureOf, each => Headings.Find(each, options.Flag(options.MeasureOf(each)), [.. taken]));
        taken.AddRange(estimates.SelectMany(same => same));
        var lines = new LineColumns(Sheet, Headings, options.Without(namedBy), taken, head);
        var values = Values([.. Headings.Columns.Except(taken).Except(lines.Columns)], taken,
            estimates.Select(same => same.Count()).DefaultIfEmpty().Max());
        var free = Headings.Columns.Except([.. taken, .. values, .. lines.Columns]).ToList();
        var check = grains.Development is null ? header.CheckColumn(free) : header.Development;
        var exposed = Phrase.If(exposure is not null, $", exposure from {Headings[exposure ?? 0]}");
        remarks.Notes.Add($"long table, origins from {header.Origin}, developments from {header.Development}, amounts "
            + $"from {Headings.List(values)}{exposed}");
        if (values.TrueForAll(column => MeasureNames.Of(Headings.Name(column)) is null or Measure.Paid))
            remarks.Unread.AddRange(header.Numeric(free).Select(Headings.Name));

        var isBeside = estimates.Count > 0 || lines.HasMeasures;
        var hasBalances = options.IsBalance(options.Measure)
            || namedBy.Concat(lines.HasMeasures ? options.Estimates : []).Select(options.MeasureOf)
                .Any(options.IsBalance);
        var tally = new Tally(Sheet, Headings, lines, [.. taken, .. values, .. check?.Columns ?? []], options)
        {
            ArePayments = areEvents,
            ClaimColumn = hasBalances && (isBeside || grains.Development is not null) ? ClaimColumn() : null,
        };
        var times = new LabelReader(Sheet, "valuation", order ?? Dates.Order([check?.Sample ?? []]), null);
        List<int> columns = [.. values, .. estimates.SelectMany(same => same)];
        List<int> partners = [.. values, .. estimates.SelectMany(same => Partners([.. same], values))];
        Measure?[] measures = [.. values.Select(_ => (Measure?)null),
            .. estimates.SelectMany(same => same, (same, _) => same.Key)];
        var (cells, isEmpty) = (new AmountCell[columns.Count], true);
        foreach (var (row, origin, development) in Rows(columns))
        {
            var time = check == header.Development ? development : check?.Read(row, times);
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = new AmountCell(origin, development, columns[i])
                {
                    Heading = values.Count > 1 ? Headings.Name(partners[i]) : "",
                    Measure = measures[i],
                    Time = time,
                    Exposure = exposure is { } column ? new Spot(row.Index, column) : null,
                };
            }

            tally.Add(row, cells);
            isEmpty = false;
        }

        remarks.Warnings.AddRange(header.TimeColumns.Select(Sheet.ColumnWarnings.GetValueOrDefault).OfType<Message>());
        var blank = new ClaimTable(Sheet, [], remarks)
        {
            IsLong = true,
            NumbersClaims = Headings.With(Role.Claim).Count > 0,
            Captions = [string.Join(' ', values.Select(Headings.Name))],
            ExposureHeading = exposure is null ? "" : Headings.Name(exposure.Value),
            Headings = (header.Origin.Heading, header.Development.Heading),
            CheckColumn = check is null ? null : new CheckColumn($"{check}", Headings.Is(check.Heading, Role.Time)),
            Premium = Headings.Where(Headings.IsPremium) is [var premium, ..] ? premium : null,
        };
        return (isEmpty ? throw NoRows() : tally.Tables(blank, namedBy)).ConvertAll(table => table with
        {
            Grains = grains,
            IsList = table.Amounts == Amounts.Incremental && (grains.Development is not null
                || table.HoldsReserves || table.Entries.Any(entry => entry.Value.Parts > 1)),
        });
    }

    /// <summary>
    /// For each column of case estimates, the column of payments that it goes with. They are paired by name, as "Motor
    /// incurred" is with "Motor paid", if all can be. Otherwise they are paired in order.
    /// </summary>
    private List<int> Partners(List<int> estimates, List<int> values)
    {
        var byStem = values.ToLookup(column => MeasureNames.Stem(Headings.Name(column)));
        var named = estimates.SelectMany(column => byStem[MeasureNames.Stem(Headings.Name(column))]).ToList();
        return named.Count == estimates.Count && named.Distinct().Count() == named.Count
            ? named
            : values[..estimates.Count];
    }

    /// <summary>
    /// The column of claim identifiers, if case reserves must be followed claim by claim. That is so when rows are
    /// transactions: each gives a claim's new case reserve, which holds until the claim's next row. It is null when the
    /// table lists all open claims at each valuation, since those can simply be added up.
    /// </summary>
    private int? ClaimColumn()
    {
        var areListings = Headings.IsClosing(header.Development.Heading) && !areEvents;
        if (!options.Sum || options.Amounts == Amounts.Cumulative || areListings)
            return null;
        if (Headings.With(Role.Claim) is [var claims, ..])
        {
            remarks.Notes.Add($"the latest case reserve of each {Headings[claims]} carried forward");
            return claims;
        }

        return grains.Development is null ? null : throw Headings.Refusal("balances-without-claims",
            $"Case reserves are a balance, so those of different dates under {header.Development} cannot be added up. "
            + $"Add a column headed 'claim', so that each claim's latest counts. If every open claim is listed at each "
            + $"date, head the dates 'valuation'.");
    }

    /// <summary>
    /// The rows of data. Blank rows, repeated headers, totals and notes are skipped. A row with an amount but a bad
    /// label is not skipped, so that it will be refused.
    /// </summary>
    public IEnumerable<(SheetRow Row, Label Origin, Label Development)> Rows(List<int> values)
    {
        var (totals, hasPrior, width) = (new List<int>(), false, Sheet.Rows[Headings.Row].Length);
        foreach (var row in Sheet.From(Headings.Row + 1))
        {
            var (origin, development) = (header.Origin.Read(row, origins), header.Development.Read(row, developments));
            switch (RowKinds.InLongTable(header, row, origin, development, values, options))
            {
                case RowKind.Data:
                    Sheet.CheckWidth(row, width);
                    yield return (row, origin, development);
                    break;
                case RowKind.Summary:
                    totals.Add(row.Index);
                    break;
                case RowKind.Prior when !hasPrior:
                    remarks.Warnings.Add(WideMargins.PriorWarning(Sheet, origin));
                    hasPrior = true;
                    break;
            }
        }

        if (totals.Count > 0)
            remarks.Notes.Add($"totals left out ({Phrase.Join(totals.Select(Sheet.Place), 3)})");
    }

    private InputException NoRows() =>
        Headings.Refusal("no-rows", $"There are no rows of data under this header. Check that the export finished.");

    private List<int> Values(List<int> free, List<int> taken, int estimates)
    {
        if (Sheet.UsedRows.All(row => row <= Headings.Row))
            throw NoRows();

        List<int> values = options.Values.Count > 0 && options.Measure == Measure.Paid
            ? [.. options.Values.Select(name => Headings.Find(name, Option("value"))).Distinct()]
            : [header.Amounts(free, options)];
        if (values.Exists(taken.Contains))
        {
            throw Headings.Refusal("same-column-twice", $"{Option("value")} names the origin, the development, the "
                + $"exposure or the case estimates. Name the column of amounts.");
        }

        if (estimates > values.Count)
        {
            throw Headings.Refusal("too-many-case-estimates",
                $"{Headings.List(values)} has too many case estimates. Give each a {Option("value")}.");
        }

        remarks.Warnings.AddRange(values.Where(column => free.Contains(column + 1) && IsSplit(column))
            .Select(column => Warning("split-thousands",
                $"{Headings[column + 1]} holds only groups of three digits, as if thousands separators had split "
                + $"{Headings[column]} in two. If so, save the file again without them.")));

        return values;
    }

    /// <summary>
    /// Whether a column's thousands seem to have spilt into the next. An unquoted 5,265 becomes 5 and 265, and if the
    /// next column is otherwise empty, the row is not too long and nothing else shows the fault.
    /// </summary>
    private bool IsSplit(int column)
    {
        static bool IsDigits(string text) => text.TrimStart('-') is { Length: > 0 and <= 3 } d && d.All(char.IsDigit);
        var spilt = TimeColumn.RowsUnder(Sheet, Headings).Where(row => Numerals.IsNumber(Sheet[row, column])
            && Sheet[row, column + 1] != "").ToList();
        return spilt.Count > 2 && spilt.TrueForAll(row =>
            IsDigits(Sheet[row, column]) && Sheet[row, column + 1] is [_, _, _] next && next.All(char.IsDigit));
    }
}
