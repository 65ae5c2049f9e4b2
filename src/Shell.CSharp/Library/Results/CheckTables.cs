using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>Whether a model is balanced, and if not, why.</summary>
internal sealed class CheckTables(Grid grid, Verdict verdict)
{
    public ResultTables All() => new(Blocks(), Json, () => Tidy.Of(CsvRows()));

    private IEnumerable<IBlock> Blocks()
    {
        yield return new Prose(verdict.Summary);
        yield return new ResultTable("arrays", "Each array’s verdict", verdict.Arrays.Select(array => new[]
        {
            Entry.Label(null, "array", array.Name),
            Entry.Label(null, "verdict", array.Balanced ? "balanced" : "unbalanced"),
            Entry.Fixed(null, "κ", array.Kappa, 4),
            new(null, "classes", array.Classes),
        }));
        if (verdict.Arrays.Any(array => array.Shares.Count > 0))
        {
            yield return new ResultTable("shares", "Each component’s share", verdict.Arrays.SelectMany(array =>
                array.Shares.Select((share, row) => new[]
                {
                    CommonEntries.ArrayName(array.Name, row),
                    Entry.Label(null, "component", share.Component),
                    CommonEntries.Share("share of each cell's mean", share),
                })));
        }

        foreach (var explanation in verdict.Arrays.SelectMany(Explain))
            yield return explanation;
        if (!verdict.Balanced)
            yield return new Prose("'autobalance balance' finds the nearest balanced model.");
    }

    private IEnumerable<Prose> Explain(ArrayVerdict array)
    {
        foreach (var (share, condition) in array.Imbalances.Select(fault => (fault.Share, fault.Condition)))
        {
            yield return new(
                Paragraph.Line($"Shock '{share.Component}' unbalances {array.Name}:"),
                new($"{Figures.Share(share, share.Min)} at {grid.Describe(share.MinCell)}", "  smallest share  "),
                new($"{Figures.Share(share, share.Max)} at {grid.Describe(share.MaxCell)}", "  largest share   "),
                new(condition, "  to balance      "));
        }

        if (array.NonTweedieCell is { } cell)
        {
            yield return new(
                $"{grid.Describe(cell)} is the first cell of its array that is not Tweedie: its mixture constants are "
                + "not those of Lemma 3.1. Leave out 'coefficient' to get those.");
        }
    }

    private Record Json() => new()
    {
        { "balanced", verdict.Balanced },
        { "tweedie", verdict.Tweedie },
        { "arrays", verdict.Arrays.Select(Json) },
    };

    private Record Json(ArrayVerdict array) => new()
    {
        { "name", array.Name },
        { "balanced", array.Balanced },
        { "kappa", array.Kappa },
        { "classes", array.Classes },
        { "tweedie", array.NonTweedieCell is null },
        { "shares",
            Record.Of(array.Shares.Select(share => share.Component), array.Shares.Select(CommonEntries.Range)) },
        { "imbalances", array.Imbalances.Select(Json) },
    };

    private Record Json(Imbalance fault) => new()
    {
        { "shock", fault.Share.Component },
        { "smallest", Json(fault.Share.MinCell, fault.Share.Min) },
        { "largest", Json(fault.Share.MaxCell, fault.Share.Max) },
        { "condition", fault.Condition },
    };

    private Record Json(Cell cell, double share) =>
        new() { { "origin", grid.Origin(cell) }, { "development", grid.Development(cell) }, { "share", share } };

    private IEnumerable<Entry[]> CsvRows() =>
        from array in verdict.Arrays
        from share in array.Shares.DefaultIfEmpty()
        let varies = share is { Constant: false }
        select new[]
        {
            Entry.Data("array", array.Name),
            Entry.Data("balanced", array.Balanced),
            Entry.Data("tweedie", array.NonTweedieCell is null),
            Entry.Data("kappa", array.Kappa),
            Entry.Data("classes", array.Classes),
            Entry.Data("component", share?.Component),
            Entry.Data("share_min", share?.Min),
            Entry.Data("share_max", share?.Max),
            Entry.Data("min_origin", varies ? grid.Origin(share.MinCell) : null),
            Entry.Data("min_development", varies ? grid.Development(share.MinCell) : null),
            Entry.Data("max_origin", varies ? grid.Origin(share.MaxCell) : null),
            Entry.Data("max_development", varies ? grid.Development(share.MaxCell) : null),
            Entry.Data("condition", array.Imbalances.FirstOrDefault(fault => fault.Share == share)?.Condition),
        };
}
