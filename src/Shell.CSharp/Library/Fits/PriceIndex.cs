using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance;

/// <summary>
/// The level of prices in consecutive periods, past and future. Its base does not matter. Periods are labelled as
/// origins are, such as 2024, 2024Q3 or 2024-07; or, for claims without dates, numbered from 1.
/// </summary>
public sealed class PriceIndex
{
    /// <summary>Each period's level, or its yearly rate of growth from the period before.</summary>
    private readonly double[] values;

    /// <exception cref="InputException">A period is missing or repeated, or a value is out of range.</exception>
    internal PriceIndex(IEnumerable<PricePoint> points, bool areRates, string? line, string? file)
    {
        PricePoint[] sorted = [.. points.OrderBy(point => point.Period.Value)];
        (AreRates, Line, File) = (areRates, line, file);
        if (sorted is not [var first, ..] || sorted.DistinctBy(x => (x.Period.Kind, x.Period.Months)).Count() > 1)
            throw Fault("invalid-index", $"An index needs a period or more, all of one kind, such as 2024 or 2024Q3.");

        (Start, Length) = AxisModule.span(sorted.Select(point => point.Period), areMonths: false);
        (Kind, RunsOn) = (first.Period.Kind, sorted[^1].RunsOn);
        for (var k = 0; k < sorted.Length; k++)
            Check(sorted, k);

        // The first period's rate only sets the base.
        values = [.. sorted.Select(point => double.IsNaN(point.Value) ? 0 : point.Value)];
    }

    /// <summary>The line whose prices these are; null for every line that has no index of its own.</summary>
    public string? Line { get; }

    /// <summary>The file that it came from, for messages.</summary>
    public string? File { get; }

    internal PeriodKind Kind { get; }

    /// <summary>When its first period begins, in months from January of year 0; or that period's number.</summary>
    internal int Start { get; }

    /// <summary>The length of a period in months; 1 if they are numbered.</summary>
    internal int Length { get; }

    internal int Count => values.Length;

    internal bool AreRates { get; }

    /// <summary>Whether its last rate holds for all later periods.</summary>
    internal bool RunsOn { get; }

    /// <summary>An index from each period's average level of prices.</summary>
    /// <exception cref="InputException">A period is missing or repeated, or a level is not positive.</exception>
    public static PriceIndex OfLevels(IEnumerable<(string Period, double Level)> levels, string? line = null) =>
        new(Parse([.. levels]), areRates: false, line, null);

    /// <summary>
    /// An index from the yearly rate, with 3% as 0.03, at which prices grew into each period from the one before. A
    /// last period such as "2030+" carries its rate on.
    /// </summary>
    /// <exception cref="InputException">A period is missing or repeated, or a rate is not above -1.</exception>
    public static PriceIndex OfRates(IEnumerable<(string Period, double Rate)> rates, string? line = null) =>
        new(Parse([.. rates]), areRates: true, line, null);

    /// <summary>The logarithms of its first <paramref name="count"/> levels, if a period lasts so many years.</summary>
    internal double[] Logs(int count, double years)
    {
        var logs = new double[count];
        for (var k = 1; k < count; k++)
        {
            logs[k] = AreRates
                ? logs[k - 1] + years * Math.Log(1 + values[Math.Min(k, Count - 1)])
                : Math.Log(values[k] / values[0]);
        }

        return logs;
    }

    /// <summary>The label of its period k, counted from 0, which may lie beyond either end.</summary>
    internal string Name(int k) => (Start + k * Length) switch
    {
        var start when Kind is PeriodKind.Number or PeriodKind.FiscalYear => PeriodLabel.Of(Kind, start).ToString(),
        var start => PeriodLabel.Holding(start + Length - 1, start % Length == 0 ? Length : 1).ToString(),
    };

    internal InputException Fault(string code, Wording wording, int? row = null) =>
        InputException.Of(Error(code, wording).At(File, row, null).About(Line, null));

    private static IEnumerable<PricePoint> Parse((string Period, double Value)[] given)
    {
        var texts = Array.ConvertAll(given, point => point.Period.TrimEnd('+', ' '));
        var areFiscal = AxisModule.areFiscal(texts);
        var isMonthFirst = AxisModule.isMonthFirst([texts], areAll: true) ?? false;
        var periods = Array.ConvertAll(texts, text => PeriodText.parse(text, isMonthFirst, areFiscal) ?? throw Refusal(
            "not-a-period", $"'{text}' is not a period. Write it like 2020, 2020/21, 2020Q3 or 2020-07."));
        return given.Zip(
            texts is [] ? [] : AxisModule.settle(texts, periods, 0).Periods,
            (point, period) => new PricePoint(point.Period, period, point.Value, null));
    }

    private void Check(PricePoint[] points, int k)
    {
        var (text, period, value, row) = points[k];
        var gap = k == 0 ? Length : period.Value - points[k - 1].Period.Value;
        if (!period.IsDated && !(period.Value >= 1 && double.IsInteger(period.Value)))
        {
            throw Fault(
                "invalid-index", $"'{text}' is not a calendar period. Name it like 2024, or count from 1.", row);
        }

        if (gap == 0)
        {
            throw Fault(
                "repeated-period",
                $"The period '{text}' is given twice. Remove one row, or tell the two apart by a column 'line' or by "
                + $"labels such as 2024Q3.", row);
        }

        if (gap != Length || gap > 12)
        {
            throw Fault(
                "gap-in-index",
                $"The index goes from '{points[Math.Max(0, k - 1)].Text}' to '{text}'. Give every period between.",
                row);
        }

        if (points[k].RunsOn && !(AreRates && k == points.Length - 1))
        {
            throw Fault(
                "invalid-index", $"Only the last period of a column of rates can run on as '{text}' does. Drop the +.",
                row);
        }

        if (AreRates && double.IsNaN(value))
        {
            if (k > 0 || points[k].RunsOn)
                throw Fault("missing-number", $"'{text}' has no rate. Fill it in, or remove the row.", row);
        }
        else if (!(double.IsFinite(value) && value > (AreRates ? -1 : 0)))
        {
            var range = AreRates ? "A rate must be above -100%" : "An index must be above 0";
            throw Fault(
                "invalid-index", $"{range}, and that of '{text}' is {Figures.Plain(value)}. Mend it.", row);
        }
    }
}

/// <summary>One period of an index as it was given, with its row if it came from a file.</summary>
internal sealed record PricePoint(string Text, PeriodLabel Period, double Value, int? Row)
{
    public bool RunsOn => Text.TrimEnd().EndsWith('+');
}
