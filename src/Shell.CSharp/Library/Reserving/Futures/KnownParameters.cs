using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reserving.Futures;

/// <summary>The futures of a model as it stands, with its parameters taken as known.</summary>
internal sealed class KnownParameters(Model model, FittedModel? fit) : FutureSource(model)
{
    public static Message NoEstimationError => Caveat(
        "no-estimation-error", $"The figures take the model's parameters as known: they hold no estimation error.");

    public override bool HasEstimationError => false;

    public override IEnumerable<Message> Caveats(bool overOneYear, WeightedSum process)
    {
        yield return fit is null
            ? NoEstimationError
            : Caveat(
                "no-estimation-error",
                $"The figures are process risk alone: they take the fitted parameters as known. The error in "
                + $"estimating them is usually the larger part, and the {Figures.Name(DefaultMethod(fit))} method "
                + $"includes it.");
        if (DefaultMethod(fit) == ReserveMethod.Bootstrap)
        {
            yield return Caveat(
                "narrow-glm-ranges",
                $"Even the bootstrap's ranges have proved too narrow on real data: see "
                + $"'{Option("means", "trends", command: "fit")}'.");
        }

        if (overOneYear)
        {
            yield return Caveat(
                "year-updates-nothing",
                $"With known parameters the year's news changes no estimate, so the figures are next year's "
                + $"payments plus the mean of the rest.");
        }
    }

    public override IEnumerable<Message> Diagnose(SampledSum total, IReadOnlyList<SampledSum> arrays, int? yearEnd)
    {
        var drawn = Array.FindAll(total.Cells, cell => !(Model.Layout.Calendar(cell) > yearEnd));
        var (sd, exact) = (total.Sample.Sd.Value, LinearFormModule.ofCells(Model, drawn, total.Weights).Sd);
        if (exact > 0 && sd / exact is < 0.5 or > 2)
        {
            yield return Warning(
                "unrepresentative-sample",
                $"The sample's SD, {Figures.Amount(sd)}, is far from the exact one, {Figures.Amount(exact)}. "
                + $"Rare large outcomes rule this reserve, so the standard errors mislead. Use the exact method.");
        }
    }

    protected override Message[] Run(Draws draws, Action<FutureBlock> receive)
    {
        var future = Model.Layout.Future;
        var isLater = Array.ConvertAll(future, cell => Model.Layout.Calendar(cell) > draws.YearEnd);
        draws.Simulate(Model).ForEachBlock(block => receive(new((int)block.First - 1, block.Count, cell =>
        {
            var values = block.Cell(future[cell]);
            if (isLater[cell])
                values.Fill(Moments.mean(Model, future[cell]));
            return values;
        })));
        return [];
    }
}
