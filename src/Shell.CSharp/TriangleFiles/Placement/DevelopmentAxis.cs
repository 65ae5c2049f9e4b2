using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>A table's developments as lags from 0, whether it gives lags, ages in months or valuation dates.</summary>
/// <param name="Lag">An entry's lag, which is negative if it is valued before its origin.</param>
/// <param name="Label">A lag's label.</param>
/// <param name="Meaning">How the labels were understood.</param>
internal sealed record DevelopmentAxis(Func<TableEntry, int> Lag, Func<int, string> Label, string Meaning)
{
    /// <summary>A development period's length, if the table tells.</summary>
    public int? Months { get; init; }

    /// <summary>How many months short of a whole period each valuation falls: 3 for ages 9, 21, 33.</summary>
    public int? Shortfall { get; init; }

    public bool IsValuation { get; init; }

    public static DevelopmentAxis Of(ClaimTable table, PeriodLabels labels, OriginAxis origins, int? statedMonths)
    {
        var axis = labels.Kind != PeriodKind.Number ? Valuations(table, labels, origins)
            : origins.Months is null && Headings.Is(table.Headings.Development, Role.Valuation)
                ? Calendars(labels, origins)
            : Numbers(table, labels, origins, statedMonths);
        if (statedMonths is { } stated && (axis.Months ?? stated) != stated)
        {
            throw table.Sheet.Refusal("period-months-conflict", labels.First.Spot, $"The developments are "
                + $"{axis.Months} months apart, but {Option("period_months")} says {stated}. Drop the flag.");
        }

        axis = axis with { Months = axis.Months ?? statedMonths };
        return origins.Months % axis.Months > 0
            ? throw table.Sheet.Refusal("developments-straddle-origins", labels.First.Spot,
                $"An origin of {Phrase.Count(origins.Step, "month")} is not a whole number of development periods of "
                + $"{axis.Months} months. Add the origins up into longer ones. If labels such as 202201 are quarters, "
                + $"write them as 2022Q1.")
            : axis;
    }

    public static InputException OutOfStep(ClaimTable table, TableEntry odd, int months) =>
        table.Sheet.Refusal("development-out-of-step", odd.Development.Spot,
            $"The development {odd.Development} of origin {odd.Origin} is out of step with the others, which are "
            + $"{months} months apart. Mend the label, or keep only evenly spaced valuations.");

    private static DevelopmentAxis Calendars(PeriodLabels labels, OriginAxis origins) => new(
        entry => labels[entry.Development].Month - origins.Start - origins[entry.Origin],
        Counted,
        "numbered calendar periods")
    {
        IsValuation = true,
    };

    /// <summary>
    /// Developments that are numbers: lags such as 0, 1, 2, ages in months such as 12, 24, or ages in years such as
    /// 0.25, 0.5.
    /// </summary>
    private static DevelopmentAxis Numbers(ClaimTable table, PeriodLabels labels, OriginAxis origins, int? stated)
    {
        var texts = labels.Texts();
        var scale = texts.Keys.Any(value => value % 1 != 0) ? 12 : 1;
        var ages = texts.Keys.Select(value => (int)Math.Round(value * scale)).Order().ToList();
        var step = ages is [var only] && only == stated ? only : Math.Max(1, AxisModule.step(ages));
        var areAges = scale == 12 || step > 2 || step == 2 && ages[0] == 2;
        if (areAges && step is not (3 or 6 or 12) || texts.Keys.Any(value => value * scale % 1 != 0) || ages[0] < 0
            || labels.Marked(Mark.Range) is not null && ages[0] > step)
        {
            var sorted = Phrase.List(texts.OrderBy(pair => pair.Key).Select(pair => pair.Value));
            var mend = labels.Marked(Mark.Range) is null ? "Relabel them." : "If they head link ratios, give amounts.";
            throw table.Sheet.Refusal("irregular-developments", labels.First.Spot, $"The developments {sorted} are "
                + $"neither lags (0, 1, 2 or 1, 2, 3) nor ages 3, 6 or 12 months apart. {mend}");
        }

        // Refuse a mistyped age, as in 12, 24, 35, 48. It would bring the common step down to 1, and the ages would be
        // read as lags with long gaps between them.
        var usual = ages.Zip(ages.Skip(1), (a, b) => b - a).CountBy(gap => gap).OrderByDescending(gap => gap.Value)
            .FirstOrDefault(gap => gap is { Key: 3 or 6 or 12, Value: >= 2 } && 2 * gap.Value >= ages.Count - 1).Key;
        if (usual > step && ages.GroupBy(age => age % usual).MinBy(same => same.Count())!.First() is var odd)
            throw OutOfStep(table, table.Entries.First(entry => labels[entry.Development].Value * scale == odd), usual);

        step = areAges ? step : 1;
        var zero = ages[0] == 0 ? 0 : (ages[0] - 1) % step + 1;
        var hinted = stated is null ? Headings.Months(table.Headings.Development) : null;
        return new DevelopmentAxis(
            entry => ((int)(labels[entry.Development].Value * scale) - zero) / step,
            lag => (zero + lag * step) / (double)scale is var value && texts.TryGetValue(value, out var text)
                ? text
                : Phrase.Number(value),
            areAges ? $"ages in {(scale == 1 ? "months" : "years")}" : $"lags from {zero}")
        {
            Months = areAges ? step : origins.Months % hinted > 0 ? null : hinted,
            Shortfall = areAges ? (step - zero) % step : null,
        };
    }

    private static DevelopmentAxis Valuations(ClaimTable table, PeriodLabels labels, OriginAxis origins)
    {
        if (origins.Months is not { } originMonths)
        {
            throw table.Sheet.Refusal("valuations-need-dated-origins", labels.First.Spot,
                $"The developments are dates, but the origins are only numbered. Date the origins, or give the "
                + $"developments as lags or ages.");
        }

        if (labels.Grain is not null && origins.Kind == PeriodKind.FiscalYear && labels.Kind != origins.Kind)
        {
            throw table.Sheet.Refusal("fiscal-origins-with-dates", labels.First.Spot, $"The origins are fiscal years, "
                + $"which do not tell the month in which they begin. Give the dates of the losses as the origins.");
        }

        var sample = labels.All.First();
        var step = labels.Grain
            ?? AxisModule.step([sample.Month + originMonths, .. labels.All.Select(label => label.Month)]);
        if (step < 12 && labels.Kind is PeriodKind.Year or PeriodKind.FiscalYear)
        {
            throw table.Sheet.Refusal("valuations-longer-than-origins", labels.First.Spot,
                $"The valuations are years, but the origins are shorter. Add the origins up by year.");
        }

        // A date may label a period by its end (2020-12-31), by its start (2020-01), or by the day after its end
        // (2021-01-01). The least age in the table shows which. toEnd is the months from the start of the label's month
        // to the end of the period.
        var isPadded = table.Entries.Any(entry => Elapsed(entry) < 0);
        var least = table.Entries
            .Where(entry => isPadded ? entry.Value.Amount != 0 : entry.Value.Written == Written.Amount)
            .Select(Elapsed).Where(months => months >= 0).DefaultIfEmpty().Min();
        var toEnd = sample switch
        {
            { Kind: not PeriodKind.Date } or { Mark: Mark.Range } => sample.Months,
            { Day: < 28 } when least == 0 => step,
            { Day: 1 } when least % step == 0 => 0,
            _ => 1,
        };
        return new DevelopmentAxis(
            entry => Elapsed(entry) + toEnd is > 0 and var age ? (age - 1) / step : -1, Counted, "valuation dates")
        {
            Months = step,
            Shortfall = (step - (least + toEnd) % step) % step,
            IsValuation = true,
        };

        int Elapsed(TableEntry entry) =>
            labels[entry.Development].Month - origins.Start - origins[entry.Origin] * originMonths;
    }

    private static string Counted(int lag) => Phrase.Number(lag + 1);
}
