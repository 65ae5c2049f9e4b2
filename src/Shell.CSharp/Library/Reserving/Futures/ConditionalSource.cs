using AutoBalance.Core;
using AutoBalance.Core.Conditional;
using AutoBalance.Files;
using AutoBalance.Sampling;
using AutoBalance.Simulations;

namespace AutoBalance.Reserving.Futures;

/// <summary>
/// The futures of a model given observed cells. At the one-year horizon the year's payments update the shocks again.
/// </summary>
internal sealed class ConditionalSource(ConditionalModel given) : FutureSource(given.Model)
{
    /// <summary>
    /// The limit on (cells in the coming year) × (all future cells), which bounds the multiplications that the one-year
    /// update takes for each replicate.
    /// </summary>
    private const long MaxPairs = 4_000_000;

    /// <summary>
    /// Replicates from a Markov chain are autocorrelated, so standard errors come from the means of batches that are
    /// this many autocorrelation times long. That understates them by about 3%.
    /// </summary>
    private const int BatchTimes = 10;

    /// <summary>Batches are kept short enough to leave this many, from which to estimate a standard error.</summary>
    private const int FewestBatches = 30;

    public override bool HasEstimationError => false;

    /// <exception cref="InputException">The model has too many future cells.</exception>
    public static YearUpdate Update(ConditionalMoments moments, int yearEnd)
    {
        var (year, later) = YearUpdate.Cells(moments.Model, yearEnd);
        return (long)year.Length * (year.Length + later.Length) <= MaxPairs ? new(moments, yearEnd)
            : throw Refusal(
                "one-year-too-large",
                $"Given data, a one-year view is limited to {Figures.Count(MaxPairs)} pairs of a cell of the year and "
                + $"a future cell, and this model has {Figures.Count(year.Length)} by "
                + $"{Figures.Count(year.Length + later.Length)}. Use longer periods, or fewer lines.");
    }

    public override IEnumerable<Message> Caveats(bool overOneYear, WeightedSum process)
    {
        yield return KnownParameters.NoEstimationError;
        if (overOneYear)
        {
            var limit = Model.Power == 0
                ? Wording.None
                : Wording.Of($" That update is linear, and understates the risk of very skewed cells.");
            yield return Caveat(
                "year-updates-shocks",
                $"The year's payments update the shocks again, and with them the later cells' means.{limit}");
        }
    }

    protected override int SharedDraws(int count) => given.RHat is null
        ? 1
        : (int)Math.Clamp(BatchTimes * given.Autocorrelation, 1, Math.Max(1, count / FewestBatches));

    protected override Message[] Run(Draws draws, Action<FutureBlock> receive)
    {
        var (future, means) = (Model.Layout.Future, given.Moments.Means);
        var update = draws.YearEnd is { } end ? Update(given.Moments, end) : null;
        var slopes = Array.ConvertAll(future, cell => Model.Layout.Calendar(cell) > draws.YearEnd
            ? update!.Slopes(cell)
            : null);

        void Receive(ReplicateBlock block)
        {
            var residuals = Array.ConvertAll(
                update?.Year ?? [], cell => Array.ConvertAll(block.Cell(cell).ToArray(), x => x - means[cell]));
            var estimates = new double[block.Count];
            receive(new((int)block.First - 1, block.Count, cell =>
            {
                if (slopes[cell] is not { } onYear)
                    return block.Cell(future[cell]);

                Array.Fill(estimates, means[future[cell]]);
                for (var k = 0; k < onYear.Length; k++)
                {
                    if (onYear[k] != 0)
                        VectorLoop.AddMultiple(estimates, onYear[k], residuals[k]);
                }

                return estimates;
            }));
        }

        draws.Simulate(Model, given).ForEachBlock(Receive);
        return [];
    }
}
