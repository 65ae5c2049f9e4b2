using AutoBalance.Core;

namespace AutoBalance;

/// <summary>The cost of holding capital until the reserve has run off.</summary>
public sealed record RiskMargin
{
    internal RiskMargin()
    {
    }

    /// <summary>The margin: the sum of the years' costs.</summary>
    public Estimate Amount { get; internal init; }

    /// <summary>The annual cost of capital.</summary>
    public double Rate { get; internal init; }

    /// <summary>The capital today: the one-year 99.5% VaR, less the opening reserve.</summary>
    public Estimate Capital { get; internal init; }

    /// <summary>Each year that begins with something still to pay.</summary>
    public IReadOnlyList<RunOffYear> RunOff { get; internal init; } = [];
}

/// <summary>How likely an amount is to be enough.</summary>
public sealed record Sufficiency
{
    internal Sufficiency()
    {
    }

    /// <summary>The amount.</summary>
    public double Amount { get; internal init; }

    /// <summary>The probability that the total is no more than that.</summary>
    public Estimate Probability { get; internal init; }
}

/// <summary>How a line, or one of its origins, was scaled to a booked reserve. The amounts are undiscounted.</summary>
public sealed record BookedFactor
{
    internal BookedFactor()
    {
    }

    /// <summary>The array's name.</summary>
    public string Line { get; internal init; } = "";

    /// <summary>The origin as it was booked; null for a whole line.</summary>
    public string? Origin { get; internal init; }

    /// <summary>The model's own reserve.</summary>
    public double ModelReserve { get; internal init; }

    /// <summary>The booked reserve.</summary>
    public double Reserve { get; internal init; }

    /// <summary>The case reserves of known large claims. Both reserves include them, and they are not scaled.</summary>
    public double LargeClaims { get; internal init; }

    /// <summary>The rest of the booked reserve over the model's, unless that is negative or absurdly large.</summary>
    public double Factor { get; internal init; }

    /// <summary>
    /// What scaling by <see cref="Factor"/> leaves of the booked reserve. It is certain, and is paid in the first
    /// period after the valuation.
    /// </summary>
    public double Fixed { get; internal init; }

    /// <summary>The model's reserve over the mean of a sample with estimation error; otherwise 1.</summary>
    public double Centring { get; internal init; } = 1;

    /// <summary>What the draws were multiplied by.</summary>
    public double Applied => Factor * Centring;

    /// <summary>The part of the model's reserve that is scaled.</summary>
    internal double Scaled { get; init; }
}
