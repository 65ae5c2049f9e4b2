namespace AutoBalance.Reserving.Sources;

/// <summary>How each method's ranges have held on real data. docs/backtest.md has the figures and their method.</summary>
internal static class TrackRecord
{
    public static string OfGlm(bool overOneYear) =>
        "Ranges of this kind have proved too narrow on real data: 90% ranges "
        + (overOneYear ? "to ultimate " : "") + "held about 70% of outcomes. Those of 'fit --means trends' hold better.";

    public static string OfTrends(bool overOneYear) =>
        "On real data, 90% ranges of this kind " + (overOneYear ? "to ultimate " : "") + "held about 90% of outcomes.";
}
