using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>The header of a table with a row for each cell or payment, and what its columns are for.</summary>
internal sealed record LongHeader(Sheet Sheet, Headings Headings, TimeColumn Origin, TimeColumn Development)
{
    private const int MaxTitleRows = 200;

    /// <summary>No lag in years is longer than this. Lags in shorter periods, and counts, are whole numbers.</summary>
    private const double MaxLagInYears = 100;

    public IEnumerable<int> TimeColumns => Origin.Columns.Concat(Development.Columns);

    /// <summary>The first row that names an origin and a development, if there is one.</summary>
    /// <param name="sheet">The sheet.</param>
    /// <param name="options">
    /// The options, which may name the columns. A table of case estimates is also tried without those names.
    /// </param>
    /// <param name="valuation">
    /// A valuation from the name of the sheet or file, to use if no column gives the development.
    /// </param>
    public static LongHeader? Find(Sheet sheet, TriangleOptions options, string? valuation = null)
    {
        var rows = Enumerable.Range(0, Math.Min(sheet.Rows.Count, MaxTitleRows));
        var headers = rows.Select(row => Headings.Of(sheet, row))
            .Concat(rows.Select(row => Headings.OfTwo(sheet, row)));
        TriangleOptions[] ways = options.Measure == Measure.Paid ? [options] :
        [
            options, options with { Development = null, Developments = [] },
            options with { Origin = null, Origins = [], Development = null, Developments = [] },
        ];
        return (from way in ways from headings in headers select Of(sheet, headings, way, valuation))
            .FirstOrDefault(header => header is not null);
    }

    /// <summary>
    /// Those of these columns that have a heading and a number in their first rows, and do not hold periods.
    /// </summary>
    public List<int> Numeric(IEnumerable<int> columns) =>
    [
        .. columns.Where(column =>
            Headings.Name(column) is not ("" or "Unnamed: 0") && !Headings.Is(column, Role.Time)
            && TimeColumn.RowsUnder(Sheet, Headings).Any(row => Numerals.IsNumber(Sheet[row, column]))),
    ];

    /// <summary>The one column among these that holds the amounts. The choices below are tried in order.</summary>
    public int Amounts(IEnumerable<int> columns, TriangleOptions options)
    {
        var numeric = Numeric(columns.Except(options.OtherColumns.SelectMany(Headings.Matching)));
        List<int>[] choices =
        [
            numeric.FindAll(column => MeasureNames.IsWanted(Headings.Name(column), options)),
            [.. options.Values.SelectMany(Headings.Matching).Intersect(numeric)],
            numeric.FindAll(column => Headings.Is(column, Role.Amount)),

            // A column headed "Amount" is chosen even if it has no numbers. It is then refused, where otherwise some
            // other column of numbers would be read in its place.
            [.. columns.Where(column => Headings.Is(column, Role.Amount)
                && MeasureNames.Stem(Headings.Name(column)) is "" or "amount" or "value" or "loss" or "claimamount")],
            numeric,
        ];
        var chosen = choices.FirstOrDefault(some => some.Count > 0);
        if (chosen is [var only] && options.Measure == Measure.Paid && MayBeCountOrLag(only))
            chosen = [.. numeric.Where(MayBeAmounts).Union(chosen).Order()];

        return chosen switch
        {
            [var column] when !Headings.Is(column, Role.Exposure) => column,
            [_, _, ..] several => throw Headings.Refusal("ambiguous-amounts",
                $"The amounts may be {Headings.List(several)}. Choose one with {Option("value")}."
                + $"{MeasureNames.CaseReserveHint(options.ReadsEstimates ? [] : several.Select(Headings.Name))}"),
            _ => throw Headings.Refusal("no-amounts-column",
                $"No column holds claim amounts. Name one with {Option("value")}. {Headings.Listing()}"),
        };
    }

    /// <summary>
    /// Of these columns, the one with the most precise dates or ages, if any has some. The developments are checked
    /// against it.
    /// </summary>
    public TimeColumn? CheckColumn(List<int> columns)
    {
        columns = columns.FindAll(column => !DatesOrigin(Sheet, Headings, column, Origin.Columns));
        var named = columns.FindAll(column => Headings.Is(column, Role.Time));
        var dated = columns.Where(column => !Headings.Is(column, Role.Origin)
            && Sheet[Headings.Row + 1, column] is var text && !Numerals.IsNumber(text)
            && PeriodText.guess(text) is { IsDated: true });
        return named.Union(dated).Select(column => TimeColumn.Of(Sheet, Headings, [column]))
            .Prepend(TimeColumn.Of(
                Sheet, Headings, named.FindAll(column => Headings.Is(column, Role.Valuation))))
            .OfType<TimeColumn>().Where(column => column.Periods.Any())
            .MaxBy(column =>
                (column.Periods.Skip(1).Any(), Headings.Is(column.Heading, Role.Time), column.Periods.First().Kind));
    }

    /// <summary>
    /// Whether neither a column's heading nor its numbers rule out counts or lags. A word such as "claims" in its
    /// heading is then no reason to prefer it to another column of numbers.
    /// </summary>
    private bool MayBeCountOrLag(int column)
    {
        var numbers = TimeColumn.RowsUnder(Sheet, Headings).Select(row => Sheet[row, column])
            .Select(text => Enum.GetValues<DecimalMark>().Select(mark => Numerals.Parse(text, mark)).OfType<double>());
        return !Headings.IsMoney(Headings.Name(column))
            && !numbers.Any(readings => readings.Any() && readings.All(x => x % 1 != 0 && x > MaxLagInYears));
    }

    /// <summary>Whether a column's heading leaves it open that its numbers are the payments.</summary>
    private bool MayBeAmounts(int column) =>
        !Headings.Is(column, Role.Origin | Role.Exposure | Role.OtherMeasure)
        && !Headings.IsIdentifier(Headings.Name(column))
        && MeasureNames.Of(Headings.Name(column)) is null or Measure.Paid;

    private static LongHeader? Of(Sheet sheet, Headings headings, TriangleOptions options, string? valuation)
    {
        var origins = Stated(headings, options.OriginColumns) ?? Origins(headings);
        var developments = Stated(headings, options.DevelopmentColumns)
            ?? [.. headings.With(Role.Time).Except(origins)];
        if (options.OriginColumns.Count == 0)
            origins.RemoveAll(developments.Contains);
        if (origins.Count == 0 || developments.Count == 0 && valuation is null
            || IsCaptionOfWideTable(sheet, headings.Row, origins[0]))
        {
            return null;
        }

        var origin = Choose(sheet, headings, origins, options.OriginColumns, options.Grain, "origin");
        if (developments.FindAll(column => !DatesOrigin(sheet, headings, column, origin.Columns)) is [_, ..] others)
            developments = others;
        var development = developments.Count == 0
            ? TimeColumn.Named(sheet, headings, valuation!)
            : Choose(sheet, headings, developments, options.DevelopmentColumns, options.Grain, "development");
        return origin.Columns.Intersect(development.Columns).Any()
            ? throw headings.Refusal("same-column-twice",
                $"{Option("origin")} and {Option("development")} name the same column. Name two.")
            : new LongHeader(sheet, headings, origin, development);
    }

    /// <summary>
    /// Whether a column only restates the origin as a date, with exactly one date for each origin. "Period end" may do
    /// so, and must not then be taken for the valuation.
    /// </summary>
    private static bool DatesOrigin(Sheet sheet, Headings headings, int column, int[] origin)
    {
        var pairs = TimeColumn.RowsUnder(sheet, headings).Where(row => sheet[row, column] != "")
            .Select(row => (Origin: sheet[row, origin[0]] + sheet[row, origin[^1]], Date: sheet[row, column])).ToList();
        var dates = pairs.DistinctBy(pair => pair.Date).Count();
        return dates > 1 && 3 * dates <= 2 * pairs.Count && pairs.Distinct().Count() == dates
            && pairs.DistinctBy(pair => pair.Origin).Count() == dates
            && PeriodText.guess(pairs[0].Date) is { IsDated: true };
    }

    /// <summary>
    /// The columns that an option names. Null if it names none, and empty if this row lacks any of them.
    /// </summary>
    private static List<int>? Stated(Headings headings, IReadOnlyList<string> names) => names.Count == 0 ? null
        : names.Select(headings.Matching).ToList() is var found && found.TrueForAll(columns => columns.Count > 0)
            ? [.. found.SelectMany(columns => columns).Distinct()]
            : [];

    private static List<int> Origins(Headings headings) => headings.With(Role.Origin) is [_, ..] usual
        ? usual
        : headings.Where(name => Headings.Key(name) is "year" or "fiscalyear" or "fy" or "jahr" or "geschaftsjahr");

    private static TimeColumn Choose(
        Sheet sheet, Headings headings, List<int> columns, IReadOnlyList<string> stated, Grain? grain, string role)
    {
        if (stated.Count == 0)
        {
            // Avoid a claim's report date if there is another column. With a grain, prefer single days, which can be
            // gathered into any period. Then prefer a lag to a development, and that to a valuation.
            Prefer(column => !Headings.Key(headings.Name(column)).StartsWith("report", StringComparison.Ordinal));
            Prefer(column =>
                grain is not null && Dates.AreScattered(TimeColumn.Of(sheet, headings, [column])!.Sample, null));
            var best = columns.Max(column => headings.Time(column));
            Prefer(column => headings.Time(column) == best);
        }

        var isVague = stated.Count == 1 && columns.Count > 1;
        var option = role == "origin" ? Option("origin") : Option("development");
        return (isVague ? null : TimeColumn.Of(sheet, headings, columns, stated.Count > 1))
            ?? throw headings.Refusal("ambiguous-period-column", $"The {role} may be {headings.List(columns)}. Choose "
                + $"one with {option}, or repeat it for a column of years and one of months or quarters.");

        void Prefer(Predicate<int> test) => columns = columns.FindAll(test) is [_, ..] some ? some : columns;
    }

    /// <summary>
    /// Whether this row belongs to a wide table. Captions such as "Accident year" and "Development year" are also
    /// written in or just above a row of periods such as 1, 2, 3.
    /// </summary>
    private static bool IsCaptionOfWideTable(Sheet sheet, int row, int origin) =>
        Enumerable.Range(row, Math.Min(3, sheet.Rows.Count - row))
            .TakeWhile(below => PeriodText.guess(LabelReader.Dated(sheet, sheet[below, origin])) is null)
            .Any(below => HeaderRun.In(sheet, below).Any());
}
