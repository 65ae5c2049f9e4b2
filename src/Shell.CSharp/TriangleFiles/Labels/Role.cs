namespace AutoBalance.TriangleFiles.Labels;

/// <summary>What a column's heading says that it holds. One heading may suggest several roles.</summary>
[Flags]
internal enum Role
{
    None = 0,
    Origin = 1,
    Valuation = 2,

    /// <summary>A development, without saying whether it is a lag or a valuation.</summary>
    Development = 4,
    Lag = 8,
    Line = 16,

    /// <summary>The identifier of a claim, such as "Claim no".</summary>
    Claim = 32,
    Amount = 64,
    Exposure = 128,

    /// <summary>A count, a ratio, an ultimate or a code, whose heading may contain a word for an amount.</summary>
    OtherMeasure = 256,

    /// <summary>Values about the triangle, such as totals, which are no part of it.</summary>
    Summary = 512,

    /// <summary>
    /// Any column that can give the development. If there are several, the greatest value is preferred: a lag comes
    /// first, because the user's own labels can then be kept.
    /// </summary>
    Time = Valuation | Development | Lag,
}
