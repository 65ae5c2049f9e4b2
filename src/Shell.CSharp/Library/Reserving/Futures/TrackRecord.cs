using AutoBalance.Core;
using AutoBalance.Core.Trends;

namespace AutoBalance.Reserving.Futures;

/// <summary>
/// The percentages of Meyers' 200 triangles whose outcomes lay in a method's 90% range. The back-test's benchmark
/// checks them, and they are quoted only for the settings that it runs.
/// </summary>
internal sealed class TrackRecord(int ultimate, int oneYear)
{
    private static Wording Untested =>
        $"No back-test has measured how often they hold with these settings. 'backtest' tries them on your own claims.";

    public static TrackRecord ChainLadder { get; } = new(70, 78);

    public static TrackRecord Payments { get; } = new(94, 90);

    public static TrackRecord CaseReserves { get; } = new(93, 89);

    public int Ultimate => ultimate;

    public int OneYear => oneYear;

    public static Message OfGlm(FittedModel fit, bool overOneYear)
    {
        var evidence = HasTestedSettings(fit) && fit.Model.Power == 1
            ? Wording.Of($": {ChainLadder.Held(overOneYear)}.")
            : Wording.Of($". {Untested}");
        return Caveat(
            "narrow-glm-ranges",
            $"Ranges of this kind have proved too narrow on real data{evidence} "
            + $"Those of '{Option("means", "trends", command: "fit")}' hold better.");
    }

    public static Message OfTrends(FittedModel fit, bool overOneYear)
    {
        var kinds = ((TrendsEstimator)fit.Estimator.ResultValue).Posteriors.Lines
            .Select(line => line.History.HasCaseReserves ? CaseReserves : Payments).Distinct().ToList();
        return HasTestedSettings(fit) && ((TrendsMethod)fit.Method).HasDefaultPriors && kinds is [var tested]
            ? Caveat(
                "tested-ranges",
                $"On 200 real triangles, {tested.Held(overOneYear)}. The model was tuned on those, and its ranges held "
                + $"less often for the oldest origins and for very sparse triangles.")
            : Caveat("untested-ranges", $"These ranges rest on the fit's priors. {Untested}");
    }

    /// <summary>
    /// Whether a fit is like those that were back-tested: yearly periods, the default shocks and bands, and no tail,
    /// exposure, price index, exclusion or later edit.
    /// </summary>
    private static bool HasTestedSettings(FittedModel fit)
    {
        var (grid, shares) = (fit.Model.Grid, fit.Record.Shares);
        var bands = ShockedModelModule.diagonals(null, grid);
        return fit.IsCurrent && grid.DevelopmentsPerOrigin == 1 && grid.PeriodMonths is null or 12
            && fit.Earned is null or 1 && fit.Claims is { } claims
            && claims.Lines.All(line => line is { Tail: 0, Exposure: [], PriceIndex: [], Excluded.IsEmpty: true }
                && shares.Any(share => share.Shock == $"diagonal-{line.Name}"))
            && fit.Model.Specification.Shocks.All(shock =>
                shock.Name == "umbrella-cell" || shock.Partition.Equals(bands))
            && shares.All(share => share.Shock != "umbrella-diagonal");
    }

    private Wording Held(bool overOneYear) => overOneYear
        ? Wording.Of($"one-year 90% ranges held about {OneYear}% of outcomes")
        : Wording.Of($"90% ranges held about {Ultimate}% of outcomes");
}
