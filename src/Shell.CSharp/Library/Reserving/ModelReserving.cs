using AutoBalance.Core;
using AutoBalance.Reserving;
using AutoBalance.Reserving.Sources;

namespace AutoBalance;

/// <summary>The distribution of a model's future cells.</summary>
public static class ModelReserving
{
    /// <summary>The level of the capital that a risk margin pays for.</summary>
    private const double CapitalLevel = 0.995;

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

        Reserve Answer(Question asked, ReserveOptions wanted, Draws part) => method == ReserveMethod.Exact
            ? ExactReserve.Of(asked, wanted, part.Progress, cancellation)
            : SampledReserve.Of(asked, wanted, source, part with { YearEnd = asked.YearEnd }, booked);

        // A risk margin needs the one-year capital, which takes a second run unless the first gives it.
        var hasCapital = options.Horizon == ReserveHorizon.OneYear && options.Levels.Contains(CapitalLevel);
        var needsYear = options.CostOfCapital is not null && !hasCapital;
        var reserve = Answer(question, options, draws.Between(0, needsYear ? 0.5 : 1));
        var year = needsYear
            ? Answer(
                question.OverOneYear(Questions.YearEnd(model)), new() { Levels = [CapitalLevel] },
                draws.Between(0.5, 1))
            : reserve;

        var exact = question.Exact(question.Total);
        return Accounts.Add(reserve, question, options.By) with
        {
            Method = method,
            By = options.By,
            Horizon = options.Horizon,
            Discount = options.Discount,
            Curve = options.Curve,
            Booked = booked.Factors,
            RiskMargin = options.CostOfCapital is { } rate ? Margin(question, rate, options.Taper, year.Total) : null,
            ProcessMean = exact.Mean,
            ProcessSd = exact.Sd,
            VarianceShares =
                [.. model.ComponentNames.Zip(exact.VarianceShares, (name, x) => new VarianceShare(name, x))],
            Caveats = [.. ReserveCaveats.Of(question, source, options)],
            Warnings =
                [.. Questions.Warnings(model, options), .. booked.Warnings, .. reserve.Warnings.Union(year.Warnings)],
        };
    }

    private static RiskMargin Margin(Question question, double rate, (double, double)? taper, ReserveFigures year)
    {
        var var = year.Levels.First(at => at.Level == CapitalLevel).Var;
        var capital = Capital.over(question.Mean(question.Total.Cells), var);
        var (factor, floor) = taper ?? (1, 1);
        var runOff = CostOfCapital.runOff(question, rate, factor, floor, capital.Value);
        var margin = CostOfCapital.margin(capital, runOff);
        return new() { Amount = margin, Rate = rate, Capital = capital, RunOff = runOff };
    }
}
