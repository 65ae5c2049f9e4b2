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

    /// <summary>As for its model, with the fit's own posterior.</summary>
    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    /// <exception cref="OverflowException">The amounts are too large for a double.</exception>
    public static Reserve Reserve(
        this FittedModel fit, ReserveOptions? options = null, CancellationToken cancellation = default) =>
        Reserve(fit.Model, fit, options ?? new(), cancellation);

    internal static Reserve Reserve(
        Model model, FittedModel? fit, ReserveOptions options, CancellationToken cancellation)
    {
        ReserveOptions.Declarations.Check(options);
        fit = fit?.WithEarned(options.Earned);
        var earned = fit?.EarnedClaims
            ?? (options.Earned is { } share ? new EarnedClaims(model, share.ShareOf(model.Grid), null) : null);
        var given = options.Given is { } claims ? model.Given(claims, cancellation) : null;

        // With known parameters, a model can state the earned claims' variances. Other sources' draws are thinned.
        var known = earned?.WithEarnedVariances ?? model;
        var informed = given is { InformsFuture: true } ? given.For(known) : null;
        var (question, booked) = Questions.Ask(model, options, earned, informed);
        var method = Method(model, fit, informed, options);
        var source = informed is null ? FutureSource.For(known, fit, method) : new ConditionalSource(informed);
        ExactSums Exact(Question asked) =>
            informed is null ? new ExactSums(asked) : new ConditionalSums(asked, informed.Moments);

        var count = method == ReserveMethod.Exact ? 0 : SampledReserve.Replicates(question, options);
        var seed = options.Seed ?? Simulation.NewSeed();
        var draws = new Draws(count, seed)
        {
            Shares = source.HasEstimationError ? earned?.Shares : null,
            Progress = options.Progress,
            Cancellation = cancellation,
        };

        Reserve Answer(Question asked, ReserveOptions wanted, Draws part) => Accounts.Add(
            method == ReserveMethod.Exact
                ? ExactReserve.Of(Exact(asked), wanted, part.Progress, cancellation) with { Booked = booked.Factors }
                : SampledReserve.Of(asked, wanted, source, part with { YearEnd = asked.YearEnd }, booked),
            asked, wanted.By, fit?.Claims);

        // A risk margin needs each array's one-year capital, which takes a second run unless the first gives it.
        var needsYear = options.CostOfCapital is not null && !RiskMargins.CanUse(options);
        var reserve = Answer(question, options, draws.Between(0, needsYear ? 0.5 : 1));
        var yearQuestion = needsYear ? question.OverOneYear(Questions.YearEnd(model)) : question;
        var year = needsYear ? Answer(yearQuestion, RiskMargins.Options, draws.Between(0.5, 1)) : reserve;

        var exact = Exact(question);
        reserve = RiskMargins.Add(reserve, year, yearQuestion, options);
        return (informed is null ? reserve : Accounts.Compare(reserve, question)) with
        {
            Method = method,
            Given = given,
            Earned = earned?.Share ?? 1,
            By = options.By,
            WithinArrays = options.WithinArrays && options.By != ReserveGrouping.Array,
            Horizon = options.Horizon,
            Discount = options.Discount,
            Curve = options.AllCurves is [var only] ? only : null,
            Curves = options.AllCurves,
            ProcessMean = exact.Total.Mean,
            ProcessSd = exact.Total.Sd,
            VarianceShares =
                [.. model.ComponentNames.Zip(exact.VarianceShares, (name, x) => new VarianceShare(name, x))],
            Caveats = [.. ReserveCaveats.Of(exact, source, fit?.Claims, given, earned, options)],
            Warnings =
            [
                .. earned?.Warnings ?? Questions.Unearned(model, fit?.Claims, informed, options),
                .. given?.Warnings ?? [], .. Questions.Warnings(model, options), .. booked.Warnings,
                .. reserve.Warnings.Union(year.Warnings),
            ],
        };
    }

    private static ReserveMethod Method(Model model, FittedModel? fit, ConditionalModel? given, ReserveOptions options)
    {
        var isExact = given is null || model.Power == 0;
        return (options.Method ?? FutureSource.DefaultMethod(fit)) switch
        {
            ReserveMethod.Exact when options.Method is null && (options.KeepReplicates || !isExact) =>
                ReserveMethod.Simulation,
            ReserveMethod.Exact when !isExact => throw new InputException(
                "Given observed cells, the exact method needs a power of 0. Leave the method to its default."),
            ReserveMethod.Bootstrap or ReserveMethod.Posterior when options.Given is not null =>
                throw new InputException(
                    "That method is for a fitted model. With observed cells given, leave the method to its default."),
            var method => method,
        };
    }
}
