using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Cli;

internal sealed class CheckResults(Grid grid, Verdict verdict) : IResults
{
    public void Show(Terminal terminal)
    {
        terminal.Paragraph(verdict.Summary);
        terminal.Line();
        terminal.Table(
            ["array", "verdict", "κ", "classes"],
            verdict.Arrays.Select(array => new[]
            {
                array.Name,
                array.Balanced ? "balanced" : "unbalanced",
                array.Kappa is { } kappa ? Figures.Fixed(kappa, 4) : "-",
                $"{array.Classes}",
            }),
            labels: 2);
        terminal.Line();
        terminal.Table(
            ["array", "component", "share of each cell's mean"],
            verdict.Arrays.SelectMany(array => array.Shares.Select((share, position) =>
                new[] { position == 0 ? array.Name : "", share.Component, Figures.Share(share) })),
            labels: 2);

        foreach (var array in verdict.Arrays)
            Explain(terminal, array);
        if (!verdict.Balanced)
        {
            terminal.Line();
            terminal.Line("'autobalance balance' finds the nearest balanced model.");
        }
    }

    public object ToJson() => new
    {
        verdict.Balanced,
        verdict.Tweedie,
        Arrays = verdict.Arrays.Select(array => new
        {
            array.Name,
            array.Balanced,
            array.Kappa,
            array.Classes,
            Tweedie = array.NonTweedieCell is null,
            Shares = array.Shares.ToDictionary(share => share.Component, share => new { share.Min, share.Max }),
            Imbalances = array.Imbalances.Select(imbalance => new
            {
                Shock = imbalance.Share.Component,
                Smallest = Extreme(imbalance.Share.MinCell, imbalance.Share.Min),
                Largest = Extreme(imbalance.Share.MaxCell, imbalance.Share.Max),
                imbalance.Condition,
            }),
        }),
    };

    public Tidy ToCsv() => new(
        [
            "array", "balanced", "tweedie", "kappa", "classes", "component", "share_min", "share_max",
            "min_origin", "min_development", "max_origin", "max_development", "condition",
        ],
        from array in verdict.Arrays
        from share in array.Shares.DefaultIfEmpty()
        let varies = share is { Constant: false }
        select new object?[]
        {
            array.Name, array.Balanced, array.NonTweedieCell is null, array.Kappa, array.Classes,
            share?.Component, share?.Min, share?.Max,
            varies ? grid.Origin(share.MinCell) : null, varies ? grid.Development(share.MinCell) : null,
            varies ? grid.Origin(share.MaxCell) : null, varies ? grid.Development(share.MaxCell) : null,
            array.Imbalances.FirstOrDefault(imbalance => imbalance.Share == share)?.Condition,
        });

    private void Explain(Terminal terminal, ArrayVerdict array)
    {
        foreach (var imbalance in array.Imbalances)
        {
            var share = imbalance.Share;
            terminal.Line();
            terminal.Line($"Shock '{share.Component}' unbalances {array.Name}:");
            terminal.Paragraph(
                $"{Figures.Share(share, share.Min)} at {grid.Describe(share.MinCell)}", "  smallest share  ");
            terminal.Paragraph(
                $"{Figures.Share(share, share.Max)} at {grid.Describe(share.MaxCell)}", "  largest share   ");
            terminal.Paragraph(imbalance.Condition, "  to balance      ");
        }

        if (array.NonTweedieCell is { } cell)
        {
            terminal.Line();
            terminal.Paragraph(
                $"{grid.Describe(cell)} is the first cell of its array that is not Tweedie: its mixture constants are "
                + "not those of Lemma 3.1. Leave out 'coefficient' to get those.");
        }
    }

    private object Extreme(Cell cell, double share) =>
        new { Origin = grid.Origin(cell), Development = grid.Development(cell), Share = share };
}
