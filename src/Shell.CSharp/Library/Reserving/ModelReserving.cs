using AutoBalance.Core;
using AutoBalance.Reserving;

namespace AutoBalance;

/// <summary>The distribution of a model's future cells.</summary>
public static class ModelReserving
{
    private const int MaxLevels = 1000;

    /// <summary>The reserve in total, by array and by group, with its VaR, TVaR and the TVaR's allocation.</summary>
    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    /// <exception cref="OverflowException">The amounts are too large for a double.</exception>
    public static Reserve Reserve(
        this Model model, ReserveOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var method = options.Method ?? (model.IsFitted() ? ReserveMethod.Bootstrap : ReserveMethod.Exact);
        Check(model, options, method);

        var future = new FutureCells(model, options.By, options.Discount);
        var total = future.ExactTotal;
        var reserve = method == ReserveMethod.Exact
            ? ExactReserve.Of(future, options, cancellation)
            : SampledReserve.Of(
                ReserveSample.Draw(future, method, options, cancellation), options.Levels, cancellation);
        return reserve with
        {
            Method = method,
            By = options.By,
            Discount = options.Discount,
            ProcessMean = total.Mean,
            ProcessSd = total.Sd,
            VarianceShares =
                [.. model.ComponentNames.Zip(total.VarianceShares, (name, x) => new VarianceShare(name, x))],
            Caveats = [.. ReserveCaveats.Of(future, method, options)],
        };
    }

    private static void Check(Model model, ReserveOptions options, ReserveMethod method)
    {
        if (!Enum.IsDefined(method) || !Enum.IsDefined(options.By))
            throw new InputException("The method or the grouping is not one of those that there are.");
        if (options.Levels.Count is 0 or > MaxLevels)
            throw new InputException($"Give from 1 to {MaxLevels} levels.");
        if (!options.Levels.All(level => level is > 0 and < 1))
            throw new InputException("A level lies strictly between 0 and 1. Write 99.5% as 0.995.");
        if (options.Discount is not (null or > -1 and < 1))
            throw new InputException("A discount rate lies strictly between -1 and 1. Write 3% as 0.03.");
        if (options.Discount is not null && model.Grid.PeriodMonths is null)
        {
            throw new InputException(
                "Discounting needs the length of a development period. Give the model one: 'period_months: 12'.");
        }
    }
}
