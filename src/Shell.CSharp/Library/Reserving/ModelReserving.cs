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
        this Model model, ReserveOptions? options = null, CancellationToken cancellation = default) =>
        Reserve(model, model.Fitted(), options ?? new(), cancellation);

    /// <summary>The reserve of the fit's model. It reuses the fit's estimation error, such as its posterior.</summary>
    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    /// <exception cref="OverflowException">The amounts are too large for a double.</exception>
    public static Reserve Reserve(
        this FittedModel fit, ReserveOptions? options = null, CancellationToken cancellation = default) =>
        Reserve(fit.Model, fit, options ?? new(), cancellation);

    /// <summary>A caller that has the same reserve over one <paramref name="year"/>, by array, saves a run.</summary>
    internal static Reserve Reserve(
        Model model, FittedModel? fit, ReserveOptions options, CancellationToken cancellation, Reserve? year = null)
    {
        ReserveOptions.Declarations.Check(options);
        var assumptions = new Assumptions(model, fit, options, cancellation);
        var (question, booked) = assumptions.Ask();
        var (method, source) = assumptions.ChooseSource();

        var count = method == ReserveMethod.Exact ? 0 : SampledReserve.Replicates(question, options);
        var seed = options.Seed ?? Simulation.NewSeed();
        var draws = new Draws(count, seed)
        {
            // A source with known parameters draws from a model that already has the earned claims' variances. The
            // others draw whole cells, which Thinning reduces to their earned part.
            Shares = source.HasEstimationError ? assumptions.Earned?.Shares : null,
            Progress = options.Progress,
            Cancellation = cancellation,
        };

        Reserve Answer(Question asked, ReserveOptions wanted, Draws part)
        {
            var figures = method == ReserveMethod.Exact
                ? ExactReserve.Of(assumptions.Exact(asked), wanted, booked, part.Progress, cancellation)
                : SampledReserve.Of(asked, wanted, source, part with { YearEnd = asked.YearEnd }, booked);
            return Accounts.Add(figures, asked, wanted, assumptions.Claims);
        }

        // A risk margin needs each array's one-year capital, which takes a second run unless the first gives it.
        var needsYear = options.CostOfCapital is not null && !RiskMargins.CanUse(options);
        var reserve = Answer(question, options, draws.Between(0, needsYear && year is null ? 0.5 : 1));
        var yearQuestion = needsYear ? question.OverOneYear(Questions.YearEnd(model)) : question;
        year = needsYear ? year ?? Answer(yearQuestion, RiskMargins.Options, draws.Between(0.5, 1)) : reserve;

        var exact = assumptions.Exact(question);
        reserve = RiskMargins.Add(reserve, year, yearQuestion, options);
        return (assumptions.IsConditional ? Accounts.Compare(reserve, question) : reserve) with
        {
            Method = method,
            Given = assumptions.Given,
            Earned = assumptions.Earned?.Share ?? 1,
            By = options.By,
            WithinArrays = options.WithinArrays && options.By != ReserveGrouping.Array,
            Horizon = options.Horizon,
            LevelOf =
                options.LevelOf is { } amount ? new() { Amount = amount, Probability = reserve.Cdf(amount) } : null,
            Discount = options.Discount,
            Curve = options.AllCurves is [var only] ? only : null,
            Curves = options.AllCurves,
            ExcessInflation = ExcessInflations.OfArrays(model, options.ExcessInflation),
            IsWhollyBooked = options.Booked.Count > 0 && !booked.Unbooked.Any(),
            Accounts = options.Booked.Count > 0 && assumptions.Claims is { } claims
                ? [.. Accounts.ByOrigin(question, booked, claims)]
                : [],
            ProcessMean = exact.Total.Mean,
            ProcessSd = exact.Total.Sd,
            VarianceShares =
                [.. model.ComponentNames.Zip(exact.VarianceShares, (name, x) => new VarianceShare(name, x))],
            Diagnostics =
            [
                .. assumptions.Warnings, .. Questions.Warnings(model, options),
                .. BookingMessages.Warnings(booked, model.Grid), .. reserve.Shortfalls.Union(year.Shortfalls),
                .. ReserveCaveats.Of(exact, source, assumptions, booked, options),
            ],
        };
    }
}
