using AutoBalance.Core;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>Each cell's exact moments.</summary>
internal sealed class MomentsTables(Model model)
{
    /// <summary>What each component has in a cell.</summary>
    private static readonly (string Key, Func<Contribution, double> Of)[] Parts =
    [
        ("share", part => part.Share),
        ("variance_share", part => part.VarianceShare),
        ("mixture_constant", part => part.MixtureConstant),
    ];

    private readonly Grid grid = model.Grid;

    public ResultTables All() => new(
        [
            new ResultTable("cells", "Each cell’s moments", model.Moments().Select(ForPeople)),
            new Prose(
                (model.ShockNames.Count > 0 ? "A shock's column is its share of the cell's mean. " : "")
                + $"{Option("format", "csv")} or json adds the Tweedie parameters and the mixture constants."),
        ],
        () => new() { { "power", model.Power }, { "cells", model.Moments().Zip(model.Classes(), Json) } },
        Csv);

    private Entry[] ForPeople(CellMoments cell) =>
    [
        .. CommonEntries.Place(grid, cell.Cell),
        Entry.Label(null, "observed", grid.IsObserved(cell.Cell.Origin, cell.Cell.Development)),
        Entry.Amount(null, "mean", cell.Mean),
        Entry.Amount(null, "SD", Math.Sqrt(cell.Variance)),
        Entry.Fixed(null, "CV", cell.Cv, 4) with { Display = cell.Cv is null ? "fixed" : null },
        Entry.Fixed(null, "skewness", cell.Skewness, 4),
        .. model.ShockNames.Zip(
            cell.Contributions.Skip(1),
            (name, part) => Entry.Percent(null, name, part.Share > 0 ? part.Share : null, 2)),
    ];

    private Entry[] ForPrograms(CellMoments cell, int number)
    {
        var tweedie = cell.Tweedie;
        return
        [
            .. CommonEntries.Place(grid, cell.Cell),
            Entry.Data("mean", cell.Mean),
            Entry.Data("variance", cell.Variance),
            Entry.Data("cv", cell.Cv),
            Entry.Data("skewness", cell.Skewness),
            Entry.Data("class", number > 0 ? number : null),
            Entry.Data("tweedie", tweedie.HasValue),
            // At an extreme power, φ = variance / mean^p can leave a double's range while all else is sound.
            Entry.Data("dispersion", tweedie?.Dispersion is { } phi && double.IsNormal(phi) ? phi : null),
            Entry.Data("theta", tweedie?.Canonical.Theta),
            Entry.Data("log_lambda", tweedie?.Canonical.LogLambda),
            Entry.Data("scale", tweedie?.Scale),
            Entry.Data("index", tweedie?.Index),
        ];
    }

    private Record Json(CellMoments cell, int number)
    {
        var components = cell.Contributions.Select(
            component => Record.Of(Parts.Select(part => Entry.Data(part.Key, part.Of(component)))));
        return new() { ForPrograms(cell, number), { "components", Record.Of(model.ComponentNames, components) } };
    }

    private Tidy Csv()
    {
        var keys = Parts.SelectMany(part => model.ComponentNames.Select(name => $"{part.Key}_{name}")).ToList();
        return Tidy.Of(model.Moments().Zip(model.Classes(), (cell, number) => (Entry[])
        [
            .. ForPrograms(cell, number),
            .. keys.Zip(Parts.SelectMany(part => cell.Contributions.Select(part.Of)), (key, x) => Entry.Data(key, x)),
        ]));
    }
}
