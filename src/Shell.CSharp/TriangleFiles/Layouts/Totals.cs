using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>What the label of a line or a segment suggests.</summary>
internal enum Hint
{
    None,

    /// <summary>It has no label, though most rows have one. It may be the total of only one other.</summary>
    Blank,

    /// <summary>Its name speaks of a total, as "Motor total" does. Then a few amounts are enough to show it.</summary>
    Name,
}

/// <summary>A line or a segment, which may add up others.</summary>
/// <param name="Title">What messages call it.</param>
/// <param name="Hint">What its label suggests.</param>
/// <param name="Amounts">Its amounts cell by cell, with NaN where they are unknown.</param>
internal sealed record Series(string Title, Hint Hint, double[] Amounts)
{
    /// <summary>A bare "Total" is dealt with as rows are read, and "Total loss" is a motor peril.</summary>
    public static Series Named(string name, double[] amounts)
    {
        var isHinted = Headings.IsTotal(name) && !Headings.IsOnlyTotal(name)
            && !Headings.Key(name).EndsWith("totalloss", StringComparison.Ordinal);
        return new(Phrase.Quote(name), isHinted ? Hint.Name : Hint.None, amounts);
    }
}

/// <summary>Finds the lines or segments that add up others. The numbers decide, and a name only hints.</summary>
internal sealed class Totals
{
    /// <summary>A triangle with fewer different amounts than this may be the sum of others by chance.</summary>
    private const int TellingCount = 5;

    /// <summary>
    /// Small amounts lie within their rounding of many sums, so the misfit may be only this share of all.
    /// </summary>
    private const double MaxMisfit = 0.02;

    /// <summary>Enough to try every subset of 18 triangles. Among more, neighbours are tried first.</summary>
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

    /// <summary>Each total's parts, by position.</summary>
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
            if (hint != Hint.Name && totals.amounts[whole].Where(x => x != 0).Distinct().Count() < TellingCount)
                continue;

            var pool = all.FindAll(n => n != whole && !found.ContainsKey(n) && totals.sizes[n] <= limit);
            if (totals.Parts(whole, pool, limit, least: hint == Hint.None ? 2 : 1) is { } parts)
                found[whole] = parts;
        }

        return found;
    }

    /// <summary>What to say of the totals, and of those that seem to be totals but are not.</summary>
    public static IEnumerable<string> Warnings(List<Series> series, Dictionary<int, List<int>> found) =>
        found.Select(total => $"{series[total.Key].Title} is left out, because in every cell it is the sum of "
            + $"{Phrase.List(total.Value.Order().Select(part => series[part].Title))}.")
        .Concat(series.Where((each, n) => series.Count > 1 && each.Hint != Hint.None && !found.ContainsKey(n))
            .DistinctBy(each => each.Hint == Hint.Blank ? "" : each.Title)
            .Select(each => $"{each.Title} is not the sum of others, so it is counted with them. If it holds some of "
                + "them, choose rows with --where."));

    /// <summary>Whether a row's numbers are the sums of the others', to within their rounding.</summary>
    public static bool AddsUp(Sheet sheet, HeaderRun header, int row, List<int> others) =>
        others.Count > 0 && Enum.GetValues<DecimalMark>().Any(mark => header.Columns.All(column =>
        {
            double Amount(int each) => Numerals.Parse(sheet[each, column], mark)
                ?? (Numerals.IsNumber(sheet[each, column]) ? double.NaN : 0);
            return Math.Abs(others.Sum(Amount) - Amount(row)) <= 0.01 * others.Sum(each => Math.Abs(Amount(each)));
        }));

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

        // Each part may have been rounded, and an increment is the difference of two rounded amounts.
        double Slack(double amount, int cells) => cells * (parts.Count + 1) * unit + 1e-6 * Math.Abs(amount);

        bool IsSum(double size) => parts.Count >= least && Math.Abs(size - sizes[whole]) <= Slack(size, target.Length)
            && Misfits().Zip(target).All(cell => cell.First <= Slack(cell.Second, 1))
            && Misfits().Sum() <= MaxMisfit * target.Sum(Math.Abs);

        IEnumerable<double> Misfits() =>
            target.Select((x, cell) => Math.Abs(x - parts.Sum(part => amounts[part][cell])));
    }
}
