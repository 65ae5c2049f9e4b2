using AutoBalance.Core;
using AutoBalance.Reserving.Futures;

namespace AutoBalance.Reserving;

/// <summary>
/// What a reserve rests on besides its model: the fit, the earned share of the last origin, and any observed cells.
/// Together they decide where its futures come from.
/// </summary>
internal sealed class Assumptions
{
    private readonly Model model;
    private readonly FittedModel? fit;
    private readonly ReserveOptions options;

    /// <summary>The model given the observed cells, if they say anything of the future.</summary>
    private readonly ConditionalModel? informed;

    /// <exception cref="InputException">The observed cells do not suit the model.</exception>
    public Assumptions(Model model, FittedModel? fit, ReserveOptions options, CancellationToken cancellation)
    {
        (this.model, this.fit, this.options) = (model, fit?.WithEarned(options.Earned), options);
        Earned = this.fit?.EarnedClaims
            ?? (options.Earned is { } share ? new EarnedClaims(model, share.ShareOf(model.Calendar), null) : null);
        Given = options.Given is { } claims ? model.Given(claims, cancellation) : null;
        informed = Given is { InformsFuture: true } ? Given.For(EarnedModel) : null;
    }

    /// <summary>The claims that the model was fitted to, if it holds them.</summary>
    public Claims? Claims => fit?.Claims;

    /// <summary>The earned part of the future; null if no share was given, so that all of it counts.</summary>
    public EarnedClaims? Earned { get; }

    /// <summary>The model given the observed cells, if there are any.</summary>
    public ConditionalModel? Given { get; }

    /// <summary>Whether observed cells change the distribution of the future.</summary>
    public bool IsConditional => informed is not null;

    /// <summary>The warnings of the earned share, and then those of the observed cells.</summary>
    public IEnumerable<Message> Warnings =>
        [.. Earned?.Warnings ?? Questions.Unearned(model, Claims, informed, options), .. Given?.Diagnostics ?? []];

    /// <summary>The model whose cells have the variances of the earned claims alone.</summary>
    private Model EarnedModel => Earned?.WithEarnedVariances ?? model;

    /// <exception cref="InputException">An option does not suit the model.</exception>
    public (Question Question, Bookings Booked) Ask() => Questions.Ask(model, options, Earned, informed);

    /// <summary>The method that was asked for, or else the default, and its source of futures.</summary>
    /// <exception cref="InputException">The method does not suit the model.</exception>
    public (ReserveMethod Method, FutureSource Source) ChooseSource()
    {
        var isExact = informed is null || model.Power == 0;
        var method = (options.Method ?? FutureSource.DefaultMethod(fit)) switch
        {
            ReserveMethod.Exact when options.Method is null && (options.KeepReplicates || !isExact) =>
                ReserveMethod.Simulation,
            ReserveMethod.Exact when !isExact => throw Refusal(
                "exact-needs-normal",
                $"Given observed cells, the exact method needs a power of 0. Leave the method to its default."),
            ReserveMethod.Bootstrap or ReserveMethod.Posterior when Given is not null => throw Refusal(
                "method-needs-fit",
                $"That method is for a fitted model. With observed cells given, leave the method to its default."),
            var chosen => chosen,
        };
        var source = informed is null ? FutureSource.For(EarnedModel, fit, method) : new ConditionalSource(informed);
        return (method, source);
    }

    /// <summary>The distributions of a question's sums, with the parameters known.</summary>
    public ExactSums Exact(Question question) =>
        informed is null ? new ExactSums(question) : new ConditionalSums(question, informed.Moments);
}
