namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>
/// What a table has written in a cell. When rows are added up, the one that is later in this list prevails.
/// </summary>
internal enum Written
{
    /// <summary>A long table has no row for the cell.</summary>
    NoRow,
    Blank,

    /// <summary>A dash. Accounting formats show zero so, but people also use it for an unknown amount.</summary>
    Dash,

    /// <summary>NA and its like.</summary>
    Unknown,

    /// <summary>
    /// A spreadsheet's error value, such as #DIV/0!. It is refused in a past cell, and ignored in a future one.
    /// </summary>
    Error,
    Amount,
}

/// <summary>
/// What a table gives for one cell of a triangle, from one row or from the sum of several. <c>Amount</c> is 0 unless an
/// amount is written.
/// </summary>
internal readonly record struct CellValue(Written Written, double Amount, Spot Spot)
{
    /// <summary>How many amounts were added up.</summary>
    public int Parts { get; init; } = Written == Written.Amount ? 1 : 0;

    /// <summary>
    /// Whether any of the rows added up had no amount: Blank, Unknown or Error, whichever is most serious. <c>Spot</c>
    /// then points to that row. It is NoRow if none lacked an amount.
    /// </summary>
    public Written Gap { get; init; } = Written is Written.Dash or Written.Amount ? default : Written;

    public bool IsPercent { get; init; }

    public CellValue Plus(in CellValue other) => (other.Gap > Gap ? other : this) with
    {
        Written = other.Written > Written ? other.Written : Written,
        Amount = Sum(Amount, other.Amount),
        Parts = Parts + other.Parts,
    };

    /// <summary>
    /// The amount, or null if it is unknown. If the cell has no amount and that means that nothing was paid, it is
    /// <paramref name="before"/>: the previous cumulative amount, or 0 for increments.
    /// </summary>
    public double? Or(double? before, AbsentCells? absent) => (Written, absent) switch
    {
        (Written.Amount, _) => Amount,
        (Written.Unknown or Written.Error, _) => null,
        (_, AbsentCells.Zero) => before,
        (Written.Dash, null) when before == 0 => 0,
        _ => null,
    };

    /// <summary>
    /// a + b, but exactly 0 if they cancel to within rounding error, as a payment and its reversal do.
    /// </summary>
    public static double Sum(double a, double b) => Math.Abs(a + b) <= 1e-13 * Math.Abs(a) ? 0 : a + b;
}
