using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reserving;

/// <summary>What a reserve's figures are and are not.</summary>
internal static class ReserveCaveats
{
    public static IEnumerable<string> Of(FutureCells future, ReserveMethod method, ReserveOptions options)
    {
        var model = future.Model;
        if (future.Total.Cells.Length == 0)
        {
            yield return "The model has no future cells, so the reserve is 0: no cell lies after its valuation.";
            yield break;
        }

        var exact = future.ExactTotal;
        yield return (method, model.IsFitted()) switch
        {
            (_, true) when exact.Sd == 0 => "No future cell has a positive mean, so the error cannot be measured.",
            (ReserveMethod.Bootstrap, _) =>
                "The figures include the error in estimating the means. They take the power, the CVs and the shocks' "
                + "shares as known.",
            (_, true) =>
                "The figures are process risk alone: they take the fitted parameters as known. The error in estimating "
                + "them is usually the larger part, and the bootstrap method includes it.",
            _ => "The figures take the model's parameters as known: they hold no estimation error.",
        };
        if (method == ReserveMethod.Bootstrap && exact.Sd > 0)
        {
            yield return $"The fitted reserve is {Figures.Amount(exact.Mean, exact.Sd)}, and process risk alone gives "
                + $"an SD of {Figures.Amount(exact.Sd)}. Refitting moves the bootstrap's mean off that reserve.";
        }

        if (model.IsFitted())
        {
            yield return "Ranges of this kind have proved too narrow on real data: 90% ranges held about 70% of "
                + "outcomes.";
        }

        yield return "They run to the last development period, with no tail beyond it, and are not a one-year view.";
        if (model.Specification.Fit?.Value.Warnings.Count > 0)
            yield return "The fit drew warnings, which qualify these figures too. The model and its report list them.";
        if (method == ReserveMethod.Bootstrap && model.Power < 0)
            yield return "At a negative power a refitted mean stops at zero, which raises the bootstrap's mean.";
        if (options.By == ReserveGrouping.Calendar)
            yield return $"Calendar periods count from 1, and {model.Grid.Valuation + 1} follows the valuation.";

        var observed = CellSelection.Observed.Positions(model);
        if (Moments.spanningShocks(model, observed, future.Total.Cells) is [_, ..] shocks)
        {
            yield return "They are not conditional on what was observed, although observed and future cells share "
                + $"draws of {ProblemModule.some(shocks.Length, shocks.Select(name => $"'{name}'"))}.";
        }

        if (future.Total.Cells.Where(cell => !model.Loadings.IsRandom(cell)).ToArray() is [_, ..] fixedCells)
        {
            var amount = Figures.Amount(fixedCells.Sum(cell => future.Weights[cell] * model.Loadings.Fixed[cell]));
            yield return fixedCells.Length == 1
                ? $"One future cell is carried as a fixed amount of {amount}, and adds no process variance."
                : $"{fixedCells.Length} future cells are carried as fixed amounts, {amount} in all, and add no "
                    + "process variance.";
        }

        if (options.Discount is { } rate)
        {
            yield return $"Amounts are present values at the valuation, at {Figures.Plain(100 * rate)}% a year, with "
                + "payments in mid-period.";
        }
    }
}
