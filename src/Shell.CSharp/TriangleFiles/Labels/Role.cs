namespace AutoBalance.TriangleFiles.Labels;

/// <summary>What a column's heading says that it holds. Some headings have several readings.</summary>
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

    /// <summary>The number of a claim.</summary>
    Claim = 32,
    Amount = 64,
    Exposure = 128,

    /// <summary>A count, a ratio, an ultimate or a code, which only sounds like an amount.</summary>
    OtherMeasure = 256,

    /// <summary>Figures about the triangle, such as totals, which are no part of it.</summary>
    Summary = 512,

    /// <summary>Of several such columns the greatest is best: a lag's labels are the user's own.</summary>
    Time = Valuation | Development | Lag,
}
