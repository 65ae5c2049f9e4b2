using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>Tells loss ratios and link ratios from money, which alone can be added up over origins.</summary>
internal static class Ratios
{
    /// <summary>A larger ratio without a percent sign is a percentage.</summary>
    private const double MaxFraction = 5;

    /// <summary>A larger number is no percentage of premium either.</summary>
    private const double MaxPercentage = 500;

    /// <summary>Claims that never reach this share of a usual premium are not in its unit.</summary>
    private const double LeastShare = 0.02;

    private const string BySize = "their size beside the premiums shows";

    /// <summary>The line with any loss ratios multiplied by its exposure.</summary>
    public static PlacedLine InMoney(PlacedTable table, PlacedLine line)
    {
        var (name, past) = (Phrase.Quote(line.Name), line.Amounts.Where(pair => table.IsPast(pair.Key)).ToList());
        var figures = past.Select(pair => pair.Value).Where(figure => figure.Amount != 0).ToList();
        if (figures.Count == 0)
            return line;
        if (figures.Exists(figure => figure.IsPercent) && figures.FindIndex(f => !f.IsPercent) is >= 0 and var plain)
            return Refused(figures[plain], $"{name} mixes percentages with amounts such as this. Write them one way.");
        if (!table.Table.IsBalance && AreLinkRatios(past, table.Options.Amounts))
        {
            return Refused(figures[0], $"The numbers of {name} fall towards 1 as they develop, so they are link ratios "
                + "and not amounts. Give the triangle that they were computed from.");
        }

        if (Sign(table, figures, isFull: 10 * figures.Count >= 9 * past.Count) is not { } sign)
            return line;
        if (figures.Exists(figure => figure.Parts > 1))
            return Refused(figures[0], $"The numbers of {name} are ratios, as {sign}. --sum can add up only amounts.");
        if (past.Find(pair => !line.Exposure.ContainsKey(pair.Key.Origin)) is { Value.Written: Written.Amount } lacking)
        {
            return Refused(lacking.Value, $"The numbers of {name} are ratios and not amounts, as {sign}. "
                + (table.Options.Exposure is null
                    ? "If they are loss ratios, name the premiums that they are shares of with --exposure."
                        + (sign == BySize ? " If they are amounts, give the premiums in the same unit." : "")
                    : $"Give origin {table.Origins.Label(lacking.Key.Origin)} the exposure that they are shares of."));
        }

        var unit = figures[0].IsPercent || figures.Max(figure => figure.Amount) <= MaxFraction ? 1 : 0.01;
        var meaning = $"{(unit == 1 && !figures[0].IsPercent ? "shares" : "percentages")} of the exposure, as {sign}";
        return line.Warned($"The numbers of {name} are {meaning}, and are multiplied by it.") with
        {
            Figures = line.Figures.ToDictionary(pair => pair.Key, pair => pair.Value with
            {
                Amount = pair.Value.Amount * unit * line.Exposure.GetValueOrDefault(pair.Key.Origin),
            }),
        };

        PlacedLine Refused(Figure figure, string message) => line.Refused(table.Sheet.Problem(figure.Spot, message));
    }

    /// <summary>What shows that the figures are shares of premium, if anything does.</summary>
    private static string? Sign(PlacedTable table, List<Figure> figures, bool isFull)
    {
        var largest = figures.Max(figure => Math.Abs(figure.Amount));
        if (figures[0].IsPercent)
            return "their percent signs show";
        if (largest > MaxPercentage)
            return null;
        if (Headings.IsRatio(table.Table.Caption))
            return $"{Phrase.Quote(table.Table.Caption)} says";

        var premiums = figures.Select(figure => table.Sheet[figure.Spot.Row, table.Table.Premium ?? -1])
            .Select(text => Numerals.Parse(text, DecimalMark.Point) ?? Numerals.Parse(text, DecimalMark.Comma))
            .OfType<double>().Order().ToList();
        return premiums.Count > 0 && largest < LeastShare * premiums[premiums.Count / 2] && isFull
            && figures.TrueForAll(figure => figure.Parts == 1) && figures.Exists(figure => figure.Amount % 1 != 0)
            ? BySize
            : null;
    }

    /// <summary>Cumulative amounts rise, and increments fall towards 0.</summary>
    private static bool AreLinkRatios(List<KeyValuePair<(int Origin, int Lag), Figure>> past, Amounts amounts)
    {
        var medians = past.GroupBy(pair => pair.Key.Lag, pair => pair.Value.Amount).OrderBy(lag => lag.Key)
            .Select(lag => lag.Order().ElementAt(lag.Count() / 2)).ToList();
        var late = medians.Skip(amounts == Amounts.Cumulative ? medians.Count - 1 : medians.Count / 2).ToList();
        return medians.Count >= 3 && medians.Min() >= 0.9 && late.Max() <= 1.35 && medians[0] == medians.Max()
            && medians[0] - 1 > 2 * Math.Abs(medians[^1] - 1)
            && past.Count(pair => pair.Value.Amount % 1 != 0) > past.Count / 3;
    }
}
