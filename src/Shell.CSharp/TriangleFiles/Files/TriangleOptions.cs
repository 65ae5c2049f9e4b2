namespace AutoBalance;

/// <summary>What the amounts of a triangle are. The data alone cannot tell.</summary>
public enum Amounts
{
    /// <summary>Each amount is its origin's total so far.</summary>
    Cumulative,

    /// <summary>Each amount belongs to its development period alone.</summary>
    Incremental,
}

/// <summary>What a past cell means when it is blank or has no row.</summary>
public enum AbsentCells
{
    /// <summary>Nothing was paid.</summary>
    Zero,

    /// <summary>The amount is unknown.</summary>
    Missing,
}

/// <summary>The character that begins a number's fraction.</summary>
public enum DecimalMark
{
    /// <summary>1,234.5</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,
}

/// <summary>How to read a date such as 01/07/2020.</summary>
public enum DateOrder
{
    /// <summary>The first of July.</summary>
    DayFirst,

    /// <summary>The seventh of January.</summary>
    MonthFirst,
}

/// <summary>The periods into which dates, or shorter periods, are gathered. The value is their months.</summary>
public enum Grain
{
    /// <summary>Calendar years.</summary>
    Year = 12,

    /// <summary>Half-years from January and July.</summary>
    Half = 6,

    /// <summary>Calendar quarters.</summary>
    Quarter = 3,

    /// <summary>Calendar months.</summary>
    Month = 1,
}

/// <summary>What a column of premiums, or of other exposure, holds.</summary>
public enum ExposureBasis
{
    /// <summary>The exposure of each origin's whole period. Its latest value up to the valuation is used.</summary>
    Whole,

    /// <summary>What each origin has earned so far. Its latest value up to the valuation is used.</summary>
    ToDate,

    /// <summary>What was earned in each development period. An origin's values are added up.</summary>
    Movements,
}

/// <summary>What a table's amounts measure. All but the payments are called case estimates.</summary>
internal enum Measure
{
    Paid,
    Incurred,
    Outstanding,

    /// <summary>Bulk reserves, which are read only to be taken off the incurred amounts.</summary>
    Ibnr,
}

/// <summary>How to read triangle files. What is left unset is found from the file, or refused if ambiguous.</summary>
/// <param name="Amounts">Whether the amounts are cumulative or incremental.</param>
public sealed partial record TriangleOptions(Amounts Amounts)
{
    /// <summary>The column of origin periods.</summary>
    public string? Origin { get; init; }

    /// <summary>The column of lags, ages or valuation dates.</summary>
    public string? Development { get; init; }

    /// <summary>A column of years and one of months or quarters that together give the origin.</summary>
    public IReadOnlyList<string> Origins { get; init; } = [];

    /// <summary>A column of years and one of months or quarters that together give the valuation.</summary>
    public IReadOnlyList<string> Developments { get; init; } = [];

    /// <summary>The column of each origin's premium or other exposure.</summary>
    public string? Exposure { get; init; }

    /// <summary>What the column of <see cref="Exposure"/> holds.</summary>
    public ExposureBasis? ExposureBasis { get; init; }

    /// <summary>
    /// Where the incurred amounts are: columns, a measure's values, sheets, tables or files, in the order of the
    /// payments. They are paid plus case reserves, and cumulative or incremental as the payments are.
    /// </summary>
    public IReadOnlyList<string> Incurred { get; init; } = [];

    /// <summary>Where the case reserves are, as for <see cref="Incurred"/>. They are always a balance.</summary>
    public IReadOnlyList<string> Outstanding { get; init; } = [];

    /// <summary>Where the movements in case reserves are, as for <see cref="Incurred"/>. They are added up.</summary>
    public IReadOnlyList<string> OutstandingMovements { get; init; } = [];

    /// <summary>Where the bulk reserves are, to be taken off <see cref="Incurred"/>. They are a balance.</summary>
    public IReadOnlyList<string> Ibnr { get; init; } = [];

    /// <summary>
    /// Files of known large claims, which the claims include. They are laid out as the claims are, and are read with
    /// these options. They are taken out of the lines that are read, and their case reserves are added to any reserve.
    /// </summary>
    public IReadOnlyList<string> LargeClaims { get; init; } = [];

    /// <summary>Whether the files, or those in a folder, are parts of one table.</summary>
    public bool Parts { get; init; }

    /// <summary>Whether rows that fall in one cell are added up. Otherwise they are refused.</summary>
    public bool Sum { get; init; }

    /// <summary>The periods into which dates, or shorter periods, are gathered.</summary>
    public Grain? Grain { get; init; }

    /// <summary>Developments that are shorter than the <see cref="Grain"/>, as for years at a quarter's end.</summary>
    public Grain? DevelopmentGrain { get; init; }

    /// <summary>
    /// Whether lines' names are taken as written. Otherwise case, accents' encoding and spaces round a name are
    /// ignored, and a line named Total is left out.
    /// </summary>
    public bool ExactNames { get; init; }

    /// <summary>The column of amounts in a long table. Each of several becomes a line.</summary>
    public IReadOnlyList<string> Values { get; init; } = [];

    /// <summary>The columns that together name a row's line.</summary>
    public IReadOnlyList<string> Arrays { get; init; } = [];

    /// <summary>Keeps the rows that have, in each of these columns, one of the values given for it.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Where { get; init; } = [];

    /// <summary>The sheets of a workbook to read.</summary>
    public IReadOnlyList<string> Sheets { get; init; } = [];

    /// <summary>Which of a sheet's several triangles to read, by title or by number from 1.</summary>
    public IReadOnlyList<string> Tables { get; init; } = [];

    /// <summary>A year, quarter, date or origin label. Periods that end after it are the future.</summary>
    public string? AsOf { get; init; }

    /// <summary>What a past cell means when it is blank or has no row.</summary>
    public AbsentCells? Absent { get; init; }

    /// <summary>The decimal mark of amounts that are stored as text.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The order of day and month in dates that are stored as text.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The length of a development period in months, where developments are only numbered.</summary>
    public int? PeriodMonths { get; init; }

    /// <summary>Whether a wide table has its origins across the top.</summary>
    public bool Transposed { get; init; }

    /// <summary>The code page of a text file that is not Unicode, such as windows-1251 or shift_jis.</summary>
    public string? Encoding { get; init; }

    /// <summary>
    /// Columns that the caller reads separately, such as loss ratios. They are not the amounts, and no warning says
    /// that they are left out.
    /// </summary>
    internal IReadOnlyList<string> OtherColumns { get; init; } = [];

    /// <summary>Whether <see cref="Exposure"/> names a column of expected loss ratios, and not of premiums.</summary>
    internal bool ReadsLossRatios { get; init; }

    /// <summary>
    /// Whether the files being read hold large claims. Each claim's rows are then kept apart, and the files need not
    /// have all that the options name.
    /// </summary>
    internal bool AreLargeClaims { get; init; }

    /// <summary>Whether a last diagonal that covers part of a period is cut off. Otherwise it is refused.</summary>
    internal bool CutsPartPeriod { get; init; }

    /// <summary>
    /// The measure that a table is being read for. The options that name the payments' columns, sheets and tables
    /// need not match anything in a table of case estimates.
    /// </summary>
    internal Measure Measure { get; init; }

    /// <summary>Whether the user named any case estimates, even if they have all been found since.</summary>
    internal bool ReadsEstimates => Estimates.Count > 0 || HadEstimates || AreLargeClaims;

    /// <summary>Whether the user said that the case reserves are movements.</summary>
    internal bool ReadsMovements => OutstandingMovements.Count > 0 || HadMovements;

    /// <summary>The user's names for case estimates of every measure.</summary>
    internal IReadOnlyList<string> Estimates => [.. Incurred, .. Outstanding, .. OutstandingMovements, .. Ibnr];

    /// <summary>The measure from which the case reserves come.</summary>
    internal Measure EstimatesMeasure => Incurred.Count > 0 ? Measure.Incurred : Measure.Outstanding;

    internal int? DevelopmentMonths => (int?)(DevelopmentGrain ?? Grain);

    /// <summary>The options that read every whole period.</summary>
    internal TriangleOptions Uncut => this with { AsOf = null, CutsPartPeriod = true };

    internal IReadOnlyList<string> OriginColumns => Origin is null ? Origins : [Origin, .. Origins];

    internal IReadOnlyList<string> DevelopmentColumns =>
        Development is null ? Developments : [Development, .. Developments];

    private bool HadEstimates { get; init; }

    private bool HadMovements { get; init; }

    /// <summary>The measure of one of the <see cref="Estimates"/>.</summary>
    internal Measure MeasureOf(string name) => Ibnr.Contains(name) ? Measure.Ibnr : EstimatesMeasure;

    /// <summary>Whether a measure is given as the amount that stands at each date.</summary>
    internal bool IsBalance(Measure measure) =>
        measure == Measure.Ibnr || measure == Measure.Outstanding && !ReadsMovements;

    /// <summary>The option that named a measure of case estimates.</summary>
    internal MessagePart Flag(Measure measure) => measure switch
    {
        Measure.Incurred => Option("incurred"),
        Measure.Ibnr => Option("ibnr"),
        _ => ReadsMovements ? Option("outstanding_movements") : Option("outstanding"),
    };

    /// <summary>The options for a table of case estimates that stands apart from the payments.</summary>
    internal TriangleOptions For(Measure measure) =>
        Without(Estimates) with { Measure = measure, Amounts = ReadsMovements ? Amounts.Incremental : Amounts };

    /// <summary>The options once these names of case estimates have been found, and need no more looking for.</summary>
    internal TriangleOptions Without(IEnumerable<string> found) => this with
    {
        Incurred = [.. Incurred.Except(found)],
        Outstanding = [.. Outstanding.Except(found)],
        OutstandingMovements = [.. OutstandingMovements.Except(found)],
        Ibnr = [.. Ibnr.Except(found)],
        HadEstimates = ReadsEstimates,
        HadMovements = ReadsMovements,
    };
}
