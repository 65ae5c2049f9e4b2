using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>
/// Places the values from <paramref name="Low"/> to <paramref name="High"/> along one side of a chart.
/// </summary>
internal sealed record Scale(double Low, double High, double From, double To)
{
    private static readonly (double Unit, string Suffix)[] Units = [(1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k")];

    /// <summary>A range of no length puts its one value in the middle.</summary>
    public double this[double value] => From + (To - From) * (High > Low ? (value - Low) / (High - Low) : 0.5);

    /// <summary>At most about so many round numbers, a step apart of 1, 2 or 5 times a power of ten.</summary>
    public (IEnumerable<double> Values, double Step) Ticks(int most)
    {
        if (High <= Low)
            return ([Low], Math.Abs(Low));

        var unit = Math.Pow(10, Math.Floor(Math.Log10((High - Low) / most)));
        var step = new[] { 1, 2, 5, 10 }.Select(k => k * unit).First(step => (High - Low) / step <= most + 0.5);
        var ticks = Enumerable.Range(0, most + 1).Select(k => (Math.Ceiling(Low / step) + k) * step);
        return (ticks.Where(tick => tick <= High), step);
    }

    /// <summary>A tick's label, as short as its step allows: 0.5, 20k, 1.5m.</summary>
    public string Short(double tick, double step)
    {
        var largest = Math.Max(Math.Abs(Low), Math.Abs(High));
        var (unit, suffix) = Units.FirstOrDefault(each => largest >= 2 * each.Unit && largest < 1e15, (1, ""));
        return tick == 0 ? "0" : Figures.Amount(tick / unit, 1000 * step / unit) + suffix;
    }
}
