using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reports;

namespace AutoBalance.Valuations;

/// <summary>What whoever signs a valuation should know: the warnings of its steps, and those of the whole.</summary>
internal static class ValuationDiagnostics
{
    /// <summary>A shortfall above this share of its line's reserve is material, as is usual in an audit.</summary>
    private const double MaterialShare = 0.05;

    /// <summary>
    /// An origin falls short if its reserve is below this share of its case reserves, which are seldom so redundant.
    /// </summary>
    private const double LeastCover = 0.5;

    /// <summary>These qualify only Mack's errors, which a valuation does not show.</summary>
    private static readonly string[] OfMack =
    [
        "method-without-errors", "errors-ignore-own-factors", "tail-error-extrapolated", "tail-error-ignored",
        "ratios-not-reselected", "no-sigma", "too-few-sigmas", "no-whole-year", "negative-cumulative-amount",
        "no-latest-amount",
    ];

    /// <summary>
    /// Most fits have some of these, which say how the shocks were settled and ask nothing of a signer.
    /// </summary>
    private static readonly string[] OfShocks =
        ["negative-correlation", "negative-share", "unmeasured-share", "umbrella-left-out"];

    /// <summary>
    /// The warnings, and then the caveats. A scenario adds only warnings of a kind that the base lacks, since the
    /// others would differ only in their amounts.
    /// </summary>
    public static IEnumerable<Message> Of(
        ValuationFigures basis, IEnumerable<ValuationFigures> scenarios, IEnumerable<Message> ofMovement)
    {
        var own = Of(basis);
        var ofScenarios =
            from scenario in scenarios
            from message in Of(scenario)
            where message.Severity == Severity.Warning
            where !own.Exists(known => (known.Code, known.Array) == (message.Code, message.Array))
            select message.After($"In the scenario '{scenario.Name}': ");
        string Date(ValuationFigures figures) => Overview.Valuation(figures.Plan.Reading.Claims.Calendar);
        var ofDates =
            from scenario in scenarios
            where Date(scenario) != Date(basis)
            select Warning(
                "scenario-at-another-date",
                $"The scenario '{scenario.Name}' is valued at {Date(scenario)}, so it reserves for other payments.");
        return own.Concat(ofMovement).Concat(ofScenarios).Concat(ofDates)
            .OrderByDescending(message => message.Severity);
    }

    private static List<Message> Of(ValuationFigures figures)
    {
        Message[] all =
        [
            .. OfDate(figures.Plan),
            .. figures.Plan.Reading.Diagnostics,
            .. (figures.Development?.Diagnostics ?? []).Where(message => !OfMack.Contains(message.Code)),
            .. figures.Development is null
                ? []
                : figures.Lines.SelectMany(line => OfShortfall(line, figures.Fit.Model.Grid)),
            .. figures.Fit.Diagnostics
                .Select(each => OfShocks.Contains(each.Code) ? each.WithSeverity(Severity.Caveat) : each),
            .. new Horizons(figures.Ultimate, figures.OneYear).Diagnostics.Where(each =>
                each.Code != "fit-has-warnings"),
        ];

        // Each step warns of unearned claims with its own reserve, and the first is the one that is booked.
        return [.. all.DistinctBy(message => message.Code == "unearned-claims" ? message.Code : message.ToString())];
    }

    /// <summary>The reader keeps the whole periods up to a date, which may end well before it.</summary>
    private static IEnumerable<Message> OfDate(Plan plan)
    {
        var asked = plan.Settings.In(Settings.Claims, "as_of").FirstOrDefault()?.Text;
        if (asked is not null && PeriodText.guess(asked) is { IsDated: true } label
            && ValuationDate.Of(plan.Reading.Claims.Calendar) is { IsFiscal: false } date
            && label.Month + label.Months > date.Month)
        {
            yield return Warning(
                "valued-earlier",
                $"The valuation is at {date.Words}, and not at {asked}, since that is where the claims' last whole "
                + $"period ends. For part of a period, give a shorter {Option("development_grain")}.");
        }
    }

    /// <summary>A paid method with no tail books nothing for old origins, however much of them is still open.</summary>
    private static IEnumerable<Message> OfShortfall(LineFigures line, Grid grid)
    {
        var lacking =
            line.Origins.Where(each => each.CaseReserves > 0 && each.Reserve < LeastCover * each.CaseReserves).ToList();
        var (booked, open) = (lacking.Sum(each => each.Reserve), lacking.Sum(each => each.CaseReserves));
        if (open - booked > MaterialShare * Math.Abs(line.Reserve))
        {
            var origins = Figures.List(lacking.Select(each => grid.Origins[each.Position - 1]));
            yield return Warning(
                "booked-below-case-reserves",
                $"'{line.Name}' books {Figures.Amount(booked, open)} for {origins}, where the case reserves are "
                + $"{Figures.Amount(open)}. If those will be paid, give a {Option("tail_factor")}, or an incurred "
                + $"estimate with {Option("select")}.").About(line.Name, null);
        }
    }
}
