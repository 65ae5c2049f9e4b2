namespace AutoBalance.Reserving.Futures;

/// <summary>How each method's ranges have held on real data. docs/backtest.md has the figures and method.</summary>
internal static class TrackRecord
{
    public static string OfGlm(bool overOneYear) =>
        $"Ranges of this kind have proved too narrow on real data: {Held(overOneYear, ultimate: 70, oneYear: 78)}. "
        + "Those of 'fit --means trends' hold better.";

    public static string OfTrends(bool overOneYear) =>
        $"On 200 real triangles, {Held(overOneYear, ultimate: 92, oneYear: 90)}. The model was tuned on those, and "
        + "its ranges held less often for the oldest origins and for very sparse triangles.";

    private static string Held(bool overOneYear, int ultimate, int oneYear) => overOneYear
        ? $"one-year 90% ranges held about {oneYear}% of outcomes"
        : $"90% ranges held about {ultimate}% of outcomes";
}
