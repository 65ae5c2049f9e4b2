using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Cli;

internal sealed class MomentsResults(Model model) : IResults
{
    private static readonly string[] Columns =
    [
        "array", "origin", "development", "calendar", "observed", "mean", "variance", "cv", "skewness", "class",
        "tweedie", "dispersion", "theta", "log_lambda", "scale", "index",
    ];

    private readonly Grid grid = model.Grid;

    public void Show(Terminal terminal)
    {
        terminal.Table(
            ["array", "origin", "dev", "observed", "mean", "SD", "CV", "skewness", .. model.ShockNames],
            model.Moments().Select(cell => (string[])
            [
                cell.Cell.Array,
                grid.Origin(cell.Cell),
                grid.Development(cell.Cell),
                grid.IsObserved(cell.Cell.Origin, cell.Cell.Development) ? "yes" : "no",
                Figures.Amount(cell.Mean),
                Figures.Amount(Math.Sqrt(cell.Variance)),
                cell.Cv is { } cv ? Figures.Fixed(cv, 4) : "fixed",
                cell.Skewness is { } skewness ? Figures.Fixed(skewness, 4) : "-",
                .. cell.Contributions.Skip(1).Select(part => part.Share > 0 ? Figures.Percent(part.Share, 2) : "-"),
            ]),
            labels: 4);
        terminal.Line();
        terminal.Paragraph(
            (model.ShockNames.Count > 0 ? "A shock's column is its share of the cell's mean. " : "")
            + "--format csv or json adds the Tweedie parameters and the mixture constants.");
    }

    public object ToJson() => new
    {
        model.Power,
        Cells = model.Moments().Zip(model.Classes(), (cell, number) =>
            new OrderedDictionary<string, object?>(Columns.Zip(Values(cell, number), KeyValuePair.Create))
            {
                ["components"] = model.ComponentNames.Zip(cell.Contributions).ToDictionary(
                    pair => pair.First,
                    pair => new { pair.Second.Share, pair.Second.VarianceShare, pair.Second.MixtureConstant }),
            }),
    };

    public Tidy ToCsv() => new(
        [
            .. Columns,
            .. model.ComponentNames.Select(name => $"share_{name}"),
            .. model.ComponentNames.Select(name => $"variance_share_{name}"),
            .. model.ComponentNames.Select(name => $"mixture_constant_{name}"),
        ],
        model.Moments().Zip(model.Classes(), (cell, number) => (object?[])
        [
            .. Values(cell, number),
            .. cell.Contributions.Select(part => part.Share),
            .. cell.Contributions.Select(part => part.VarianceShare),
            .. cell.Contributions.Select(part => part.MixtureConstant),
        ]));

    private object?[] Values(CellMoments moments, int number)
    {
        var (cell, tweedie) = (moments.Cell, moments.Tweedie);
        return
        [
            cell.Array, grid.Origin(cell), grid.Development(cell), grid.Calendar(cell.Origin, cell.Development),
            grid.IsObserved(cell.Origin, cell.Development), moments.Mean, moments.Variance, moments.Cv,
            moments.Skewness, number > 0 ? number : null, tweedie.HasValue,
            // At an extreme power, φ = variance / mean^p can leave a double's range while all else is sound.
            tweedie?.Dispersion is { } dispersion && double.IsNormal(dispersion) ? dispersion : null,
            tweedie?.Canonical.Theta, tweedie?.Canonical.LogLambda, tweedie?.Scale, tweedie?.Index,
        ];
    }
}
