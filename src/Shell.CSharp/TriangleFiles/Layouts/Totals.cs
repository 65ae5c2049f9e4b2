using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>Whether the label of a line or a segment suggests that it is a total.</summary>
internal enum Hint
{
    None,

    /// <summary>
    /// It has no label, though most rows have one. Matching the amounts of just one other segment is then enough to
    /// make it a total.
    /// </summary>
    Blank,

    /// <summary>
    /// Its name contains a word for a total, as "Motor total" does. Matching one other is enough, however few its
    /// amounts.
    /// </summary>
    Name,
}

/// <summary>The amounts of a line or a segment, which may be the total of others.</summary>
/// <param name="Title">What messages call it.</param>
/// <param name="Hint">What its label suggests.</param>
/// <param name="Amounts">Its amounts cell by cell, with NaN where they are unknown.</param>
internal sealed record Series(string Title, Hint Hint, double[] Amounts)
{
    public static Series Named(string name, double[] amounts) =>
        new(Phrase.Quote(name), RowLabels.IsSubtotal(name) ? Hint.Name : Hint.None, amounts);
}

/// <summary>
/// Finds the lines or segments that are the sum of others in every cell, so that they are not counted twice. It is a
/// subset-sum search. The amounts decide; a name such as "Motor total" only lowers the evidence needed.
/// </summary>
internal sealed class Totals
{
    /// <summary>
    /// The fewest different amounts that an unnamed total must have. With fewer, it could be the sum of others by
    /// chance.
    /// </summary>
    private const int MinCount = 5;

    /// <summary>
    /// The most that a total may differ from the sum of its parts, as a share of its size. Allowing for rounding alone
    /// would be too lax when the amounts are small.
    /// </summary>
    private const double MaxMisfit = 0.02;

    /// <summary>
    /// The limit on the search. It allows every subset of 18 series. Runs of neighbouring series are tried first, since
    /// a subtotal usually stands beside its parts.
    /// </summary>
    private const int MaxSteps = 4_000_000;

    private readonly double[][] amounts;
    private readonly double[] sizes;
    private int steps;

    private Totals(List<Series> series)
    {
        var known = Enumerable.Range(0, series[0].Amounts.Length)
            .Where(cell => !series.Exists(each => double.IsNaN(each.Amounts[cell]))).ToList();
        amounts = [.. series.Select(each => known.Select(cell => each.Amounts[cell]).ToArray())];
        sizes = [.. amounts.Select(each => each.Sum())];
    }

    /// <summary>For each series that is a total, the series that it adds up. All are given by position.</summary>
    public static Dictionary<int, List<int>> Among(List<Series> series)
    {
        if (series.Count < 2)
            return [];

        var (totals, found) = (new Totals(series), new Dictionary<int, List<int>>());
        var all = Enumerable.Range(0, series.Count).Where(n => totals.sizes[n] != 0).ToList();
        var recoveries = -totals.sizes.Where(size => size < 0).Sum();
        foreach (var whole in all.OrderBy(n => totals.sizes[n]))
        {
            var hint = series[whole].Hint;
            var limit = totals.sizes[whole] + MaxMisfit * Math.Abs(totals.sizes[whole]) + recoveries;
            if (hint != Hint.Name && totals.amounts[whole].Where(x => x != 0).Distinct().Count() < MinCount)
                continue;

            var pool = all.FindAll(n => n != whole && !found.ContainsKey(n) && totals.sizes[n] <= limit);
            if (totals.Parts(whole, pool, limit, least: hint == Hint.None ? 2 : 1) is { } parts)
                found[whole] = parts;
        }

        return found;
    }

    /// <summary>Warns of each total, and of each series that is labelled like a total but is not one.</summary>
    public static IEnumerable<Message> Warnings(List<Series> series, Dictionary<int, List<int>> found)
    {
        foreach (var (total, parts) in found)
        {
            yield return Warning("total-left-out", $"{series[total].Title} is left out, because in every cell it is "
                + $"the sum of {Phrase.List(parts.Order().Select(part => series[part].Title))}.");
        }

        var hinted = series.Where((each, n) => series.Count > 1 && each.Hint != Hint.None && !found.ContainsKey(n));
        foreach (var each in hinted.DistinctBy(each => each.Hint == Hint.Blank ? "" : each.Title))
        {
            yield return Warning("total-not-a-sum", $"{each.Title} is not the sum of others, so it is counted with "
                + $"them. If it holds some of them, choose rows with {Option("where")}.");
        }
    }

    /// <summary>Whether a row of a wide table is the sum of the other rows in every column, to within 1%.</summary>
    public static bool AddsUp(Sheet sheet, HeaderRun header, int row, List<int> others) =>
        others.Count > 0 && Enum.GetValues<DecimalMark>().Any(mark => header.Columns.All(column =>
        {
            double Amount(int each) => Numerals.Parse(sheet[each, column], mark)
                ?? (Numerals.IsNumber(sheet[each, column]) ? double.NaN : 0);
            return Math.Abs(others.Sum(Amount) - Amount(row)) <= 0.01 * others.Sum(each => Math.Abs(Amount(each)));
        }));

    /// <summary>
    /// At least <paramref name="least"/> series of the pool that add up to the whole, or null. The search backtracks
    /// once their grand total passes <paramref name="limit"/>.
    /// </summary>
    private List<int>? Parts(int whole, List<int> pool, double limit, int least)
    {
        var (parts, target) = (new List<int>(), amounts[whole]);
        var unit = Enumerable.Range(0, 8).Select(decimals => Math.Pow(10, -decimals))
            .FirstOrDefault(each => target.All(x => Math.Abs(Math.IEEERemainder(x, each)) < 1e-3 * each));
        steps = MaxSteps / sizes.Length;
        return Enumerable.Range(0, pool.Count).Any(first => Extend(first, 0, areNeighbours: true))
            || Extend(0, 0, areNeighbours: false) ? parts : null;

        bool Extend(int next, double sum, bool areNeighbours)
        {
            var count = parts.Count;
            for (; next < pool.Count && steps-- > 0; next++)
            {
                parts.Add(pool[next]);
                var size = sum + sizes[pool[next]];
                if (size <= limit && (IsSum(size) || !areNeighbours && Extend(next + 1, size, false)))
                    return true;
                if (!areNeighbours)
                    parts.RemoveAt(count);
                else if ((sum = size) > limit)
                    break;
            }

            parts.RemoveRange(count, parts.Count - count);
            return false;
        }

        // The tolerance is one unit of the last decimal for each part and for the total. Rounding moves an amount by
        // half a unit, and an increment is the difference of two rounded amounts.
        double Slack(double amount, int cells) => cells * (parts.Count + 1) * unit + 1e-6 * Math.Abs(amount);

        bool IsSum(double size) => parts.Count >= least && Math.Abs(size - sizes[whole]) <= Slack(size, target.Length)
            && Misfits().Zip(target).All(cell => cell.First <= Slack(cell.Second, 1))
            && Misfits().Sum() <= MaxMisfit * target.Sum(Math.Abs);

        IEnumerable<double> Misfits() =>
            target.Select((x, cell) => Math.Abs(x - parts.Sum(part => amounts[part][cell])));
    }
}
