using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reserving;

/// <summary>Turns a reserve's options into a question, or refuses them before any work is done.</summary>
internal static class Questions
{
    /// <summary>
    /// A fit that finds no variance gives its cells CVs of 1e-6, or a little more. A reserve with a CV below this
    /// comes from such a fit.
    /// </summary>
    private const double NegligibleCv = 1e-4;

    private static Wording GiveLength =>
        $"Give the model one: 'period_months: 12', or fit with {Option("period_months")}.";

    public static (Question Question, Bookings Booked) Ask(
        Model model, ReserveOptions options, EarnedClaims? earned = null, ConditionalModel? given = null)
    {
        var curves = new Discounting(model, options);
        var excess = ExcessInflations.OfArrays(model, options.ExcessInflation);
        if ((curves.IsAsked || excess.Length > 0) && model.Grid.PeriodMonths is null)
        {
            var asked = curves.IsAsked ? "Discounting" : "Excess inflation";
            throw Refusal("no-period-length", $"{asked} needs the length of a development period. {GiveLength}");
        }

        var means = given?.Moments.Means ?? [.. model.Cells.Select((_, cell) => Moments.mean(model, cell))];
        var booked = new Bookings(model, means, earned?.Shares, options.Booked);
        int? yearEnd = options.Horizon == ReserveHorizon.OneYear ? YearEnd(model) : null;
        var periods = FSharpInterop.Option(Periods(model, booked.FixedAmounts, options));
        var question = new Question(
            earned?.WithEarnedVariances ?? model, means, periods, curves.OfArrays,
            ExcessInflations.Curves(model, excess), booked.Scales, booked.FixedAmounts, yearEnd);
        if (options.CostOfCapital is not null)
            CheckMargin(question);
        curves.CheckReach(question, options.CostOfCapital is not null);
        ExcessInflations.CheckReach(question, excess);
        return (question, booked);
    }

    /// <summary>The last calendar period of the twelve months after the valuation.</summary>
    public static int YearEnd(Model model)
    {
        var months = model.Grid.AssumedMonths;
        var periods = Math.Round(12 / months);
        return Math.Abs(periods * months - 12) < 0.01
            ? model.Grid.Valuation + (int)periods
            : throw Refusal(
                "no-whole-year",
                $"A one-year view needs periods that make up a year, and this model's are {Figures.Plain(months)} "
                + $"months long. Use months, quarters, halves or years.");
    }

    /// <summary>What the question had to assume, and what the model cannot answer.</summary>
    public static IEnumerable<Message> Warnings(Model model, ReserveOptions options)
    {
        foreach (var warning in Discounting.Warnings(model, options.AllCurves))
            yield return warning;

        var needsYear = options.Horizon == ReserveHorizon.OneYear || options.CostOfCapital is not null;
        if (needsYear && model.Grid.PeriodMonths is null)
        {
            yield return Warning(
                "assumed-period-length",
                $"The model does not state the length of a development period, so each origin is taken to be a "
                + $"year. If it is not, the one-year figures are wrong. {GiveLength}");
        }

        bool IsUnmeasured(int[] cells) => Math.Sqrt(cells.Sum(cell => Moments.variance(model, cell))) is > 0 and var sd
            && sd < NegligibleCv * cells.Sum(cell => Moments.mean(model, cell));
        var lines = model.Lines.Names.Where((_, n) => model.IsFitted() && IsUnmeasured(model.Layout.FutureOf(n)))
            .ToList();
        if (lines.Count > 0)
        {
            yield return Warning(
                "unmeasured-error",
                $"The fit found no error to measure in {Figures.Quoted(lines)}, so the range there is nearly "
                + $"0. Do not use it. The fit's warnings give the cause.").About(lines);
        }
    }

    /// <summary>Warns if the reserve covers claims that have not occurred, and gives it without them too.</summary>
    public static IEnumerable<Message> Unearned(
        Model model, Claims? claims, ConditionalModel? given, ReserveOptions options) =>
        EarnedClaimsModule.warnings(model.Calendar, share =>
        {
            var earned = new EarnedClaims(model, share, FSharpInterop.Option(claims));
            var question = Ask(model, options with { Booked = [], CostOfCapital = null }, earned, given).Question;
            return question.Mean(question.Total.Cells);
        }).Select(warning => options.Booked.Count > 0 ? warning.After($"In the model's own estimate: ") : warning);

    private static CellGroup[]? Periods(Model model, FixedAmount[] fixedAmounts, ReserveOptions options)
    {
        var total = CellGroupModule.total(model, fixedAmounts);
        var wholes = options.WithinArrays ? CellGroupModule.arrays(model, total) : [total];
        return options.By switch
        {
            ReserveGrouping.Origin => [.. wholes.SelectMany(whole => CellGroupModule.origins(model, whole))],
            ReserveGrouping.Calendar => [.. wholes.SelectMany(whole => CellGroupModule.calendars(model, whole))],
            _ => null,
        };
    }

    private static void CheckMargin(Question question)
    {
        YearEnd(question.Model);
        if (!question.Total.IsEmpty && question.BestEstimate(question.Total) is <= 0 and var opening)
        {
            throw Refusal(
                "margin-needs-positive-reserve",
                $"Capital runs off in proportion to the best estimate, which is {Figures.Amount(opening)} here. A risk "
                + $"margin needs a positive one.");
        }
    }
}
