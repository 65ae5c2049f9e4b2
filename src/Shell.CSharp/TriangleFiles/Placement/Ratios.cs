using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// Detects triangles of ratios, since only amounts of money can be added up over origins. Loss ratios are converted to
/// money, and link ratios are refused.
/// </summary>
internal static class Ratios
{
    /// <summary>
    /// Loss ratios without a percent sign are read as fractions if none is above this, and otherwise as percentages.
    /// </summary>
    public const double MaxFraction = 5;

    /// <summary>If any number without a percent sign is above this, the numbers are money.</summary>
    private const double MaxPercentage = 500;

    /// <summary>
    /// Numbers that are all below this share of the median premium are too small to be claims in the premium's unit.
    /// </summary>
    private const double LeastShare = 0.02;

    /// <summary>The line with any loss ratios multiplied by its exposure.</summary>
    public static PlacedLine InMoney(PlacedTable table, PlacedLine line)
    {
        var (name, past) = (Phrase.Quote(line.Name), line.Amounts.Where(pair => table.IsPast(pair.Key)).ToList());
        var values = past.Select(pair => pair.Value).Where(value => value.Amount != 0).ToList();
        if (values.Count == 0)
            return line;
        if (values.Exists(value => value.IsPercent) && values.FindIndex(f => !f.IsPercent) is >= 0 and var plain)
        {
            return Refused(values[plain], Error("mixed-ratios-and-amounts",
                $"{name} mixes percentages with amounts such as this. Write them one way."));
        }

        if (!table.Table.IsBalance && AreLinkRatios(past, table.Options.Amounts))
        {
            return Refused(values[0], Error("link-ratios", $"The numbers of {name} fall towards 1 as they develop, so "
                + $"they are link ratios and not amounts. Give the triangle that they were computed from."));
        }

        var stated = StatedEvidence(table, values);
        if (stated is null && !AreTinyBesidePremiums(table, values, isFull: 10 * values.Count >= 9 * past.Count))
            return line;

        var evidence = stated ?? "their size beside the premiums shows";
        if (values.Exists(value => value.Parts > 1))
        {
            return Refused(values[0], Error("summed-ratios",
                $"The numbers of {name} are ratios, as {evidence}. {Option("sum")} can add up only amounts."));
        }

        if (past.Find(pair => !line.Exposure.ContainsKey(pair.Key.Origin)) is { Value.Written: Written.Amount } lacking)
        {
            var otherwise = Phrase.If(stated is null, $" If they are amounts, give the premiums in the same unit.");
            Wording mend = table.Options.Exposure is null
                ? $"If they are loss ratios, name the premiums that they are shares of with "
                    + $"{Option("exposure")}.{otherwise}"
                : Wording.Of(
                    $"Give origin {table.Origins.Label(lacking.Key.Origin)} the exposure that they are shares of.");
            return Refused(lacking.Value, Error("ratios-without-exposure",
                $"The numbers of {name} are ratios and not amounts, as {evidence}. {mend}"));
        }

        var unit = values[0].IsPercent || values.Max(value => value.Amount) <= MaxFraction ? 1 : 0.01;
        var kind = unit == 1 && !values[0].IsPercent ? "shares" : "percentages";
        var warning = Warning("ratios-converted",
            $"The numbers of {name} are {kind} of the exposure, as {evidence}, and are multiplied by it.");
        return line.Warned(warning) with
        {
            Values = line.Values.ToDictionary(pair => pair.Key, pair => pair.Value with
            {
                Amount = pair.Value.Amount * unit * line.Exposure.GetValueOrDefault(pair.Key.Origin),
            }),
        };

        PlacedLine Refused(CellValue value, Message error) => line.Refused(table.Sheet.At(value.Spot, error));
    }

    /// <summary>What says that the numbers are ratios, in words that follow "as". Null if nothing does.</summary>
    private static string? StatedEvidence(PlacedTable table, List<CellValue> values) =>
        values[0].IsPercent ? "their percent signs show"
        : values.Max(value => Math.Abs(value.Amount)) <= MaxPercentage && Headings.IsRatio(table.Table.Caption)
            ? $"{Phrase.Quote(table.Table.Caption)} says"
        : null;

    /// <summary>
    /// Whether the numbers are so small beside the premiums that they must be ratios. A sparse line (not <paramref
    /// name="isFull"/>), sums of rows and whole numbers are still taken for money.
    /// </summary>
    private static bool AreTinyBesidePremiums(PlacedTable table, List<CellValue> values, bool isFull)
    {
        var largest = values.Max(value => Math.Abs(value.Amount));
        if (largest > MaxPercentage)
            return false;

        var premiums = values.Select(value => table.Sheet[value.Spot.Row, table.Table.Premium ?? -1])
            .Select(text => Numerals.Parse(text, DecimalMark.Point) ?? Numerals.Parse(text, DecimalMark.Comma))
            .OfType<double>().Order().ToList();
        return premiums.Count > 0 && largest < LeastShare * premiums[premiums.Count / 2] && isFull
            && values.TrueForAll(value => value.Parts == 1) && values.Exists(value => value.Amount % 1 != 0);
    }

    /// <summary>
    /// Whether the median of each lag starts above 1 and falls towards 1, as link ratios do. Cumulative amounts would
    /// rise, and increments would fall towards 0.
    /// </summary>
    private static bool AreLinkRatios(List<KeyValuePair<(int Origin, int Lag), CellValue>> past, Amounts amounts)
    {
        var medians = past.GroupBy(pair => pair.Key.Lag, pair => pair.Value.Amount).OrderBy(lag => lag.Key)
            .Select(lag => lag.Order().ElementAt(lag.Count() / 2)).ToList();
        var late = medians.Skip(amounts == Amounts.Cumulative ? medians.Count - 1 : medians.Count / 2).ToList();
        return medians.Count >= 3 && medians.Min() >= 0.9 && late.Max() <= 1.35 && medians[0] == medians.Max()
            && medians[0] - 1 > 2 * Math.Abs(medians[^1] - 1)
            && past.Count(pair => pair.Value.Amount % 1 != 0) > past.Count / 3;
    }
}
