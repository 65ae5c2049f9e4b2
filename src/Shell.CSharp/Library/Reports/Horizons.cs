using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reserving.Futures;
using AutoBalance.Tables;

namespace AutoBalance.Reports;

/// <summary>The reserve that was asked for and, for a fitted model, the same reserve at the other horizon.</summary>
internal sealed class Horizons
{
    private readonly Message[] refusals = [];

    public Horizons(Model model, FittedModel? fit, ReserveOptions options, CancellationToken cancellation)
    {
        var (job, half) = (new Draws(0, 0) { Progress = options.Progress }, fit is null ? 1 : 0.5);
        Asked = ModelReserving.Reserve(
            model, fit, options with { Progress = job.Between(0, half).Progress }, cancellation);
        if (fit is null)
            return;

        var other = options with
        {
            Horizon = options.Horizon == ReserveHorizon.OneYear ? ReserveHorizon.Ultimate : ReserveHorizon.OneYear,
            By = ReserveGrouping.Array,
            CostOfCapital = null,
            Taper = null,
            LevelOf = null,
            KeepReplicates = false,
            Progress = job.Between(half, 1).Progress,
        };
        try
        {
            Other = fit.Reserve(other, cancellation);
        }
        catch (InputException refusal)
        {
            var causes = refusal.Diagnostics.Skip(1).Aggregate(
                Wording.Of($"{refusal.Diagnostics[0]}"), (before, cause) => $"{before}\n{cause}");
            refusals = [Warning("no-other-horizon", $"There are no figures {Name(other.Horizon)}. {causes}")];
        }
    }

    public Horizons(Reserve asked, Reserve other) => (Asked, Other) = (asked, other);

    public Reserve Asked { get; }

    public Reserve? Other { get; }

    public IEnumerable<Reserve> Both => Other is null ? [Asked] : [Asked, Other];

    /// <summary>The warnings at both horizons, and then the caveats.</summary>
    public IEnumerable<Message> Diagnostics =>
        Asked.Diagnostics.Concat(OnlyOther).Concat(refusals).OrderByDescending(each => each.Severity);

    /// <summary>The warnings and caveats of the other horizon alone, each after that horizon's name.</summary>
    public IEnumerable<Message> OnlyOther => Other is null
        ? []
        : Other.Diagnostics.Except(Asked.Diagnostics)
            .Select(each => each.After($"{Figures.Capital(Name(Other.Horizon))}: "));

    public static string Name(ReserveHorizon horizon) =>
        horizon == ReserveHorizon.OneYear ? "over one year" : "to ultimate";

    /// <summary>The two side by side at the highest level; none if there is only one.</summary>
    public ResultTable[] Tables()
    {
        if (Both.OrderBy(reserve => reserve.Horizon).ToList() is not [var ultimate, var year])
            return [];

        var (k, highest) = Asked.Total.Levels.Index().MaxBy(at => at.Item.Level);
        var level = Figures.Level(highest.Level);
        Entry Amount(string heading, double? amount) => Entry.Number(null, heading, amount, Asked.Format);
        Entry[] Row(ReserveFigures toEnd, ReserveFigures inYear) =>
        [
            Entry.Label(null, "array", toEnd.Name),
            Amount("mean to ultimate", toEnd.Mean.Value),
            Amount("SD to ultimate", toEnd.Sd.Value),
            Amount($"VaR {level} to ultimate", toEnd.Levels[k].Var.Value),
            Amount("opening reserve", inYear.Opening),
            Amount("one-year SD", inYear.Sd.Value),
            Amount($"one-year VaR {level}", inYear.Levels[k].Var.Value),
            Amount($"one-year capital at {level}", inYear.Capital[k].Value),
        ];

        return
        [
            new("horizons", "To ultimate and over one year", ultimate.Arrays.Zip(year.Arrays, Row))
            {
                Foot = [Row(ultimate.Total, year.Total)],
            },
        ];
    }
}
