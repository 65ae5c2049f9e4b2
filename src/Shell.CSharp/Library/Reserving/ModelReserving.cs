using AutoBalance.Core;
using AutoBalance.Reserving;
using AutoBalance.Reserving.Futures;

namespace AutoBalance;

/// <summary>The distribution of a model's future cells.</summary>
public static class ModelReserving
{
    /// <summary>The reserve in total, by array and by group, with its VaR, TVaR and the TVaR's allocation.</summary>
    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    /// <exception cref="OverflowException">The amounts are too large for a double.</exception>
    public static Reserve Reserve(
        this Model model, ReserveOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var (question, booked) = Questions.Ask(model, options);
        var method = options.Method ?? FutureSource.DefaultMethod(model) switch
        {
            ReserveMethod.Exact when options.KeepReplicates => ReserveMethod.Simulation,
            var usual => usual,
        };
        var source = FutureSource.For(model, method);
        var count = method == ReserveMethod.Exact ? 0 : SampledReserve.Replicates(question, options);
        var seed = options.Seed ?? Simulation.NewSeed();
        var draws = new Draws(count, seed) { Progress = options.Progress, Cancellation = cancellation };

        Reserve Answer(Question asked, ReserveOptions wanted, Draws part) => Accounts.Add(
            method == ReserveMethod.Exact
                ? ExactReserve.Of(asked, wanted, part.Progress, cancellation) with { Booked = booked.Factors }
                : SampledReserve.Of(asked, wanted, source, part with { YearEnd = asked.YearEnd }, booked),
            asked, wanted.By);

        // A risk margin needs each array's one-year capital, which takes a second run unless the first gives it.
        var needsYear = options.CostOfCapital is not null && !RiskMargins.CanUse(options);
        var reserve = Answer(question, options, draws.Between(0, needsYear ? 0.5 : 1));
        var yearQuestion = needsYear ? question.OverOneYear(Questions.YearEnd(model)) : question;
        var year = needsYear ? Answer(yearQuestion, RiskMargins.Options, draws.Between(0.5, 1)) : reserve;

        var exact = question.Exact(question.Total);
        return RiskMargins.Add(reserve, year, yearQuestion, options) with
        {
            Method = method,
            By = options.By,
            WithinArrays = options.WithinArrays && options.By != ReserveGrouping.Array,
            Horizon = options.Horizon,
            Discount = options.Discount,
            Curve = options.AllCurves is [var only] ? only : null,
            Curves = options.AllCurves,
            ProcessMean = exact.Mean,
            ProcessSd = exact.Sd,
            VarianceShares =
                [.. model.ComponentNames.Zip(exact.VarianceShares, (name, x) => new VarianceShare(name, x))],
            Caveats = [.. ReserveCaveats.Of(question, source, options)],
            Warnings =
                [.. Questions.Warnings(model, options), .. booked.Warnings, .. reserve.Warnings.Union(year.Warnings)],
        };
    }
}
