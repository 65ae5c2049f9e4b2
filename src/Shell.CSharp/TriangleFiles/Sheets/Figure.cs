namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>What a table holds for a cell.</summary>
internal enum Written
{
    NoRow,
    Blank,

    /// <summary>How accounting formats show zero, and how people show nothing.</summary>
    Dash,

    /// <summary>NA and its like.</summary>
    Unknown,

    /// <summary>A formula's failure, which does no harm in the future.</summary>
    Error,
    Amount,
}

/// <summary>A cell's amount, which is 0 unless one is written. It may be the sum of several rows.</summary>
internal readonly record struct Figure(Written Written, double Amount, Spot Spot)
{
    /// <summary>How many amounts were added up.</summary>
    public int Parts { get; init; } = Written == Written.Amount ? 1 : 0;

    /// <summary>
    /// The worst lack of an amount among the parts: a blank, NA or an error. The spot is then that part's.
    /// </summary>
    public Written Gap { get; init; } = Written is Written.Dash or Written.Amount ? default : Written;

    public bool IsPercent { get; init; }

    public Figure Plus(Figure other) => (other.Gap > Gap ? other : this) with
    {
        Written = other.Written > Written ? other.Written : Written,
        Amount = Sum(Amount, other.Amount),
        Parts = Parts + other.Parts,
    };

    /// <summary>The amount, or null if it is unknown. Where nothing was paid, it is the amount before.</summary>
    public double? Or(double? before, AbsentCells? absent) => (Written, absent) switch
    {
        (Written.Amount, _) => Amount,
        (Written.Unknown or Written.Error, _) => null,
        (_, AbsentCells.Zero) => before,
        (Written.Dash, null) when before == 0 => 0,
        _ => null,
    };

    /// <summary>Payments that are reversed leave nothing, not the rounding error of their sum.</summary>
    public static double Sum(double a, double b) => Math.Abs(a + b) <= 1e-13 * Math.Abs(a) ? 0 : a + b;
}
