using AutoBalance.Core;
using AutoBalance.Reserving;
using AutoBalance.Reserving.Futures;
using AutoBalance.Valuations;

namespace AutoBalance;

/// <summary>The booked reserves of a valuation or of one of its scenarios, with their risk at both horizons.</summary>
public sealed class ValuationFigures
{
    internal ValuationFigures(Plan plan, FittedModel fit, Draws job)
    {
        (Plan, Fit) = (plan, fit);
        Options = plan.Reserve with { Booked = Development?.Booked() ?? [] };
        Reserve Find(ReserveOptions options, double from, double to, Reserve? year = null) => ModelReserving.Reserve(
            fit.Model, fit, options with { Progress = job.Between(from, to).Progress }, job.Cancellation, year);

        // Capital is by line and at one level. With other groups or levels, it takes a run of its own.
        var overYear = Options with { Horizon = ReserveHorizon.OneYear };
        var isApart = Options.By != ReserveGrouping.Array || !Options.Levels.Contains(RiskMargins.CapitalLevel);
        var byLine =
            overYear with { By = ReserveGrouping.Array, WithinArrays = false, Levels = [RiskMargins.CapitalLevel] };
        ByLine = Find(isApart ? byLine : overYear, 0, isApart ? 0.3 : 0.6);
        OneYear = isApart ? Find(overYear, 0.3, 0.6, ByLine) : ByLine;
        Ultimate = Find(Options, 0.6, 1, ByLine);
        Lines = new BookedLines(this).All();
    }

    /// <summary>The scenario's name; null for the valuation itself.</summary>
    public string? Name => Plan.Scenario;

    /// <summary>The selected reserves, which are booked; null if the fitted model's own are.</summary>
    public Development? Development => Plan.Settings.Develops ? Plan.Developed.Development : null;

    /// <summary>The fitted model.</summary>
    public FittedModel Fit { get; }

    /// <summary>The reserve's distribution until all is paid.</summary>
    public Reserve Ultimate { get; }

    /// <summary>The same over one year.</summary>
    public Reserve OneYear { get; }

    /// <summary>The booked reserve, before discounting and any excess inflation.</summary>
    public double BookedReserve => Lines.Sum(line => line.Reserve);

    /// <summary>That reserve after them.</summary>
    public double BestEstimate => ByLine.Total.Opening!.Value;

    /// <summary>The one-year 99.5% VaR, less the best estimate.</summary>
    public double Capital => CapitalOf(ByLine.Total);

    /// <summary>The risk margin; null unless a cost of capital was given.</summary>
    public double? RiskMargin => Ultimate.RiskMargin?.Amount.Value;

    /// <summary>The probability that the best estimate plus that margin is enough, to ultimate.</summary>
    public double? ConfidenceLevel => BestEstimate + RiskMargin is { } provision ? Ultimate.Cdf(provision).Value : null;

    internal Plan Plan { get; }

    /// <summary>The reserve's options, with what is booked.</summary>
    internal ReserveOptions Options { get; }

    /// <summary>The reserve over one year by line, which has the capital.</summary>
    internal Reserve ByLine { get; }

    internal IReadOnlyList<LineFigures> Lines { get; }

    /// <summary>The capital of one of the sums of <see cref="ByLine"/>, held alone.</summary>
    internal static double CapitalOf(ReserveFigures sum) =>
        sum.Capital[sum.Levels.TakeWhile(at => at.Level != RiskMargins.CapitalLevel).Count()].Value;
}
