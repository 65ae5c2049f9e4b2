using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>What moved when a model was balanced.</summary>
internal sealed class BalanceTables(Balancing balancing)
{
    private readonly Grid grid = balancing.Model.Grid;
    private readonly double reserve = balancing.Arrays.Sum(array => array.Reserve);

    private Entry[] Total => Reserve(reserve, balancing.ReserveSdBefore, balancing.ReserveSdAfter);

    public ResultTables All() => new(Blocks(), Json, () => Tidy.Of(CsvRows()));

    private Entry[] Reserve(ArrayChange array) => Reserve(array.Reserve, array.ReserveSdBefore, array.ReserveSdAfter);

    private Entry[] Reserve(double mean, double before, double after) =>
    [
        Entry.Amount("reserve", "reserve", mean, reserve),
        Entry.Amount("reserve_sd_before", "SD before", before, balancing.ReserveSdBefore),
        Entry.Amount("reserve_sd_after", "SD after", after, balancing.ReserveSdBefore),
        Entry.Percent(null, "change", before > 0 ? after / before - 1 : null),
    ];

    private Entry[] CvChange(CvChange cv) =>
    [
        Entry.Label(null, "cell whose CV moved most", grid.Describe(cv.Cell)),
        Entry.Data("origin", grid.Origin(cv.Cell)),
        Entry.Data("development", grid.Development(cv.Cell)),
        Entry.Fixed("before", "CV before", cv.Before, 4),
        Entry.Fixed("after", "CV after", cv.After, 4),
    ];

    private IEnumerable<IBlock> Blocks()
    {
        yield return new Prose(balancing.Moved
            ? "Every cell keeps its mean. The CVs and shares moved by "
                + $"{Figures.Fixed(balancing.Distance)} in logarithms, as a root mean square weighted by the means."
            : "The model is balanced already, and nothing moved.");
        if (balancing.Arrays.Any(array => array.Shares.Count > 0))
        {
            yield return new ResultTable("shares", "Shares", balancing.Arrays.SelectMany(array =>
                array.Shares.Select((share, row) => new[]
                {
                    CommonEntries.ArrayName(array.Name, row),
                    Entry.Label(null, "component", share.Before.Component),
                    CommonEntries.Share("share before", share.Before),
                    Entry.Number(null, "share after", share.After, after => Figures.Share(share.Before, after)),
                })));
        }

        if (balancing.Moved)
        {
            var changes = balancing.Arrays.Select(array => array.LargestCvChange).OfType<CvChange>();
            yield return new ResultTable("cvs", "The largest changes of CV", changes.Select(CvChange));
        }

        var arrays = balancing.Arrays.Select(array =>
            (Entry[])[Entry.Label(null, "array", array.Name), .. Reserve(array)]);
        yield return new ResultTable("arrays", "Reserves", arrays)
        {
            Foot = [[Entry.Label(null, "array", "total"), .. Total]],
        };
    }

    private Record Json() => new()
    {
        { "moved", balancing.Moved },
        { "distance", balancing.Distance },
        { "total", Record.Of(Total) },
        { "arrays", balancing.Arrays.Select(Json) },
        { "warnings", balancing.Warnings },
    };

    private Record Json(ArrayChange array) => new()
    {
        { "name", array.Name },
        Reserve(array),
        { "shares", Record.Of(array.Shares.Select(share => share.Before.Component), array.Shares.Select(Json)) },
        { "largest_cv_change", array.LargestCvChange is { } cv ? Record.Of(CvChange(cv)) : null },
    };

    private static Record Json(ShareChange share) =>
        new() { { "before", CommonEntries.Range(share.Before) }, { "after", share.After } };

    private IEnumerable<Entry[]> CsvRows() =>
        from array in balancing.Arrays
        from share in array.Shares.DefaultIfEmpty()
        select (Entry[])
        [
            Entry.Data("array", array.Name),
            .. Reserve(array),
            Entry.Data("component", share?.Before.Component),
            Entry.Data("share_before_min", share?.Before.Min),
            Entry.Data("share_before_max", share?.Before.Max),
            Entry.Data("share_after", share?.After),
        ];
}
